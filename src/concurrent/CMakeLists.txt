# nestflow::concurrent: analyses across processes. It knows no language.
nestflow_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(nestflow_concurrent STATIC ${sources})
add_library(nestflow::concurrent ALIAS nestflow_concurrent)
set_target_properties(nestflow_concurrent PROPERTIES EXPORT_NAME concurrent)
nestflow_configure(nestflow_concurrent)
target_link_libraries(nestflow_concurrent PUBLIC nestflow::core)
