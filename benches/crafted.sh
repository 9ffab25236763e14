#!/usr/bin/env bash
# Makes shuffled formulas that resolution cannot refute in any useful time, for `compare` to time.
# It needs `pip install cnfgen`.
#
#   benches/crafted.sh FOLDER
set -euo pipefail
mkdir -p "$1"
while read -r name family; do
    # shellcheck disable=SC2086
    cnfgen --quiet --seed 1 $family -T shuffle >"$1/$name.cnf"
done <<'END'
pigeons-30 php 31 30
pigeons-50 php 51 50
functional-30 php 31 30 --functional
functional-50 php 51 50 --functional
tseitin-300 tseitin 300 4
parity-41 parity 41
clique-colouring-15 cliquecoloring 15 10 9
clique-colouring-30 cliquecoloring 30 12 11
complete-40 kcolor 39 complete 40
END
