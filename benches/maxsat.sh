#!/usr/bin/env bash
# Times Clausal beside PySAT's RC2 (pip install python-sat) on every WCNF file in a folder.
#
#   benches/maxsat.sh FOLDER [SECONDS]
#
# Clausal's time is its whole process. RC2's is its reading and solving alone, without Python's start.
set -euo pipefail
limit="${2:-60}"
clausal="$(dirname "$0")/../target/release/clausal"
rc2='
import sys, time
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF
start = time.perf_counter()
formula = WCNF(from_file=sys.argv[1])
method = RC2Stratified if len(set(formula.wght)) > 1 else RC2
solver = method(formula, adapt=True, exhaust=True, minz=True)
solver.compute()
print(solver.cost, time.perf_counter() - start)'

for file in "$1"/*.wcnf*; do
    start="$EPOCHREALTIME"
    ours="$("$clausal" "$file" --quiet --no-model --time-limit "$limit" || true)"
    end="$EPOCHREALTIME"
    proved="$(grep -q OPTIMUM <<<"$ours" && echo optimal || echo unproved)"
    theirs="$(timeout "$limit" python3 -c "$rc2" "$file" || echo "- $limit")"
    echo "$(basename "$file") $(grep '^o' <<<"$ours" | tail -1 | cut -c3-) $proved $start $end $theirs"
done | awk '
    { printf "%-40.40s clausal %9s %-8s %7.3f s   RC2 %9s %7.3f s\n", $1, $2, $3, $5 - $4, $6, $7 }
    { ours += $5 - $4; theirs += $7 }
    $3 == "optimal" && $6 != "-" && $2 != $6 { print "the optima differ"; wrong = 1 }
    END { printf "total: clausal %.2f s, RC2 %.2f s\n", ours, theirs; exit wrong }'
