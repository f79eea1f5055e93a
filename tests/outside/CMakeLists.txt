# Tests that drive other tools: a browser, a schema validator, a shell, and a user's own CMake project.
# Each script runs in an empty folder, and exits with 77 if its tool is missing.
file(GLOB scripts CONFIGURE_DEPENDS *.sh)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME ${name} COMMAND sh -c "rm -rf ${name} && mkdir ${name} && cd ${name} && sh -eu \"$0\"" ${script})
  set_tests_properties(${name} PROPERTIES LABELS outside SKIP_RETURN_CODE 77 ENVIRONMENT
    "ROOT=${PROJECT_SOURCE_DIR};BUILD=${PROJECT_BINARY_DIR};SHARED=${NESTFLOW_SHARED};HAS_C=$<BOOL:${NESTFLOW_C}>;CXX=${CMAKE_CXX_COMPILER}")
endforeach()
