#!/bin/bash
# Runs a study, and requeues itself until the study is done. Arguments go to `schedbound run`:
#
#   sbatch --ntasks=64 --time=4:00:00 study.sbatch instances/ -o results.h5 --algorithm all
#
# From the environment:
#   SCHEDBOUND               the program (default: schedbound on the PATH)
#   SCHEDBOUND_LAUNCHER      mpirun (the default) or srun
#   SCHEDBOUND_SRUN_MPI      srun's --mpi (default: pmix for Open MPI, pmi2 for MPICH)
#   SCHEDBOUND_MAX_REQUEUES  when to give up (default: 100)
#
# Slurm's signal comes two minutes before the time limit, which must be well above that.
#SBATCH --job-name=schedbound
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

program=${SCHEDBOUND:-schedbound}
output='' before=''
for argument in "$@"; do
    case $before/$argument in
    -o/* | --output/*) output=$argument ;;
    */--output=*) output=${argument#*=} ;;
    */-o?*) output=${argument#-o} ;;
    esac
    before=$argument
done
if [[ -z $output ]]; then
    echo "Name the result file: -o results.h5" >&2
    exit 2
fi

# Without --ntasks, Slurm says only how many tasks fit on each node, as in "64(x3),32".
count_tasks() {
    local part parts total=0
    IFS=, read -ra parts <<<"${SLURM_TASKS_PER_NODE:-${SLURM_JOB_CPUS_PER_NODE:-1}}"
    for part in "${parts[@]}"; do
        [[ $part =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] &&
            total=$((total + BASH_REMATCH[1] * ${BASH_REMATCH[3]:-1}))
    done
    echo "$((total > 0 ? total : 1))"
}
tasks=${SLURM_NTASKS:-$(count_tasks)}

family=$("$program" --mpi)
case ${SCHEDBOUND_LAUNCHER:-mpirun} in
mpirun)
    # Debian installs several MPIs side by side, as mpirun.openmpi and mpirun.mpich.
    launcher=("$(command -v mpirun).$family" -n "$tasks")
    [[ -x ${launcher[0]} ]] || launcher[0]=mpirun
    # Open MPI would bind a rank, and so all its threads, to one core.
    ((${SLURM_CPUS_PER_TASK:-1} == 1)) || launcher+=(--bind-to none)
    ;;
srun)
    [[ $family == mpich ]] && plugin=pmi2 || plugin=pmix
    launcher=(srun "--mpi=${SCHEDBOUND_SRUN_MPI:-$plugin}" --kill-on-bad-exit=1 -n "$tasks")
    # Slurm 22.05's srun does not take this over from the job.
    ((${SLURM_CPUS_PER_TASK:-1} == 1)) || launcher+=("--cpus-per-task=$SLURM_CPUS_PER_TASK")
    ;;
*)
    echo "SCHEDBOUND_LAUNCHER must be mpirun or srun, not '$SCHEDBOUND_LAUNCHER'" >&2
    exit 2
    ;;
esac

# Sets state, runs (as done/total, or empty while none is done), failed, blame, and saved (the
# milliseconds that unfinished runs have had of their time limits).
look_at_study() {
    local pattern='"state": "([a-z]+)", "done": ([0-9]+), "total": ([0-9]+), "failed": ([0-9]+)'
    local time_pattern='"saved_seconds": ([0-9]+)\.([0-9]{3})' answer
    answer=$("$program" status --json -- "$output" 2>/dev/null)
    state=absent runs='' failed=0 saved=0
    [[ $answer =~ $time_pattern ]] && saved=$((10#${BASH_REMATCH[1]}${BASH_REMATCH[2]}))
    if [[ $answer =~ $pattern ]]; then
        state=${BASH_REMATCH[1]} failed=${BASH_REMATCH[4]}
        ((BASH_REMATCH[2] == 0)) || runs=${BASH_REMATCH[2]}/${BASH_REMATCH[3]}
    fi
    blame=$("$program" status --blame -- "$output" 2>/dev/null) || blame=0
}

# Both launchers pass SIGUSR1 on to the ranks, which stop and write the result file.
signalled=false
trap 'signalled=true; kill -USR1 "${study:-}" 2>/dev/null' USR1
look_at_study
state_before=$state runs_before=$runs blame_before=$blame saved_before=$saved

# A launcher's exit status is not the program's: srun gives the highest of any task, 1 for a rank
# that ran out of memory, and even 0 when it started none. So rank 0 leaves its own in a file.
exit_file=$output.exit-${SLURM_JOB_ID:-$$}
trap 'rm -f -- "$exit_file"' EXIT
echo none 2>/dev/null >"$exit_file"
launcher_status=75
if ! $signalled; then
    "${launcher[@]}" "$program" run --exit-file "$exit_file" "$@" &
    study=$!
    # A signal ends `wait` early. The shell remembers the status, so waiting again is safe.
    while kill -0 "$study" 2>/dev/null; do
        wait "$study"
    done
    wait "$study"
    launcher_status=$?
fi
status=$(cat -- "$exit_file" 2>/dev/null)
rm -f -- "$exit_file"

# The study is finished, or has a fault that another attempt would meet again.
[[ $status == [012] ]] && exit "$status"

# The program stopped cleanly (75), was killed, or never started. A complete file that has not
# changed proves nothing, since it may be that of an earlier command.
look_at_study
if [[ $state == complete && ($state_before != complete || $runs != "$runs_before") ]]; then
    exit $((failed > 0))
fi
[[ $status == 75 ]] || status=$((launcher_status == 0 ? 1 : launcher_status))

# A death is progress if a run is blamed for it, since that run is soon recorded as an error.
if [[ -z $runs || $runs == "$runs_before" ]] && ((blame <= blame_before && saved <= saved_before)); then
    echo "This attempt made no progress, so the job is not requeued. Mend the fault above, or" \
        "give the job more time than its longest run needs, or set --time-limit, and submit it" \
        "again." >&2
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
