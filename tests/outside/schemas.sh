# Every JSON report is valid by its schema, and a broken one is not.
python=
for candidate in /usr/bin/python3 python3; do
  if $candidate -m jsonschema --version >/dev/null 2>&1; then python=$candidate && break; fi
done
[ -n "$python" ] || exit 77

# Takes a schema's name, then arguments for the program.
keep() {
  count=$((${count:-0} + 1))
  schema=$1
  shift
  "$BUILD/nestflow" "$@" --format json >"$schema-$count.json" || [ $? = 1 ]
}
valid() {
  schema=$1
  shift
  $python -W ignore -m jsonschema $(printf ' -i %s' "$@") "$ROOT/schemas/$schema.schema.json"
}

nest=$ROOT/tests/cli/contract/every-construct.nest
cat >processes.nest <<'END'
channel a, b, idle
process p begin send a, b; receive b, x; write x end
process q begin receive a, c; send c, 20 + 1; receive idle, y end
END
analyses=$("$BUILD/nestflow" analyze "$nest" 2>&1 | sed 's/.*choose from//; s/,//g')
for analysis in $analyses; do
  keep analyze analyze "$nest" --analysis $analysis
  keep analyze analyze processes.nest --analysis $analysis
done
keep analyze analyze "$nest" --analysis constants --solver meet-over-paths
keep compare compare "$nest" --analysis live
keep compare compare "$ROOT/examples/swap.nest" --analysis constants
keep compare compare processes.nest --analysis constants
keep check check --all "$nest" processes.nest
keep explain explain "$nest" --analysis live --at 7 a
keep explain explain "$nest" --analysis constants --at 16 i
keep explain explain "$nest" --analysis reaching --at 23 x@7
if [ "$HAS_C" = 1 ]; then
  echo 'int f(int p) { int x; if (p && p > 1) x = 1; p = 2; return x; }' >f.c
  keep analyze analyze f.c --analysis reaching
  keep check check --all f.c
  keep explain explain f.c --analysis live --at 1 x
fi
"$BUILD/nestflow" analyze "$nest" --analysis live --format none --stats 2>stats-1.json
"$BUILD/nestflow" run "$ROOT/examples/swap.nest" --stats 2>stats-2.json

for schema in analyze compare check explain stats; do valid $schema $schema-*.json; done
sed 's/"in": \[\]/"in": 3/' analyze-1.json >broken.json
! valid analyze broken.json 2>/dev/null
