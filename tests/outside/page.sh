# Opens reports in headless Chromium, with page.js and what `analyze` says added at their end.
chromium=$(command -v chromium || command -v chromium-browser) || exit 77
sandbox=
[ "$(id -u)" != 0 ] || sandbox=--no-sandbox

# Takes the name of a test in page.js, a file, and the analyses to hold the page against.
try() {
  name=$1
  source=$2
  shift 2
  "$BUILD/nestflow" report "$source" -o "$name.html" ${only-}
  {
    echo "<script>const testName = '$name', wanted = ["
    # JavaScript would round the long integers.
    for analysis; do
      "$BUILD/nestflow" analyze "$source" --analysis "$analysis" --format json | sed -E 's/-?[0-9]{16,}/"&"/g'
      echo ,
    done
    echo '];'
    cat "$ROOT/tests/outside/page.js"
    echo '</script>'
  } >>"$name.html"
  timeout 120 "$chromium" --headless $sandbox --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --user-data-dir="$PWD/profile" \
    --window-size=1280,800 --dump-dom "$PWD/$name.html" >"$name.dom" 2>"$name.log"
  grep -o '<html[^>]*>' "$name.dom" | head -n 1 | tee /dev/stderr | grep -q 'data-result="passed"'
}

try everyConstruct "$ROOT/tests/cli/contract/every-construct.nest" \
  available busy live reaching copies dominators constants ranges

try calls "$ROOT/examples/calls.nest"

hostile='<img src=x onerror=document.hacked=1>"&amp;.nest'
printf 'x := 1; # </script><script>document.hacked=1</script><!-- \033[31m\nwrite x' >"$hostile"
try hostile "$hostile" live

if [ "$HAS_C" = 1 ]; then
  printf 'int f(int p) {\n  int x;\n  switch (p) {\n  case 1: x = 1;\n  case 2: p++; break;\n  }\n' >f.c
  printf '  while (p && f(p)) if (p--) continue;\n  return x;\n}\n' >>f.c
  try c f.c live reaching dominators
fi

for k in $(seq 3000); do printf 'proc p%s(a) begin\n  b := a;\n  write b\nend\n' "$k"; done >long.nest
only='--analysis live' try long long.nest
