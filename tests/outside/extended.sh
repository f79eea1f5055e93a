# Builds examples/extend against the installed package: a user's own rule and analysis, as the manual has them.
cmake --install "$BUILD" --prefix "$PWD/prefix" >/dev/null
cmake -S "$ROOT/examples/extend" -B extend -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix"
cmake --build extend -j 2

for file in CMakeLists.txt own_rule.cpp own_analysis.cpp; do
  case $(cat "$ROOT/docs/extending.md") in
    *"$(cat "$ROOT/examples/extend/$file")"*) ;;
    *) echo "docs/extending.md does not show $file" && exit 1 ;;
  esac
done

says() { grep -qF -- "$1" out || { cat out && echo "missing: $1" && exit 1; }; }

printf 'read x;\nx := x;\nx := x; # nestflow: ignore self-assignment\ny := 1;\nwrite x\n' >a.nest
extend/own_rule a.nest >out || [ $? = 1 ]
says "a.nest:2:1: warning: 'x' is assigned to itself [self-assignment]"
says 'a.nest:4:1: warning: the value assigned to'
[ "$(grep -c warning: out)" = 2 ]

printf 'read a;\nb := 1;\nwhile b < 9 do\n  b := b + 2;\nif b = 9 then\n  c := 3;\nwrite a\n' >b.nest
extend/own_analysis b.nest 2 a >out
grep -qE '^ +2 +b := 1; +a=1 +a=0 b=0$' out || says 'the listing of line 2'
says 'b.nest:2:1: a is 1 before this statement'
says '<- here; a becomes 1'
says 'All solvers agree.'
grep -qF '"name":"next-use","summary":"assignments until a read","backward":1' next-use.html
grep -qF '"a=1"' next-use.html

if [ "$HAS_C" = 1 ]; then
  printf 'int f(int n) {\n  int m;\n  n = n;\n  return n + m;\n}\n' >c.c
  extend/own_rule c.c >out || [ $? = 1 ]
  says "c.c:3:3: warning: 'n' is assigned to itself"
  says '[uninitialized]'
  extend/own_analysis c.c 3 n >out
  says 'c.c:3:3: n is 0 before this statement'
fi
