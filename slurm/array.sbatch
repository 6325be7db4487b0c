#!/bin/bash
# A sweep as a job array: each task does a shard of the runs, and the last to end completes summary.csv.
#
#   sbatch --array=0-7 slurm/array.sbatch jobs/quality.toml
#
# Submit it again to finish what is missing: runs that are done are skipped.
#SBATCH --job-name=bluecap-sweep
#SBATCH --array=0-3
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=01:00:00

set -euo pipefail
# shellcheck source=slurm/site.sh
source "${BLUECAP_SITE:-slurm/site.sh}"

# Shards count from 0, wherever the array's range starts. The range must have no gaps.
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))/$SLURM_ARRAY_TASK_COUNT
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" "$BLUECAP" run "${1:-jobs/quality.toml}" --shard "$shard"
