# nestflow::core: everything that knows no language.
find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS container)
find_package(hwy 1.0 CONFIG REQUIRED)
find_package(Threads REQUIRED)

nestflow_sources(core_sources src/support src/algebra src/tree src/solver src/graph src/ir src/analyses)
add_library(nestflow_core STATIC src/errors.cpp ${core_sources})
add_library(nestflow::core ALIAS nestflow_core)
set_target_properties(nestflow_core PROPERTIES EXPORT_NAME core)
nestflow_configure(nestflow_core)
target_include_directories(nestflow_core PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(nestflow_core PUBLIC Boost::container Threads::Threads)
# Errors are thrown here, even in a project that turns exceptions and RTTI off for its own code.
target_compile_options(nestflow_core PRIVATE -fexceptions -frtti)
# Only Highway's headers are used: word_kernels.cpp says why.
target_include_directories(nestflow_core SYSTEM PRIVATE $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)

# Only counting, tracing and the two reference solvers run this. Its time goes to virtual calls and the heap, and
# optimizing it for speed would only slow the build.
set_source_files_properties(src/graph/observed_domain.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-Og>)

# A program that never edits a tree need not link the incremental solvers.
set_source_files_properties(src/solver/gen_kill_solver.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Highway includes this file again for each instruction set. The compiler must leave its loops as they are:
# the scalar ones are what vectors are measured against, and a call to memcpy costs more than a short copy.
set_source_files_properties(src/algebra/word_kernels.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-fno-tree-vectorize;-fno-builtin")
