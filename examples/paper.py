# %% [markdown]
# # The paper's six experiments
#
# *Does harmonic clustering give what Ebli and Spreemann report?*
#
# `hcluster_mpi.gallery` draws a fresh sample of each shape in their paper, and builds the complex
# that they used. `harmonic_clustering` is their method. Each picture shows the clusters on the
# left. On the right is the harmonic embedding ψ, in which the cells around one hole fall on one
# line. Grey cells lie on no line, and stay unclustered.

# %%
import pandas as pd

import hcluster_mpi as hc
from hcluster_mpi import gallery

results = {}


def experiment(name):
    complex, degree = gallery.example(name)
    results[name] = hc.harmonic_clustering(complex, degree)
    hc.plot(results[name], f"{name}.png")


# %% [markdown]
# A sphere with a circle on each side has two loops, and each circle becomes a cluster.

# %%
experiment("wedge")

# %% [markdown]
# In a chain, the sphere touches only one of the circles, and joins that circle's cluster.

# %%
experiment("chain")

# %% [markdown]
# A square with three disks cut out has a cluster of edges around each of them.

# %%
experiment("plane")

# %% [markdown]
# The two loops of a torus cross, so its clusters are two directions and not two regions.

# %%
experiment("torus")

# %% [markdown]
# The edges of a regular flat torus point in three directions, so its two loops give three clusters.

# %%
experiment("flat-torus")

# %% [markdown]
# In degree 2 the cells are triangles, and the holes are the voids of two touching spheres.

# %%
experiment("spheres")

# %% [markdown]
# The Betti numbers and the numbers of clusters are those of the paper.

# %%
rows = {
    name: [it.degree, it.betti, len(it.cluster_sizes), it.n_simplices, it.unclustered]
    for name, it in results.items()
}
print(pd.DataFrame(rows, index=["degree", "holes", "clusters", "cells", "unclustered"]).T)

# %% [markdown]
# From the shell, this is `hcluster example wedge -o wedge.png`, and so on.
# [The method](../docs/method.md) sets these figures beside the paper's.
