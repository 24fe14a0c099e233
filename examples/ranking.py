# %% [markdown]
# # A ranking from matches
#
# *Not all teams have played each other. Which is the strongest, and how far can I trust any
# ranking at all?*
#
# Twelve teams have a hidden strength, and two thirds of the pairs have met. The margin of a match
# is the difference in strength, with some luck. We also plant a cycle that no ranking can explain:
# Cedar beats Fir, Fir beats Larch and Larch beats Cedar, each by 6 more than it should.

# %%
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hcluster_mpi as hc

teams = ["Ash", "Beech", "Cedar", "Elm", "Fir", "Hazel"]
teams += ["Larch", "Maple", "Oak", "Pine", "Rowan", "Yew"]
random = np.random.default_rng(0)
strength = pd.Series(random.permutation(np.linspace(-5.5, 5.5, 12)), index=teams)
upsets = {("Fir", "Cedar"): 6, ("Larch", "Fir"): 6, ("Cedar", "Larch"): 6}

pairs = [pair for pair in combinations(teams, 2) if random.random() < 2 / 3]
pairs = [pair for pair in pairs if pair not in upsets and pair[::-1] not in upsets] + list(upsets)
matches = [
    (a, b, strength[b] - strength[a] + upsets.get((a, b), 0) + random.normal(0, 0.5))
    for a, b in pairs
]

# %% [markdown]
# A row `(a, b, margin)` says by how much b beat a. That is a flow from a to b. With `None` for the
# complex, the matches themselves are its edges, and any three teams that all met are a triangle.
# `decompose_flow` splits the flow into three parts:
#
# - The **gradient** is what a rating explains. That rating is the `potential`.
# - The **curl** goes around triangles: three teams that beat each other in turn.
# - The **harmonic** part goes around longer cycles, which no triangles fill.

# %%
result = hc.decompose_flow(None, matches)
print(pd.Series(result.energy, name="share of the margins").round(3).to_frame())

# %% [markdown]
# The gradient has most of the energy, so a ranking is a fair summary. The matches with the largest
# curl are those that contradict it, and they are the three that we planted.

# %%
names = np.array(result.vertex_names)
rating = pd.Series(result.potential, index=names[result.faces[:, 0]]).sort_values(ascending=False)
curl = pd.Series(abs(result.curl), index=[" – ".join(pair) for pair in names[result.simplices]])

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
left.barh(rating.index, rating, label="rating")
left.plot(strength[rating.index], rating.index, "ko", label="true strength")
left.set(title="The ranking", xlabel="potential")
left.legend()
right.barh(curl.nlargest(8).index, curl.nlargest(8), color="C1")
right.set(title="The matches that contradict it", xlabel="size of the curl")
left.invert_yaxis()
right.invert_yaxis()
figure.savefig("ranking.png", dpi=130)

print(pd.DataFrame({"rating": rating, "true strength": strength[rating.index]}).round(1))

# %% [markdown]
# From the shell, this is `hcluster flow --flow matches.csv`, with the columns `from,to,value`.
# See [flows](../docs/flow.md).
