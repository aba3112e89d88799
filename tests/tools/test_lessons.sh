#!/usr/bin/env bash
# The lessons' pages show what their programs print, and the check of that can fail.
set -euo pipefail
readonly check=$PWD/tools/check/lessons.sh page=docs/lessons/01_ntt.md
BUILD=$(realpath "${BUILD:-build}")
export BUILD
"$check"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp --parents docs/lessons/01_ntt.{c,md} "$work"
cd "$work"
cp "$page" sound.md

fails_with() {
    local output
    if output=$("$check" 2>&1) || [[ $output != *"$1"* ]]; then
        printf 'expected the check to fail with "%s"; it printed:\n%s\n' "$1" "$output" >&2
        exit 1
    fi
}

sed -i '/^inverse NTT/s/11/12/' "$page"
fails_with 'is stale'
"$check" --rewrite
cmp "$page" sound.md
sed -i '/^## Output/d' "$page"
fails_with 'no text block'
rm "$page"
fails_with 'both a page and a program'

cp sound.md "$page"
BUILD=$work/build
mkdir -p build/docs/lessons
printf '#!/bin/sh\nprintenv OMP_NUM_THREADS\n' > build/docs/lessons/01_ntt
chmod +x build/docs/lessons/01_ntt
fails_with 'depends on the back end or the threads'
echo 'exit 1' >> build/docs/lessons/01_ntt
fails_with '01_ntt failed'
