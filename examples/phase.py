# %% [markdown]
# # The phase of a noisy oscillation
#
# *My signal oscillates, but its period drifts and it is noisy. Where in its cycle is it at each
# moment?*
#
# We make a signal whose true phase we know. Its speed wanders, and its wave is no sine.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import gaussian_filter1d

import hcluster_mpi as hc

random = np.random.default_rng(0)
speed = 2 * np.pi / 50 * np.exp(2 * gaussian_filter1d(random.normal(size=1200), 40))
phase = np.cumsum(speed)
signal = np.cos(phase) + 0.3 * np.sin(2 * phase) + random.normal(0, 0.25, len(phase))

# %% [markdown]
# Each window of 31 samples is a point in 31 dimensions. Windows at the same phase look alike, so
# the points lie around a loop. With `angles=True`, each point gets its angle around that loop.

# %%
windows = sliding_window_view(signal, 31)
result = hc.find_holes(hc.from_points(windows), angles=True)
print(result)

# %% [markdown]
# The data fix neither where an angle starts nor which way it turns. We make it rise with time,
# and shift it to start where the true phase does.

# %%
middle = slice(15, -15)  # the sample at the middle of each window
angle = np.unwrap(result.angles[:, 0])
angle *= np.sign(angle[-1] - angle[0])
angle += np.angle(np.mean(np.exp(1j * (phase[middle] - angle))))
error = np.degrees(np.angle(np.exp(1j * (angle - phase[middle]))))

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.4), width_ratios=[2.4, 1])
found, true = angle % (2 * np.pi), phase[middle] % (2 * np.pi)
dots = left.scatter(range(300), signal[middle][:300], c=found[:300], s=14, cmap="hsv")
left.set(xlabel="sample", ylabel="signal")
figure.colorbar(dots, label="phase found (radians)")
right.plot(true, found, "k.", markersize=2)
right.set(xlabel="true phase", ylabel="phase found", aspect="equal")
figure.tight_layout()
figure.savefig("phase.png", dpi=130)

table = {
    "cycles found": np.ptp(angle) / (2 * np.pi),
    "true cycles": np.ptp(phase[middle]) / (2 * np.pi),
    "median error (degrees)": np.median(abs(error)),
}
print(pd.Series(table).round(1).to_string())

# %% [markdown]
# The angle comes from the shape of the loop and not from time, so it may run a little ahead in one
# part of the cycle and behind in another. It does not drift.
#
# The same works for any measurements that go around a cycle, such as the firing rates of neurons
# or the genes of dividing cells: give a row for each moment or cell. `hc.angles_at(result, rows)`
# gives the angles of new rows. From the shell, this is `hcluster holes windows.csv --angles`.
# See [angles](../docs/angles.md).
