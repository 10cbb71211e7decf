#!/bin/sh
# One task of a sweep's job array.
# Arguments: the sweep's folder, a count, that many trial names, and the command that runs a trial.
set -eu
sweep=$1
count=$2
shift $((2 + SLURM_ARRAY_TASK_ID))
trial=$sweep/$1
shift $((count - SLURM_ARRAY_TASK_ID))

export QDF_TRIAL_EXECUTOR=Slurm
exec "$@" "$trial" >>"$trial/trial.log" 2>&1
