#!/bin/bash
# One job on several ranks, each with several threads.
#
#   sbatch slurm/hybrid.sbatch jobs/zoneplate.toml
#
# Options before the script's name override these, as in `sbatch --ntasks=16 ...`.
#SBATCH --job-name=bluecap
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=4
#SBATCH --time=00:30:00

set -euo pipefail
# shellcheck source=slurm/site.sh
source "${BLUECAP_SITE:-slurm/site.sh}"

# srun does not inherit --cpus-per-task in every version of Slurm. bluecap sizes its threads by it.
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" "$BLUECAP" run "${1:-jobs/zoneplate.toml}"
