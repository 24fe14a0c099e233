# %% [markdown]
# # The handles of a scanned part
#
# *A scanner gave me points on the surface of a bracket. How many bores go through it, where are
# they, and how wide?*
#
# The bracket here is a rounded plate with three bores. We keep the random points that fall within
# 0.15 mm of its surface, as a noisy scan would. With a scan of your own, start from
# `hc.read("scan.ply")` instead.

# %%
import numpy as np
import pandas as pd

import hcluster_mpi as hc

bores = pd.DataFrame({"x": [-24.0, 0.0, 24.0], "diameter": [10.0, 16.0, 12.0]})  # in mm

x, y, z = np.random.default_rng(0).uniform([-41, -17, -5], [41, 17, 5], (250_000, 3)).T
outline = np.hypot(x - x.clip(-24, 24), y) - 16
drilled = np.max([bore.diameter / 2 - np.hypot(x - bore.x, y) for bore in bores.itertuples()], 0)
to_surface = np.hypot((np.maximum(outline, drilled) + 3).clip(0), (abs(z) - 1).clip(0)) - 3
scan = np.column_stack([x, y, z])[abs(to_surface) < 0.15]

# %% [markdown]
# `find_holes` chooses a scale at which the points join into a surface, and finds a short loop
# around each hole of that surface.

# %%
result = hc.find_holes(scan)
print(result)
hc.plot(result, "handles.png", view="clusters")

# %% [markdown]
# A closed surface has two loops for each handle: one runs around the bore, and the other around
# the material beside it. So six loops mean three handles. The loops around the bores are those
# that lie flat in the plate, and their length gives the diameter.

# %%
loops = [result.points[result.simplices[result.cycles[i][0]]] for i in range(result.n_holes)]
is_flat = np.array([np.ptp(loop[..., 2]) < 6 for loop in loops])  # the plate is 8 mm thick

found = pd.DataFrame({"x": result.centre[is_flat, 0], "diameter": result.size[is_flat] / np.pi})
found = found.sort_values("x", ignore_index=True)
print(pd.concat({"found": found, "drawing": bores}, axis=1).round(1))

# %% [markdown]
# From the shell, this is `hcluster holes scan.ply -o handles.html`, which gives a picture that
# you can turn. [Holes](../docs/holes.md) explains the table, and [meshes](../docs/meshes.md) lists
# the file formats.
