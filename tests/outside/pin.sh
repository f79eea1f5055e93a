# A program written against the first release builds against the installed package with either compiler, and passes.
[ -d "$SHARED/released/pin" ] && command -v g++-12 >/dev/null && command -v clang++-19 >/dev/null || exit 77
cmake --install "$BUILD" --prefix "$PWD/prefix" >/dev/null
for compiler in g++-12 clang++-19; do
  cmake -S "$SHARED/released/pin" -B "$compiler" -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix" \
    -DCMAKE_CXX_COMPILER="$compiler"
  cmake --build "$compiler"
  "$compiler/pin"
done
