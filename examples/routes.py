# %% [markdown]
# # Routes around an island
#
# *I have the tracks of ships that cross a strait with two islands. Which routes do they take, and
# how many ships take each?*
#
# The sea is a cloud of points with the islands left out. Ninety ships sail from west to east:
# north of both islands, between them, or south of both. Each wanders, and each reports its
# position a different number of times.

# %%
import numpy as np
import pandas as pd

import hcluster_mpi as hc

random = np.random.default_rng(0)
islands = np.array([[50, 42], [50, 18]])  # km
sea = random.uniform(0, [100, 60], (4000, 2))
sea = sea[np.linalg.norm(sea[:, None] - islands, axis=2).min(axis=1) > 7]

crossings = {"north": 55, "between": 30, "south": 5}  # y when a ship passes the islands
routes = random.permutation(["north"] * 45 + ["between"] * 30 + ["south"] * 15)


def sail(route):
    x = np.linspace(2, 98, random.integers(25, 60))
    start, end = random.normal(30, 2, 2)
    west, east = crossings[route] + random.normal(0, 1, 2)
    y = np.interp(x, [2, 38, 62, 98], [start, west, east, end])
    return np.column_stack([x, y + random.normal(0, 0.7, len(x))])


tracks = [sail(route) for route in routes]

# %% [markdown]
# `cluster_paths` moves each position to the nearest point of the sea, and sums the harmonic
# embedding along each track. Between the same two ports, that sum depends only on how the track
# passes the holes, and not on its wiggles or its speed. It finds the number of routes itself.

# %%
result = hc.cluster_paths(sea, tracks)
print(result)
hc.plot(result, "routes.png")

# %% [markdown]
# Two routes that pass an island on opposite sides differ by one whole turn around it. Each cluster
# holds the ships of just one route.

# %%
table = pd.crosstab(routes, result.path_labels, rownames=["true route"], colnames=["cluster"])
print(table)

# %% [markdown]
# From the shell, this is `hcluster paths sea.csv --paths tracks.csv`, with the columns `track,x,y`.
# Without a sea, the tracks' own positions make the complex. See [paths](../docs/paths.md).
