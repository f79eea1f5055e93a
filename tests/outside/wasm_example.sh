# Builds examples/wasm against the installed package, and runs it. tests/wasm checks its answers in full.
olm=/usr/share/javascript/olm/olm.wasm
command -v wat2wasm >/dev/null && [ -f $olm ] || exit 77
cmake --install "$BUILD" --prefix "$PWD/prefix" >/dev/null
cmake -S "$ROOT/examples/wasm" -B example -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix"
cmake --build example

for module in "$ROOT"/tests/wasm/modules/*.wat; do
  wat2wasm --enable-exceptions --enable-tail-call "$module" -o module.wasm
  example/dead_writes module.wasm >found
  [ "$(wc -l <found)" = "$(grep -c ';; dead$' "$module")" ]
done
[ "$(example/dead_writes $olm | wc -l)" -gt 0 ]

head -c 1000 $olm >cut.wasm
status=0
example/dead_writes cut.wasm 2>error || status=$?
[ $status = 2 ]
grep -q error error
