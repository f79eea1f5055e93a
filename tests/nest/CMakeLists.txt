nestflow_test(nest nestflow::nest nestflow_stock)
target_sources(test_nest PRIVATE ${PROJECT_SOURCE_DIR}/fuzz/nest_reader.cpp)
