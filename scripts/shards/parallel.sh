#!/usr/bin/env bash
# Runs the shards that `cbaco split -o DIR` wrote with GNU parallel, and merges their results.
#
#   parallel.sh DIR [FLAG…]     The flags and the exit code are those of `cbaco merge`.
#
#   HOSTS        ssh logins, separated by commas; the default is this machine alone.
#                Each host must see the current folder, with the policy and DIR, at the same path.
#   CBACO        the command on each host (default: cbaco)
#   SHARD_FLAGS  more flags for each shard, such as "-p audit.cbaco --summary"
set -euo pipefail

dir=${1:?usage: parallel.sh DIR [FLAG…]}
shift
cbaco=${CBACO:-cbaco}
[ -d "$dir/0" ] || { echo "error: $dir holds no shards; run \`cbaco split\` first" >&2; exit 2; }
rm -rf "$dir/results"
mkdir "$dir/results"

# A shard that fails is tried twice more. `merge` refuses to go on if one is still missing.
for ((shard = 0; ; shard++)); do [ -d "$dir/$shard" ] || break; echo "$shard"; done |
  parallel --sshlogin "${HOSTS:-:}" --workdir "$PWD" --retries 3 --joblog "$dir/results/jobs.log" \
    "$cbaco simulate {1}/{2} --partial {1}/results/{2}.part ${SHARD_FLAGS:-}" ::: "$dir" :::: - >&2 || true

exec $cbaco merge "$dir"/results/*.part "$@"
