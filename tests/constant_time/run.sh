#!/usr/bin/env bash
# Runs the programs of this folder under Valgrind. `make test-ct` builds them, and sets BUILD.
set -euo pipefail
readonly programs=${BUILD:?}/tests/constant_time
readonly log=$programs/log
declare -ri found_a_leak=99
export CK_FORK=no OMP_NUM_THREADS=1

watch() {
    valgrind --quiet --error-exitcode=$found_a_leak "$programs/$1" >"$log" 2>&1
}

fail() {
    cat "$log"
    echo "FAIL $1"
    exit 1
}

# Valgrind's report of this kind names this function first.
reported() {
    grep -A1 "$1" "$log" | grep "at .* $2" >/dev/null
}

command -v valgrind >/dev/null || { echo 'valgrind is missing: run tools/setup.sh ci' >&2; exit 1; }
declare -a backends=(portable)
if grep -qw avx2 /proc/cpuinfo && grep -qw fma /proc/cpuinfo; then backends+=(avx2); fi

for backend in "${backends[@]}"; do
    for source in "$(dirname "$0")"/*.c; do
        program=$(basename "$source" .c)
        [[ $program != leaks ]] || continue
        CKKS_BACKEND=$backend watch "$program" || fail "$program, $backend"
        echo "ok   $program, $backend"
    done
done

declare -i status=0
CKKS_BACKEND=portable watch leaks || status=$?
((status == found_a_leak)) || fail 'the leaks put in on purpose did not fail the check'
reported 'Conditional jump' leak_by_branch || fail 'a branch on a secret went unseen'
reported 'Use of uninitialised value' leak_by_address || fail 'a secret address went unseen'
echo 'ok   a branch and an address that leak on purpose are both caught'
echo 'not checked: avx512, which Valgrind cannot run'
