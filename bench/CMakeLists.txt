find_package(benchmark CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB c_sources CONFIGURE_DEPENDS c_*.cpp)
list(REMOVE_ITEM sources ${c_sources})

add_executable(nestflow_bench ${sources})
nestflow_configure(nestflow_bench)
add_dependencies(nestflow_bench nestflow)
set_target_properties(nestflow_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(nestflow_bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(nestflow_bench PRIVATE
  nestflow::nest benchmark::benchmark_main nlohmann_json::nlohmann_json
  nestflow::report
  $<TARGET_NAME_IF_EXISTS:nestflow::optimize>
  $<TARGET_NAME_IF_EXISTS:nestflow::concurrent>)
target_compile_definitions(nestflow_bench PRIVATE
  NESTFLOW_ROOT="${PROJECT_SOURCE_DIR}" NESTFLOW_SHARED="${NESTFLOW_SHARED}"
  NESTFLOW_BUILD="${PROJECT_BINARY_DIR}")

if(TARGET nestflow_c_objects AND c_sources)
  target_sources(nestflow_bench PRIVATE ${c_sources})
  set_source_files_properties(${c_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(nestflow_bench PRIVATE nestflow_c_objects nestflow_check)
endif()

# The further programs that the benchmark runs. Only `./dev bench` builds them.
add_custom_target(nestflow_opponents)

# The classical opponent is no part of the project, and is built as its own first lines say.
if(EXISTS ${NESTFLOW_SHARED}/yardstick/yardstick.cpp)
  add_custom_command(OUTPUT yardstick
    COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -O3 -march=native ${NESTFLOW_SHARED}/yardstick/yardstick.cpp
      -o yardstick
    DEPENDS ${NESTFLOW_SHARED}/yardstick/yardstick.cpp)
  add_custom_target(nestflow_yardstick DEPENDS yardstick)
  add_dependencies(nestflow_opponents nestflow_yardstick)
endif()

# A topic that needs more, such as a library of its own, says so in a file beside it.
file(GLOB extras CONFIGURE_DEPENDS *.cmake)
foreach(extra IN LISTS extras)
  include(${extra})
endforeach()
