# nestflow::optimize: a client of the public headers.
nestflow_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(nestflow_optimize STATIC ${sources})
add_library(nestflow::optimize ALIAS nestflow_optimize)
set_target_properties(nestflow_optimize PROPERTIES EXPORT_NAME optimize)
nestflow_configure(nestflow_optimize)
target_link_libraries(nestflow_optimize PUBLIC nestflow::nest PRIVATE nestflow::concurrent)
# It instantiates the solvers for values, and takes as long as all the rest.
set_source_files_properties(values.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
