#!/usr/bin/env bash
# Starts a one-node Slurm on loopback as the current user, and prints the path of its slurm.conf.
# It authenticates nobody, so it is for tests on a machine of one's own. stop.sh ends it. After install.sh:
#     export QDF_SLURM_CONF=$(tools/slurm/start.sh)
#     dotnet tool exec powershell -- ./build.ps1 Test -Pester Sweep
#     tools/slurm/stop.sh "$QDF_SLURM_CONF"
set -euo pipefail
PATH=$PATH:/usr/sbin

# The daemons listen on the address of the host's name. Where that is not loopback, they get a host name of their own.
launch=(env)
if ! addresses=$(getent ahostsv4 "$(hostname)") || grep -qv '^127\.' <<<"$addresses"; then
    launch=(unshare --uts)
    [[ $EUID -eq 0 ]] || launch+=(--map-current-user --keep-caps)
    launch+=(sh -c 'hostname localhost && exec "$@"' sh)
fi

folder=$(mktemp -d -t qdf-slurm.XXXXXX)
export SLURM_CONF=$folder/slurm.conf
mkdir "$folder/state" "$folder/spool"

fail() {
    echo "Slurm did not start: $1" >&2
    tail -n 20 "$folder"/*.log >&2 || true
    "$(dirname "$0")/stop.sh" "$SLURM_CONF"
    exit 1
}

# Two free ports, below the range that outgoing connections use.
port=$((20000 + RANDOM % 10000))
while [[ -n $(ss -Hatn "sport = :$port or sport = :$((port + 1))") ]]; do
    port=$((port + 2))
done

cat >"$SLURM_CONF" <<CONF
ClusterName=qdftest
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4096
PartitionName=test Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

"${launch[@]}" slurmctld >&2 || fail "slurmctld refused."
"${launch[@]}" slurmd -N localhost >&2 || fail "slurmd refused."
until [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; do
    ((SECONDS < 60)) || fail "the node is not idle after a minute."
    sleep 0.2
done

listening=$(ss -Hltn "sport = :$port or sport = :$((port + 1))" | awk '{ print $4 }')
if grep -qv '^127\.' <<<"$listening"; then
    fail "it listens beyond loopback, on $listening."
fi
echo "$SLURM_CONF"
