#!/usr/bin/env bash
# The check of the manual's examples passes a sound page, and names the line of each kind of fault.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# run_block KIND TEXT
run_block() {
    printf '# A page\n\n```%s\n%s\n```\n' "$1" "$2" > "$work/page.md"
    tools/check/examples.sh "$work/page.md" > "$work/out" 2>&1
}

# rejects KIND TEXT WORDS
rejects() {
    if run_block "$1" "$2" || ! grep -q -- "$3" "$work/out"; then
        printf 'expected "%s" from:\n%s\n' "$3" "$2" | cat - "$work/out" >&2
        exit 1
    fi
}

run_block sh 'ckks-lr plan train.csv --json | grep "\"log_n\": 10" && make help' ||
    { cat "$work/out" >&2; exit 1; }
rejects sh $'true\nckks-lr run train.csv --no-such-option\ntrue' 'page.md:5: failed'
rejects sh $'ckks-lr inspect absent.enc && true\ntrue' 'page.md:4: failed'
rejects sh 'ckks-lr inspect absent.enc | cat' 'page.md:4: failed'
rejects sh 'make no-such-target' 'No rule to make target'
rejects sh 'ckks-bench no-such-operation' 'no benchmark matches'
rejects c 'int main(void) { return ckks_absent(); }' ckks_absent
rejects c 'int main(void) { return 3; }' 'page.md:3: failed: ..\.example'
rejects diff $'--- a/Makefile\n+++ b/Makefile\n@@ -1 +1 @@\n-absent\n+new' 'does not apply'
