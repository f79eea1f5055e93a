# The edits of real procedures are no part of the project, and are built where they lie.
if(EXISTS ${NESTFLOW_SHARED}/yardstick/edits.cpp)
  add_executable(nestflow_real_edits EXCLUDE_FROM_ALL ${NESTFLOW_SHARED}/yardstick/edits.cpp)
  set_target_properties(nestflow_real_edits PROPERTIES OUTPUT_NAME edits EXPORT_COMPILE_COMMANDS OFF)
  target_link_libraries(nestflow_real_edits PRIVATE nestflow::nest)
  add_dependencies(nestflow_opponents nestflow_real_edits)
endif()
