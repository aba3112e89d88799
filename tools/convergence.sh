#!/usr/bin/env bash
# convergence.sh DATA: the paper's figure of plain against quadratic NAG, in the clear as it is
# there, as $BUILD/paper/convergence.svg. The traces stay beside it.
set -euo pipefail
source "$(dirname "$0")/experiment.sh"
readonly data=${1:?usage: convergence.sh DATA} folder=${BUILD:-build}/paper iterations=30
declare -A batch_size=([mnist38]=1024 [credit]=512)
declare -a panels=()

# curve SET GRADIENT RATE. The rate of a plain gradient is divided by the batch's rows.
curve() {
    local -r set=$1 gradient=$2 rate=$3 out=$folder/convergence-$1-$2-$3
    "$ckks_lr" run "$data/${set}_train.csv" --clear --scaling minmax --method mini \
        --batch-size "${batch_size[$set]}" --gradient "$gradient" --lr-max "$rate" \
        --iterations "$iterations" --trace "$out.csv" --json > "$out.json"
    panels+=("$gradient, rate $rate=$out.csv")
    LC_ALL=C printf '%-8s %-10s %8s %15.4f\n' "$set" "$gradient" "$rate" \
        "$(tail -n 1 "$out.csv" | cut -d , -f 2)"
}

mkdir -p "$folder"
echo "Mini-batch NAG in the clear, after $iterations iterations:"
printf '%-8s %-10s %8s %15s\n' data gradient rate log-likelihood
# For batches of n rows, the paper sets a/n against 1 + a/n, with a = 1 for MNIST and 0.01 for
# credit. The last curve is ours: the plain gradient on credit, at MNIST's rate.
panels+=('MNIST, 3 against 8')
curve mnist38 plain 1
curve mnist38 quadratic 1.001
panels+=('Credit default')
curve credit plain 0.01
curve credit quadratic 1.00002
curve credit plain 1
"${BUILD:-build}/tools/draw-convergence" "${panels[@]}" > "$folder/convergence.svg"
echo "The curves are in $folder/convergence.svg."
