nestflow_test(edit)
