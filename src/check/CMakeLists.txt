# nestflow::check: rules, and the files that they are run on.
nestflow_library(check PUBLIC nestflow::driver)
target_compile_definitions(nestflow_check PRIVATE NESTFLOW_VERSION="${PROJECT_VERSION}")
