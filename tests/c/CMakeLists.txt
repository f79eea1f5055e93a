if(NOT NESTFLOW_C)
  return()
endif()
find_package(nlohmann_json 3 CONFIG REQUIRED)

nestflow_test(c nlohmann_json::nlohmann_json SHARED)
target_sources(test_c PRIVATE ../cli/shell.cpp)
add_dependencies(test_c nestflow)
# These tests wait for the program, so their own speed is of no account.
target_compile_options(test_c PRIVATE -O0)
target_compile_definitions(test_c PRIVATE
  NESTFLOW_BUILD="${PROJECT_BINARY_DIR}" NESTFLOW_CMAKE="${CMAKE_COMMAND}")
