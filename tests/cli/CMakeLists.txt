find_package(nlohmann_json 3 CONFIG REQUIRED)

nestflow_test(cli nestflow_cli nlohmann_json::nlohmann_json SHARED)
add_dependencies(test_cli nestflow)
# These tests wait for the program, so their own speed is of no account.
target_compile_options(test_cli PRIVATE -O0)
target_compile_definitions(test_cli PRIVATE
  NESTFLOW_BUILD="${PROJECT_BINARY_DIR}" NESTFLOW_HAS_C=$<BOOL:${NESTFLOW_C}>)

# The cases that use threads, once more by themselves, for ThreadSanitizer.
if(CMAKE_CXX_FLAGS_SANITIZE MATCHES thread)
  add_test(NAME cli_parallel COMMAND test_cli --test-suite=parallel)
  set_tests_properties(cli_parallel PROPERTIES LABELS parallel)
endif()
