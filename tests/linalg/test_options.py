import numpy as np
import pytest

from hcluster_mpi import Solver, from_points, gallery, harmonic_clustering

pytestmark = pytest.mark.collective
PLANE = from_points(gallery.plane(0), 0.1)


def unused(result):
    return [text for text in result.warnings if "no solver used" in text]


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("-ksp_typo cg", "option -ksp_typo;"),
        (
            "-ksp_type cg -pc_type jacobi -pc_gamg_threshold -1 -x",
            "options -pc_gamg_threshold, -x;",
        ),
        ("-eps_tol 1e-3 -st_ksp_rtoll 1e-3", "option -st_ksp_rtoll;"),
    ],
)
def test_unused_options_are_named(options, named):
    (warning,) = unused(harmonic_clustering(PLANE, solver=Solver(options=options)))
    assert named in warning


@pytest.mark.parametrize(
    "options", ["-eps_nev 6", "-eps_nev 6 -eps_ncv 20", "-eps_ncv 9", "-eps_nev 6 -eps_ncv 3"]
)
@pytest.mark.parametrize(("presolve", "eigenvectors"), [("auto", 0), ("on", 0), ("auto", 2)])
def test_the_eigensolver_takes_other_dimensions(options, presolve, eigenvectors):
    plain = harmonic_clustering(PLANE, solver=Solver(eigenvectors=eigenvectors))
    if "ncv 3" in options and eigenvectors:
        options = "-eps_nev 1"  # fewer than are needed
    tuned = harmonic_clustering(PLANE, solver=Solver(presolve, options, eigenvectors))
    assert np.array_equal(tuned.labels, plain.labels)
    assert not eigenvectors or np.allclose(tuned.eigenvalues, plain.eigenvalues)
    assert presolve == "on" or not unused(tuned)


def test_more_eigenpairs_than_a_complex_has():
    assert harmonic_clustering(gallery.flat_torus(), solver=Solver("off", "-eps_nev 99")).betti == 2


def test_the_environment_reaches_the_solver_and_the_command_wins(monkeypatch, shared_folder, comm):
    def solver_with(options=""):
        result = harmonic_clustering(PLANE, solver=Solver(options=options))
        return result.diagnostics["solver"], unused(result)

    monkeypatch.setenv("PETSC_OPTIONS", "-ksp_type bcgs -pc_type jacobi")
    assert solver_with() == ("bcgs with jacobi", [])
    assert solver_with("-ksp_type minres") == ("minres with jacobi", [])
    if comm.rank == 0:
        (shared_folder / "options").write_text("# of the solver\n-ksp_type cr  # not -typo\n")
    comm.Barrier()
    assert solver_with(["-options_file", str(shared_folder / "options")]) == ("cr with jacobi", [])
    monkeypatch.setenv("PETSC_OPTIONS", "-ksp_typo cg")
    name, (warning,) = solver_with()
    assert "-ksp_typo" in warning
    assert "bcgs" not in name


def test_a_factorisation_can_be_watched(shared_folder, comm):
    options = [
        "-ksp_type",
        "preonly",
        "-pc_type",
        "cholesky",
        "-ksp_view",
        f":{shared_folder}/view",
    ]
    harmonic_clustering(PLANE, solver=Solver(options=options[4:] if comm.size > 1 else options))
    assert "KSP Object" in (shared_folder / "view").read_text()


@pytest.mark.parametrize("options", ["-eps_ncv 8", "-ksp_type bcgs -pc_type jacobi"])
def test_the_environment_of_rank_0_counts_on_all_ranks(options, monkeypatch, comm):
    """Open MPI does not hand the variable on to other hosts."""
    expected = harmonic_clustering(PLANE, solver=Solver(options=options))
    if comm.rank == 0:
        monkeypatch.setenv("PETSC_OPTIONS", options)
    result = harmonic_clustering(PLANE)
    assert result.presolve == expected.presolve
    assert result.diagnostics["solver"] == expected.diagnostics["solver"]
    assert np.array_equal(result.labels, expected.labels)
