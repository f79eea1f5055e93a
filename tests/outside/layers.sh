# Holds the order of the folders that docs/contributing.md describes: a folder includes only those before it,
# and nothing after the core includes a `detail` header of the core.
violations() {
  (cd "$1" && grep -rE '^ *# *include *["<][a-z]+/' include src) | awk '
    BEGIN {
      count = split("support algebra tree solver graph ir analyses concurrent nest,c driver check optimize report cli", levels)
      for (k = 1; k <= count; ++k) for (n = split(levels[k], names, ","); n > 0; --n) level[names[n]] = k
      core = level["analyses"]
    }
    function folder(path) {
      sub(/^(include\/nestflow|src|nestflow)\//, "", path)
      return index(path, "/") ? substr(path, 1, index(path, "/") - 1) : ""
    }
    {
      file = header = $0
      sub(/:.*/, "", file)
      sub(/^[^"<]*["<]/, "", header)
      sub(/[">].*/, "", header)
      from = folder(file)
      to = folder(header)
      if (from == "") next
      if (!(from in level)) print file ": its folder is not in the list"
      else if (!(to in level)) next
      else if (to != from && level[to] >= level[from]) print file ": " header " is not from an earlier folder"
      else if (level[from] > core && level[to] <= core && header ~ /\/detail\//) print file ": " header " is a detail of the core"
      else if (file ~ /^include/ && header !~ /^nestflow\//) print file ": " header " is not installed"
      else if (from == "optimize" && to != from && header !~ /^nestflow\//) print file ": " header " is not public"
    }'
}

# It finds each kind.
mkdir -p made/include/nestflow/check made/src/c made/src/new made/src/optimize
printf '#include "nestflow/%s.hpp"\n' check/rule nest/reader tree/detail/layout tree/tree >made/src/c/a.cpp
echo '#include "check/rules.hpp"' | tee made/include/nestflow/check/a.hpp made/src/new/a.cpp >made/src/optimize/a.cpp
[ "$(violations made | wc -l)" = 6 ]

violations "$ROOT" | tee found
[ ! -s found ]
