#!/bin/bash
# Checks the systemd units, the container file, Compose and Kubernetes without their engines. It lints each file,
# then runs the command lines that the files hold, as an unprivileged user in a bare root folder, on loopback.
# Needs root, npm, and Debian's systemd, docker-compose, shellcheck, postgresql, iproute2 and jq.
# LVCLUSTER names a built program; without it the container file's build command is run too.

set -euo pipefail
# shellcheck source=tests/deploy/common.sh
source "$(dirname "$0")/common.sh"
need dotnet npm systemd-analyze docker-compose shellcheck pg_config

install_validators() {
    npm install --prefix "$scratch" --silent --no-audit --no-fund kubernetes-models@5.1.0 dockerfile-utils@0.16.3 yaml@2
    cp "$repository/tests/deploy/kubernetes-schema.mjs" "$scratch"
}
isolate install_validators

deploy=$repository/deploy
root=$scratch/root
user=$(sed -n 's/^USER //p' "$deploy/container/Dockerfile")
export POSTGRES_PASSWORD='a p@ss/word;' SWEEP=$scratch/sweep.conf

# This machine's /usr stands in for the base image. Root owns all else, so the program can write only to its volumes.
make_root() {
    mkdir -p "$root"/{etc/lvcluster,tmp,sweep,var/lib/lvcluster}
    local folder dotnet
    dotnet=$(dirname "$(realpath "$(command -v dotnet)")")
    for folder in /usr /bin /lib /lib64 /dev /proc "$dotnet"; do
        [[ -d $folder ]] || continue
        mkdir -p "$root$folder"
        mount --bind -o ro "$folder" "$root$folder"
    done
    mkdir -p "$root/opt" "$root/etc/dotnet"
    echo "$dotnet" >"$root/etc/dotnet/install_location"
    cp -r "$(dirname "$LVCLUSTER")" "$root/opt/lvcluster"
    chroot "$root" sh -c "$(sed -n 's/^RUN install /install /p' "$deploy/container/Dockerfile")"
    chown "$user" "$root/var/lib/lvcluster"
    chmod 1777 "$root/tmp"
    echo "app:x:$user::/home/app:/bin/sh" >"$root/etc/passwd"
    printf '%s\n' '127.0.0.1 localhost postgres' '127.0.0.21 node01' '127.0.0.22 head' '127.0.0.23 lvcluster-head' >"$root/etc/hosts"
    for folder in "" /sweep /etc/lvcluster; do cp sweep.conf "$root$folder"; done
}

# launch LOG [NAME=VALUE...] COMMAND...: in the background; $! is the command itself.
launch() { env -i "$(command -v chroot)" --userspec="$user" "$root" /usr/bin/env PATH=/opt/lvcluster:/usr/bin "${@:2}" >>"$1" 2>&1 & }

exits_with() {
    local status=0
    wait "$2" || status=$?
    ((status == $1))
}

listens() {
    kill -0 "$1" 2>/dev/null || fail "the head ended: $(<"$2")"
    logged "$2" 1 "Listening for workers"
}

# rehearse NAME OUT: runs the arrays head and worker through a stop and a restart of the head to the end of the sweep.
rehearse() {
    local head_id worker_id
    launch "$1.log" "${head[@]}"
    head_id=$!
    await "$1's head to listen" listens $head_id "$1.log"
    kill -TERM $head_id
    check "$1: SIGTERM stops the head with code 3" exits_with 3 $head_id
    launch "$1.log" "${worker[@]}"
    worker_id=$!
    launch "$1.log" "${head[@]}"
    check "$1: the restarted head finishes" exits_with 0 $!
    check "$1: the worker ends with the sweep" exits_with 0 $worker_id
    check "$1: the runs equal those of a one-process sweep" same_runs "$root$2"
    check "$1: the figure is drawn" test -s "$root$2/figures/phase-map.png"
}

# read_words ARRAY FILE FILTER
read_words() { mapfile -t "$1" < <(jq --raw-output "$3" "$2"); }

# unit_words ARRAY SETTING UNIT: bash expands ${WORD} and $WORDS as systemd does, while no value holds a space.
unit_words() {
    mapfile -t "$1" < <(bash -euc "source '$deploy/systemd/lvcluster.env'; $2; printf '%s\n' $(sed -n 's/^ExecStart=//p' "$deploy/systemd/$3")")
}

