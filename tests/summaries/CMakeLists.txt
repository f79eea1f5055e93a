nestflow_test(summaries SHARED nestflow::nest)
target_include_directories(test_summaries PRIVATE ${PROJECT_SOURCE_DIR}/examples)
