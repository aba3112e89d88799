# shellcheck shell=bash
# Ranks on this machine alone: they talk over shared memory, and their launcher over loopback.
source tests/support/commands.sh
export OMP_NUM_THREADS=1
# shellcheck disable=SC2034
readonly mpirun=(mpirun --allow-run-as-root --oversubscribe --bind-to none
    --mca plm isolated --mca pml ob1 --mca btl 'self,vader' --mca oob_tcp_if_include lo
    --mca btl_vader_single_copy_mechanism none --mca mpi_yield_when_idle 1)

# on_ranks COUNT ARGUMENT...
on_ranks() {
    "${mpirun[@]}" -n "$1" "$ckks_lr" "${@:2}" > out 2> err || fail "$1 ranks failed: $(< err)"
}
