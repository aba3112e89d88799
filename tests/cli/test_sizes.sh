#!/usr/bin/env bash
# A very wide table trains, and a long one is not held in memory.
source tests/support/commands.sh

lr generate --rows 8 --features 4096 -o wide.csv
readonly options=(--sigmoid g8 --scaling minmax --iterations 2)
lr run wide.csv "${options[@]}" --insecure-ring 14 -o encrypted.csv
lr run wide.csv "${options[@]}" --clear -o clear.csv
close_models encrypted.csv clear.csv 0.00001

# Copies of its rows leave a full batch's model as it is. Scaled, these take 40 MB, too many to keep.
lr generate --rows 100 --features 24 -o all.csv
sed -E '1d; s/\.[0-9]*//g' all.csv > short.csv
awk '{rows = rows $0 "\n"} END {for (k = 0; k < 2000; k++) printf "%s", rows}' short.csv > long.csv
lr run short.csv "${options[@]}" --clear -o short.model
# A sanitizer needs more than this limit leaves.
if (ulimit -d 20000 && "$ckks_lr" --version) &> /dev/null; then ulimit -d 20000; fi
lr run long.csv "${options[@]}" --clear --threads 1 -o long.model
close_models long.model short.model 0.00001
