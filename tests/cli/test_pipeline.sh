#!/usr/bin/env bash
# Owner and server as separate programs give the model of the clear algorithm, and the server's
# files show nothing of the table.
source tests/support/commands.sh

# through_files NAME TABLE OPTION...: the four commands against `run --clear`.
through_files() {
    make_job "$@"
    mv "$1.private" away
    lr train "$1.enc" --public "$1.public" -o "$1.model"
    mv away "$1.private"
    lr decrypt "$1.model" --private "$1.private" -o "$1.csv"
    lr run "${@:2}" --clear -o clear.csv
    close_models "$1.csv" clear.csv
}

lr generate --rows 300 --features 5 -o t.csv
through_files full t.csv --iterations 4
through_files mini t.csv --method mini --batch-size 140 --shuffle 7 --sigmoid g8 --scaling minmax \
    --iterations 5 --lr-steps 6 --l2 0.01
through_files own t.csv --gradient plain --sigmoid poly:0.5,0.15,0,-0.0016@8 --lr-list 1,0.5 \
    --iterations 3 --init full.csv
expect "$(stat -c %a full.private full.private/{secret.key,scaling.ckks} | xargs)" '700 600 600'

# The plan's sizes are those of the files.
lr plan t.csv --insecure-ring 8 --iterations 4 --json
expect "$(figure data_bytes)" "$(stat -c %s full.enc)"
within_a_tenth() {
    ((10 * $1 > 9 * $2 && 10 * $1 < 11 * $2)) || fail "estimated $1 bytes, and there are $2"
}
within_a_tenth "$(figure public_bytes)" "$(cat full.public/* | wc -c)"
within_a_tenth "$(figure model_bytes)" "$(stat -c %s full.model)"

lr inspect full.enc --json
expect "$(figure holds) $(figure rows) $(figure features)" 'an encrypted data set 300 5'
key_set=$(figure key_set)
for file in full.{private,public}/* full.model; do
    lr inspect "$file" --json
    expect "$(figure key_set)" "$key_set"
done
lr inspect mini.public/job.ckks --json
expect "$(figure method) $(figure batch_size) $(figure sigmoid)" 'mini 140 g8'

# Encrypt reads the table with keygen's options, also from standard input.
awk -F , -v OFS=, 'NR == 1 {print "patient", "cholesterol", "verdict", "pressure"; next}
    {print "id" NR, (NR == 5 ? "" : 1000 * $2), ($1 ? "benign" : "malign"), $3}' t.csv > clinic.csv
table_options=(--label verdict --positive benign --drop patient --missing mean)
through_files named clinic.csv "${table_options[@]}" --sigmoid g8 --iterations 2
lr encrypt - --private named.private -o piped.enc < clinic.csv
lr train piped.enc --public named.public -o piped.model
lr decrypt piped.model --private named.private -o piped.csv
close_models piped.csv named.csv

# No name is public. No statistic is either: for another table of the same shape, all that is not
# encrypted is the same, but for the random ids.
grep -q cholesterol named.private/scaling.ckks
if grep -E 'patient|cholesterol|verdict|pressure|benign|malign' named.public/* named.{enc,model}; then
    fail 'a name is public'
fi
lr generate --rows 300 --features 2 --seed 9 -o other.csv
make_job other other.csv --sigmoid g8 --iterations 2
# Prints the payload of each record whose tag is in the list, but for its first SKIP words.
payloads() {
    od -An -v -tu1 -w1 "$1" | awk -v tags=" $2 " -v skip="${3:-0}" '
        {byte[NR - 1] = $1}
        function word(at) {return byte[at] + 256 * (byte[at + 1] + 256 * byte[at + 2])}
        END {
            for (at = 40; at < NR; at += 24 + word(at + 8))
                if (index(tags, " " word(at) " "))
                    for (k = 8 * skip; k < word(at + 8); k++) printf "%d ", byte[at + 16 + k]
        }'
}
for check in '.public/job.ckks:2 3 256 257:0' '.public/start.enc:'{9:0,262:2} '.enc:'{9:0,261:2}; do
    IFS=: read -r file tags skip <<< "$check"
    clear_part=$(payloads "named$file" "$tags" "$skip")
    [[ -n $clear_part ]] || fail "no record $tags in $file"
    expect "$(payloads "other$file" "$tags" "$skip")" "$clear_part"
    expect "$(stat -c %s "other$file")" "$(stat -c %s "named$file")"
done

# Mini-batches of several files follow each other. The first file ends where a batch does.
head -n 141 t.csv > a.csv
sed 2,141d t.csv > b.csv
for part in a b; do lr encrypt $part.csv --private mini.private -o $part.enc; done
lr train a.enc b.enc --public mini.public -o union.model
lr decrypt union.model --private mini.private -o union.csv
close_models union.csv mini.csv

# `encrypt` also takes the decimal mark from keygen.
awk -F , 'NR == 1 {print "y;price"; next} {printf "%d;%.3f\n", $1, 50 + $2}' t.csv > grouped.csv
refuses 'is ambiguous.*--decimal' run grouped.csv --clear
through_files priced grouped.csv --decimal comma --sigmoid g8 --iterations 2
