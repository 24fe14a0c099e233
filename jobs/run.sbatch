#!/bin/bash
# One run over several nodes. Near its time limit or on SIGTERM, it requeues itself and resumes.
#
#     sbatch jobs/run.sbatch INPUT RESULT.h5 [options]
#
# HCLUSTER_COMMAND names the command. For flow and paths, INPUT may be --flow=FILE or --paths=FILE.
#
# Give sbatch the memory, as in --mem-per-cpu=2G. A line here would rule out the other form.
#
#SBATCH --job-name=hcluster
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=16
#SBATCH --time=01:00:00
#SBATCH --output=hcluster-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@60

# Load the modules of your installation here.
hcluster=${HCLUSTER:-.venv/bin/hcluster}
command=${HCLUSTER_COMMAND:-run} # or holes, label-points, flow or paths
mpi=${HCLUSTER_MPI:-pmix} # pmi2 for MPICH
most_restarts=10

# Nothing below needs changing.
set -uo pipefail
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
# One may be left from the job that submitted this one, and srun refuses two. It needs none.
unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU
sigterm=143 # as an exit status

say() { printf 'run.sbatch: %s\n' "$*" >&2; }

if (($# < 2)); then
    say "usage: sbatch run.sbatch INPUT RESULT.h5 [options]"
    exit 2
fi
input=$1 result=$2 checkpoint=$2.checkpoint
shift 2
[[ $input != -* || $input =~ ^--(flow|paths)= ]] || input=./$input
[[ ! -e $checkpoint ]] || set -- --resume "$@"

checkpoint_stamp() { stat --format '%i %y' -- "$checkpoint" 2>/dev/null; }
stamp_at_start=$(checkpoint_stamp)

requeue() {
    if ((${SLURM_RESTART_COUNT:-0} >= most_restarts)); then
        say "$1, and not requeued after $most_restarts restarts"
    else
        say "$1, so requeuing"
        trap '' TERM # which the requeue sends
        scontrol requeue "$SLURM_JOB_ID" && exit $sigterm
    fi
}

on_time_limit() {
    if [[ $(checkpoint_stamp) == "$stamp_at_start" ]]; then
        say "no new checkpoint within the time limit, so not requeuing; raise --time"
    elif [[ -e $checkpoint ]]; then # or else the run has just finished
        requeue "time is up"
    fi
}

# scancel sends SIGTERM too, and scontrol would bring a cancelled job back to life.
on_failure() {
    trap '' TERM USR1
    case $(squeue --noheader --jobs "$SLURM_JOB_ID" --format '%T %r') in
    *TimeLimit) on_time_limit ;;
    RUNNING*) (($1 != sigterm)) || requeue "terminated" ;;
    esac
    exit "$1"
}

trap 'on_time_limit; interrupted=yes' USR1
trap 'on_failure $sigterm' TERM

# In the background, since bash runs no trap while it waits for a foreground command.
# --wait ends the other ranks if one is lost; --kill-on-bad-exit would hide the exit status.
srun --mpi="$mpi" --kill-on-bad-exit=0 --wait=20 \
    "$hcluster" "$command" "$input" --output="$result" "$@" &
step=$! interrupted=yes
while [[ $interrupted ]]; do
    interrupted=
    wait "$step"
    status=$?
done
((status == 0)) || on_failure "$status"
