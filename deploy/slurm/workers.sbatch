#!/bin/bash
# Lends a worker on each node to a head that runs elsewhere, and requeues itself until the sweep is done.
#
#   sbatch [SLURM OPTIONS] workers.sbatch CLUSTER [OPTIONS OF lvcluster worker]
#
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
if [[ ! -s $cluster/head ]]; then
    echo "$cluster/head is missing. Wait until sweep.sbatch has started, or write the head's HOST:PORT there." >&2
    exit 2
fi
address=$(<"$cluster/head")

# Slurm signals this script only when it has itself cancelled or requeued the job.
trap 'exit 3' TERM

# Idle nodes are charged for, so wait less than a worker does by default.
[[ $* == *--give-up-after* ]] || set -- --give-up-after 10m "$@"

# After sbatch --export=NONE, srun would start its tasks with no environment, not even PATH.
export SLURM_EXPORT_ENV=ALL

status=0
srun --job-name=worker --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit=0 --wait=0 \
    "${LVCLUSTER:-lvcluster}" worker --join "$address" --tls "$cluster" "$@" || status=$?

# srun returns the highest code of its tasks, so one killed worker hides the 3 of those that were stopped.
if ((status == 3 || status > 128)); then
    reason="The workers were stopped"
elif ((status == 1)) && [[ $(<"$cluster/head") != "$address" ]]; then
    reason="The head has moved"
else
    exit $status
fi
if ((${SLURM_RESTART_COUNT:-0} >= ${LVCLUSTER_MAX_REQUEUES:-100})); then
    echo "$reason after ${SLURM_RESTART_COUNT:-0} requeues (LVCLUSTER_MAX_REQUEUES). Submit the job again to go on." >&2
    exit 3
fi
echo "$reason. Requeueing job $SLURM_JOB_ID."
scontrol requeue "$SLURM_JOB_ID"
