# nestflow_add_check(TARGET [ALL] [OPTIONS option...])
#
# Adds the target TARGET_check, with jobs of `nestflow check` for each C source of TARGET. Three rounds summarize
# the source's functions. The last job checks it, given the summaries of those that it calls, and fails if it warns.
# A job that has passed runs again only when the source, its headers, its flags, those summaries, the settings file
# or the baseline change. With ALL, the default build includes the jobs. Needs a Ninja or Makefile generator.
function(nestflow_add_check target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "ALL" "" "OPTIONS")
  if(arg_UNPARSED_ARGUMENTS OR NOT TARGET ${target})
    message(FATAL_ERROR "usage: nestflow_add_check(TARGET [ALL] [OPTIONS option...])")
  endif()
  # Only the compilation database knows all the flags of a source.
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS ON)

  # An imported target may be unknown in the top folder, where the jobs are made.
  get_target_property(imported nestflow::nestflow IMPORTED)
  if(imported)
    get_target_property(program nestflow::nestflow LOCATION)
  else()
    set(program "$<TARGET_FILE:nestflow::nestflow>")
  endif()
  set(all "")
  if(arg_ALL)
    set(all ALL)
  endif()
  add_custom_target(${target}_check ${all})
  set_target_properties(${target}_check PROPERTIES NESTFLOW_PROGRAM "${program}" NESTFLOW_OPTIONS "${arg_OPTIONS}")
  # Any folder may still add sources.
  cmake_language(EVAL CODE
    "cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]] CALL _nestflow_add_check_jobs [[${target}]])")
endfunction()

# Sets `out` to the sources that the target is known to compile as C.
function(_nestflow_c_sources out target)
  get_property(sources TARGET ${target} PROPERTY SOURCES)
  get_target_property(source_folder ${target} SOURCE_DIR)
  get_target_property(binary_folder ${target} BINARY_DIR)
  string(GENEX_STRIP "${sources}" sources)
  set(found "")
  foreach(source IN LISTS sources)
    if(EXISTS "${source_folder}/${source}")
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${source_folder}" NORMALIZE)
    else()
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${binary_folder}" NORMALIZE)
    endif()
    get_property(language SOURCE "${source}" TARGET_DIRECTORY ${target} PROPERTY LANGUAGE)
    get_property(header SOURCE "${source}" TARGET_DIRECTORY ${target} PROPERTY HEADER_FILE_ONLY)
    get_property(generated SOURCE "${source}" TARGET_DIRECTORY ${target} PROPERTY GENERATED)
    if(source MATCHES "\\.c$" AND language MATCHES "^C?$" AND NOT header AND (generated OR EXISTS "${source}"))
      list(APPEND found "${source}")
    endif()
  endforeach()
  list(REMOVE_DUPLICATES found)
  set(${out} "${found}" PARENT_SCOPE)
endfunction()

# Sets `out` to the folder that `check` takes for the project's root when it is run in `start`.
function(_nestflow_root out start)
  set(folder "${start}")
  while(NOT EXISTS "${folder}/.nestflow.conf" AND NOT EXISTS "${folder}/.git")
    cmake_path(GET folder PARENT_PATH parent)
    if(parent STREQUAL folder)
      set(folder "${CMAKE_SOURCE_DIR}")
      break()
    endif()
    set(folder "${parent}")
  endwhile()
  set(${out} "${folder}" PARENT_SCOPE)
endfunction()

# Runs `check` on the caller's `source`, with any further arguments and the summaries that `given` names.
function(_nestflow_add_job doing output)
  cmake_path(RELATIVE_PATH source BASE_DIRECTORY "${CMAKE_SOURCE_DIR}" OUTPUT_VARIABLE shown)
  set(callees "")
  if(given)
    set(callees "${job}.${given}")
    list(APPEND ARGN --summaries "${callees}")
  endif()
  add_custom_command(OUTPUT "${output}"
    COMMAND "${program}" check ${options} -p "${job}.json" "${source}" ${ARGN}
      -- -MD -MF "${output}.d" -MQ "${output}"
    DEPENDS "${job}.json" ${callees} "${program}"
    DEPFILE "${output}.d"
    WORKING_DIRECTORY "${working_folder}"
    COMMENT "${doing} ${shown}"
    VERBATIM)
