# %% [markdown]
# # The rings and channels of a crystal
#
# *Which rings does this framework have, and how wide are the channels that run through it?*
#
# We build an idealised zeolite. Its layers are tiled by rings of 4, 6 and 12 atoms, and are
# stacked so that the rings line up. Neighbours are 3.1 Å apart, as silicon atoms are in a zeolite.
# With a structure of your own, start from `hc.read("framework.cif")`, which also reads the box.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hcluster_mpi as hc

BOND = 3.1  # Å
a = BOND * (3 + np.sqrt(3))
cell = np.array([[a, 0, 0], [a / 2, a * np.sqrt(3) / 2, 0], [0, 0, BOND]])
turn = np.radians(15 + 30 * np.arange(12))
ring = BOND / (2 * np.sin(np.pi / 12)) * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])

repeats = np.array([3, 3, 8])
atoms = ((np.indices(repeats).reshape(3, -1).T @ cell)[:, None] + ring).reshape(-1, 3)
atoms += np.random.default_rng(0).normal(0, 0.01, atoms.shape)  # thermal motion
box = repeats[:, None] * cell

# %% [markdown]
# ## Rings
#
# The scale is the radius of a ball around each atom. At 1.7 Å, only the balls of neighbours touch,
# so the complex is the network of bonds, and its shortest loops are the rings. A loop that never
# dies is no ring: it winds around the periodic box.

# %%
bonds = hc.find_holes(hc.from_points(atoms, scale=1.7, box=box))
is_ring = np.isfinite(bonds.death)
ring_sizes = pd.Series(np.rint(bonds.size[is_ring] / BOND).astype(int), name="atoms in the ring")
print(ring_sizes.value_counts().sort_index().to_frame("independent rings"))

# %% [markdown]
# These are the *independent* rings. A ring that is a sum of others is not counted again, so the
# eight large rings along one channel, which differ by the small rings of its wall, count once.
#
# ## Channels
#
# At 2.4 Å the rings of four are filled, and close the walls. The loops that remain go around the
# channels. Each dies when the balls fill its channel, so its death is the channel's radius,
# measured to the centres of the atoms.

# %%
result = hc.find_holes(hc.from_points(atoms, scale=2.4, box=box))
channels = pd.DataFrame({"atoms": np.rint(result.size / BOND).astype(int), "radius": result.death})
channels = channels[np.isfinite(result.death)]

figure, axes = plt.subplots(figsize=(7, 4.4), layout="constrained")
# Draw each channel once, at the periodic image that lies among the atoms.
fractions = (result.centre[channels.index] @ np.linalg.inv(box) + 0.15) % 1 - 0.15
for centre, radius in zip(fractions @ box, channels.radius, strict=True):
    axes.add_patch(plt.Circle(centre[:2], radius, color="C0" if radius > 4 else "C1", alpha=0.4))
    axes.annotate(f"{radius:.1f} Å", centre[:2], ha="center", va="center")
axes.plot(*atoms[:, :2].T, "k.")
axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
for shift in (np.indices((3, 3)).reshape(2, -1).T - 1) @ box[:2]:
    axes.plot(*(atoms + shift)[:, :2].T, ".", color="silver", zorder=0)  # the periodic images
axes.set(
    aspect="equal",
    xlabel="x (Å)",
    ylabel="y (Å)",
    title="Seen along z; grey atoms are periodic copies",
)
figure.savefig("channels.png", dpi=130)

print(channels.groupby("atoms").radius.agg(channels="size", radius="mean").round(2))

# %% [markdown]
# Regular rings of 6 and 12 atoms have the radii 3.10 Å and 5.99 Å. The box holds 18 narrow and
# 9 wide channels, and one of them is not listed: in a periodic box, the rim of the last channel
# is the sum of all the others.
#
# Take a box that is wider than the channels' rims are long. In a smaller one, loops that wind
# around the box are shorter than the rims, and are listed in their place. See
# [periodic boxes](../docs/geometry.md) and
# [molecules and crystals](../docs/formats.md).
