#!/usr/bin/env bash
# However `train` is stopped, it resumes and gives the bits of a run that never stopped.
source tests/support/commands.sh
lr generate --rows 200 --features 3 -o t.csv
make_job job t.csv --method mini --batch-size 80 --shuffle 1 --sigmoid g8 --iterations 3
readonly train=(train job.enc --public job.public)

resumes() {
    local -i reached
    reached=$(iterations_of model.checkpoint)
    absent model
    lr "${train[@]}" -o model --iterations $((reached + 2)) --json
    expect "$(figure resumed_after)" "$reached"
    lr "${train[@]}" -o straight --iterations $((reached + 2))
    same_bits model straight
    absent model.checkpoint ./*.ckks-part
    rm model straight
}

until_checkpoint model.checkpoint "$ckks_lr" "${train[@]}" -o model
kill -KILL "$background"
ends_with 137
echo 'half a file' > model.checkpoint.ckks-part
resumes

for signal in INT TERM; do
    until_checkpoint model.checkpoint "$ckks_lr" "${train[@]}" -o model
    kill -$signal "$background"
    ends_with 1
    says 'interrupted. The same command resumes after iteration'
    absent ./*.ckks-part
    resumes
done

# The disk fills up in mid-run, and is then too full to start.
until_checkpoint model.checkpoint "$ckks_lr" "${train[@]}" -o model
prlimit --pid "$background" --fsize=8000
ends_with 1
says 'cannot write model.checkpoint: File too large. The same command resumes'
absent ./*.ckks-part
(
    ulimit -f 8
    refuses 'no space on disk for model' "${train[@]}" -o model --iterations 100000
)

# A checkpoint serves only its own run, and one that is refused is kept.
lr encrypt t.csv --private job.private -o again.enc
cp model.checkpoint kept
readonly many=(-o model --iterations 100000)
refuses 'model.checkpoint belongs to a run with other' train again.enc --public job.public "${many[@]}"
refuses 'model.checkpoint belongs to a run with other' "${train[@]}" "${many[@]}" --lr-max 0.5
refuses 'model.checkpoint belongs to a run with other' "${train[@]}" "${many[@]}" --shuffle 2
same_bits model.checkpoint kept
truncate -s -100 model.checkpoint
refuses 'model.checkpoint is truncated.*remove this checkpoint' "${train[@]}" "${many[@]}"
mv kept model.checkpoint
lr decrypt model.checkpoint --private job.private -o early.csv
resumes

# A finished model trains further, in place or into another file, past the plan's three iterations.
lr "${train[@]}" -o straight --iterations 6
lr "${train[@]}" -o model
expect "$(iterations_of model)" 3
lr "${train[@]}" -o further --from model --iterations 6
same_bits further straight
lr "${train[@]}" -o model --iterations 6 --json
expect "$(figure resumed_after) $(figure bootstraps)" '3 5'
same_bits model straight
lr "${train[@]}" -o model --iterations 6 --json
expect "$(figure resumed_after)" 6
same_bits model straight
lr decrypt model --private job.private -o model.csv
lr run t.csv --method mini --batch-size 80 --shuffle 1 --sigmoid g8 --iterations 6 --clear -o clear.csv
close_models model.csv clear.csv
refuses 'model has had 6 iterations, more than the 3' "${train[@]}" -o further --from model

# Another run's model is replaced, not continued.
lr "${train[@]}" -o model --iterations 7 --lr-max 0.5 --json
says 'model is not an earlier stage of this run'
expect "$(figure resumed_after)" 0