# systemd-analyze only warns of an unknown key, so any output counts.
units_are_valid() {
    mkdir -p units
    for unit in "$deploy"/systemd/*.service; do sed "s|^ExecStart=|&$root|; ${1:-}" "$unit" >"units/${unit##*/}"; done
    local complaints
    complaints=$(systemd-analyze verify units/*.service 2>&1) && [[ -z $complaints ]]
}

compose_is_valid() {
    sed "${1:-}" "$deploy/container/compose.yaml" | docker-compose --project-directory "$deploy/container" --file - config |
        node_modules/.bin/yaml --json --single >compose.json
}

manifests_are_valid() { sed -s "1i ---
${1:-}" "$deploy"/kubernetes/*.yaml | node kubernetes-schema.mjs >kubernetes.json; }

refuses() { ! "$@" 2>/dev/null; }

start_postgres() {
    local tools
    tools=$(pg_config --bindir)
    install -d -o postgres postgres
    echo "$POSTGRES_PASSWORD" >password
    runuser -u postgres -- "$tools/initdb" --no-sync --pgdata=postgres --username=lvcluster --pwfile=password --auth=scram-sha-256 >postgres.log
    runuser -u postgres -- "$tools/pg_ctl" --pgdata=postgres --options="-p 5432 -k ''" --timeout=300 start >>postgres.log
    PGPASSWORD=$POSTGRES_PASSWORD "$tools/createdb" --host=127.0.0.1 --username=lvcluster lvcluster
}

journal_has_events() {
    (($(PGPASSWORD=$POSTGRES_PASSWORD psql --host=127.0.0.1 --username=lvcluster -Atc 'SELECT count(*) FROM lvcluster_journal') > 0))
}

cat >sweep.conf <<EOF
model = seasonal
replicas = 2
steps = 200
parameters { size = 32, lambda = [0.1, 0.2, 0.3], period = 20 }
EOF
make_root

check "shellcheck passes" env -C "$repository" sh -c 'shellcheck -x deploy/slurm/* tests/*/*.sh .ci/glibc-check'
check "the container file lints" node_modules/.bin/dockerfile-utils lint "$deploy/container/Dockerfile"
check "a misspelt key of a unit is refused" refuses units_are_valid s/RestartSec/RestartSecs/
check "the units are valid" units_are_valid
check "a misspelt key of Compose is refused" refuses compose_is_valid s/stop_grace_period/stop_grace/
check "the Compose file is valid" compose_is_valid
check "a misspelt field of a manifest is refused" refuses manifests_are_valid s/onExitCodes/onExitCode/
check "a wrong type in a manifest is refused" refuses manifests_are_valid 's/parallelism: 4/parallelism: four/'
check "the manifests are valid" manifests_are_valid

"$LVCLUSTER" run sweep.conf --out unbroken >unbroken.log 2>&1
head=() worker=() certs=()

read_words certs compose.json '.services.certs.entrypoint[]'
for time in first second; do
    launch certs.log "${certs[@]}"
    check "compose: certs succeeds the $time time" exits_with 0 $!
done
start_postgres
read_words head compose.json '.services.head | (.environment | to_entries[] | "\(.key)=\(.value)"), "lvcluster", .command[]'
read_words worker compose.json '"lvcluster", .services.worker.command[]'
rehearse compose /results/sweep
check "compose: the journal is in PostgreSQL" journal_has_events

rm -r "$root/results/sweep"
arguments='.spec.template.spec.containers[0].args[]'
read_words head kubernetes.json "\"lvcluster\", (.[] | select(.kind == \"Job\" and .metadata.name == \"lvcluster-head\") | $arguments)"
read_words worker kubernetes.json "\"lvcluster\", (.[] | select(.metadata.name == \"lvcluster-workers\") | $arguments)"
rehearse kubernetes /results/sweep

cp -a "$root/tls" "$root/etc/lvcluster/tls"
# Without threads of its own, the head cannot finish before it is stopped.
unit_words head "HEAD_OPTIONS='--threads 0'" lvcluster-head.service
unit_words worker true lvcluster-worker.service
rehearse systemd /var/lib/lvcluster/sweep

echo "$passed passed, 0 failed"
