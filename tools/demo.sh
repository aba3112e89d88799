#!/usr/bin/env bash
# Trains one model on encrypted data and one in the clear, and prints them side by side.
# The data, models and summaries stay in $BUILD/demo/.
set -euo pipefail
source "$(dirname "$0")/experiment.sh"
readonly folder=${BUILD:-build}/demo
readonly encrypted=$folder/encrypted.json clear=$folder/clear.json

train() {
    local -r name=$1
    "$ckks_lr" run "$folder/train.csv" --test "$folder/test.csv" -o "$folder/$name.csv" --json \
        "${@:2}" > "$folder/$name.json"
}

row() {
    printf '%-16s %10s %10s\n' "$@"
}

# compare TITLE KEY FORMAT [FACTOR]
compare() {
    row "$1" "$(number "$2" "$encrypted" "${@:3}")" "$(number "$2" "$clear" "${@:3}")"
}

prepare_data "$folder"
echo "Training in the clear, then on encrypted data."
train clear --clear
train encrypted

echo
row '' encrypted clear
compare 'test accuracy' accuracy %.2f%% 100
compare 'test AUROC' auroc %.4f
compare iterations iterations %d
compare 'training time' train_seconds '%.2f s'
row bootstraps "$(field bootstraps "$encrypted")" -
row 'log N' "$(field log_n "$encrypted")" -
row 'log QP' "$(number log_qp "$encrypted" %.0f)" -
row 'back end' "$(field backend "$encrypted")" -
echo
echo "The data and both models are in $folder."
