#!/usr/bin/env bash
# An encrypted run gives the clear run's model, or says that it diverged; never anything else.
source tests/support/commands.sh

matches_clear() {
    lr run "$@" --insecure-ring 8 -o encrypted.csv
    lr run "$@" --clear -o clear.csv
    close_models encrypted.csv clear.csv
}

lr generate --rows 300 --features 9 -o t.csv
lr run t.csv --test t.csv --insecure-ring 9 --iterations 3 --json --trace trace.csv --plot plot.svg
says 'iteration 3/3, 2 bootstraps'
expect "$(figure iterations) $(figure bootstraps) $(figure log_n)" '3 2 9'
for key in accuracy auroc train_seconds log_qp backend; do
    [[ -n $(figure $key) ]] || fail "no $key in $(< out)"
done
LC_ALL=C awk -F , 'NR > 1 && !($5 > 0 && $5 < 0.001) {bad = 1} END {exit bad || NR != 4}' trace.csv ||
    fail "the gaps are wrong: $(< trace.csv)"
grep -q 'Largest gap' plot.svg || fail 'the plot has no panel of gaps'

# Around the capacity of one row block. Keygen needs both classes; encrypt takes a single row too.
for features in 1 8 9; do
    cut -d , -f 1-$((features + 1)) t.csv > wide.csv
    lr plan wide.csv --insecure-ring 8 --sigmoid g8 --json
    capacity=$(figure block_rows)
    for rows in $((capacity - 1)) "$capacity" $((capacity + 1)); do
        head -n $((rows + 1)) wide.csv > part.csv
        matches_clear part.csv --sigmoid g8 --iterations 2
    done
    matches_clear wide.csv --sigmoid g8 --iterations 2 --method mini --batch-size 1 --lr-max 0.02
done
make_job one t.csv --sigmoid g8 --iterations 2 --scaling minmax
head -n 2 t.csv > row.csv
lr encrypt row.csv --private one.private -o row.enc
lr train row.enc --public one.public -o row.model --json
expect "$(figure rows)" 1

edited() {
    head -n 101 t.csv | cut -d , -f 1-4 | awk -F , -v OFS=, "NR > 1 {$1} {print}" > "$2"
}
# shellcheck disable=SC2016
{
    edited '$2 = 1000 * $2 + 1000000; $4 = 0' large.csv
    edited 'if (NR == 9) $3 = 5000' outlier.csv
    edited '$1 = $2 > 0' separable.csv
    edited 'if (NR == 9) $3 = "nan"' nan.csv
}
matches_clear large.csv --iterations 5
matches_clear outlier.csv --iterations 5
lr run separable.csv --iterations 200 --insecure-ring 6 -o encrypted.csv
lr run separable.csv --iterations 200 --clear -o clear.csv
close_models encrypted.csv clear.csv 0.05
refuses 'line 9, column 3' run nan.csv --insecure-ring 8

for sigmoid in g8 wide; do
    refuses 'diverged.*Use ' run t.csv --insecure-ring 8 --sigmoid $sigmoid --lr-max 100 -o result
    make_job $sigmoid t.csv --sigmoid $sigmoid --lr-max 100 --iterations 4
    lr train $sigmoid.enc --public $sigmoid.public -o model
    refuses 'model: training diverged.*Use ' decrypt model --private $sigmoid.private -o result
    absent result
done
