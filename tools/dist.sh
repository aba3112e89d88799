#!/usr/bin/env bash
# dist.sh FOLDER NAME: packs the source as FOLDER/NAME.tar.gz, from a clone or an unpacked tarball.
set -euo pipefail
readonly name=$2 tarball=$1/$2.tar.gz

list_files() {
    if [[ -e .git ]]; then
        git ls-files -z
    else
        find Makefile README.md .ci .clang-* .git[a-z]* ckks lr bench tests tools docs \
            ! -type d -print0
    fi
}

list_files | LC_ALL=C sort -z |
    tar --create --null --files-from - --owner 0 --group 0 --numeric-owner --mode go-w,a+rX \
        --transform "s,^,$name/,S" | gzip --no-name > "$tarball.part"
mv "$tarball.part" "$tarball"
echo "$tarball"
