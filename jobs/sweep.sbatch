#!/bin/bash
# Every input at every scale, dealt out to the tasks of an array. Writes the folder sweep-JOBID.
#
#     job=$(sbatch --parsable jobs/sweep.sbatch SCALE,SCALE,... INPUT... [-- options])
#     sbatch --dependency="afterany:$job" jobs/collect.py "sweep-$job"
#
# The scale "default" passes no --scale.
#
# HCLUSTER_COMMAND names the command. For flow and paths, INPUT may be --flow=FILE or --paths=FILE.
#
# Give sbatch the memory, as in --mem-per-cpu=2G. A line here would rule out the other form.
#
#SBATCH --job-name=hcluster-sweep
#SBATCH --array=0-7
#SBATCH --nodes=1
#SBATCH --ntasks=4
#SBATCH --time=01:00:00
#SBATCH --output=hcluster-sweep-%A_%a.out
#SBATCH --open-mode=append

# Load the modules of your installation here.
hcluster=${HCLUSTER:-.venv/bin/hcluster}
command=${HCLUSTER_COMMAND:-run} # or holes, label-points, flow or paths
mpi=${HCLUSTER_MPI:-pmix} # pmi2 for MPICH
folder=sweep-${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}

# Nothing below needs changing.
set -euo pipefail
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
# One may be left from the job that submitted this one, and srun refuses two. It needs none.
unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU

refuse() { printf 'sweep.sbatch: %s\n' "$*" >&2 && exit 2; }

usage="usage: sbatch sweep.sbatch SCALE,SCALE,... INPUT... [-- options]"
[[ $# -ge 2 && -n $1 && $2 != -- ]] || refuse "$usage"
IFS=, read -ra scale_list <<<"$1"
shift
inputs=() scales=()
while (($#)) && [[ $1 != -- ]]; do
    [[ $1 != -* || $1 =~ ^--(flow|paths)= ]] ||
        refuse "put options after --, and ./ before an input named like $1"
    for scale in "${scale_list[@]}"; do inputs+=("$1") scales+=("$scale"); done
    shift
done
(($# == 0)) || shift

first=${SLURM_ARRAY_TASK_MIN:-0} tasks=${SLURM_ARRAY_TASK_COUNT:-1}
((${SLURM_ARRAY_TASK_MAX:-0} - first + 1 == tasks)) || refuse "--array must be a range, like 0-7"
task=$((${SLURM_ARRAY_TASK_ID:-0} - first))

# Each task lists all cases, so that collect.py also knows those of a task that never ran.
mkdir -p -- "$folder"
for n in "${!inputs[@]}"; do
    printf '%s\0' "case=$n" "input=${inputs[n]}" "asked_scale=${scales[n]}"
done >"$folder/.plan.$task"
mv -- "$folder/.plan.$task" "$folder/plan"

failure=0
for ((n = task; n < ${#inputs[@]}; n += tasks)); do
    stem=$folder/$n
    if [[ -e $stem.status && $(<"$stem.status") == 0 ]]; then continue; fi # after a requeue
    options=(--json --output="$stem.h5")
    [[ ${scales[n]} == default ]] || options+=(--scale="${scales[n]}")
    [[ ! -e $stem.h5.checkpoint ]] || options+=(--resume)
    status=0
    srun --mpi="$mpi" --kill-on-bad-exit=0 --wait=20 \
        "$hcluster" "$command" "${inputs[n]}" "${options[@]}" "$@" >"$stem.json" 2>"$stem.log" || status=$?
    echo "$status" >"$stem.status"
    echo "case $n ended with status $status; see $stem.log"
    ((failure)) || failure=$status
done
exit "$failure"
