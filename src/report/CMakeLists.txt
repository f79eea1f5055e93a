find_package(fmt 9 CONFIG REQUIRED)

nestflow_sources(sources .)
add_library(nestflow_report STATIC ${sources})
nestflow_configure(nestflow_report)
target_include_directories(nestflow_report PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(nestflow_report PUBLIC nestflow::core fmt::fmt)
