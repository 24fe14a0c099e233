#!/bin/bash
# Times a run on 1, 2, 4, ... ranks, up to the whole allocation. Writes the folder scaling-JOBID.
#
#     sbatch jobs/scaling.sbatch cloud.npy [options]            strong scaling
#     sbatch jobs/scaling.sbatch 'cloud-{ranks}.npy' [options]  weak scaling
#     python3 jobs/collect.py scaling-JOBID
#
# {ranks}, in any argument, stands for the number of ranks.
#
# HCLUSTER_COMMAND names the command. For flow and paths, INPUT may be --flow=FILE or --paths=FILE.
#
# Give sbatch the memory, as in --mem=0. A line here would rule out the other form.
#
#SBATCH --job-name=hcluster-scaling
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=16
#SBATCH --exclusive
#SBATCH --time=02:00:00
#SBATCH --output=hcluster-scaling-%j.out

# Load the modules of your installation here.
hcluster=${HCLUSTER:-.venv/bin/hcluster}
command=${HCLUSTER_COMMAND:-run} # or holes, label-points, flow or paths
mpi=${HCLUSTER_MPI:-pmix} # pmi2 for MPICH
repeats=${HCLUSTER_REPEATS:-3}
fewest_ranks=1
folder=scaling-$SLURM_JOB_ID

# Nothing below needs changing.
set -euo pipefail
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
# One may be left from the job that submitted this one, and srun refuses two. It needs none.
unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU

if (($# == 0)) || [[ $1 == -* && ! $1 =~ ^--(flow|paths)= ]]; then
    echo "scaling.sbatch: usage: sbatch scaling.sbatch INPUT [options]" >&2
    exit 2
fi
study=strong
[[ $* != *"{ranks}"* ]] || study=weak

most_ranks=${SLURM_NTASKS:-$((SLURM_JOB_NUM_NODES * SLURM_NTASKS_PER_NODE))}
ranks_per_node=$(((most_ranks + SLURM_JOB_NUM_NODES - 1) / SLURM_JOB_NUM_NODES))
unset SLURM_NTASKS_PER_NODE # srun would hold it against every smaller step

counts=()
for ((ranks = fewest_ranks; ; ranks *= 2)); do
    ((ranks < most_ranks)) || ranks=$most_ranks
    for ((repeat = 0; repeat < repeats; repeat++)); do counts+=("$ranks"); done
    ((ranks < most_ranks)) || break
done
nodes_for() { echo $((($1 + ranks_per_node - 1) / ranks_per_node)); }

mkdir -p -- "$folder"
for n in "${!counts[@]}"; do
    ranks=${counts[n]}
    printf '%s\0' "case=$n" "study=$study" "input=${1//"{ranks}"/$ranks}" \
        "nodes=$(nodes_for "$ranks")" "ranks=$ranks"
done >"$folder/plan"

failure=0
for n in "${!counts[@]}"; do
    ranks=${counts[n]} stem=$folder/$n status=0
    srun --mpi="$mpi" --kill-on-bad-exit=0 --wait=20 \
        --nodes="$(nodes_for "$ranks")" --ntasks="$ranks" \
        "$hcluster" "$command" --json --output="$stem.h5" "${@//"{ranks}"/$ranks}" \
        >"$stem.json" 2>"$stem.log" || status=$?
    rm -f -- "$stem.h5" "$stem.h5.checkpoint" # written only to be timed
    echo "$status" >"$stem.status"
    echo "case $n, on $ranks ranks, ended with status $status; see $stem.log"
    ((failure)) || failure=$status
done
exit "$failure"
