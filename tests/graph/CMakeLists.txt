nestflow_test(graph nestflow::nest)
