#!/usr/bin/env bash
# Runs the demo, at 128-bit security, and fails unless it bootstrapped, learned, and gave each test
# row nearly the score that the model trained in the clear gives.
set -euo pipefail
source "$(dirname "$0")/../experiment.sh"
readonly folder=${BUILD:-build}/demo largest_gap=0.03 least_auroc=0.7

"$(dirname "$0")/../demo.sh"

LC_ALL=C awk -F , -v largest_gap="$largest_gap" -v least_auroc="$least_auroc" \
    -v bootstraps="$(field bootstraps "$folder/encrypted.json")" \
    -v auroc="$(field auroc "$folder/encrypted.json")" '
    function require(holds, what) { if (!holds) { print "FAIL  expected " what; failed = 1 } }
    FNR == 1 { file++; next }
    file < 3 {
        require($NF ~ /^-?[0-9.]/, "a finite weight in " FILENAME)
        difference[FNR - 1] += file == 1 ? $NF : -$NF
        weights[file]++
        next
    }
    {
        # The intercept takes the place of the label, in the first column.
        gap = difference[1]
        for (j = 2; j <= NF; j++) gap += difference[j] * $j
        if (gap < 0) gap = -gap
        if (gap > worst) worst = gap
        columns = NF
    }
    END {
        printf "Largest gap between the scores of the two models: %.2g\n", worst
        require(columns > 1 && weights[1] == columns && weights[2] == columns, "a weight a column")
        require(worst <= largest_gap, "a gap of at most " largest_gap)
        require(bootstraps + 0 > 0, "a bootstrap")
        require(auroc + 0 >= least_auroc, "an AUROC of at least " least_auroc)
        exit failed
    }' "$folder"/{encrypted,clear,test}.csv
