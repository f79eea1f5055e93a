nestflow_test(graph nestflow::nest nestflow_report)
