# shellcheck shell=bash
# What the deployment checks share: a scratch folder, a built program, namespaces of their own, and assertions.

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
passed=0

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

need() {
    for tool; do command -v "$tool" >/dev/null || fail "$tool is not installed. The top of $0 lists the packages."; done
}

# check CLAIM COMMAND...
check() {
    "${@:2}" || fail "$1"
    passed=$((passed + 1))
    echo "ok: $1"
}

# await WHAT COMMAND...
await() {
    local deadline=$((SECONDS + 600))
    until "${@:2}"; do
        ((SECONDS < deadline)) || fail "waited ten minutes for $1"
        sleep 0.3
    done
}

# Runs the image's build command on just the files that its ignore list lets through.
build_as_the_image_does() {
    local dockerfile=$repository/deploy/container/Dockerfile command
    mkdir "$scratch/source"
    # shellcheck disable=SC2046
    (cd "$repository" && tar -c --exclude=bin --exclude=obj $(sed -n 's/^!//p' "$dockerfile.dockerignore")) | tar -C "$scratch/source" -x
    command=$(sed -n 's/^RUN dotnet /dotnet /p' "$dockerfile")
    (cd "$scratch/source" && sh -c "${command//\/opt\/lvcluster/$scratch/program}")
}

# isolate PREPARE: calls PREPARE, then runs the script again where there is no network but loopback, and returns only in that copy.
# The kernel ends every process and mount in there with it, so no daemon can be left behind.
isolate() {
    if [[ -n ${CHECK_SCRATCH:-} ]]; then
        scratch=$CHECK_SCRATCH
        trap 'exit 130' INT TERM
        ip link set lo up
        # getaddrinfo finds no IPv4 address at all on a host whose only one is 127.0.0.1.
        ip address add 127.0.0.2/8 dev lo
        cd "$scratch" || exit
        return
    fi
    ((EUID == 0)) || fail "namespaces need root"
    need unshare ip jq
    scratch=$(mktemp -d)
    chmod 755 "$scratch"
    trap 'echo "The logs are in $scratch." >&2' EXIT
    if [[ -z ${LVCLUSTER:-} ]]; then
        build_as_the_image_does
        LVCLUSTER=$scratch/program/lvcluster
    fi
    "$1"
    CHECK_SCRATCH=$scratch LVCLUSTER=$(realpath "$LVCLUSTER") unshare --net --pid --mount-proc --kill-child bash "$0"
    trap - EXIT
    rm -rf "$scratch"
    exit 0
}

# logged LOG TIMES PATTERN
logged() { [[ -f $1 ]] && (($(grep -cE "$3" "$1") >= $2)); }

# same_runs FOLDER: its export is that of the folder "unbroken", byte for byte.
same_runs() {
    [[ -s unbroken.csv ]] || "$LVCLUSTER" export unbroken runs >unbroken.csv
    (($(wc -l <unbroken.csv) > 1)) && "$LVCLUSTER" export "$1" runs | cmp - unbroken.csv
}
