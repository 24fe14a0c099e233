"""``hcluster run`` and ``hcluster example``."""

from argparse import Namespace
from collections.abc import Mapping

from .. import gallery
from ..clustering.lines.labelling import Rule
from ..clustering.lines.method import Method
from ..clustering.lines.projective import ON_LINE
from ..complexes.base import Complex
from ..hodge.solver import Solver
from ..io.overwriting import is_result
from ..io.result_file import load
from ..results.clustering import Clustering
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.input_files import InputFile, note
from ..runtime.parallel import Comm, from_root, on_root
from ..workflows.job import Output, start_job
from ..workflows.run import cluster, harmonic_clustering
from ..workflows.spectral import spectral_clustering
from .common import degree_of, load_complex, start
from .output import deliver, result_path
from .solving import solving

# Options with their defaults, by what they act on.
_SOLVE_OPTIONS = {
    **dict.fromkeys(["degree", "scale", "weights", "format", "columns", "box", "solid"]),
    **dict.fromkeys(["metric", "complex", "presolve"], "auto"),
    **{"eigenvectors": 0, "weld": False, "resume": False},
}
_LINE_OPTIONS = {"on_line": ON_LINE, "off_line": None, "assign_all": False}


def main(options: Namespace) -> None:
    with all_or_none(start(Clustering, options)) as comm:
        result = _result(comm, options)
    if result is not None:
        deliver(result, options)


def _result(comm: Comm, options: Namespace) -> Clustering | None:
    if (options.method == "spectral") != (options.clusters is not None):
        raise InputError(
            "--method spectral and --clusters K go together: give both, or neither, since the "
            "other methods find the number of clusters themselves"
        )
    if options.method == "spectral":
        return _spectral(comm, options)
    if options.command == "run" and from_root(comm, lambda: is_result(options.input)):
        return _cluster_stored_result(comm, options)
    default = gallery.EXAMPLES[options.name].degree if options.command == "example" else 1

    def read() -> Complex:
        note(InputFile.at(options.lines) if options.lines else None)
        return load_complex(options)

    return harmonic_clustering(
        read,
        degree_of(options, default),
        method=from_root(comm, lambda: _method(options)),
        resume=options.resume,
        **_rule(options),
        **solving(comm, options),
    )


def _spectral(comm: Comm, options: Namespace) -> Clustering:
    unused = _LINE_OPTIONS | {"resume": False}
    unused |= {"degree": None} if options.degree else {}
    _refuse_options(options, unused, "in graph spectral clustering")
    return spectral_clustering(
        lambda: load_complex(options), options.clusters, **solving(comm, options)
    )


def _cluster_stored_result(comm: Comm, options: Namespace) -> Clustering:
    _refuse_options(
        options, _SOLVE_OPTIONS, "on a result, which is clustered again without solving"
    )
    output = Output(result_path(options), options.force, everywhere=False)
    with start_job(comm, output, solver=Solver(options=options.petsc)) as job:
        stored = job.read_with(lambda: load(options.input), "reading the result")
        with job.stage("cluster", "finding the lines"):
            new = on_root(
                job.comm, lambda: cluster(stored.value, _method(options), **_rule(options))
            )
        return job.finish(new)


def _refuse_options(options: Namespace, defaults: Mapping[str, object], where: str) -> None:
    for name, default in defaults.items():
        if getattr(options, name) != default:
            raise InputError(f"--{name.replace('_', '-')} has no meaning {where}; drop it")


def _method(options: Namespace) -> Method | str:
    if options.lines is None:
        return str(options.method)
    from ..io.lines_file import read_lines

    return read_lines(options.lines)


def _rule(options: Namespace) -> Rule:
    return Rule(on_line=options.on_line, off_line=options.off_line, assign_all=options.assign_all)
