#!/usr/bin/env bash
# Three owners, a key holder and a server, who exchange nothing but files.
set -euo pipefail
tool=$(realpath "${BUILD:-build}/bin/ckks-lr")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "failed at line $LINENO" >&2; cat output >&2' ERR
set -E
cd "$work"
export OMP_NUM_THREADS=1
readonly owners=(a b c)

quietly() { "$tool" "$@" &> output; }

# refused STATUS WORDS ARGUMENT...
refused() {
    local -i status=0
    quietly "${@:3}" || status=$?
    ((status == $1)) && grep -qF -- "$2" output && [[ ! -e none ]]
}

# Every weight of the two models agrees to 2e-3, and the models are not all zeros.
alike() {
    paste -d, "$1" "$2" | awk -F, 'NR > 1 { gap = $2 - $4; if (!(gap * gap < 4e-6)) bad = 1; size += $2 * $2 }
        END { exit bad || !(size > 0.01) }'
}

# agree KIND: pools the owners' statistics into KIND.scaling.
agree() {
    local owner round=1
    for owner in "${owners[@]}"; do quietly statistics "$owner.csv" --scaling "$1" -o "$owner.$1.1"; done
    if [[ $1 == whiten ]]; then
        round=2
        for owner in "${owners[@]}"; do quietly statistics "$owner.csv" [abc].whiten.1 -o "$owner.$1.2"; done
    fi
    quietly pool [abc]."$1.$round" -o "$1.scaling"
}

# together JOB SCALING OPTION...: trains on the owners' union, into JOB.csv.
together() {
    local owner
    quietly keygen "$2" --rows 96 --private "$1.private" --public "$1.public" --insecure-ring 8 "${@:3}"
    for owner in "${owners[@]}"; do
        quietly encrypt "$owner.csv" --public "$1.public" --agreed "$2" -o "$owner.$1.enc"
    done
    quietly train [abc]."$1.enc" --public "$1.public" -o "$1.model"
    quietly decrypt "$1.model" --private "$1.private" -o "$1.csv"
}

# like_one_owner JOB KIND OPTION...
like_one_owner() {
    together "$1" "$2.scaling" --iterations 4 "${@:3}"
    quietly run all.csv --clear --scaling "$2" --iterations 4 "${@:3}" -o single.csv
    alike "$1.csv" single.csv
}

"$tool" generate --rows 96 --features 5 --seed 3 -o all.csv
sed -n '1,17p' all.csv > a.csv
sed -n '1p;18,81p' all.csv > b.csv
sed -n '1p;82,$p' all.csv > c.csv

# Pooled statistics give the model of the pooled table.
agree minmax
agree whiten
like_one_owner full minmax
like_one_owner cubic minmax --sigmoid g8 --l2 0.01
like_one_owner plain minmax --sigmoid g8 --gradient plain
like_one_owner white whiten
like_one_owner mini minmax --sigmoid g8 --method mini --batch-size 16 --iterations 7
[[ $(stat -c %a a.minmax.1 minmax.scaling) == $'600\n600' ]]
quietly inspect b.whiten.2 --json
grep -q '"rows": *64.*"round": *2' <(tr -d '\n' < output)
quietly plan whiten.scaling --rows 96 --insecure-ring 8

# Stopping and going on changes no bit, though the steps are combined anew.
quietly train [abc].cubic.enc --public cubic.public --iterations 2 -o resumed.model
quietly train [abc].cubic.enc --public cubic.public -o resumed.model
cmp resumed.model cubic.model

# The key holder may be an owner too.
quietly encrypt a.csv --private full.private -o holder.enc
quietly train holder.enc [bc].full.enc --public full.public -o mixed.model
quietly decrypt mixed.model --private full.private -o mixed.csv
alike mixed.csv full.csv

# Declared ranges that are the true ones give the same model.
awk -F, -v OFS=, 'NR == 1 { print; next }
    { for (j = 1; j <= NF; j++) { if (NR == 2 || $j < low[j]) low[j] = $j; if (NR == 2 || $j > high[j]) high[j] = $j } }
    END { for (j = 1; j <= NF; j++) $j = low[j]; print; for (j = 1; j <= NF; j++) $j = high[j]; print }' all.csv > ranges.csv
quietly ranges ranges.csv -o declared.scaling
together declared declared.scaling --iterations 4
alike declared.csv full.csv

# An owner with one class, and its columns in another order.
awk -F, -v OFS=, 'NR == 1 || $1 == 1 { print $1, $3, $2, $4, $5, $6 }' a.csv > cases.csv
refused 1 'one class only' statistics cases.csv --scaling minmax -o none
quietly statistics cases.csv --like ranges.csv --scaling minmax -o cases.1
quietly pool cases.1 b.minmax.1 -o cases.scaling

# Agreeing.
sed '1s/x2/other/' c.csv > renamed.csv
quietly statistics renamed.csv --scaling minmax -o renamed.1
cp a.minmax.1 copy.1
quietly statistics c.csv [bc].whiten.1 -o stray.2
refused 1 'columns differ' pool a.minmax.1 renamed.1 -o none
refused 1 'given twice' pool [abc].minmax.1 copy.1 -o none
refused 1 'different scalings' pool a.minmax.1 b.whiten.2 -o none
refused 1 'second round' pool [abc].whiten.1 -o none
refused 1 'different first rounds' pool [ab].whiten.2 stray.2 -o none
refused 1 'no further round' statistics a.csv [abc].minmax.1 -o none
refused 1 'exists' pool [abc].minmax.1 -o minmax.scaling
refused 1 'left as it is' statistics a.csv -o full.private/secret.key
refused 1 'two rows' ranges a.csv -o none
{ sed -n '1p;3p' ranges.csv; sed -n 2p ranges.csv; } > backwards.csv
refused 1 'not a range' ranges backwards.csv -o none
refused 1 'give --rows' keygen minmax.scaling --private none --public none.public
refused 1 'another kind' keygen minmax.scaling --rows 9 --scaling whiten --private none --public none.public

# Encrypting.
awk -F, -v OFS=, 'NR == 3 { $2 = 1e6 } 1' c.csv > far.csv
refused 2 'both --public and --agreed' encrypt a.csv --public full.public -o none
refused 2 'needs --private' encrypt a.csv --private full.private --agreed minmax.scaling -o none
refused 1 'another scaling' encrypt a.csv --public full.public --agreed declared.scaling -o none
refused 1 x2 encrypt renamed.csv --public full.public --agreed minmax.scaling -o none
refused 1 'outside' encrypt far.csv --public declared.public --agreed declared.scaling -o none

# Training.
cp b.full.enc copy.enc
refused 1 'given twice' train [abc].full.enc copy.enc --public full.public -o none
refused 1 'another key set' train a.full.enc b.declared.enc --public full.public -o none
