#!/usr/bin/env bash
# lessons.sh [--rewrite]: checks that the block under "## Output" on each lesson's page is what its
# program prints, on the best back end with three threads and on the portable one with one.
# --rewrite replaces the blocks instead. The programs must be built: `make lessons` does that.
set -euo pipefail
shopt -s nullglob
readonly mode=${1:-} programs=${BUILD:-build}/docs/lessons
declare -i status=0
if [[ -n $mode && $mode != --rewrite ]]; then
    echo "usage: lessons.sh [--rewrite]" >&2
    exit 2
fi

# with_output PAGE TEXT: prints the page with TEXT in its output block; fails if it has none.
with_output() {
    OUTPUT=$2 awk '
        state == 2 && /^```$/ { print ENVIRON["OUTPUT"]; state = 3 }
        state != 2 { print }
        state == 0 && /^## Output$/ { state = 1 }
        state == 1 && /^```text$/ { state = 2 }
        END { exit state != 3 }' "$1"
}

fail() {
    echo "$1" >&2
    status=1
}

check_lesson() {
    local -r page=docs/lessons/$1.md program=$programs/$1
    local output portable expected
    if [[ ! -f $page || ! -f docs/lessons/$1.c ]]; then
        fail "docs/lessons/$1: a lesson needs both a page and a program"
    elif ! output=$(OMP_NUM_THREADS=3 OMP_WAIT_POLICY=passive "$program") ||
        ! portable=$(OMP_NUM_THREADS=1 CKKS_BACKEND=portable "$program"); then
        fail "$program failed"
    elif [[ $output != "$portable" ]]; then
        fail "$program: the output depends on the back end or the threads"
    elif ! expected=$(with_output "$page" "$output"); then
        fail "$page: no text block under '## Output'"
    elif [[ $mode == --rewrite ]]; then
        printf '%s\n' "$expected" > "$page"
    elif ! diff "$page" - <<< "$expected" >&2; then
        fail "$page: the output is stale. If the change is meant, run $0 --rewrite"
    fi
}

files=(docs/lessons/[0-9][0-9]_*.{c,md})
((${#files[@]} > 0)) || fail "docs/lessons/ holds no lesson"
for name in $(printf '%s\n' "${files[@]##*/}" | sed 's/\.[a-z]*$//' | sort -u); do
    check_lesson "$name"
done
exit "$status"
