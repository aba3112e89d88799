#!/usr/bin/env bash
# run_tests.sh TEST...: runs Check suites, scripts and lessons, TEST_JOBS (2) at a time, and prints
# the output of those that fail. A suite counts as its number of tests, anything else as one.
set -euo pipefail
: "${BUILD:?}"
readonly logs=$BUILD/logs limit_seconds=1200
declare -ri at_once=${TEST_JOBS:-2}

run_one() {
    local -r test=$1 name=${1#*"${BUILD##*/}"/}
    local -r log=$logs/${name//\//-}.log
    local -a command=("$test")
    local -i status=0 start=$SECONDS total bad
    if [[ $test == *.sh ]]; then command=(bash "$test"); fi
    timeout --foreground "$limit_seconds" "${command[@]}" &> "$log" < /dev/null || status=$?

    read -r total bad < <(awk -F '[ ,]+' '
        /^[0-9]+%: Checks: / {total += $3; bad += $5 + $7; suite = 1}
        END {print suite ? total : 1, bad + 0}' "$log")
    if ((bad == 0 && (status != 0 || total == 0))); then bad=1; fi
    echo "$((total > bad ? total - bad : 0)) $bad" >> "$logs/counts"
    if ((bad == 0)); then
        printf 'ok    %s (%d s)\n' "$name" $((SECONDS - start))
    else
        printf 'FAIL  %s (status %d)\n%s\n' "$name" "$status" "$(tail -n 100 "$log")"
    fi
}

if [[ ${1:-} == --one ]]; then
    run_one "$2"
    exit
fi
if (($# == 0)); then
    echo "run_tests.sh: no test was found" >&2
    exit 1
fi

# The tests use toy rings, which gain nothing from more than a few threads.
declare -i threads=$(($(nproc) / at_once))
export OMP_NUM_THREADS=$((threads < 1 ? 1 : threads > 4 ? 4 : threads)) OMP_WAIT_POLICY=passive
unset MAKEFLAGS MAKELEVEL
rm -rf "$logs"
mkdir -p "$logs"
printf '%s\0' "$@" | xargs -0 -n 1 -P "$at_once" "$0" --one
awk '{passed += $1; failed += $2}
     END {printf "%d passed, %d failed\n", passed, failed; exit failed > 0}' "$logs/counts"
