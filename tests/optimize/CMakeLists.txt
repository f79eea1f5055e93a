nestflow_test(optimize SHARED nestflow::optimize)
target_sources(test_optimize PRIVATE ../cli/shell.cpp)
add_dependencies(test_optimize nestflow)
# The time goes into the library.
target_compile_options(test_optimize PRIVATE -O0)
target_compile_definitions(test_optimize PRIVATE NESTFLOW_BUILD="${PROJECT_BINARY_DIR}")
