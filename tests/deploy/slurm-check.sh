#!/bin/bash
# Runs deploy/slurm under a real Slurm of its own: three nodes on this machine, on loopback.
# Needs root and Debian's slurmctld, slurmd, slurm-client, munge, iproute2 and jq.
# LVCLUSTER names a built program; without it one is built.

set -euo pipefail
# shellcheck source=tests/deploy/common.sh
source "$(dirname "$0")/common.sh"
need slurmctld slurmd sbatch munged mungekey
isolate true

start_slurm() {
    mkdir -p slurm/{state,n1,n2,n3}
    # Only these namespaces see the names. A node's name and its NodeAddr lead to different addresses, as with InfiniBand.
    { cat /etc/hosts; for n in 1 2 3; do printf '%s\n' "127.0.0.1$n n$n-ib" "127.0.0.2$n n$n"; done; } >hosts
    mount --bind hosts /etc/hosts
    export SLURM_CONF=$scratch/slurm/slurm.conf
    cat >"$SLURM_CONF" <<EOF
ClusterName=check
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
# A requeued job waits for cred_expire, by default two minutes.
AuthInfo=socket=$scratch/slurm/munge.socket,cred_expire=5
StateSaveLocation=$scratch/slurm/state
SlurmctldPidFile=$scratch/slurm/slurmctld.pid
SlurmdSpoolDir=$scratch/slurm/%n
SlurmdPidFile=$scratch/slurm/%n.pid
MailProg=/bin/true
MessageTimeout=60
PrivateData=nodes
# Nothing enforces an allocation, so the program must learn it from Slurm's variables.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
# The harshest setting for a worker that ends before the others.
KillOnBadExit=1
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=DEFAULT CPUs=2 RealMemory=4000
NodeName=n1 NodeAddr=n1-ib Port=17001
NodeName=n2 NodeAddr=n2-ib Port=17002
NodeName=n3 NodeAddr=n3-ib Port=17003
PartitionName=normal Nodes=ALL PriorityTier=1 Default=YES
PartitionName=urgent Nodes=ALL PriorityTier=2
EOF
    mungekey --create --keyfile=slurm/munge.key
    munged --force --key-file="$scratch/slurm/munge.key" --socket="$scratch/slurm/munge.socket" \
        --pid-file="$scratch/slurm/munge.pid" --seed-file="$scratch/slurm/munge.seed" --log-file="$scratch/slurm/munge.log"
    slurmctld -D >slurm/slurmctld.log 2>&1 &
    for node in n1 n2 n3; do slurmd -D -N $node >slurm/$node.log 2>&1 & done
    await "three idle nodes" nodes_are_idle
    sinfo --version
}

nodes_are_idle() { [[ $(sinfo --noheader --partition=normal --format='%D %t' 2>/dev/null) == "3 idle" ]]; }

# submit LOG SLURM_OPTIONS... SCRIPT ARGUMENTS...
submit() { sbatch --parsable --output="$1" --cpus-per-task=1 "${@:2}"; }

has_ended() { [[ -z $(squeue --noheader --jobs="$1") ]]; }

# ends_as JOB "STATE EXIT_CODE REQUEUES", which may be a pattern.
ends_as() {
    await "job $1 to end" has_ended "$1"
    local ending
    ending=$(scontrol --oneliner show job "$1" | sed -E 's/.*JobState=([A-Z_]+).*Restarts=([0-9]+).* ExitCode=([0-9]+).*/\1 \3 \2/')
    # shellcheck disable=SC2053
    [[ $ending == $2 ]] || fail "job $1 ended as $ending, not as $2"
}

run_seconds() { scontrol --oneliner show job "$1" | sed -E 's/.*RunTime=00:0(.):(..) .*/\1 \2/' | awk '{ print 60 * $1 + $2 }'; }

is_running() { pgrep --full "$1" >/dev/null; }

status_is() { jq --exit-status "$1" out/.state/status.json >/dev/null 2>&1; }

all_are_busy() { status_is '.state == "running" and ([.workers[] | select(.leases > 0)] | length) == 3'; }

# has_worker THREADS MEBIBYTES COUNT: engines get nine tenths of the memory, less 256 MiB.
has_worker() { status_is "[.workers[] | select(.threads == $1 and (.memory_bytes / 1048576 | round) == $2 * 0.9 - 256)] | length == $3"; }

