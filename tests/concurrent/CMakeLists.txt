find_package(nlohmann_json 3 CONFIG REQUIRED)

nestflow_test(concurrent nestflow::concurrent nestflow::nest nestflow::optimize nlohmann_json::nlohmann_json)
target_sources(test_concurrent PRIVATE ../cli/shell.cpp)
add_dependencies(test_concurrent nestflow)
target_compile_definitions(test_concurrent PRIVATE NESTFLOW_BUILD="${PROJECT_BINARY_DIR}")
# These tests wait for the program, so their own speed is of no account.
set_source_files_properties(commands.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
