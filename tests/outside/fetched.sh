# Builds the consumer through FetchContent, from a git repository that has no grammar and with ANTLR hidden.
command -v git >/dev/null || exit 77
mkdir origin project
cp -R "$ROOT/CMakeLists.txt" "$ROOT/cmake" "$ROOT/include" "$ROOT/src" origin
unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
git -C origin init -q -b main
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -q -m Import

cat >project/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.25)
project(fetching CXX)
include(FetchContent)
FetchContent_Declare(nestflow GIT_REPOSITORY "file://$PWD/origin" GIT_TAG main OVERRIDE_FIND_PACKAGE)
FetchContent_MakeAvailable(nestflow)
add_subdirectory("$ROOT/examples/consumer" consumer)
END
cmake -S project -B build -G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
  -DCMAKE_DISABLE_FIND_PACKAGE_antlr4-runtime=ON
cmake --build build -j 2
build/consumer/consumer
