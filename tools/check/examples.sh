#!/usr/bin/env bash
# examples.sh [PAGE...] runs the examples of README.md and docs/, with what is built in $BUILD.
#
# A page runs from top to bottom in one shell, in a folder that holds train.csv and test.csv:
#   ```sh    runs, and every command must succeed; stand_in.sh says which ones are changed, and how
#   ```c     with a main(): is saved as example.c, compiled against the installed libraries, and run
#   ```diff  is applied. Such a page runs in a copy of the source, where make really builds.
set -euo pipefail
unset MAKEFLAGS MAKELEVEL DESTDIR LIBDIR
root=$(realpath "$(dirname "$0")/../..")
build=$(realpath "${BUILD:-$root/build}")
work=$(mktemp -d)
readonly root build work
trap 'rm -rf "$work"' EXIT
unset BUILD

set_up() {
    local name
    make -s -C "$root" --old-file=all install BUILD="$build" PREFIX="$work/prefix" > /dev/null
    mkdir "$work/bin"
    for name in ckks-lr ckks-bench make mpirun sudo ssh scp; do
        ln -s "$root/tools/check/stand_in.sh" "$work/bin/$name"
    done
    "$build/bin/ckks-lr" generate --rows 500 --features 6 --seed 1 -o "$work/all.csv"
    head -n 401 "$work/all.csv" > "$work/train.csv"
    sed 2,401d "$work/all.csv" > "$work/test.csv"
}

# The page as a script with the same line numbers. `a && b` would hide a's failure from set -e.
script_of() {
    awk '
        !open && match($0, /^ *```/) {
            open = 1; indent = RLENGTH - 3; kind = substr($0, RLENGTH + 1)
            if (kind == "bash" || kind == "shell") kind = "sh"
            print kind == "c" || kind == "diff" ? kind "_block <<\047```\047" : ""
            next
        }
        open { $0 = substr($0, indent + 1) }
        open && /^```$/ { open = 0; print kind == "c" || kind == "diff" ? $0 : ""; next }
        open && kind == "sh" && !/^ *(if|while|until) |\[\[/ { gsub(/ &&/, ";") }
        { print open && kind ~ /^(sh|c|diff)$/ ? $0 : "" }' "$1"
}

c_block() {
    local -r source=$(cat)
    [[ $source == *'main('* ]] || return 0
    echo "$source" > example.c
    # shellcheck disable=SC2046
    cc -std=c11 -Wall -Wextra -Wpedantic -Werror example.c -o .example \
        $(pkg-config --cflags --libs ckks-lr) -lm
    ./.example
}

diff_block() {
    GIT_CEILING_DIRECTORIES=${PWD%/*} git apply
}

report_failure() {
    echo "$EXAMPLES_PAGE:${BASH_LINENO[-2]}: failed: $BASH_COMMAND" >&2
}

# With their times kept, the objects that a change does not touch are not compiled again.
copy_source() {
    cp -a "$root"/{Makefile,ckks,lr,bench,tests,tools,docs} .
    cp -a "$build"/{obj,settings} build
}

# Sets EXAMPLES_* for stand_in.sh.
run_page() {
    local -r page=$1 script=$2
    cp "$work"/{train,test}.csv .
    mkdir build
    if grep -q '^diff_block' "$script"; then
        copy_source
        export EXAMPLES_BUILD_HERE=1
    else
        ln -s "$work/bin" "$build/docs" build
    fi
    export EXAMPLES_ROOT=$root EXAMPLES_BUILD=$build EXAMPLES_PATH=$PATH EXAMPLES_PAGE=$page
    export PATH=$work/bin:$PATH PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig
    export LD_LIBRARY_PATH=$work/prefix/lib OMP_WAIT_POLICY=passive
    export -f c_block diff_block report_failure
    timeout 300 bash -Eeuo pipefail -c 'trap report_failure ERR; source "$0"' "$script" < /dev/null
}

pages=("$@")
(($#)) || mapfile -t pages < <(find README.md docs -name '*.md' | sort)
declare -i status=0 start
set_up
for page in "${pages[@]}"; do
    folder=$(mktemp -d -p "$work")
    script_of "$page" > "$folder.sh"
    grep -q . "$folder.sh" || continue
    start=$SECONDS
    if (cd "$folder" && run_page "$page" "$folder.sh") > "$folder.log" 2>&1; then
        printf 'ok   %4d s  %s\n' $((SECONDS - start)) "$page"
    else
        printf 'FAIL %4d s  %s\n' $((SECONDS - start)) "$page"
        tail -n 20 "$folder.log" | sed 's/^/    /'
        status=1
    fi
    rm -rf "$folder"
done
exit "$status"