sweep_script=$repository/deploy/slurm/sweep.sbatch
workers_script=$repository/deploy/slurm/workers.sbatch
# Lattices of different sizes cannot share a shard, so there is one for every worker. It must outlast two requeues on an idle machine.
cat >sweep.conf <<EOF
model = seasonal
replicas = 1
steps = 100000
discard = 400
parameters { size = [96, 100, 104, 108, 112, 116], lambda = 0.1, period = 20 }
EOF
echo 'lvcluster.give-up-after = 17m' >overrides.conf

"$LVCLUSTER" run sweep.conf --out unbroken --threads 1 >unbroken.log 2>&1 &
unbroken=$!
start_slurm

job=$(submit bad.log --nodes=2 --mem=1000 "$sweep_script" missing.conf bad)
check "bad input ends the job and its workers, without a requeue" ends_as "$job" "FAILED 2 0"

check "a head that is refused announces no address" test ! -e bad.cluster/head

echo n1:7400 >bad.cluster/head
job=$(submit stray.log "$workers_script" bad.cluster --give-up-after 3s)
await "the worker to start" logged stray.log 1 "Looking for a head"
echo n2:7400 >bad.cluster/head
check "workers follow a head that has moved, and give up when there is none" ends_as "$job" "FAILED 1 1"
check "they looked at the new address" logged stray.log 1 "No head answered at n2:7400"

job=$(submit cancelled.log --nodes=1 "$sweep_script" sweep.conf cancelled)
await "the head to start" test -s cancelled.cluster/head
scancel "$job"
check "a cancelled job is not requeued" ends_as "$job" "CANCELLED * 0"
check "its head stopped in good order" logged cancelled.log 1 "^Stopped: "

# Checkpoints of gigabytes at 1 MB/s would need more than the third of this job's time that they may have.
mkdir heavy.cluster
cp bad.cluster/{*.pem,node.key,head} heavy.cluster
echo 5000000000 >heavy.cluster/checkpoint-bytes
job=$(LVCLUSTER_DISK_RATE=1 LVCLUSTER_MAX_REQUEUES=0 submit heavy.log --time=5 "$workers_script" heavy.cluster)
check "a job with large checkpoints stops by itself" ends_as "$job" "FAILED 3 0"
check "it says that their time was cut" logged heavy.log 1 "They get (9.|100) s"
check "it stopped with that time to spare" test "$(run_seconds "$job")" -lt 200

job=$(LVCLUSTER_DISK_RATE=1 submit large.log --nodes=1 --time=10 "$sweep_script" sweep.conf large --set parameters.size=16384 --threads 0)
await "the head to start" logged large.log 1 "Listening for workers"
check "a sweep of large lattices is given an early stop" is_running 'run sweep.conf .* --max-time [0-9]+s'
scancel "$job"

# Root sees the nodes despite PrivateData, so this job is an ordinary user's. Its script stands for one that loads a module.
install -d -o nobody guest
cp -r "$(dirname "$LVCLUSTER")" guest/program
cp "$sweep_script" guest
printf '%s\n' '#!/bin/bash' "export PATH=$scratch/guest/program:/usr/bin:/bin" 'exec bash sweep.sbatch "$@"' >guest/job.sh
echo 'model = seasonal, replicas = 2, steps = 20, parameters.size = 16' >guest/sweep.conf
job=$(cd guest && runuser -u nobody -- sbatch --parsable --output=job.log --nodes=2 --ntasks-per-node=1 --cpus-per-task=1 --mem=1000 --export=NONE \
    job.sh sweep.conf out --threads 0)
check "a user who sees no nodes and exports nothing gets a sweep done by its worker" ends_as "$job" "COMPLETED 0 0"
check "its worker found the head by the node's name" logged guest/job.log 1 "Looking for a head at n[1-3]:"

# An array of two workers serves a head without threads, whose sweep outlasts all that befalls them.
head=$(submit array-head.log --nodes=1 --nodelist=n1 --mem=1000 "$sweep_script" sweep.conf array --threads 0 --set steps=100000000)
await "the head's address" test -s array.cluster/head
address=$(<array.cluster/head)
job=$(submit second.log --nodes=1 --nodelist=n2 --mem=1000 "$sweep_script" sweep.conf array)
check "a second job for the same folder is refused" ends_as "$job" "FAILED 2 0"
check "it leaves the live head's address" test "$(<array.cluster/head)" = "$address"

