#!/bin/sh
# usage: check.sh FILE COMPILER [FLAG]...
# Succeeds if compiling FILE fails, with an error for each of its "// error: TEXT" comments.
file=$1
shift
if output=$(LC_ALL=C "$@" -std=c++20 -fsyntax-only -Werror=deprecated-declarations "$file" 2>&1); then
  echo "$file compiles"
  exit 1
fi
sed -n 's|.*// error: ||p' "$file" | while read -r wanted; do
  printf '%s\n' "$output" | grep 'error:' | grep -qF -e "$wanted" && continue
  printf '%s\nno error says: %s\n' "$output" "$wanted"
  exit 1
done
