#!/usr/bin/env bash
# A wrong, damaged or oversized input ends with status 1 and a message that names it, and nothing
# is written or lost.
source tests/support/commands.sh
lr generate --rows 200 --features 3 -o t.csv
for name in a b; do
    make_job $name t.csv --sigmoid g8 --iterations 2
    lr train $name.enc --public $name.public -o $name.model
done
readonly train=(train a.enc --public a.public -o result)
readonly decrypt=(decrypt a.model --private a.private -o result)
readonly encrypt=(encrypt t.csv --private a.private -o result)

flip_byte() {
    local -ri byte=$(od -An -tu1 -j "$2" -N 1 "$1")
    printf '%b' "\\x$(printf %02x $((byte ^ 16)))" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# spoil FILE COMMAND...: the command and inspect refuse the file in each kind of bad state.
spoil() {
    local -r file=$1
    local -ri size=$(stat -c %s "$file")
    local -i at
    mv "$file" sound
    refuses "cannot read $file: No such file" "${@:2}"
    for at in 0 20 $((size / 2)) $((size - 1)); do
        head -c "$at" sound > "$file"
        refuses "$file is truncated" "${@:2}"
        cp sound "$file"
        flip_byte "$file" "$at"
        refuses "$file is.* damaged" "${@:2}"
        refuses "$file is.* damaged" inspect "$file"
    done
    cp sound "$file"
    flip_byte "$file" 8
    refuses "$file .*format version 17, and needs a newer release" "${@:2}"
    cp "b${file#a}" "$file"
    refuses 'belongs to another key set' "${@:2}"
    cp a.public/public.key "$file"
    refuses "$file is the wrong kind of file: it holds a public key" "${@:2}"
    cp t.csv "$file"
    refuses "$file is not a CKKS file" "${@:2}"
    mv sound "$file"
    absent result result.checkpoint
}
for file in a.enc a.public/{job.ckks,evaluation.keys,start.enc}; do spoil "$file" "${train[@]}"; done
for file in a.model a.private/job.ckks; do spoil "$file" "${decrypt[@]}"; done
for file in a.private/{secret.key,scaling.ckks}; do spoil "$file" "${encrypt[@]}"; done

cp a.enc copy.enc
refuses 'a.enc and copy.enc are the same data set' "${train[@]}" copy.enc
refuses 'b.enc belongs to another key set' "${train[@]}" b.enc
refuses 'b.model belongs to another key set' "${train[@]}" --from b.model
cut -d , -f 1-3 t.csv > narrow.csv
refuses 'x3' encrypt narrow.csv --private a.private -o result

cp -r "$fixtures/job/public" lacking
cp "$fixtures/job/too_few.keys" lacking/evaluation.keys
refuses 'lacking/evaluation.keys lacks a key' train "$fixtures/job/data.enc" --public lacking -o result
absent result result.checkpoint

# Keys are never overwritten, and one kind of file never replaces another.
cp -r a.private kept
readonly keygen=(keygen t.csv --insecure-ring 8)
refuses 'never overwrites' "${keygen[@]}" --private a.private --public new.public
refuses 'never overwrites' "${keygen[@]}" --private new.private --public a.public
refuses 'outside the public one' "${keygen[@]}" --private new.public/inner --public new.public
refuses 'outside the public one' "${keygen[@]}" --private new.public --public ./new.public/
refuses 'holds a secret key, and is left' "${encrypt[@]}" -o a.private/secret.key
refuses 'holds a secret key, and is left' "${decrypt[@]}" -o a.private/secret.key
refuses 'holds an encrypted data set, and is left' "${train[@]}" -o copy.enc
diff -r a.private kept
same_bits a.enc copy.enc

(
    ulimit -f 8
    refuses 'no space on disk for new.public' "${keygen[@]}" --private new.private --public new.public
    refuses 'no space on disk for result' "${encrypt[@]}"
    refuses 'no space on disk for the encrypted data' run t.csv --insecure-ring 8 -o result
)
absent new.private new.public result ./*.ckks-part

# A sanitizer needs more address space than this limit leaves.
if (ulimit -v 900000 && "$ckks_lr" --version) &> /dev/null; then
    ulimit -v 900000
    refuses 'training needs about .* of memory' run t.csv -o result --threads 1
    absent result
fi
