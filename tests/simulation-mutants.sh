#!/usr/bin/env bash
# Shows that the cluster's simulation can fail: takes one rule at a time out of a copy of the head, and expects failing seeds.
set -euo pipefail
cd "$(dirname "$0")/.."
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "$copy"
cd "$copy"
caught=0 missed=0

simulate() {
    SIMULATION_SEEDS=${SIMULATION_SEEDS:-40} dotnet test -c Release -p:RunAnalyzers=false -p:TreatWarningsAsErrors=false \
        tests/LVCluster.Cluster.Tests --filter SimulationTests 2>&1
}

# mutant WHAT FILE OLD NEW
mutant() {
    local file original output
    file=$(find src -name "$2")
    original=$(<"$file")
    [[ $original == *"$3"* ]] || { echo "$2 no longer has: $3" >&2; exit 2; }
    echo "${original/"$3"/"$4"}" >"$file"
    output=$(simulate) || true
    echo "$original" >"$file"
    if grep -qE 'seeds fail|SimulationFailure' <<<"$output"; then
        caught=$((caught + 1))
        echo "caught: $1"
        grep -m1 -A1 -E 'seeds fail|SimulationFailure' <<<"$output"
    else
        missed=$((missed + 1))
        echo "MISSED: $1"
        tail -n 5 <<<"$output"
    fi
}

simulate >unchanged.log || { cat unchanged.log; exit 1; }
mutant "a worker takes one suspect at a time" Granting.cs \
    'if (suspicion == 1) return' 'if (worker.Leases.Values.Any(lease => lease.Work.Crashes.Deaths > 0)) return false; if (suspicion == 1) return'
mutant "the head leaves suspects to any worker, however small" Granting.cs \
    'othersComeFirst && HasRemoteWorkerFor(work)' 'assignments.Workers.Count > 1'
mutant "a small worker halves a checkpointed batch" Granting.cs \
    'HasCheckpoint(OpenShard work) =>' 'HasCheckpoint(OpenShard work) => false &&'
mutant "a begun batch is never divided" Rebalancing.cs ' || RestartInParts(running, idle, now)' ''
mutant "no work that is out is ever divided" Rebalancing.cs 'TakeBackUnbegun(running, idle, now) || RestartInParts(running, idle, now)' 'false'
mutant "a replaced head deletes by name" ResultFolder.cs 'HeadDirectory is null ? path : NewTemporaryFile()' 'path'
echo "$caught passed, $missed failed"
((missed == 0))
