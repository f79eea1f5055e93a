target_compile_definitions(nestflow_bench PRIVATE NESTFLOW_COMPILER="${CMAKE_CXX_COMPILER}")
