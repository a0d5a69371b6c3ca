#!/bin/bash
# Runs a study, and requeues itself until the study is done. Arguments go to `schedbound run`:
#
#   sbatch --ntasks=64 --time=4:00:00 study.sbatch instances/ -o results.h5 --algorithm all
#
# From the environment:
#   SCHEDBOUND               the program (default: schedbound on the PATH)
#   SCHEDBOUND_LAUNCHER      mpirun (the default), or srun for `srun --mpi=pmix`
#   SCHEDBOUND_MAX_REQUEUES  when to give up (default: 100)
#
# Slurm's signal comes two minutes before the time limit, which must be well above that.
#SBATCH --job-name=schedbound
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

case ${SCHEDBOUND_LAUNCHER:-mpirun} in
mpirun) launcher=(mpirun -n "${SLURM_NTASKS:-1}") ;;
srun) launcher=(srun --mpi=pmix --kill-on-bad-exit=1) ;;
*)
    echo "SCHEDBOUND_LAUNCHER must be mpirun or srun, not '$SCHEDBOUND_LAUNCHER'" >&2
    exit 2
    ;;
esac

program=${SCHEDBOUND:-schedbound}
output='' before=''
for argument in "$@"; do
    case $before/$argument in
    -o/* | --output/*) output=$argument ;;
    */--output=*) output=${argument#*=} ;;
    esac
    before=$argument
done

# Both launchers pass SIGUSR1 on to the ranks, which stop and write the result file.
signalled=false
trap 'signalled=true; kill -USR1 "${study:-}" 2>/dev/null' USR1
"${launcher[@]}" "$program" run "$@" &
study=$!
wait "$study"
status=$?
# A signal ends `wait` early. The shell remembers the status, so waiting again is safe.
while $signalled && kill -0 "$study" 2>/dev/null; do
    wait "$study"
done
if $signalled; then
    wait "$study"
    status=$?
fi

# srun can end with 0 when it could not start the tasks at all.
if ((status == 0)) && [[ -n $output && $("$program" status --json -- "$output") != *'"complete"'* ]]; then
    status=75
fi

# 75 is a clean stop. Above 128 a rank was killed, and the next attempt gets past that run or
# records it as an error. A launcher that is signalled while it starts may end with anything.
if ((status == 0)) || { ((status != 75 && status <= 128)) && ! $signalled; }; then
    exit "$status"
fi
if ((${SLURM_RESTART_COUNT:-0} >= ${SCHEDBOUND_MAX_REQUEUES:-100})); then
    echo "The study is unfinished after ${SLURM_RESTART_COUNT:-0} requeues: submit it again." >&2
    exit "$status"
fi
# One task of an array shares its plain id with the whole array.
job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
echo "The study is unfinished: requeueing job ${job:-$SLURM_JOB_ID}." >&2
scontrol requeue "${job:-$SLURM_JOB_ID}"
exit "$status"
