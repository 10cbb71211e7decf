#!/usr/bin/env bash
# Ends the Slurm whose slurm.conf start.sh printed, with its jobs, and deletes its folder.
set -euo pipefail

export SLURM_CONF=${1:?Give the path that start.sh printed.}
folder=$(dirname "$SLURM_CONF")
if [[ $(basename "$folder") != qdf-slurm.* ]] || ! grep -qx ClusterName=qdftest "$SLURM_CONF"; then
    echo "$SLURM_CONF is not from start.sh." >&2
    exit 1
fi

# Prints the daemon's process id while it runs. The file may outlive it, and the id may then be another program's.
running() {
    local id
    id=$(cat "$folder/$1.pid" 2>/dev/null) && grep -qszxF "SLURM_CONF=$SLURM_CONF" "/proc/$id/environ" && echo "$id"
}

if running slurmctld >/dev/null; then
    scancel --partition=test || true
    while ((SECONDS < 40)) && [[ -n $(squeue --noheader) ]]; do sleep 0.2; done
fi

for daemon in slurmd slurmctld; do
    id=$(running "$daemon") || continue
    kill "$id"
    for _ in {1..100}; do
        running "$daemon" >/dev/null || continue 2
        sleep 0.1
    done
    kill -KILL "$id"
done
rm -rf "$folder"
