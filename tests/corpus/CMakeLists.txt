find_package(nlohmann_json 3 CONFIG REQUIRED)

nestflow_test(corpus nlohmann_json::nlohmann_json)
target_sources(test_corpus PRIVATE ../cli/shell.cpp)
add_dependencies(test_corpus nestflow)
target_compile_options(test_corpus PRIVATE -O0)
target_compile_definitions(test_corpus PRIVATE NESTFLOW_BUILD="${PROJECT_BINARY_DIR}")
