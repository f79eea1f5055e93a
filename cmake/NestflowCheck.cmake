# nestflow_add_check(TARGET [ALL] [OPTIONS option...])
#
# Adds the target TARGET_check, with one job of `nestflow check` for each C source of TARGET. A job fails if
# it warns. Once it has passed, it runs again only when the source, its headers or its flags change. With ALL,
# the default build includes the jobs. Needs a Ninja or Makefile generator.
function(nestflow_add_check target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "ALL" "" "OPTIONS")
  if(arg_UNPARSED_ARGUMENTS OR NOT TARGET ${target})
    message(FATAL_ERROR "usage: nestflow_add_check(TARGET [ALL] [OPTIONS option...])")
  endif()
  # Only the compilation database knows all the flags of a source.
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS ON)
  get_target_property(sources ${target} SOURCES)
  get_target_property(source_folder ${target} SOURCE_DIR)
  get_target_property(binary_folder ${target} BINARY_DIR)
  list(FILTER sources INCLUDE REGEX "\\.c$")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}_check.dir")

  set(stamps "")
  set(databases "")
  foreach(source IN LISTS sources)
    if(EXISTS "${source_folder}/${source}")
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${source_folder}" NORMALIZE)
    else()
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${binary_folder}" NORMALIZE)
    endif()
    string(SHA1 job "${source}")
    set(job "${folder}/${job}")
    if("${job}.passed" IN_LIST stamps)
      continue()
    endif()
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY "${CMAKE_SOURCE_DIR}" OUTPUT_VARIABLE shown)
    add_custom_command(OUTPUT "${job}.passed"
      COMMAND nestflow::nestflow check ${arg_OPTIONS} -p "${job}.json" "${source}"
        -- -MD -MF "${job}.d" -MQ "${job}.passed"
      COMMAND "${CMAKE_COMMAND}" -E touch "${job}.passed"
      DEPENDS "${source}" "${job}.json" nestflow::nestflow
      DEPFILE "${job}.d"
      COMMENT "Checking ${shown}"
      VERBATIM)
    list(APPEND stamps "${job}.passed")
    list(APPEND databases "${job}.json")
  endforeach()

  add_custom_target(${target}_check_flags
    COMMAND "${CMAKE_COMMAND}" "-DDATABASE=${CMAKE_BINARY_DIR}/compile_commands.json" "-DTARGET_NAME=${target}"
      "-DFOLDER=${folder}" -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/split_commands.cmake"
    BYPRODUCTS ${databases}
    COMMENT "Reading the flags of ${target}"
    VERBATIM)
  set(all "")
  if(arg_ALL)
    set(all ALL)
  endif()
  add_custom_target(${target}_check ${all} DEPENDS ${stamps})
  # The target comes first, since building it may generate headers.
  add_dependencies(${target}_check ${target}_check_flags ${target})
endfunction()
