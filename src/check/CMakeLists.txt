nestflow_sources(sources .)
add_library(nestflow_check STATIC ${sources})
nestflow_configure(nestflow_check)
target_link_libraries(nestflow_check PUBLIC nestflow::concurrent)
