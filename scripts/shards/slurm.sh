#!/usr/bin/env bash
# Runs the shards that `cbaco split -o DIR` wrote as a Slurm job array, and merges their results.
#
#   slurm.sh DIR [FLAG…]     The flags and the exit code are those of `cbaco merge`.
#
#   CBACO        the command on each node (default: cbaco)
#   SHARD_FLAGS  more flags for each shard, such as "-p audit.cbaco --summary"
#   SBATCH_*     as sbatch reads them, such as SBATCH_PARTITION and SBATCH_MEM_PER_NODE
#
# Each node must see the current folder, with the policy and DIR, at the same path.
set -euo pipefail

dir=${1:?usage: slurm.sh DIR [FLAG…]}
shift
cbaco=${CBACO:-cbaco}
[ -d "$dir/0" ] || { echo "error: $dir holds no shards; run \`cbaco split\` first" >&2; exit 2; }
rm -rf "$dir/results"
mkdir "$dir/results"

# A result appears only when it is whole, so the shards that have none are those to run again.
for attempt in 1 2 3; do
  missing=
  for ((shard = 0; ; shard++)); do
    [ -d "$dir/$shard" ] || break
    [ -f "$dir/results/$shard.part" ] || missing+=${missing:+,}$shard
  done
  [ -n "$missing" ] || break
  echo "attempt $attempt: shards $missing" >&2
  SHARDS=$dir sbatch --wait --job-name cbaco --array "$missing" --output "${dir//%/%%}/results/%a.log" --wrap \
    "$cbaco"' simulate "$SHARDS/$SLURM_ARRAY_TASK_ID" --partial "$SHARDS/results/$SLURM_ARRAY_TASK_ID.part" '"${SHARD_FLAGS:-}" >&2 || true
done

exec $cbaco merge "$dir"/results/*.part "$@"
