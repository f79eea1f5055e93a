cmake_minimum_required(VERSION 3.25)
project(dead_writes CXX)

find_package(nestflow 0.1 REQUIRED)
find_package(wabt REQUIRED)
add_executable(dead_writes main.cpp)
target_compile_options(dead_writes PRIVATE -fno-exceptions -fno-rtti)
target_link_libraries(dead_writes PRIVATE nestflow::core wabt::wabt)
