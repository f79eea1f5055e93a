# The settings that all of the project's own targets share.
function(nestflow_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast -Wnon-virtual-dtor
    -fno-semantic-interposition
    # GCC 12 sees overlaps in std::string's operator+, and reads of an empty std::optional or past a small_vector,
    # that are not there.
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overread;-Wno-maybe-uninitialized>"
    $<$<BOOL:${NESTFLOW_WERROR}>:-Werror>)
endfunction()

# Makes the library nestflow::NAME of the sources in the calling folder. The rest is for target_link_libraries.
function(nestflow_library name)
  nestflow_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(nestflow_${name} STATIC ${sources})
  add_library(nestflow::${name} ALIAS nestflow_${name})
  set_target_properties(nestflow_${name} PROPERTIES EXPORT_NAME ${name})
  nestflow_configure(nestflow_${name})
  target_link_libraries(nestflow_${name} ${ARGN})
endfunction()

# Sets `out` to the sources in the given folders and below.
function(nestflow_sources out)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# Adds every folder under `parent` that has a CMakeLists.txt.
function(nestflow_add_folders parent)
  file(GLOB lists CONFIGURE_DEPENDS ${parent}/*/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()
