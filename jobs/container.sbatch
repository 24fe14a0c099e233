#!/bin/bash
# One run with each rank in an Apptainer container, made from the image of docker/Dockerfile.
#
#     sbatch jobs/container.sbatch INPUT RESULT.h5 [options]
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

# Load Apptainer's module here.
image=${HCLUSTER_IMAGE:-hcluster.sif}
command=${HCLUSTER_COMMAND:-run} # or holes, label-points, flow or paths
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
input=$1
[[ $input != -* || $input =~ ^--(flow|paths)= ]] || input=./$input
result=$(realpath -- "$2") || exit 2
here=$(pwd -P)
shift 2
[[ ! -e $result.checkpoint ]] || set -- --resume "$@"

# The container sees only what is mounted, so each file that is read goes by its real path.
folders=("$here" "${result%/*}") words=() previous=INPUT
reads='^--(flow|paths|points|weights|lines)'
for word in "$input" "$@"; do
    option='' file=''
    if [[ $word =~ $reads= ]]; then
        option=${word%%=*}= file=${word#*=}
    elif [[ $previous == INPUT || $previous =~ $reads$ ]]; then
        file=$word
    fi
    previous=$word part=''
    [[ -e $file || $file != *:* ]] || part=:${file##*:} file=${file%:*} # as in scans.h5:day
    if [[ -e $file ]]; then
        file=$(realpath -- "$file")
        folders+=("${file%/*}") word=$option$file$part
    fi
    words+=("$word")
done

# --mount takes quoted CSV fields, whereas --bind splits a path at commas and colons.
mounts=()
declare -A is_mounted=()
for folder in "${folders[@]}"; do
    [[ -n $folder && -z ${is_mounted[$folder]:-} ]] || continue
    is_mounted[$folder]=yes
    quoted=${folder//\"/\"\"}
    mounts+=(--mount "type=bind,\"source=$quoted\",\"destination=$quoted\"")
done

exec srun --mpi=pmix --kill-on-bad-exit=0 --wait=20 \
    "$apptainer" exec "${mounts[@]}" --pwd "$here" "$image" \
    hcluster "$command" "${words[0]}" --output="$result" "${words[@]:1}"
