# Installs, moves the result, and uses it: the program, its completion and the library.
cmake --install "$BUILD" --prefix "$PWD/first place" >/dev/null
mv 'first place' prefix

prefix/bin/nestflow analyze prefix/share/nestflow/corpus/search.nest --analysis live | grep -q 'key n'
if [ "$HAS_C" = 1 ]; then
  printf '#include <stddef.h>\nsize_t f(void) { size_t x; return x; }\n' >f.c
  prefix/bin/nestflow check f.c | grep -q uninitialized
fi
gzip -dc prefix/share/man/man1/nestflow.1.gz | grep -q 'live\\-at\\-exit'

completes() {
  bash -c '. prefix/share/bash-completion/completions/nestflow
    COMP_WORDS=(nestflow "$@") COMP_CWORD=$#; _nestflow; echo "${COMPREPLY[*]}"' bash "$@"
}
[ "$(completes ex)" = explain ]
[ "$(completes analyze x.nest --anal)" = --analysis ]
[ "$(completes analyze x.nest -a rea)" = reaching ]
[ "$(completes check --format = sa)" = sarif ]

cmake -S "$ROOT/examples/consumer" -B consumer -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix" \
  -DCMAKE_DISABLE_FIND_PACKAGE_antlr4-runtime=ON
cmake --build consumer
consumer/consumer

if [ "$HAS_C" = 1 ]; then
  mkdir checked
  cat >checked/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(checked C)
find_package(nestflow REQUIRED COMPONENTS program)
add_library(f ../f.c)
nestflow_add_check(f)
END
  cmake -S checked -B checked/build -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix" -DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON
  cmake --build checked/build --target f_check | grep -q uninitialized
  cmake -S checked -B checked/narrow -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix" -DCMAKE_C_COMPILER=clang-19 \
    -DCMAKE_C_FLAGS=--target=arm-none-eabi -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
  cmake --build checked/narrow --target f_check | grep -q uninitialized
fi

mkdir reader
cat >reader/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(reader CXX)
find_package(nestflow 0.1 REQUIRED COMPONENTS nest)
add_executable(reader main.cpp)
target_link_libraries(reader PRIVATE nestflow::nest)
END
cat >reader/main.cpp <<'END'
#include <nestflow/nest/reader.hpp>
int main() { return nestflow::nest::read("x := y", "a.nest").procedures.at(0).effects.variables() != 2; }
END
cmake -S reader -B reader/build -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix"
cmake --build reader/build
reader/build/reader
