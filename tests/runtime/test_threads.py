"""In processes of their own, so that the threads also race to load and start the libraries."""

from launch import python

JOBS = """
import io, sys
from concurrent.futures import ThreadPoolExecutor
import hcluster_mpi as hc

def job(number, comm=None):
    from hcluster_mpi import gallery
    options = ["-ksp_type cg -pc_type jacobi", f"-typo_{number}"][number % 2]
    solver = hc.Solver("off" if number % 4 == 3 else "auto", options)
    name = ["plane", "spheres", "flat-torus"][number % 3]
    result = hc.harmonic_clustering(*gallery.example(name), solver=solver, comm=comm)
    typos = [text for text in result.warnings if "-typo" in text]
    assert [f"-typo_{number};" in text for text in typos] == [True] * (number % 2)
    return result.betti, result.labels.tolist(), result.diagnostics.get("solver")
"""


def test_threads_get_the_answers_of_calls_in_a_row():
    script = """
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(6) as pool:
    together = list(pool.map(job, range(24)))
assert together == list(map(job, range(24)))
"""
    done = python("-c", JOBS + script)
    assert done.returncode == 0, done.stderr


def test_threads_that_ranks_start_in_other_orders_do_not_deadlock():
    script = """
from mpi4py import MPI
comms = [MPI.COMM_WORLD.Dup() for _ in range(4)]
order = [0, 1, 2, 3][:: -1 if MPI.COMM_WORLD.rank else 1]
with ThreadPoolExecutor(4) as pool:
    together = dict(zip(order, pool.map(lambda number: job(number, comms[number]), order)))
assert together == {number: job(number) for number in range(4)}
"""
    done = python("-c", JOBS + script, ranks=2)
    assert done.returncode == 0, done.stderr
