#!/usr/bin/env bash
# Runs a one-node Slurm on loopback until it is ended: start_slurm.sh FOLDER
# Clients need SLURM_CONF=FOLDER/slurm.conf. It uses Debian's slurmctld, slurmd, slurm-client and munge, and keeps
# its key, its socket and its state in FOLDER.
set -euo pipefail
PATH=$PATH:/usr/sbin
mkdir -p "$1"/{state,spool}
folder=$(realpath "$1")
host=$(hostname --short)
# Slurm listens either everywhere or at the address of the host's name.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }' || true)
if [[ $address != 127.* ]]; then
    if [ "$host" = localhost ]; then
        echo "localhost is not a loopback address" >&2
        exit 1
    fi
    as_root=$([ "$(id -u)" = 0 ] || echo --map-current-user --keep-caps)
    exec unshare --uts $as_root bash -c 'hostname localhost && exec "$0" "$1"' "$0" "$folder"
fi

# Below the range that the system hands out by itself.
port=$((20000 + RANDOM % 10000))
cat >"$folder/slurm.conf" <<END
ClusterName=antihebb
SlurmctldHost=$host($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=${MAX_ARRAY_SIZE:-1001}
NodeName=$host NodeAddr=$address CPUs=2 RealMemory=2048
PartitionName=all Nodes=ALL Default=YES State=UP
END
export SLURM_CONF=$folder/slurm.conf

trap 'kill $(jobs -p); wait' EXIT
(umask 077 && head -c 1024 /dev/urandom >"$folder/munge.key")
munged --foreground --force --key-file "$folder/munge.key" --socket "$folder/munge.socket" \
    --pid-file "$folder/munge.pid" --seed-file "$folder/munge.seed" &
until [ -S "$folder/munge.socket" ]; do kill -0 $! && sleep 0.1; done
slurmctld -D &
slurmd -D &
wait -n
