# %% [markdown]
# # The pores of a rock
#
# *I have a CT scan of a rock. How many closed pores does it hold, where are they, and how large?*
#
# Our rock is a block of 40 × 40 × 40 voxels, each 5 µm wide, with six round pores. As in a real
# scan, the mineral is bright, the edges are blurred, and there is noise. With a scan of your own,
# start from `hc.read("scan.tif")`.

# %%
import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

import hcluster_mpi as hc

VOXEL = 5.0  # µm
pores = pd.DataFrame(
    [
        [60, 60, 60, 40],
        [140, 135, 65, 34],
        [65, 140, 140, 30],
        [145, 55, 140, 26],
        [150, 150, 155, 22],
        [50, 150, 50, 18],
    ],
    columns=["x", "y", "z", "radius"],
)

places = (np.moveaxis(np.indices((40, 40, 40)), 0, -1) + 0.5) * VOXEL
is_mineral = np.all([np.linalg.norm(places - p[:3], axis=-1) > p[3] for p in pores.to_numpy()], 0)
scan = gaussian_filter(50 + 150.0 * is_mineral, 0.7)
scan += np.random.default_rng(0).normal(0, 5, scan.shape)

# %% [markdown]
# A closed pore is a void of the mineral, which is a hole of degree 2. `solid="high"` says that the
# bright voxels are the object. We cut halfway between the grey of the pores and that of the
# mineral; without `scale`, hcluster chooses a level.

# %%
rock = hc.from_image(scan, solid="high", scale=125, spacing=[VOXEL] * 3)
result = hc.find_holes(rock, degree=2)
print(result)
hc.plot(result, "pores.png", view="clusters")

# %% [markdown]
# Births and deaths are grey levels, and run downwards because the object is bright.
# The `size` of a void is the area of its wall. A wall of voxels is a staircase, which for a ball
# of radius r has the area 6πr² and not 4πr². That gives each pore's radius.

# %%
found = pd.DataFrame(result.centre, columns=["x", "y", "z"])
found["radius"] = np.sqrt(result.size / (6 * np.pi))
found = found.sort_values("radius", ascending=False, ignore_index=True)
print(pd.concat({"found": found, "true": pores}, axis=1).round(1))

# %% [markdown]
# From the shell, this is `hcluster holes scan.tif --solid high --scale 125 -p 2`. A pore that is
# open to the outside is no void; the channels through a rock are its loops, of degree 1.
# See [images and voxels](../docs/complexes.md).
