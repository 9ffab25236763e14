#!/usr/bin/env bash
# Times Clausal's three engines beside Mata (pip install libmata==1.22.5) on the problems of a folder.
#
#   benches/automata.sh FOLDER [SECONDS]
#
# FOLDER/expected.tsv has the columns id, files, question, answer and shortest_witness. Clausal's
# time is its whole process. Mata's is its parsing and deciding alone, of files already unpacked.
set -euo pipefail
limit="${2:-20}"
clausal="${CLAUSAL:-$(dirname "$0")/../target/release/clausal}"
scratch="$(mktemp -d)"
trap 'rm -r "$scratch"' EXIT
mata='
import functools, sys, time
from libmata import alphabets, parser
from libmata.nfa import nfa
question, start, alphabet = sys.argv[1], time.perf_counter(), alphabets.OnTheFlyAlphabet()
parts, method = parser.from_mata(sys.argv[2:], alphabet), {"algorithm": "antichains"}
parts = parts if isinstance(parts, list) else [parts]
if question == "universal":
    answer = nfa.is_universal(parts[0], alphabet, method)
elif question == "equivalent":
    answer = nfa.equivalence_check(parts[0], parts[1], alphabet, method)
elif question == "inter_empty":
    answer = functools.reduce(nfa.intersection, parts).is_lang_empty()
else:
    answer = nfa.is_included(functools.reduce(nfa.intersection, parts[:-1]), parts[-1], alphabet, method)
print("yes" if answer else "no", time.perf_counter() - start)'
declare -A commands=([included]=subset [inter_included]=subset [equivalent]=equiv [inter_empty]=empty [universal]=universal)

tail -n +2 "$1/expected.tsv" | while IFS=$'\t' read -r id names question answer shortest _; do
    files=()
    for name in $names; do
        files+=("$scratch/${#files[@]}.mata")
        xz --decompress --force --stdout "$1/$name" >"${files[-1]}"
    done
    printf '%s %s' "$id" "$answer"
    for engine in auto sat explicit; do
        start="$EPOCHREALTIME"
        reply="$("$clausal" lang "${commands[$question]}" "${files[@]}" --engine "$engine" --time-limit "$limit" --json || true)"
        end="$EPOCHREALTIME"
        found="$(sed -E 's/.*"answer":"([a-z]+)".*/\1/' <<<"$reply")"
        length="$(sed -E 's/.*"witness":(null|\[("([^"\\]|\\.)*",?)*\]).*/\1/; s/"([^"\\]|\\.)*"/x/g' <<<"$reply" | tr -cd x | wc -c)"
        [ "$found" != no ] || [ "$shortest" = - ] || [ "$length" = "$shortest" ] || found=longer
        printf ' %s %s %s' "$found" "$start" "$end"
    done
    echo " $(ulimit -v 8000000; timeout "$limit" python3 -c "$mata" "$question" "${files[@]}" 2>/dev/null || echo "unknown $limit")"
done | awk '
    BEGIN { split("auto sat explicit Mata", names) }
    {
        printf "%-44.44s", $1
        for (k = 1; k <= 4; k++) {
            found = $(3 * k); time = k < 4 ? $(3 * k + 2) - $(3 * k + 1) : $13
            printf "  %s %-7s %6.3f", names[k], found, time
            solved[k] += found == $2
            if (k < 4 && found != $2 && found != "unknown") wrong = 1
            if ($12 == $2) total[k] += time
        }
        print ""
    }
    END {
        for (k = 1; k <= 4; k++) printf "%s: %d of %d decided; %.2f s on those that Mata decides\n", names[k], solved[k], NR, total[k]
        if (wrong) print "an answer is wrong, or a witness too long"
        exit wrong
    }'
