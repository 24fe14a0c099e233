#!/bin/bash
# One run with each rank in an Apptainer container, made from the image of docker/Dockerfile.
#
#     sbatch jobs/container.sbatch INPUT RESULT.h5 [options of hcluster run]
#
# Give sbatch the memory, as in --mem-per-cpu=2G. A line here would rule out the other form.
#
#SBATCH --job-name=hcluster
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=16
#SBATCH --time=01:00:00
#SBATCH --output=hcluster-%j.out
#SBATCH --open-mode=append

# Load Apptainer's module here.
image=${HCLUSTER_IMAGE:-hcluster.sif}
apptainer=${HCLUSTER_APPTAINER:-apptainer}

# Nothing below needs changing.
set -euo pipefail
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
# One may be left from the job that submitted this one, and srun refuses two. It needs none.
unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU
# The image's PMIx shares neither memory layout nor munge with the host's.
export PMIX_MCA_gds=hash PMIX_MCA_psec=native
# A rank may not read another container's memory.
export OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_smsc=^cma
# Apptainer hands the environment on, and these would lead Python out of the image.
unset PYTHONPATH PYTHONHOME PETSC_DIR PETSC_ARCH SLEPC_DIR

if (($# < 2)); then
    echo "container.sbatch: usage: sbatch container.sbatch INPUT RESULT.h5 [options]" >&2
    exit 2
fi
input=$(realpath --canonicalize-existing -- "$1") || exit 2
result=$(realpath -- "$2") || exit 2
here=$(pwd -P)
shift 2
[[ ! -e $result.checkpoint ]] || set -- --resume "$@"

# --mount takes quoted CSV fields, whereas --bind splits a path at commas and colons.
mounts=()
declare -A is_mounted=()
for folder in "$here" "${input%/*}" "${result%/*}"; do
    [[ -n $folder && -z ${is_mounted[$folder]:-} ]] || continue
    is_mounted[$folder]=yes
    quoted=${folder//\"/\"\"}
    mounts+=(--mount "type=bind,\"source=$quoted\",\"destination=$quoted\"")
done

exec srun --mpi=pmix --kill-on-bad-exit=0 --wait=20 \
    "$apptainer" exec "${mounts[@]}" --pwd "$here" "$image" \
    hcluster run "$input" --output="$result" "$@"
