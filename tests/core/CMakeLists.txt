nestflow_test(core)
