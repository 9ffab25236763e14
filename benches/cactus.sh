#!/usr/bin/env bash
# Draws a cactus plot as SVG. Each line of input is a solver's name and the seconds of one solved run.
#
#   benches/cactus.sh TITLE < TIMES > PLOT.svg
set -euo pipefail
sort -k1,1 -k2,2g | awk -v title="$1" '
    function x(count) { return 60 + 560 * count / most }
    function y(seconds) { return 330 - 290 * seconds / top }
    !($1 in solved) { names[++solvers] = $1 }
    { times[$1, ++solved[$1]] = $2; if (solved[$1] > most) most = solved[$1]; if ($2 > top) top = $2 }
    END {
        split("#1a6fc4 #d9730d #2e8b57", colours)
        top = 5 * int(top / 5 + 1); most = 20 * int(most / 20 + 1)
        print "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 640 380\" font-family=\"sans-serif\" font-size=\"13\">"
        print "<rect width=\"640\" height=\"380\" fill=\"white\"/><text x=\"60\" y=\"22\" font-weight=\"bold\">" title "</text>"
        for (s = 0; s <= top; s += 5)
            printf "<path d=\"M60 %.0fH620\" stroke=\"#ddd\"/><text x=\"52\" y=\"%.0f\" text-anchor=\"end\">%d s</text>\n", y(s), y(s) + 4, s
        for (n = 0; n <= most; n += 20)
            printf "<text x=\"%.0f\" y=\"348\" text-anchor=\"middle\">%d</text>\n", x(n), n
        print "<text x=\"340\" y=\"370\" text-anchor=\"middle\">runs solved, each within that time</text>"
        for (k = 1; k <= solvers; k++) {
            printf "<polyline fill=\"none\" stroke-width=\"2\" stroke=\"%s\" points=\"", colours[k]
            for (n = 1; n <= solved[names[k]]; n++) printf "%.0f,%.0f ", x(n), y(times[names[k], n])
            printf "\"/>\n<text x=\"76\" y=\"%d\" fill=\"%s\">%s: %d</text>\n", 44 + 18 * k, colours[k], names[k], solved[names[k]]
        }
        print "</svg>"
    }'
