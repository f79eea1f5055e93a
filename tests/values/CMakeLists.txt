nestflow_test(values SHARED nestflow::nest)
target_include_directories(test_values PRIVATE ${PROJECT_SOURCE_DIR}/examples)

# One run of the compiler, which must name what each of the faulty analyses in the file misses.
add_test(NAME values_compile_errors COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/errors/check.sh
  ${CMAKE_CURRENT_SOURCE_DIR}/errors/faulty_analyses.cc ${CMAKE_CXX_COMPILER} -I${PROJECT_SOURCE_DIR}/include
  $<IF:$<STREQUAL:${CMAKE_CXX_COMPILER_ID},Clang>,-ferror-limit=0,-fmax-errors=0>)
