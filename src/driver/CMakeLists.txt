# nestflow::driver: loading, the catalog of analyses, explain and compare.
nestflow_library(driver PUBLIC nestflow::nest nestflow::concurrent PRIVATE ${CMAKE_DL_LIBS})
file(RELATIVE_PATH modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/nestflow)
target_compile_definitions(nestflow_driver PRIVATE NESTFLOW_VERSION="${PROJECT_VERSION}" NESTFLOW_MODULES="${modules}")

# The analyses instantiate every solver. They are two units, so that two cores share the work.
set_target_properties(nestflow_driver PROPERTIES UNITY_BUILD_MODE GROUP)
get_target_property(sources nestflow_driver SOURCES)
file(GLOB analyses analyses/*.cpp)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP driver)
set_source_files_properties(${analyses} PROPERTIES UNITY_GROUP sets)
set_source_files_properties(
  analyses/affine.cpp analyses/constants.cpp analyses/ranges.cpp analyses/values.cpp analyses/precedence.cpp
  PROPERTIES UNITY_GROUP values)
