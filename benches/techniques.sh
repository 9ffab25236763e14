#!/usr/bin/env bash
# What each technique is worth: solves the plain DIMACS files of a folder with all on, then with each
# one off, and prints the geometric mean of the ratio of times, each raised by half a second.
#
#   benches/techniques.sh FOLDER [SECONDS [TECHNIQUE...]]
set -euo pipefail
export clausal="${CLAUSAL:-$(dirname "$0")/../target/release/clausal}" limit="${2:-10}"
folder="$1"
shift "$(($# < 2 ? $# : 2))"
[ $# -gt 0 ] || set -- lucky stable rephase walk reorder shrink eliminate subsume vivify substitute \
    probe transitive congruence fraig sweep factor gauss counting symmetry

# The file, and its seconds of processor time; twice the limit if it is not solved.
measure() {
    local TIMEFORMAT=%U seconds
    seconds="$({ time "$clausal" solve --quiet --no-model --time-limit "$limit" "$@" >/dev/null; } 2>&1)" &&
        seconds="$((2 * limit))"
    echo "${*: -1} $seconds"
}
export -f measure
all() { printf '%s\0' "$folder"/*.cnf | xargs -0 -n 1 -P "${JOBS:-1}" bash -c 'measure "$@"' - "$@" | sort; }

base="$(all)"
for technique in "$@"; do
    join <(echo "$base") <(all --without "$technique") | awk -v name="$technique" -v lost="$((2 * limit))" '
        { sum += log(($3 + 0.5) / ($2 + 0.5)); solved += ($3 < lost) - ($2 < lost) }
        END { printf "without %-11s %.2f times the time, %+d solved\n", name, exp(sum / NR), solved }'
done
