find_package(CLI11 2.1 CONFIG REQUIRED)
find_package(fmt 9 CONFIG REQUIRED)

# Objects, because commands register themselves: an archive's members would be dropped.
file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_library(nestflow_cli OBJECT ${sources})
nestflow_configure(nestflow_cli)
target_compile_definitions(nestflow_cli PRIVATE NESTFLOW_VERSION="${PROJECT_VERSION}")
target_link_libraries(nestflow_cli PUBLIC nestflow::report nestflow::optimize fmt::fmt PRIVATE CLI11::CLI11)
# CLI11 is slow to optimize, and runs once.
set_source_files_properties(parse.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

add_executable(nestflow programs/nestflow.cpp)
nestflow_configure(nestflow)
target_link_libraries(nestflow PRIVATE nestflow_cli)
set_target_properties(nestflow PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_executable(nestflow::nestflow ALIAS nestflow)
if(NESTFLOW_C)
  add_dependencies(nestflow nestflow_c)
endif()

if(PROJECT_IS_TOP_LEVEL OR NESTFLOW_INSTALL)
  add_executable(nestflow_write_manual programs/manual.cpp)
  nestflow_configure(nestflow_write_manual)
  target_compile_options(nestflow_write_manual PRIVATE -O0)
  target_link_libraries(nestflow_write_manual PRIVATE nestflow_cli)
  set(manual ${PROJECT_BINARY_DIR}/manual)
  file(MAKE_DIRECTORY ${manual})
  add_custom_command(OUTPUT ${manual}/nestflow.1.gz ${manual}/nestflow.bash ${manual}/nestflow.zsh
    COMMAND nestflow_write_manual
    COMMAND gzip -9nf nestflow.1
    DEPENDS nestflow_write_manual
    WORKING_DIRECTORY ${manual}
    COMMENT "Writing the manual page and the shell completion")
  add_custom_target(nestflow_manual ALL DEPENDS ${manual}/nestflow.1.gz)
  # So that whoever has built the program can install it.
  add_dependencies(nestflow nestflow_manual)
endif()
