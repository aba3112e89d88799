#!/usr/bin/env bash
# fuzz.sh SECONDS FUZZER...: runs libFuzzer targets, two at a time. New inputs and findings go to
# $BUILD/runs/NAME/; the seeds are only read.
set -euo pipefail
: "${BUILD:?}"

run_one() {
    local -r seconds=$1 fuzzer=$2 name=${2##*/}
    local -r folder=$BUILD/runs/$name
    local -a seeds=()
    local candidate
    for candidate in "tests/fuzz/seeds/$name" "tests/fuzz/seeds/${name#fuzz_}"; do
        if [[ -d $candidate ]]; then seeds+=("$PWD/$candidate"); fi
    done
    if [[ $name == fuzz_file* ]]; then seeds+=("$PWD/tests/fixtures"); fi

    mkdir -p "$folder/corpus" "$folder/tmp"
    if TMPDIR=$folder/tmp OMP_NUM_THREADS=1 "$fuzzer" -seed=1 -max_total_time="$seconds" \
        -timeout=30 -artifact_prefix="$folder/" "$folder/corpus" "${seeds[@]}" &> "$folder/log"; then
        echo "ok    $name: $(grep '^Done' "$folder/log")"
    else
        printf 'FAIL  %s: see %s\n%s\n' "$name" "$folder" "$(tail -n 60 "$folder/log")"
        return 1
    fi
}

if [[ $1 == --one ]]; then
    run_one "$2" "$3"
elif (($# < 2)); then
    echo "fuzz.sh: no fuzzer was found" >&2
    exit 1
else
    printf '%s\0' "${@:2}" | xargs -0 -n 1 -P 2 "$0" --one "$1"
fi
