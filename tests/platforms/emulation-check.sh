#!/bin/bash
# Runs every model with every recording on emulated platforms, and compares the tables with those of this machine (Linux on x64).
#
#   emulation-check.sh [linux-arm64] [win-x64]
#
# linux-arm64 needs Debian's qemu-user, libc6-arm64-cross and libstdc++6-arm64-cross; arm64's libssl3 is downloaded, not installed.
# win-x64 needs Debian's wine and wine64. BUILDS names a folder in which to keep the builds for the next time,
# and MODELS some models, seasonal among them, to check instead of all.

set -euo pipefail
# shellcheck source=tests/deploy/common.sh
source "$(dirname "$0")/../deploy/common.sh"

(($# > 0)) || set -- linux-arm64 win-x64
scratch=$(mktemp -d)
builds=$(realpath -m "${BUILDS:-$scratch/builds}")
export WINEPREFIX=$builds/wine WINEDEBUG=-all
trap 'echo "The logs are in $scratch." >&2' EXIT
cd "$scratch"

publish() {
    [[ -d $builds/$1 ]] || dotnet publish "$repository/src/LVCluster.Cli" --runtime "$1" --self-contained --verbosity quiet \
        --artifacts-path "$builds/artifacts" --output "$builds/$1" -p:RunAnalyzers=false
}

prepare_arm() {
    need qemu-aarch64
    [[ -d $builds/libssl ]] && return
    mkdir -p apt/{lists,archives}/partial
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::Lists=$scratch/apt/lists" -o "Dir::Cache=$scratch/apt")
    "${apt[@]}" update
    "${apt[@]}" download libssl3:arm64
    dpkg-deb --extract libssl3_*_arm64.deb "$builds/libssl"
}

prepare_wine() {
    need wine
    [[ -d $WINEPREFIX ]] || wine wineboot --init >wine.log 2>&1
}

# The runtime works under either emulator only without write-xor-execute, and under Wine 8 only with a large youngest generation.
in_wine() { DOTNET_EnableWriteXorExecute=0 DOTNET_GCgen0size=40000000 timeout --foreground 20m wine "$@"; }

# on PLATFORM ARGUMENTS...
on() {
    case $1 in
    linux-x64) "$builds/$1/lvcluster" "${@:2}" ;;
    win-x64) in_wine "$builds/$1/lvcluster.exe" "${@:2}" </dev/null ;;
    linux-arm64)
        DOTNET_EnableWriteXorExecute=0 timeout --foreground 20m qemu-aarch64 -L /usr/aarch64-linux-gnu \
            -E LD_LIBRARY_PATH="$builds/libssl/usr/lib/aarch64-linux-gnu" "$builds/$1/lvcluster" "${@:2}"
        ;;
    esac
}

# runs LOG CODE COMMAND...: the command ends with that code.
runs() {
    local status=0
    "${@:3}" >"$1" 2>&1 || status=$?
    ((status == $2))
}

# Its starting file, made small and driven if it can be, with every recording that it offers.
write_sweep() {
    on linux-x64 models "$1" |
        sed -E 's/^(steps =) [0-9]+/\1 200/; s/^(discard =) [0-9]+/\1 50/; s/^(replicas =) [0-9]+/\1 2/; s/^(  size =) [0-9]+/\1 24/; s/^(  (swap_)?period =) [0-9]+/\1 10/' >"$1.conf"
    echo "record = [$(sed -n 's/^# Extra tables, from: //p' "$1.conf")]" >>"$1.conf"
}

tables_of() { echo runs points "$(sed -n 's/^record = \[\(.*\)\]/\1/p' "$1.conf" | tr -d ,)"; }

nearly_equal() { paste -d , "$1" "$2" | awk -F , -f "$repository/tests/platforms/same-spectrum.awk"; }

# same_tables MODEL EXPECTED ACTUAL
same_tables() {
    local table expected
    for table in $(tables_of "$1"); do
        expected=$2-$table.csv
        [[ -f $expected ]] || on linux-x64 export "$2" "$table" >"$expected"
        (($(wc -l <"$expected") > 1)) || fail "$2 has no rows of $table"
        on linux-x64 export "$3" "$table" >actual.csv || return
        cmp --silent "$expected" actual.csv && continue
        echo "$3: $table differs"
        [[ $table == spectrum ]] && nearly_equal "$expected" actual.csv || return
    done
}

checkpoints_of() { find "$1/.state/checkpoints" -type f -printf '%f\n' 2>/dev/null | sort || true; }

# has_new_checkpoint FOLDER EARLIER_ONES JOB
has_new_checkpoint() {
    kill -0 "$3" 2>/dev/null || fail "the run in $1 ended before it could be stopped"
    checkpoints_of "$1" | grep --quiet --invert-match --line-regexp --fixed-strings "$2"
}

