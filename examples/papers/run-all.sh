#!/usr/bin/env bash
set -euo pipefail

usage() {
  cat <<'END'
Usage: run-all.sh [--full] [NAME...] [-- OPTION...]

Runs the sweeps of the papers at the sizes in reduced.txt, into results/papers/NAME.
Stop it at any time; the same command goes on.

  --full   The papers' own sizes, into results/papers/full/NAME. Some take thousands of core-hours.
  NAME     Only the sweeps whose names contain this, such as mobilia or swailem-2023-fig20.
  OPTION   Passed to each `lvcluster run`, such as --threads 4.

LVCLUSTER names the program to run. Without it, this checkout is built.
END
}

refuse() {
  echo "$1" >&2
  exit 2
}

here=$(cd "$(dirname "$0")" && pwd)
full=false out=results/papers wanted=()
while (($#)); do
  case $1 in
    --full) full=true out=results/papers/full ;;
    -h | --help) usage; exit ;;
    --) shift; break ;;
    -*) refuse "There is no option $1. Options of \`lvcluster run\` go after --; see --help." ;;
    *) wanted+=("$(basename "$1" .conf)") ;;
  esac
  shift
done

table=$(grep '^[a-z]' "$here/reduced.txt" | tr -d '\r')
names=$(cut -d ' ' -f 1 <<<"$table")
for part in ${wanted[@]+"${wanted[@]}"}; do
  [[ $names == *"$part"* ]] || refuse "No sweep has \"$part\" in its name. The names are in $here/reduced.txt."
done

is_wanted() {
  for part in "${wanted[@]-}"; do
    if [[ $1 == *"$part"* ]]; then return 0; fi
  done
  return 1
}

if [[ -z ${LVCLUSTER-} ]]; then
  dotnet build "$here/../../src/LVCluster.Cli" -c Release -v quiet
  LVCLUSTER=$here/../../src/LVCluster.Cli/bin/Release/net10.0/lvcluster
fi
command -v "$LVCLUSTER" >/dev/null || refuse "LVCLUSTER is \"$LVCLUSTER\", which is not a program. Unset it to build this checkout."

failed=()
while read -r name settings <&3; do
  is_wanted "$name" || continue
  command=("$LVCLUSTER" run "$here/$name.conf" --out "$out/$name")
  if ! $full && [[ -n $settings ]]; then
    IFS=';' read -ra overrides <<<"$settings"
    for override in "${overrides[@]}"; do command+=(--set "${override# }"); done
  fi

  echo "== $name"
  status=0
  "${command[@]}" "$@" || status=$?
  # 3 is a sweep that was told to stop, which must not start the next one.
  if ((status == 3)); then exit 3; elif ((status != 0)); then failed+=("$name"); fi
done 3<<<"$table"

if ((${#failed[@]})); then
  echo "These sweeps failed: ${failed[*]}" >&2
  exit 1
fi
echo "Done. Each sweep has a report.html and figures in its folder under $out."
