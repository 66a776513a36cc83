#!/bin/bash
# Lends a worker on each node to a head that runs elsewhere, and requeues itself until the sweep is done.
#
#   sbatch [SLURM OPTIONS] workers.sbatch CLUSTER [OPTIONS OF lvcluster worker]
#
# With --array=1-N it gives N jobs, each of which starts, stops and is requeued by itself.
# CLUSTER is the head's --tls folder, with its HOST:PORT in a file named "head". sweep.sbatch makes one at OUT.cluster.
#SBATCH --job-name=lvcluster-workers
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=TERM@120

set -eu

if (($# < 1)); then
    echo "Usage: sbatch workers.sbatch CLUSTER [OPTIONS OF lvcluster worker]" >&2
    exit 2
fi
cluster=${1%/}
shift

leave_if_done() {
    [[ -e $cluster/done ]] || return 0
    echo "The sweep is done."
    exit 0
}

# The head may have started only just now. Listing the folder makes NFS look again.
for ((waited = 0; waited < 120; waited++)); do
    ls "$cluster" >/dev/null || break
    leave_if_done
    [[ -s $cluster/head ]] && break
    sleep 1
done
if [[ ! -s $cluster/head ]]; then
    echo "$cluster/head is missing. Wait until sweep.sbatch has started, or write the head's HOST:PORT there." >&2
    exit 2
fi
address=$(<"$cluster/head")

# Slurm signals this script only when it has itself cancelled or requeued the job.
trap 'exit 3' TERM

# One task of an array has the job id of the whole array, by which Slurm would requeue them all.
job=${SLURM_ARRAY_TASK_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
job=${job:-$SLURM_JOB_ID}

# The installed tool does not look for .NET on the PATH, where a module or a home folder has it.
if [[ -z ${DOTNET_ROOT:-} ]] && dotnet=$(command -v dotnet); then
    DOTNET_ROOT=$(dirname "$(realpath "$dotnet")")
    export DOTNET_ROOT
fi

# As in sweep.sbatch, which a job cannot include, since Slurm runs a copy of its script.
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

plan_stop "$(cat "$cluster/checkpoint-bytes" 2>/dev/null || echo 0)" "$@"

# Idle nodes are charged for, so wait less than a worker does by default.
[[ $* == *--give-up-after* ]] || set -- --give-up-after 10m "$@"

# After sbatch --export=NONE, srun would start its tasks with no environment, not even PATH.
export SLURM_EXPORT_ENV=ALL

# srun returns one code for all its tasks, and 1 if any ran out of memory, so each prints its own. Workers log to standard error.
# shellcheck disable=SC2016
codes=$(srun --job-name=worker --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit=0 --wait=0 \
    bash -c 'trap : TERM; "$@" >&2; echo "code $?"' worker \
    "${LVCLUSTER:-lvcluster}" worker --join "$address" --tls "$cluster" ${stop_options[@]+"${stop_options[@]}"} "$@") || true
ended_with() { grep -cE "code ($1)$" <<<"$codes" || true; }

(($(ended_with 0) == 0)) || exit 0
ls "$cluster" >/dev/null
leave_if_done
(($(ended_with '2|126|127') == 0)) || exit 2
# Those that did not give up were stopped or killed.
if (($(ended_with 1) < ${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES})); then
    reason="The workers were stopped"
elif [[ $(<"$cluster/head") != "$address" ]]; then
    reason="The head has moved"
else
    exit 1
fi
if ((${SLURM_RESTART_COUNT:-0} >= ${LVCLUSTER_MAX_REQUEUES:-100})); then
    echo "$reason after ${SLURM_RESTART_COUNT:-0} requeues (LVCLUSTER_MAX_REQUEUES). Submit the job again to go on." >&2
    exit 3
fi
echo "$reason. Requeueing job $job."
scontrol requeue "$job"
