#!/bin/bash
# Runs a sweep with the head on the first node and a worker on each other, and requeues itself until it is done.
#
#   sbatch [SLURM OPTIONS] sweep.sbatch SWEEP OUT [OPTIONS OF lvcluster run]
#
# Options on sbatch's command line override these. Give --mem or --mem-per-cpu there, since sbatch refuses the two together.
#SBATCH --job-name=lvcluster
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# Without "B:" this reaches the head and the workers, and not this script.
#SBATCH --signal=TERM@120

set -eu

if (($# < 2)) || [[ $2 == -* ]]; then
    echo "Usage: sbatch sweep.sbatch SWEEP OUT [OPTIONS OF lvcluster run]" >&2
    exit 2
fi
sweep=$1 out=${2%/}
shift 2
lvcluster=${LVCLUSTER:-lvcluster}
cluster=$out.cluster

# Slurm signals this script only when it has itself cancelled or requeued the job.
# Bash runs the trap once the head has saved its checkpoints and returned.
trap 'exit 3' TERM

# One task of an array has the job id of the whole array, by which Slurm would requeue them all.
job=${SLURM_ARRAY_TASK_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
job=${job:-$SLURM_JOB_ID}

# The installed tool does not look for .NET on the PATH, where a module or a home folder has it.
if [[ -z ${DOTNET_ROOT:-} ]] && dotnet=$(command -v dotnet); then
    DOTNET_ROOT=$(dirname "$(realpath "$dotnet")")
    export DOTNET_ROOT
fi

# Sets stop_options, so that every thread's checkpoint of $1 bytes can be written before the time limit. The user's own words follow.
plan_stop() {
    local rate=${LVCLUSTER_DISK_RATE:-$((SLURM_JOB_NUM_NODES < 10 ? 100 * SLURM_JOB_NUM_NODES : 1000))}
    local megabytes=$((SLURM_JOB_NUM_NODES * SLURM_CPUS_PER_TASK * $1 / 1000000)) left
    local grace=$((20 + megabytes / rate))
    echo "Checkpoints of $megabytes MB at $rate MB/s (LVCLUSTER_DISK_RATE) need up to $grace s when the job stops."
    # From [[DAYS-]HOURS:]MINUTES:SECONDS. It is empty for a job without a limit.
    left=$(squeue --noheader --jobs="$job" --format=%L |
        awk -F '[-:]' 'NF > 1 { print $NF + 60 * $(NF - 1) + (NF > 2 ? 3600 * $(NF - 2) : 0) + (NF > 3 ? 86400 * $1 : 0) }')
    if [[ -n $left ]] && ((grace > 20 && grace > left / 3)); then
        grace=$((left / 3))
        echo "They get $grace s, a third of the job's time. Those that do not fit are lost, so ask for a longer --time."
    fi
    stop_options=()
    # The warning that is asked for above comes too late for this.
    if [[ -n $left && ${*:2} != *--max-time* ]] && ((grace > 90)); then
        left=$((left - grace - 30))
        stop_options+=(--max-time "$((left < 49 * 86400 ? left : 49 * 86400))s")
    fi
}

worker_options=() plan_options=()
previous=
for word; do
    case $word in --plugin=* | --cluster-config=* | --stop-grace=*) worker_options+=("$word") ;; esac
    case $previous in --plugin | --cluster-config | --stop-grace) worker_options+=("$previous" "$word") ;; esac
    case $word in --plugin=* | --set=*) plan_options+=("$word") ;; esac
    case $previous in --plugin | --set) plan_options+=("$previous" "$word") ;; esac
    previous=$word
done

first=$(scontrol show hostnames "$SLURM_JOB_NODELIST" | sed -n 1p)
host=$(scontrol show node "$first" 2>/dev/null | sed -n 's/.*NodeAddr=\([^ ]*\).*/\1/p')
# PrivateData=nodes hides that address. The node's name in Slurm is usually a host name, and this script runs on that node.
if [[ -z $host ]]; then
    if getent ahosts "$first" >/dev/null; then host=$first; else host=$(hostname); fi
fi
# Jobs that share a node get different ports.
port=${LVCLUSTER_PORT:-$((7400 + SLURM_JOB_ID % 1000))}
address=$host:$port

[[ -f $cluster/ca.pem ]] || "$lvcluster" certs "$cluster"
# If the sweep is at fault, the head says so.
bytes=$("$lvcluster" plan "$sweep" --checkpoint-bytes ${plan_options[@]+"${plan_options[@]}"} 2>/dev/null) || bytes=0
plan_stop "$bytes" "$@"

# For workers.sbatch, once the head has the folder: only then does it write its status. A head that is refused must not hide a live one.
announce() {
    until grep -qsF "\"$address\"" "$out/.state/status.json"; do sleep 1; done
    rm -f "$cluster/done"
    echo "$bytes" >"$cluster/checkpoint-bytes"
    echo "$address" >"$cluster/head.$job"
    mv "$cluster/head.$job" "$cluster/head"
}
announce &
announcing=$!

# Some versions of srun do not inherit the CPUs of a task.
export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK
# After sbatch --export=NONE, srun would start its tasks with no environment, not even PATH.
export SLURM_EXPORT_ENV=ALL

workers=$((SLURM_JOB_NUM_NODES - 1))
if ((workers > 0)); then
    # The sweep outlives any worker, whatever the site's defaults for a task that ends.
    srun --job-name=worker --nodes=$workers --ntasks=$workers --exclude="$first" --kill-on-bad-exit=0 --wait=0 \
        "$lvcluster" worker --join "$address" --tls "$cluster" ${worker_options[@]+"${worker_options[@]}"} ${stop_options[@]+"${stop_options[@]}"} &
fi

# The head is a step too, because only steps are warned of the time limit and of pre-emption.
status=0
srun --job-name=head --nodes=1 --ntasks=1 --nodelist="$first" \
    "$lvcluster" run "$sweep" --out "$out" --listen "[::]:$port" --advertise "$address" --tls "$cluster" ${stop_options[@]+"${stop_options[@]}"} "$@" || status=$?

kill $announcing 2>/dev/null || true
if ((status == 0)); then touch "$cluster/done"; fi

# 3 is a stop in good order, and 143 a SIGTERM that came while the head was starting.
((status == 3 || status == 143)) || exit $status
if ((${SLURM_RESTART_COUNT:-0} >= ${LVCLUSTER_MAX_REQUEUES:-100})); then
    echo "The sweep is unfinished after ${SLURM_RESTART_COUNT:-0} requeues (LVCLUSTER_MAX_REQUEUES). Submit it again to go on." >&2
    exit 3
fi
echo "The sweep is unfinished. Requeueing job $job."
scontrol requeue "$job"
