#!/usr/bin/env bash
# Times `lang learn` beside DFA-Inductor (pip install dfainductor) on every sample in a folder.
#
#   benches/learn.sh FOLDER [SECONDS]
set -euo pipefail
limit="${2:-60}"
clausal="${CLAUSAL:-$(dirname "$0")/../target/release/clausal}"

for file in "$1"/*.txt; do
    start="$EPOCHREALTIME"
    ours="$("$clausal" lang learn "$file" --time-limit "$limit" | sed -nE 's/^# a smallest DFA has ([0-9]+).*/\1/p' || true)"
    middle="$EPOCHREALTIME"
    theirs="$(timeout "$limit" dfainductor -i "$file" -s cadical153 -b TIGHTBFS 2>&1 | sed -nE 's/.*DFA with ([0-9]+) states is found.*/\1/p' || true)"
    echo "$(basename "$file") ${ours:--} ${theirs:--} $start $middle $EPOCHREALTIME"
done | awk '
    { printf "%-24.24s clausal %3s %7.3f s   DFA-Inductor %3s %7.3f s\n", $1, $2, $5 - $4, $3, $6 - $5 }
    $3 != "-" { ours += $5 - $4; theirs += $6 - $5 }
    $2 != "-" && $3 != "-" && $2 != $3 { print "the sizes differ"; wrong = 1 }
    END { printf "on those that DFA-Inductor finishes: clausal %.2f s, DFA-Inductor %.2f s\n", ours, theirs; exit wrong }'
