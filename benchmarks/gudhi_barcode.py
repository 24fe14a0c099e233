"""GUDHI's barcode of points or voxels, timed: ``python -m benchmarks.gudhi_barcode FILE.npy``."""

import json
import sys
import time

import gudhi
import numpy as np

from hcluster_mpi.geometry._neighbours import spatial_order
from hcluster_mpi.runtime.memory import peak_memory_mb

array = np.load(sys.argv[1])
began = time.perf_counter()
if array.dtype == bool:
    filtration = gudhi.CubicalComplex(top_dimensional_cells=np.where(array, 0.0, 1.0))
else:  # it is twice as fast on points in this order
    filtration = gudhi.AlphaComplex(points=array[spatial_order(array)]).create_simplex_tree()
filtration.compute_persistence(homology_coeff_field=2)
print(json.dumps({"seconds": time.perf_counter() - began, "memory": peak_memory_mb()}))
