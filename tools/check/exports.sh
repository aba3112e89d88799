#!/usr/bin/env bash
# exports.sh FOLDER: each library there exports exactly the functions that its headers declare.
set -euo pipefail
readonly folder=$1
declare -i status=0

# gcc lists each prototype that it meets, with its file, and N for new style, C for a declaration.
declared() {
    local -r headers=$1/include/ckks
    printf '#include "%s"\n' "$headers"/*.h |
        gcc -x c -fsyntax-only -aux-info "$folder/prototypes" -Ickks/include -Ilr/include -
    sed -nE "s|^/\* (\./)?$headers/.*:NC \*/ extern [^(]*\b(\w+) \(.*|\2|p" "$folder/prototypes" |
        sort -u
}

check() {
    local -r library=$1 source=$2 prefix=$3
    local names file exported
    names=$(declared "$source")
    if grep -v "^$prefix" <<< "$names" >&2; then
        echo "$library: the names above do not start with $prefix" >&2
        status=1
    fi
    for file in "$folder/$library".{a,so}; do
        exported=$(nm --extern-only --defined-only "$file" | awk 'NF == 3 {print $3}' | sort)
        if ! diff <(echo "$names") <(echo "$exported") >&2; then
            echo "$file: < is declared and not exported, > is exported and not declared" >&2
            status=1
        fi
    done
}

check libckks ckks ckks_
check libckks-lr lr ckks_lr_
exit "$status"