echo 5000000000 >array.cluster/checkpoint-bytes
array=$(LVCLUSTER_DISK_RATE=10 submit array-%a.log --array=1-2 --nodelist=n2 --mem=1000 --time=60 "$workers_script" array.cluster)
for task in 1 2; do await "task $task of the array" logged array-$task.log 1 "Joined the head"; done
check "every task of an array has its --max-time" test "$(pgrep --count --full '^[^ ]*lvcluster worker .*--max-time')" = 2
# The last task is the one that has the array's own id.
scancel --signal=TERM "${array}_2"
await "that task to come back" logged array-2.log 2 "Joined the head"
check "one task's requeue leaves the other alone" test "$(grep -c 'Looking for a head' array-1.log)" = 1
scancel "$array"

job=$(submit shared.log --nodelist=n3 --ntasks-per-node=2 --mem=2000 "$workers_script" array.cluster)
await "two workers on one node" logged shared.log 2 "Joined the head"
check "they share its memory" logged shared.log 2 "has 1 thread and 675 MB"
mapfile -t pids < <(sed -nE 's|.*Worker [^/]*/([0-9]+) has.*|\1|p' shared.log)
kill -KILL "${pids[@]}"
await "killed workers to be requeued" logged shared.log 4 "Joined the head"
kill -KILL "$(sed -nE 's|.*Worker [^/]*/([0-9]+) has.*|\1|p' shared.log | tail -n 1)"
scancel "$head"
await "the head to stop" has_ended "$head"
LVCLUSTER_PORT=${address#*:} submit array-head.log --nodes=1 --nodelist=n1 --mem=1000 "$sweep_script" sweep.conf array --threads 0 --set steps=500 >/dev/null
check "a job with one killed worker ends well with its sweep" ends_as "$job" "COMPLETED 0 1"
await "the head's job to end" test -e array.cluster/done
check "a task that starts after the sweep ends at once" ends_as "$(submit late.log "$workers_script" array.cluster)" "COMPLETED 0 0"

sweep=$(submit sweep.log --nodes=2 --exclude=n3 --mem-per-cpu=1000 "$sweep_script" sweep.conf out --cluster-config overrides.conf)
await "the head's address" test -s out.cluster/head
workers=$(submit workers.log --nodelist=n3 --cpus-per-task=2 --mem=1500 "$workers_script" out.cluster)
await "a head and two workers at work" all_are_busy
check "one CPU with --mem-per-cpu gives one thread and that memory" has_worker 1 1000 2
check "two CPUs with --mem give two threads and that memory" has_worker 2 1500 1
check "the job's own workers get its --cluster-config" logged sweep.log 1 "for up to 17 min"

# Slurm looks at time limits twice a minute. Frozen until it sends SIGCONT and the warning, a small sweep cannot end first.
scancel --signal=STOP "$sweep" "$workers"
for job in "$sweep" "$workers"; do scontrol update JobId="$job" EndTime=now+140; done
await "the warning of the time limit" logged sweep.log 1 "Requeueing job"
await "the workers' warning" logged workers.log 1 "Requeueing job"
for job in "$sweep" "$workers"; do scontrol update JobId="$job" TimeLimit=60; done
await "the second head" logged sweep.log 1 "Resuming .* from checkpoints"
await "the job's worker to join it" logged sweep.log 2 "Joined the head"
await "the other job's worker to join it" logged workers.log 2 "Joined the head"
check "the time limit stops the head in good order" logged sweep.log 1 "^Stopped: "

urgent=$(submit urgent.log --partition=urgent --nodelist=n1 --cpus-per-task=2 --mem=100 --wrap=true)
check "an urgent job takes the head's node" ends_as "$urgent" "COMPLETED 0 0"
check "pre-emption stops the head in good order" logged sweep.log 2 "^Stopped: "
check "the job's worker handed back its shards both times" logged sweep.log 2 "Others go on with"

check "the sweep is done after two requeues" ends_as "$sweep" "COMPLETED 0 2"
check "both requeues resumed from checkpoints" logged sweep.log 2 "Resuming .* from checkpoints"
check "the workers' job is done after one requeue" ends_as "$workers" "COMPLETED 0 1"
wait $unbroken
check "the runs equal those of an unbroken one-process sweep" same_runs out

cat sweep.log
echo "$passed passed, 0 failed"
