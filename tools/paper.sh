#!/usr/bin/env bash
# paper.sh DATA: runs the paper's four experiments, encrypted, and prints them beside its tables.
# The models, the summaries and the convergence figure stay in $BUILD/paper/.
set -euo pipefail
source "$(dirname "$0")/experiment.sh"
readonly data=${1:-} folder=${BUILD:-build}/paper
declare -A lr_steps=([mnist38]=36 [credit]=81)
declare -a table=()

check_data() {
    local file
    for file in {mnist38,credit}_{train,test}.csv; do
        [[ -n $data && -r $data/$file ]] && continue
        if [[ -n $data ]]; then echo "Cannot read $data/$file." >&2; fi
        echo "usage: make paper DATA=dir, where dir holds" {mnist38,credit}_{train,test}.csv >&2
        exit 2
    done
}

row() {
    table+=("$(printf '%-24s %5s | %8s %7s | %8s %7s | %8s %7s' "$@")")
}

# experiment SET METHOD SIGMOID ITERATIONS, then the paper's ACCURACY AUROC SECONDS_PER_ITERATION
experiment() {
    local -r set=$1 method=$2 sigmoid=$3 iterations=$4
    local -r title="$set $method $sigmoid" out=$folder/$set-$method-$sigmoid
    local -i status=0
    echo "== $title, $iterations iterations" >&2
    rm -f "$out".*
    { "$ckks_lr" run "$data/${set}_train.csv" --test "$data/${set}_test.csv" --scaling minmax \
        --method "$method" --sigmoid "$sigmoid" --iterations "$iterations" \
        --lr-steps "${lr_steps[$set]}" -o "$out.csv" --json > "$out.json"; } 2>&1 |
        tee "$out.log" >&2 || status=$?

    if ((status == 0)); then
        row "$title" "$iterations" "$(number accuracy "$out.json" %.2f%% 100)" "$5" \
            "$(number auroc "$out.json" %.4f)" "$6" \
            "$(number train_seconds "$out.json" %.2f "$(awk "BEGIN {print 1 / $iterations}")")" "$7"
    elif [[ $status == 1 && $title == 'credit full g8' ]] && grep -qi diverg "$out.log"; then
        row "$title" "$iterations" diverges "$5" - "$6" - "$7"
    else
        row "$title" "$iterations" FAILED "$5" - "$6" - "$7"
    fi
}

check_data
mkdir -p "$folder"
"$(dirname "$0")/convergence.sh" "$data"
row '' '' accuracy '' AUROC '' s/iter ''
row experiment iters ours paper ours paper ours paper
experiment mnist38 mini g16 25 96.33% 0.992 142
experiment mnist38 full g16 26 96.27% 0.99 186
experiment credit mini g8 41 79.5% 0.687 45
experiment credit full g8 57 79.5% 0.686 90
experiment credit full wide 57 79.5% 0.686 90

printf '%s\n' '' "${table[@]}" ''
cat <<END
Times include bootstrapping. The paper's are from its own machine and parameters.
Its credit table names a private set; its published runs, and ours, use the UCI set of 27,001 rows.
In full batch on credit, margins leave the range of g8, even in exact arithmetic, and ckks-lr
ends with status 1. The last row repeats that experiment with --sigmoid wide.
END
[[ ${table[*]} != *FAILED* ]]
