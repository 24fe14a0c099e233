"""`hcluster doctor`: what is installed, and how to mend what is missing or mismatched.

Only the standard library is imported here. The parts under examination load in child processes.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from .._version import __version__
from ..geometry import has_cgal
from ..results.facts import Facts
from ..runtime.errors import InputError
from ..runtime.extras import FORMAT_LIBRARIES, PICTURE_LIBRARIES, install_line
from ..runtime.launcher import check_launch, is_launched, launched_rank
from .doctor_probe import ask_about, ask_about_each
from .doctor_text import PACKAGES, lines, pip_name

_OPTIONAL = (*FORMAT_LIBRARIES, *PICTURE_LIBRARIES)
_STACK = {"mpi": "MPI", "petsc": "PETSc", "slepc": "SLEPc"}
_REINSTALL = (
    "Activate the conda environment, or load the modules, that it was installed with. Otherwise "
    "remove .venv and run `make install`, or create the conda environment of environment.yml. "
    "Do not ask pip for PETSc, which it would compile for half an hour."
)


def doctor(as_json: bool) -> int:
    """Examine the installation and print a report, once however many ranks run.

    Parameters
    ----------
    as_json : bool
        Print one JSON object instead of text.

    Returns
    -------
    int
        The exit status: 1 if there is a problem, else 0. Warnings do not count.
    """
    # Under a launcher every rank must join in, or the others would wait in MPI_Init.
    world = ask_about("world") if is_launched() else None
    if launched_rank() > 0:
        return 0  # a failure here would have the launcher kill rank 0 before it has printed
    parts = ask_about_each([*PACKAGES, *_OPTIONAL, *_STACK, "blas"])
    problems = list(_stack_problems(parts))
    warnings = list(_stack_warnings(parts))
    launch = {"mpirun": shutil.which("mpirun") or shutil.which("mpiexec"), "ranks": None}
    if not problems:
        if world is None and launch["mpirun"] is None:
            warnings.append("No mpirun is on PATH. Load the MPI's module, or launch with srun.")
        problems += _launch_problems(launch, world, parts["mpi"])
    if not is_launched() and _root_is_refused(parts["mpi"]):
        warnings.append("Open MPI refuses root. As root, use `mpirun --allow-run-as-root`.")
    stack = {part: facts for part, facts in parts.items() if part not in _OPTIONAL}
    report = {"hcluster": __version__, "python": sys.executable, **stack, "launch": launch}
    report |= _abilities(parts) | {"problems": problems, "warnings": warnings}
    print(json.dumps(report) if as_json else "\n".join(lines(report)), flush=True)
    return 1 if problems else 0


def _abilities(parts: Facts) -> Facts:
    """What an installation may lack and still give right answers."""

    def libraries(uses: dict[str, str]) -> Facts:
        return {
            name: {"for": use, "available": "error" not in parts[name], **parts[name]}
            for name, use in uses.items()
        }

    factorisations = parts["petsc"].get("factorisations", [])
    fast_paths = {
        "cgal": (
            "alpha complexes on all ranks, with CGAL",
            has_cgal(),
            "GUDHI triangulates on rank 0. Install CGAL's headers, and then hcluster again",
        ),
        "cholmod": (
            "factorisations on one rank, with CHOLMOD",
            "CHOLMOD" in factorisations,
            "that needs a PETSc built with SuiteSparse",
        ),
        "mumps": (
            "factorisations across ranks, with MUMPS",
            "MUMPS" in factorisations,
            "that needs a PETSc built with MUMPS",
        ),
    }
    lacking = [name for name in _OPTIONAL if "error" in parts[name]]
    return {
        "fast_paths": {
            name: dict(zip(("for", "available", "otherwise"), row, strict=True))
            for name, row in fast_paths.items()
        },
        "formats": libraries(FORMAT_LIBRARIES),
        "pictures": libraries(PICTURE_LIBRARIES),
        "install": install_line(lacking, parts["numpy"].get("version")) if lacking else None,
    }


def _stack_problems(parts: Facts) -> Iterator[str]:
    mpi, petsc, slepc = (parts[part] for part in _STACK)
    for part in (*PACKAGES, *_STACK):
        error = parts[part].get("error")
        if error is None or (part == "slepc" and "error" in petsc):
            continue
        if any(sign in error for sign in ("dtype size changed", "multiarray failed")):
            remedy = f"It was built for numpy 1: run `{install_line(['numpy<2'], None)}`."
        elif part in PACKAGES:
            remedy = f"Run `{install_line([pip_name(part)], parts['numpy'].get('version'))}`."
        else:
            remedy = _REINSTALL
        yield f"{_STACK.get(part, part)} does not load ({error}). {remedy}"
    if "error" in petsc:
        return
    if petsc["scalar"] != "float64":
        yield (
            f"PETSc is built for {petsc['scalar']} scalars, and hcluster needs real doubles. "
            "Load a real build, remove .venv and run `make install`."
        )
    if "error" not in slepc and petsc["version"].split(".")[:2] != slepc["version"].split(".")[:2]:
        yield (
            f"PETSc {petsc['version']} and SLEPc {slepc['version']} are of different releases. "
            "Install a SLEPc and slepc4py whose first two numbers are PETSc's."
        )
    if mpi.get("library") and petsc["mpi_library"] not in (None, mpi["library"]):
        yield (
            f"mpi4py and PETSc use different MPIs: {mpi['library']} and {petsc['mpi_library']}. "
            f"With the mpicc of PETSc's MPI first on PATH, run `{sys.executable} -m pip install "
            "--force-reinstall --no-cache-dir --no-binary mpi4py mpi4py`."
        )


def _stack_warnings(parts: Facts) -> Iterator[str]:
    for name in _OPTIONAL:
        error = parts[name].get("error")
        if error and error != f"ModuleNotFoundError: No module named {name!r}":
            yield f"{name} is installed, but does not load ({error})."
    if parts["blas"].get("name") == "reference":
        yield (
            "PETSc uses the reference BLAS, which slows factorisations. On Debian or Ubuntu, "
            "install libopenblas0-serial; elsewhere, use a PETSc linked to OpenBLAS or MKL."
        )


def _root_is_refused(mpi: Facts) -> bool:
    allowed = os.environ.get("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM") == "1"
    return mpi.get("name") == "Open MPI" and os.geteuid() == 0 and not allowed


def _launch_problems(launch: Facts, world: Facts | None, mpi: Facts) -> Iterator[str]:
    """Judge the launch that we are part of, or else try one; note the ranks that joined."""
    mpirun = launch["mpirun"] if world is None else None
    if world is None:
        world = ask_about("world", [mpirun, "-n", "2"] if mpirun else [])
    launch["ranks"] = world.get("mpi")
    remedy = f"Use the mpirun of {mpi['name']} {mpi['version']}{_own_launcher(mpi)}."
    if "error" in world:
        yield f"MPI does not start under {mpirun or 'this launch'} ({world['error']}). {remedy}"
    elif mpirun and world["mpi"] == 1:
        yield f"{mpirun} belongs to another MPI: -n 2 starts 2 separate copies. {remedy}"
    elif world["petsc"] != world["mpi"]:
        yield (
            f"mpi4py sees {world['mpi']} ranks and PETSc {world['petsc']}. "
            f"Use a PETSc that is built with {mpi['name']}."
        )
    else:
        try:
            check_launch(world["mpi"])
        except InputError as error:
            yield f"{error} Here that is {mpi['name']} {mpi['version']}{_own_launcher(mpi)}."


def _own_launcher(mpi: Facts) -> str:
    """Suggest the mpirun that is installed beside the MPI library."""
    debian_name = "mpirun." + mpi["name"].replace(" ", "").lower()
    for prefix in Path(mpi["library"] or "/").parents[:3]:
        for name in (debian_name, "mpirun"):
            if (prefix / "bin" / name).exists():
                return f", probably {prefix / 'bin' / name}"
    return ""
