find_package(doctest CONFIG REQUIRED)

nestflow_sources(support_sources support)
add_library(nestflow_test_support STATIC ${support_sources})
nestflow_configure(nestflow_test_support)
target_include_directories(nestflow_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(nestflow_test_support PUBLIC nestflow::core doctest::doctest)
target_compile_definitions(nestflow_test_support PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  NESTFLOW_ROOT="${PROJECT_SOURCE_DIR}" NESTFLOW_SHARED="${NESTFLOW_SHARED}")
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

# Makes `test_NAME` of the sources in the calling folder, linked to the libraries that follow.
# Its cases in the suite "shared" are a test of their own, reported as skipped without that folder.
function(nestflow_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SHARED" "" "")
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  nestflow_configure(test_${name})
  # Tests take longer to compile than to run.
  target_compile_options(test_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  target_link_libraries(test_${name} PRIVATE nestflow_test_support ${arg_UNPARSED_ARGUMENTS})
  add_test(NAME ${name} COMMAND test_${name} --test-suite-exclude=shared)
  if(arg_SHARED)
    add_test(NAME ${name}_shared COMMAND sh -c "test -d \"$1\" || exit 77; exec \"$0\" --test-suite=shared"
      $<TARGET_FILE:test_${name}> ${NESTFLOW_SHARED}/programs)
    set_tests_properties(${name}_shared PROPERTIES LABELS shared SKIP_RETURN_CODE 77)
  endif()
endfunction()

nestflow_add_folders(${CMAKE_CURRENT_SOURCE_DIR})
