#!/usr/bin/env bash
# After a rank dies, training resumes from the checkpoint, with any number of ranks.
source tests/support/mpi.sh
lr generate --rows 500 --features 3 -o t.csv
make_job job t.csv --sigmoid g8
readonly train=(train job.enc --public job.public)

for victim in 0 2; do
    # Each rank leaves its process id, and then becomes ckks-lr.
    # shellcheck disable=SC2016
    until_checkpoint model.checkpoint "${mpirun[@]}" -n 3 \
        bash -c 'echo $$ > "rank.$OMPI_COMM_WORLD_RANK"; exec "$@"' rank "$ckks_lr" "${train[@]}" -o model
    kill -KILL "$(< rank.$victim)"
    if wait "$background"; then fail 'mpirun did not notice'; fi
    background=
    reached=$(iterations_of model.checkpoint)
    on_ranks $((victim + 2)) "${train[@]}" -o model --iterations $((reached + 2)) --json
    expect "$(figure resumed_after)" "$reached"
    lr "${train[@]}" -o straight --iterations $((reached + 2))
    same_bits model straight
    absent model.checkpoint ./*.ckks-part
    rm model straight
done
