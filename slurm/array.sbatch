#!/bin/bash
# Runs a study as a job array, one shard a task. The first argument is a folder for the shards'
# files, and the rest go to `schedbound run`:
#
#   job=$(sbatch --parsable --array=0-15 array.sbatch shards/ instances/ --algorithm all)
#   sbatch --dependency=afterany:$job --wrap 'schedbound merge shards/*.h5 -o results.h5'
#
# Each task requeues itself through study.sbatch, which must lie beside this file, and reads the
# same environment. To submit only some tasks again, set SCHEDBOUND_SHARDS to the full number.
#SBATCH --job-name=schedbound
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu

folder=${1:?usage: sbatch --array=0-N array.sbatch FOLDER ARGUMENTS...}
shift
task=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array=0-N}
shards=${SCHEDBOUND_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
if [[ -z ${SCHEDBOUND_SHARDS:-} ]] &&
    ((SLURM_ARRAY_TASK_MIN > 1 || SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != shards)); then
    echo "This array is not 0-N or 1-N: set SCHEDBOUND_SHARDS to the number of shards." >&2
    exit 2
fi

# Slurm runs a copy of this script, but remembers where the original is.
original=$(scontrol show job "${SLURM_ARRAY_JOB_ID}_$task" |
    sed -n 's/^ *Command=\(.*\.sbatch\).*/\1/p')
mkdir -p -- "$folder"
exec bash "$(dirname -- "$original")/study.sbatch" "$@" \
    --shard "$task/$shards" -o "$folder/shard-$((task % shards)).h5"
