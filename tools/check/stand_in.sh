#!/usr/bin/env bash
# Takes the place of the command by whose name it is called, so that examples.sh runs the manual in
# seconds, on this machine alone, and installs nothing.
set -euo pipefail
self=$(dirname "$0")
readonly name=${0##*/} self
declare -ri TOY_LOG_N=10 BENCH_SECONDS=3

refuse() {
    echo "$*" >&2
    exit 1
}

# The page's own --insecure-ring comes later, and so counts.
ckks_lr() {
    case ${1-} in
        run | plan | keygen | joint-propose) set -- "$1" --insecure-ring "$TOY_LOG_N" "${@:2}" ;;
    esac
    exec "$EXAMPLES_BUILD/bin/ckks-lr" "$@"
}

# One that is still timing has accepted its arguments.
ckks_bench() {
    timeout "$BENCH_SECONDS" "$EXAMPLES_BUILD/bin/ckks-bench" "$@" || (($? == 124))
}

# The other checks run the targets. Here they only have to exist.
make_target() {
    export PATH=$EXAMPLES_PATH
    [[ -z ${EXAMPLES_BUILD_HERE-} ]] || exec make -j "$(nproc)" "$@"
    make -n -C "$EXAMPLES_ROOT" BUILD=build "$@" > /dev/null
}

# Two ranks here, whatever hosts the launcher's own options name.
on_two_ranks() {
    while (($#)) && [[ ${1##*/} != ckks-lr ]]; do shift; done
    (($#)) || refuse 'mpirun does not start ckks-lr'
    export EXAMPLES_BUILD=$EXAMPLES_BUILD/mpi PATH=$EXAMPLES_PATH OMP_NUM_THREADS=1
    [[ -x $EXAMPLES_BUILD/bin/ckks-lr ]] || refuse 'there is no MPI build: run make test-mpi first'
    exec mpirun --allow-run-as-root --oversubscribe --bind-to none --mca plm isolated \
        --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
        --mca btl_vader_single_copy_mechanism none --mca mpi_yield_when_idle 1 \
        -n 2 "$self/ckks-lr" "${@:2}"
}

case $name in
    ckks-lr) ckks_lr "$@" ;;
    ckks-bench) ckks_bench "$@" ;;
    make) make_target "$@" ;;
    mpirun) on_two_ranks "$@" ;;
    sudo) if [[ ${1-} == make ]]; then "$@"; else refuse 'an example may use sudo only for make'; fi ;;
    *) refuse "an example cannot reach another machine with $name" ;;
esac
