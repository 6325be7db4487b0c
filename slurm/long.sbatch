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
# Ten minutes before the limit, this script gets SIGUSR1. That must cover some iterations and the checkpoint.
#SBATCH --signal=B:USR1@600

set -euo pipefail
signalled=false
trap 'signalled=true' USR1
# shellcheck source=slurm/site.sh
source "${BLUECAP_SITE:-slurm/site.sh}"

# The shell hears a signal only while it waits, so the step runs in the background.
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" "$BLUECAP" run "${1:-jobs/zoneplate.toml}" &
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
