# %% [markdown]
# # A job on SLURM
#
# *My data are too large for my laptop. How do I find their holes on the cluster, and look at the
# result afterwards?*
#
# A job reads one file and writes one file. Ours is a sheet with twelve round holes, small enough
# to try anywhere. Start this script in a folder that the compute nodes can see.

# %%
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import hcluster_mpi as hc

centres = np.indices((4, 3)).reshape(2, -1).T + 0.5
radii = np.linspace(0.35, 0.2, 12)
points = np.random.default_rng(0).uniform(0, [4, 3], (20_000, 2))
distance, nearest = KDTree(centres).query(points)
np.save("sheet.npy", points[distance > radii[nearest]])

# %% [markdown]
# The job script asks for two ranks, and `srun` starts hcluster on each. For real work, raise
# `--ntasks` and `--time`, and add your site's account and partition. Where there is no `sbatch`,
# or if you set the variable `WITHOUT_SLURM`, the same command runs here in one process.

# %%
has_slurm = shutil.which("sbatch") and "WITHOUT_SLURM" not in os.environ
hcluster = f"{shlex.quote(sys.executable)} -m hcluster_mpi"  # the same as the command hcluster
launcher = "srun --mpi=pmix" if has_slurm else ""  # pmi2 for MPICH

Path("holes.sbatch").write_text(f"""#!/bin/bash
#SBATCH --ntasks=2
#SBATCH --time=00:10:00
#SBATCH --output=hcluster-%j.out
{launcher} {hcluster} holes sheet.npy --quiet -o sheet.h5 > summary.txt
""")

submit = ["sbatch", "--wait"] if has_slurm else ["bash"]
subprocess.run([*submit, "holes.sbatch"], env=os.environ | {"OMP_NUM_THREADS": "1"}, check=True)

# %% [markdown]
# Loading and drawing a result need no MPI, so they can run on the login node or on your laptop.
# The cycles and the labels are the same on any number of ranks. A round hole dies when the scale
# reaches its radius.

# %%
result = hc.load("sheet.h5")
hc.plot(result, "sheet.png", view="clusters")

table = pd.DataFrame(result.centre, columns=["x", "y"]).assign(death=result.death)
table["true radius"] = radii[KDTree(centres).query(result.centre)[1]]
print(f"{result.n_holes} holes, found by {result.ranks} rank(s)")
print(table.round(2))

# %% [markdown]
# [Running on a cluster](../docs/clusters.md) has job scripts that resume from a checkpoint when
# their time is up, that sweep over scales, and that use a container.
