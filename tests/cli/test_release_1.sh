#!/usr/bin/env bash
# The files of release 1 decrypt, resume and train on as they did then. Models are compared within a
# tolerance, so a later release may have other noise.
source tests/support/commands.sh
cp -r "$fixtures"/{job,owners,wider} .

# decrypts_to MODEL FOLDER EXPECTED.csv
decrypts_to() {
    lr decrypt "$1" --private "$2/private" -o now.csv
    close_models now.csv "$2/$3"
}

decrypts_to job/model.enc job after_2.csv
lr train job/data.enc --public job/public -o afresh
decrypts_to afresh job after_2.csv

lr train wider/data.enc --public wider/public -o turned
decrypts_to turned wider after_2.csv

cp job/model.enc resumed.checkpoint
lr train job/data.enc --public job/public --iterations 4 -o resumed --json
expect "$(figure resumed_after)" 2
decrypts_to resumed job after_4.csv

# New data under the old key and scaling.
lr encrypt job/table.csv --private job/private -o new.enc
lr train new.enc --public job/public --from job/model.enc --iterations 4 -o further
decrypts_to further job after_4.csv

# An old owner's file beside a new one's, with the default sigmoid.
lr encrypt job/table.csv --public owners/public --agreed owners/scaling.ckks -o b.enc
for second in owners/b.enc b.enc; do
    lr train owners/a.enc $second --public owners/public -o pooled
    decrypts_to pooled owners after_2.csv
done
lr pool owners/statistics.ckks -o pooled.ckks

lr predict job/after_4.csv job/table.csv
same_bits out job/predictions.csv