endfunction()

function(_nestflow_add_check_jobs target)
  get_property(program TARGET ${target}_check PROPERTY NESTFLOW_PROGRAM)
  get_property(options TARGET ${target}_check PROPERTY NESTFLOW_OPTIONS)
  get_target_property(caller ${target}_check SOURCE_DIR)
  get_target_property(working_folder ${target}_check BINARY_DIR)
  set(folder "${working_folder}/${target}_check.dir")
  if(options MATCHES "(^|;)--root[;=]([^;]*)")
    cmake_path(ABSOLUTE_PATH CMAKE_MATCH_2 BASE_DIRECTORY "${working_folder}" OUTPUT_VARIABLE root)
  else()
    _nestflow_root(root "${caller}")
    list(PREPEND options --root "${root}")
  endif()

  _nestflow_c_sources(sources ${target})
  set(jobs "")
  foreach(source IN LISTS sources)
    string(SHA1 job "${source}")
    list(APPEND jobs "${folder}/${job}")
  endforeach()
  list(TRANSFORM jobs APPEND .json OUTPUT_VARIABLE databases)

  file(GENERATE OUTPUT "${folder}/plan-$<CONFIG>.cmake" CONTENT "
    set(database [[${CMAKE_BINARY_DIR}/compile_commands.json]])
    set(target [[${target}]])
    set(folder [[${folder}]])
    set(root [[${root}]])
    set(program [[${program}]])
    set(options [[${options}]])
    set(planned [[${sources}]])\n")
  set(script "${CMAKE_COMMAND}" "-DPLAN=${folder}/plan-$<CONFIG>.cmake" -P)
  add_custom_target(${target}_check_flags
    COMMAND ${script} "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/split_commands.cmake"
    BYPRODUCTS ${databases} "${folder}/settings"
    WORKING_DIRECTORY "${working_folder}"
    COMMENT "Reading the flags of ${target}"
    VERBATIM)
  # The target comes first, since building it may generate sources and headers.
  add_dependencies(${target}_check_flags ${target})

  # As many rounds as `check` runs over a whole project. Each is given the linked summaries of the one before.
  set(stage_before ${target}_check_flags)
  set(given "")
  foreach(round IN ITEMS summaries1 summaries2 summaries)
    foreach(source job IN ZIP_LISTS sources jobs)
      _nestflow_add_job(Summarizing "${job}.${round}" --write-summaries "${job}.${round}")
    endforeach()
    list(TRANSFORM jobs APPEND .${round} OUTPUT_VARIABLE summaries)
    list(TRANSFORM summaries APPEND .callees OUTPUT_VARIABLE callees)
    list(JOIN summaries "\n" listed)
    file(GENERATE OUTPUT "${folder}/${round}" CONTENT "${listed}\n")
    add_custom_target(${target}_check_${round}
      COMMAND "${program}" check --link-summaries "${folder}/${round}"
      DEPENDS ${summaries}
      BYPRODUCTS ${callees}
      WORKING_DIRECTORY "${working_folder}"
      COMMENT "Linking the summaries of ${target}"
      VERBATIM)
    add_dependencies(${target}_check_${round} ${stage_before})
    set(stage_before ${target}_check_${round})
    set(given ${round}.callees)
  endforeach()

  foreach(source job IN ZIP_LISTS sources jobs)
    _nestflow_add_job(Checking "${job}.passed")
    add_custom_command(OUTPUT "${job}.passed" APPEND
      COMMAND "${CMAKE_COMMAND}" -E touch "${job}.passed"
      DEPENDS "${folder}/settings")
  endforeach()
  list(TRANSFORM jobs APPEND .passed OUTPUT_VARIABLE stamps)
  add_custom_target(${target}_check_jobs
    COMMAND ${script} "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/check_unplanned.cmake"
    DEPENDS ${stamps}
    WORKING_DIRECTORY "${working_folder}"
    COMMENT "Checking any other sources of ${target}"
    VERBATIM)
  add_dependencies(${target}_check_jobs ${stage_before})
  add_dependencies(${target}_check ${target}_check_jobs)
endfunction()
