"""The report of `hcluster doctor`, as text."""

from collections.abc import Iterator

from ..results.facts import Facts

PACKAGES = ("numpy", "scipy", "sklearn", "h5py", "gudhi", "meshio", "PIL")
_NAMES = {"sklearn": "scikit-learn", "PIL": "pillow"}
_STACK_ROWS = [
    ("MPI", "mpi", "{name} {version}, mpi4py {mpi4py} ({library})"),
    ("PETSc", "petsc", "{version}, {index_bits}-bit indices, {scalar} scalars"),
    ("SLEPc", "slepc", "{version}"),
    ("Factorisations", "petsc", "{factorisations}"),
    ("Multigrid", "petsc", "{preconditioners}"),
    ("BLAS", "blas", "{name} ({library})"),
    *((_NAMES.get(name, name), name, "{version}") for name in PACKAGES),
    ("mpirun", "launch", "{mpirun}"),
    ("Ranks joined", "launch", "{ranks}"),
]


def pip_name(module: str) -> str:
    return _NAMES.get(module, module)


def lines(report: Facts) -> Iterator[str]:
    yield f"{'hcluster':16}{report['hcluster']} ({report['python']})"
    for title, part, template in _STACK_ROWS:
        facts = {
            key: ", ".join(value) if isinstance(value, list) else value or "none"
            for key, value in report[part].items()
        }
        yield f"{title:16}{'unavailable' if 'error' in facts else template.format(**facts)}"
    yield "\nFast paths"
    for path in report["fast_paths"].values():
        otherwise = "" if path["available"] else f"; {path['otherwise']}"
        yield _row(path["available"], f"{path['for']}{otherwise}")
    yield "\nFormats"
    yield _row(True, "text tables, XYZ, meshes, NPY, HDF5, MAT, h5ad, PNG, JPEG, GIF")
    yield from _libraries(report["formats"])
    yield "\nPictures"
    yield from _libraries(report["pictures"])
    if report["install"]:
        yield f"\nTo add the libraries that are missing, run `{report['install']}`."
    yield from (f"\nWarning: {warning}" for warning in report["warnings"])
    yield from (f"\nProblem: {problem}" for problem in report["problems"])
    if not report["problems"]:
        yield "\nNo problem found."


def _libraries(libraries: Facts) -> Iterator[str]:
    for name, it in libraries.items():
        source = f"{name} {it['version']}" if it["available"] else f"needs {name}"
        yield _row(it["available"], f"{it['for']} ({source})")


def _row(is_available: bool, text: str) -> str:
    return f"  {'yes' if is_available else 'no':5}{text}"
