#!/bin/sh
# Draws the cases curve/* of a benchmark report as curves.png beside it.
set -eu
report=$1
folder=$(dirname "$report")
grep -q '"name": "curve/' "$report" || exit 0

# A row for each case: its curve, analysis and x, then each solver's milliseconds.
awk -F'"' '
  $2 == "name" { split($4, part, "/") }
  $2 ~ /_ms$/ { ms[$2] = substr($3, 3) + 0 }
  /^    }/ && part[1] == "curve" {
    print part[2], part[3], part[4], ms["rosen_ms"], ms["graham-wegman_ms"], ms["worklist_ms"], ms["round-robin_ms"]
  }' "$report" >"$folder/curves.txt"

cd "$folder"
gnuplot <<'END'
set terminal pngcairo size 1080,620 font "sans,10" noenhanced
set output "curves.png"
set datafile missing NaN
set multiplot layout 2,3
set grid linecolor rgb "#dddddd"
set key top left Left reverse
set ylabel "milliseconds"
array curves = ["size", "depth", "jumps"]
array axes = ["statements", "depth of loops (10,000 statements)", "gotos, % of 10,000 statements"]
array solvers = ["rosen", "graham-wegman", "worklist", "round-robin"]
array colours = ["#d55e00", "#0072b2", "#009e73", "#888888"]
do for [analysis in "live reaching"] {
  do for [k=1:3] {
    set title analysis
    set xlabel axes[k]
    if (k == 1) { set logscale xy; set yrange [*:*] } else { unset logscale; set yrange [0:*] }
    plot for [s=1:4] "curves.txt" using 3:(strcol(1) eq curves[k] && strcol(2) eq analysis ? column(3 + s) : NaN) \
      with linespoints linewidth 2 pointtype 3 + 2 * s linecolor rgb colours[s] title k == 1 ? solvers[s] : ""
  }
}
END
echo "The plot is $folder/curves.png" >&2
