# The C front end is a shared library, nestflow::c. The program loads it only for the first C file, since
# Clang takes 80 ms to start.
if(NOT NESTFLOW_C)
  return()
endif()

set(NESTFLOW_CLANG_ROOT /usr/lib/llvm-19 CACHE PATH "Where Clang 19 and LLVM 19 are installed")
set(where HINTS ${NESTFLOW_CLANG_ROOT}/lib ${NESTFLOW_CLANG_ROOT}/include REQUIRED)
find_path(NESTFLOW_CLANG_HEADERS clang/AST/Expr.h ${where})
find_path(NESTFLOW_CLANG_RESOURCES include/stddef.h PATH_SUFFIXES clang/19 NO_DEFAULT_PATH ${where})
find_library(NESTFLOW_CLANG_LIBRARY clang-cpp ${where})
find_library(NESTFLOW_LLVM_LIBRARY NAMES LLVM-19 LLVM ${where})

nestflow_sources(sources .)
add_library(nestflow_c_objects OBJECT ${sources})
nestflow_configure(nestflow_c_objects)
# Always one translation unit, since reading Clang's headers costs more than all the rest.
set_target_properties(nestflow_c_objects PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(nestflow_c_objects SYSTEM PUBLIC ${NESTFLOW_CLANG_HEADERS})
target_compile_definitions(nestflow_c_objects PRIVATE
  NESTFLOW_VERSION="${PROJECT_VERSION}" NESTFLOW_CLANG_RESOURCES="${NESTFLOW_CLANG_RESOURCES}")
# GCC warns of null pointers in Clang's inline functions, where there are none.
target_compile_options(nestflow_c_objects PRIVATE -Wno-nonnull)
target_link_libraries(nestflow_c_objects
  PUBLIC nestflow_core ${NESTFLOW_CLANG_LIBRARY} ${NESTFLOW_LLVM_LIBRARY})

add_library(nestflow_c SHARED)
add_library(nestflow::c ALIAS nestflow_c)
target_link_libraries(nestflow_c PRIVATE nestflow_c_objects)
target_link_options(nestflow_c PRIVATE LINKER:--exclude-libs,ALL)
# The driver looks its entry point up by name, so the linker sees no use of it.
target_link_options(nestflow_c INTERFACE LINKER:--no-as-needed)
set_target_properties(nestflow_c PROPERTIES
  EXPORT_NAME c PREFIX "" OUTPUT_NAME nestflow-c LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  INSTALL_RPATH_USE_LINK_PATH ON)

include(${PROJECT_SOURCE_DIR}/cmake/NestflowCheck.cmake)
if(PROJECT_IS_TOP_LEVEL OR NESTFLOW_INSTALL)
  install(FILES ${PROJECT_SOURCE_DIR}/cmake/NestflowCheck.cmake ${PROJECT_SOURCE_DIR}/cmake/split_commands.cmake
    ${PROJECT_SOURCE_DIR}/cmake/check_unplanned.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/nestflow)
endif()