resumed_whole() { logged "$1" 1 "Resuming .* from checkpoints" && ! logged "$1" 1 "goes on from (its start|the one before)"; }

# check_moving_checkpoint MODEL STEPS PLATFORMS...: each takes up the last one's checkpoint, and is stopped once it has written its own.
check_moving_checkpoint() {
    local sweep=long-$1 platform earlier
    echo "model = $1, replicas = 1, steps = $2, parameters.lambda = [0.3, 0.4], series.every = 100" >"$sweep.conf"
    echo 'record = [series]' >>"$sweep.conf"
    runs "$sweep.log" 0 on linux-x64 run "$sweep.conf" --out "unbroken-$1" || fail "$sweep did not run"
    for platform in linux-x64 "${@:3}"; do
        earlier=$(checkpoints_of "$sweep")
        # A job of its own, so that the signal reaches all of its processes.
        set -m
        (
            # With a trap, the subshell waits for the program to end.
            trap : TERM
            on "$platform" run "$sweep.conf" --out "$sweep" --threads 1 --checkpoint-every 500ms
        ) >"$sweep-$platform.log" 2>&1 &
        set +m
        await "a checkpoint from $platform" has_new_checkpoint "$sweep" "$earlier" $!
        kill -TERM -- -$!
        wait $! || true
        [[ $platform == linux-x64 ]] || check "$platform: $1 resumes from another platform's checkpoint" resumed_whole "$sweep-$platform.log"
    done
    runs "$sweep-end.log" 0 on linux-x64 run "$sweep.conf" --out "$sweep" || fail "$sweep did not end"
    check "linux-x64: $1 resumes from another platform's checkpoint" resumed_whole "$sweep-end.log"
    check "the $1 sweep that moved equals an unbroken one" same_tables "$sweep" "unbroken-$1" "$sweep"
}

check_windows_files() {
    local program
    program=$(in_wine winepath --windows "$builds/win-x64/lvcluster.exe" | tr -d '\r')
    # cmd keeps a command's input open for as long as the command runs.
    check "win-x64: a run outlives a reader of its status" runs reader.log 0 \
        in_wine cmd /c "$program run seasonal.conf --out win-x64\\seasonal --set replicas=3 < win-x64\\seasonal\\.state\\status.json"
    local with_table_open="$program run seasonal.conf --out win-x64\\seasonal < win-x64\\seasonal\\points.parquet"
    runs reader.log 1 in_wine cmd /c "$with_table_open --set replicas=3" || fail "an open table went unnoticed"
    check "win-x64: a run with points.parquet open goes to its end" logged reader.log 1 "3 of 3 runs stored"
    check "win-x64: and names the file" logged reader.log 1 "points.parquet is open in another program"
    runs reader.log 1 in_wine cmd /c "$with_table_open --set replicas=4" || fail "an open table of another sweep went unnoticed"
    check "win-x64: a changed sweep does not start beside the old one's open table" logged reader.log 1 "points.parquet' because it is being used"

    mkdir -p share "$WINEPREFIX/dosdevices/unc/server"
    ln -sfn "$scratch/share" "$WINEPREFIX/dosdevices/unc/server/share"
    check "win-x64: a sweep runs into a share" runs share.log 0 on win-x64 run seasonal.conf --out '\\server\share\sweep'
    check "win-x64: with the same tables" same_tables seasonal linux-x64/seasonal share/sweep
}

mkdir -p "$builds"
for platform in linux-x64 "$@"; do
    case $platform in
    linux-x64) ;;
    linux-arm64) prepare_arm ;;
    win-x64) prepare_wine ;;
    *) fail "$platform is not linux-arm64 or win-x64" ;;
    esac
    publish "$platform"
done
check "the native libraries need no newer glibc than 2.28" "$repository/.ci/glibc-check" "$builds"/linux-*

for model in ${MODELS:-$(on linux-x64 models | awk '/^[a-z-]+  /{ print $1 }')}; do
    write_sweep "$model"
    for platform in linux-x64 "$@"; do
        runs "$model-$platform.log" 0 on "$platform" run "$model.conf" --out "$platform/$model" || fail "$model did not run on $platform"
        [[ $platform == linux-x64 ]] || check "$platform: $model has the same $(tables_of "$model")" same_tables "$model" "linux-x64/$model" "$platform/$model"
    done
done
[[ $* != *win-x64* ]] || check_windows_files
check_moving_checkpoint seasonal 200000 "$@"
check_moving_checkpoint exclusion 100000 "$@"

trap - EXIT
rm -rf "$scratch"
echo "$passed passed, 0 failed"
