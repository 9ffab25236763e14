#!/usr/bin/env bash
# Times the questions about Turing machines and grammars whose figures are in docs/performance.md.
#
#   benches/hierarchy.sh [BEAVER_FILE]
set -uo pipefail
root="$(dirname "$0")/.."
clausal="${CLAUSAL:-$root/target/release/clausal}"
TIMEFORMAT='    %R s'

measure() {
    echo "$*" | sed "s|$root/||g"
    time "$clausal" "$@" --quiet --time-limit 120 | sed 's/^/    /'
}

measure tm find "$root/examples/machines/lock.tm" --bound 32 --steps 300
measure lang ambiguous "$root/examples/grammars/small-language.ebnf" --bound 30
measure lang ambiguous "$root/examples/grammars/twenty-rules.cfg" --bound 20
[ $# = 0 ] || measure tm run "$1"
for bound in 10 20 40; do
    echo "sizes at bound $bound:"
    for command in "lang ambiguous $root/examples/grammars/twenty-rules.cfg --bound $bound" \
        "tm find $root/examples/machines/palindromes.tm --bound $bound --steps $((5 * bound))"; do
        # shellcheck disable=SC2086
        echo "    ${command//$root\//}: $("$clausal" $command --emit-cnf - --time-limit 1 | grep '^p cnf')"
    done
done
