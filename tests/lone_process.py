"""Usage: lone_process.py CALL [LAUNCHER...]. Prints the ranks of a call, then of each child."""

import json
import shlex
import subprocess
import sys

import hcluster_mpi as hc

POINTS = [[0, 0], [0, 1], [1, 0], [9, 9], [9, 8]]
CALLS = {
    "function": lambda: hc.harmonic_clustering(hc.from_facets([[0, 1], [1, 2], [0, 2]])),
    "estimator": lambda: hc.HarmonicClustering(2).fit(POINTS).result_,
    "labels": lambda: hc.label_points(POINTS, 2),
}
CHILD = "from hcluster_mpi.runtime.parallel import world; world().rank or print(world().size)"

if __name__ == "__main__":
    ranks = [CALLS[sys.argv[1]]().ranks]
    for launcher in sys.argv[2:]:
        command = [*shlex.split(launcher), sys.executable, "-c", CHILD]
        ranks.append(int(subprocess.check_output(command)))
    print(json.dumps(ranks))
