#!/bin/bash
# A job that may outlast its time limit: it writes a checkpoint before the limit, and requeues itself.
# If a node dies, Slurm requeues it, and it goes on from its last periodic checkpoint.
#
#   sbatch slurm/long.sbatch my-job.toml
#
#SBATCH --job-name=bluecap-long
#SBATCH --ntasks=16
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# bluecap stops by itself, in time to save. The signal two minutes before the limit is a second line of defence.
#SBATCH --signal=B:USR1@120

set -euo pipefail
signalled=false
trap 'signalled=true' USR1
# shellcheck source=slurm/site.sh
source "${BLUECAP_SITE:-slurm/site.sh}"

# What is left of the allocation, as [[DAYS-]HOURS:]MINUTES:SECONDS. It is a word if there is no limit.
left=$(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%L | head -n 1) || left=
limit=()
if [[ $left =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  part=("${BASH_REMATCH[@]}")
  seconds=$((((10#${part[3]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
  # Some is kept back for srun to start and end, and for the requeue.
  limit=(--time-limit $((seconds > 240 ? seconds - 60 : seconds * 3 / 4)))
fi

# The shell hears a signal only while it waits, so the step runs in the background.
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" "$BLUECAP" run "${1:-jobs/zoneplate.toml}" "${limit[@]}" &
step=$!
while kill -0 "$step" 2>/dev/null; do
  if $signalled; then
    signalled=false
    kill -USR1 "$step" || true # srun passes it on to the ranks
  fi
  wait "$step" || true
done
status=0
wait "$step" || status=$?

# 75: stopped, with the checkpoint written.
if [[ $status -eq 75 ]]; then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
