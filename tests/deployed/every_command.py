"""Runs every command of an installation, and reads a file through each optional library.

Start it with that installation's Python, in an empty folder. It needs no pytest, so that it can
also run in the image.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from hcluster_mpi import gallery, load

HCLUSTER = Path(sys.executable).with_name("hcluster")
tried = set()


def hcluster(command, *words, ranks=1):
    line = ["mpirun", "-n", str(ranks)] * (ranks > 1) + [HCLUSTER, command, *words, "--json"]
    print(*line, flush=True)
    done = subprocess.run(line, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    tried.add(command)
    return json.loads(done.stdout)


def circle(n):
    angles = np.linspace(0, 2 * np.pi, n, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def solve(command, *words):
    """The result on one rank, which that on two must equal."""
    results = []
    for ranks in (1, 2):
        name = f"{command}-{ranks}.h5"
        assert hcluster(command, *words, "-o", name, ranks=ranks)["ranks"] == ranks
        results.append(load(name))
    assert np.array_equal(results[0].labels, results[1].labels)
    return results[0]


def check_solvers():
    np.savetxt("plane.csv", gallery.plane(0), delimiter=",")
    assert solve("run", "plane.csv").betti == 3
    assert solve("example", "flat-torus").betti == 2
    holes = solve("holes", "plane.csv", "--angles")
    assert holes.angles.shape == (len(holes.points), 3)
    np.savetxt("circles.csv", np.vstack([circle(100), circle(100) + 3]), delimiter=",")
    assert solve("label-points", "circles.csv", "--clusters", "2").cluster_sizes == [100, 100]
    Path("flow.csv").write_text("from,to,value\na,b,1\nb,c,1\nc,d,1\nd,a,1\n")
    assert np.isclose(solve("flow", "--flow", "flow.csv").energy["harmonic"], 1)
    Path("paths.txt").write_text("0 1 2\n0 3 2\n0 1 0 1 2\n")
    assert solve("paths", "--paths", "paths.txt").path_labels.tolist() == [0, 1, 0]


def check_stored_results():
    assert hcluster("info", "run-2.h5")["betti"] == 3
    for command, result, file in [
        ("plot", "holes", "holes.png"),
        ("plot", "flow", "flow.html"),
        ("export", "paths", "paths.csv"),
    ]:
        hcluster(command, f"{result}-2.h5", "-o", file)
        assert Path(file).stat().st_size
    hcluster("figures", "-o", "figures")
    assert Path("figures/holes.png").stat().st_size


def write_rings():
    """Files with one loop each, from the libraries' own writers."""
    import ase.build
    import gpxpy.gpx
    import mrcfile
    import networkx
    import nibabel
    import pyarrow.parquet
    import tifffile

    volume = np.zeros((5, 6, 7), dtype=np.int8)
    volume[:, 2:4, 2:4] = 1  # a bore through the low values
    tifffile.imwrite("ring.tif", volume, compression="lzw", photometric="minisblack")
    nibabel.save(nibabel.Nifti1Image(volume, np.eye(4)), "ring.nii")
    mrcfile.new("ring.mrc", volume).close()
    x, y = circle(60).T
    pyarrow.parquet.write_table(pyarrow.table({"x": x, "y": y}), "ring.parquet")
    networkx.write_graphml(networkx.cycle_graph(5), "ring.graphml")
    gpx = gpxpy.gpx.GPX()
    gpx.waypoints = list(map(gpxpy.gpx.GPXWaypoint, x.tolist(), y.tolist()))
    Path("ring.gpx").write_text(gpx.to_xml())
    benzene = ase.build.molecule("C6H6", vacuum=6)
    for name in ("ring.pdb", "ring.vasp"):
        benzene.write(name, parallel=False)
    return sorted(map(str, Path().glob("ring.*")))


def check_formats():
    report = hcluster("doctor")
    assert report["install"] is None, report["install"]
    assert report["fast_paths"]["cgal"]["available"]
    for name in write_rings():
        assert hcluster("holes", name)["n_holes"] == 1


def commands():
    complaint = subprocess.run([HCLUSTER, "none"], capture_output=True, text=True).stderr
    return set(re.findall(r"[\w-]+", re.search(r"choose from (.*?)\)", complaint)[1]))


if __name__ == "__main__":
    check_formats()
    check_solvers()
    check_stored_results()
    assert tried == commands(), f"add a check of {commands() - tried}"
