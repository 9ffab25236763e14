#!/usr/bin/env bash
# Solves each comp*.ctt of a folder, has CHECKER score it, and runs PEER beside it if one is given.
# Both take an instance: the checker with a solution, and the peer printing one.
#
#   benches/timetables.sh FOLDER CHECKER [PEER...]
set -euo pipefail
clausal="${CLAUSAL:-$(dirname "$0")/../target/release/clausal}"
folder="$1" checker="$2"
shift 2
scratch="$(mktemp -d)"
trap 'rm -r "$scratch"' EXIT

for file in "$folder"/comp*.ctt; do
    [ $# = 0 ] || "$@" "$file" >"$scratch/peer.sol" 2>/dev/null &
    start="$SECONDS"
    ours="$("$clausal" schedule "$file" --quiet --output "$scratch/ours.sol" | sed -n 1p)"
    seconds=$((SECONDS - start))
    wait
    peer="$([ $# = 0 ] || "$checker" "$file" "$scratch/peer.sol" | tail -n 1 || true)"
    echo "$(basename "$file") | $("$checker" "$file" "$scratch/ours.sol" | tail -n 1) | $ours | $seconds s | peer: $peer"
done | awk '{ print; fflush(); total += $6 } END { print "total cost", total }'
