#!/usr/bin/env bash
# What each technique is worth: solves the plain DIMACS files of a folder with all on, then with each
# one off. A row has the geometric mean of the ratio of times, each raised by half a second, the change
# in the number solved, and the file that suffers most. The first rows only change the seed: the noise.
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
row() {
    join <(echo "$base") <(all "$@") | awk -v name="$*" -v lost="$((2 * limit))" '
        { ratio = ($3 + 0.5) / ($2 + 0.5); sum += log(ratio); solved += ($3 < lost) - ($2 < lost) }
        ratio > worst { worst = ratio; file = $1 }
        END { printf "%-21s %.2f  %+d solved  %.1f on %s\n", name, exp(sum / NR), solved, worst, file }'
}
for seed in 1 2; do row --seed "$seed"; done
for technique in "$@"; do row --without "$technique"; done
