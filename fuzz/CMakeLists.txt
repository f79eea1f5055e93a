# A project of its own, since libFuzzer needs Clang and an instrumented library. Each source is one fuzzer.
cmake_minimum_required(VERSION 3.25)
project(nestflow_fuzz CXX)

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
add_compile_options(-O1 -g1 -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link ${sanitizers})
add_link_options(${sanitizers})
set(CMAKE_UNITY_BUILD ON)
set(NESTFLOW_NEST ON)
add_subdirectory(.. nestflow EXCLUDE_FROM_ALL)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(fuzz_${name} ${source})
  target_include_directories(fuzz_${name} PRIVATE ../tests)
  target_link_libraries(fuzz_${name} PRIVATE nestflow::nest)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
