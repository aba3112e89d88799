# shellcheck shell=bash
# What the tests of the owner's and the server's commands share. Sourcing it enters a new folder.
set -euo pipefail
ckks_lr=$(realpath "${BUILD:-build}/bin/ckks-lr")
# shellcheck disable=SC2034
readonly ckks_lr fixtures=$PWD/tests/fixtures/v1
work=$(mktemp -d)
background=
trap '[[ -z $background ]] || kill -KILL "$background" 2> /dev/null; rm -rf "$work"' EXIT
trap 'echo "failed at line $LINENO: $BASH_COMMAND" >&2' ERR
cd "$work"

fail() {
    echo "line ${BASH_LINENO[-2]}: $*" >&2
    exit 1
}

# Runs ckks-lr, which must succeed. Its output is left in the files out and err.
lr() {
    "$ckks_lr" "$@" > out 2> err || fail "ckks-lr $* failed: $(< err)"
}

# says PATTERN: the last command's standard error matches.
says() {
    grep -qE -- "$1" err || fail "expected \"$1\" in: $(< err)"
}

# refuses PATTERN ARGUMENT...: ckks-lr ends with status 1 and such a message.
refuses() {
    local -i status=0
    "$ckks_lr" "${@:2}" > out 2> err || status=$?
    ((status == 1)) || fail "ckks-lr ${*:2} ended with status $status: $(< err)"
    says "$1"
}

# A value of the last command's JSON.
figure() {
    sed -nE "s/.*\"$1\": \"?([^\",}]*).*/\1/p" out
}

expect() {
    [[ $1 == "$2" ]] || fail "expected \"$2\", and got \"$1\""
}

same_bits() {
    cmp "$1" "$2" || fail "$1 and $2 differ"
}

absent() {
    local path
    for path; do [[ ! -e $path ]] || fail "$path exists"; done
}

# close_models A.csv B.csv [TOLERANCE]
close_models() {
    paste -d , "$1" "$2" | LC_ALL=C awk -F , -v tolerance="${3:-0.001}" '
        NR > 1 && !($1 == $3 && ($2 - $4) ^ 2 <= tolerance ^ 2) { print; bad = 1 }
        END { exit bad || NR < 3 }' >&2 || fail "$1 and $2 are not the same model"
}

# make_job NAME TABLE OPTION...: NAME.private, NAME.public and NAME.enc, on a toy ring.
make_job() {
    lr keygen "$2" --private "$1.private" --public "$1.public" --insecure-ring 8 "${@:3}"
    lr encrypt "$2" --private "$1.private" -o "$1.enc"
}

# until_checkpoint FILE COMMAND...: starts a run that has no end, and waits for its first checkpoint.
until_checkpoint() {
    "${@:2}" --iterations 100000 > out 2> err &
    background=$!
    until [[ -e $1 ]]; do
        kill -0 "$background" 2> /dev/null || fail "the run ended: $(< err)"
        sleep 0.01
    done
}

# ends_with STATUS: waits for that run.
ends_with() {
    local -i status=0
    wait "$background" 2> /dev/null || status=$?
    background=
    expect "$status" "$1"
}

iterations_of() {
    lr inspect "$1" --json
    figure iterations
}
