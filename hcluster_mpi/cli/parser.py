"""The commands and their options."""

import argparse
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .._version import __version__

EXAMPLES = ("wedge", "chain", "plane", "torus", "flat-torus", "spheres")
VIEWS = ("clusters", "embedding", "barcode", "spectrum", "subclusters", "cycles", "angles")
ROWS = ("holes", "cells", "points", "cycles")
METRICS = ("auto", "euclidean", "cosine", "correlation", "diffusion", "haversine")
METHODS = ("density", "ica", "subclu", "persistence", "spectral")


def parse(words: Sequence[str], speaks: bool) -> argparse.Namespace:
    """Only the rank that ``speaks`` prints help or a complaint."""

    class Parser(argparse.ArgumentParser):
        def _print_message(self, message: str, file: Any = None) -> None:
            if speaks:
                super()._print_message(message, file)

        def error(self, message: str) -> NoReturn:
            self._print_message(f"hcluster: error: {message}; see {self.prog} --help\n", sys.stderr)
            # A launcher ends the job at the first failure, which must not precede the message.
            raise SystemExit(2 if speaks else 0)

    words = list(words)
    cut = words.index("--") if "--" in words else len(words)
    parser: ArgumentParser = Parser(
        prog="hcluster",
        description="Cluster the simplices of a complex by the holes that they go around. "
        "Every command may run under mpirun or srun.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"hcluster {__version__}")
    _add_commands(parser.add_subparsers(dest="command", required=True, metavar="COMMAND"))
    options = parser.parse_args(words[:cut])
    options.petsc = words[cut + 1 :]
    for place, word in enumerate(options.petsc):
        if word.startswith("--") or (place == 0 and not word.startswith("-")):
            parser.error(f"PETSc options follow --, and {word!r} is none")
    return options


def _add_commands(commands: "argparse._SubParsersAction[ArgumentParser]") -> None:
    def command(
        name: str, module: str, help: str, *groups: Callable[[ArgumentParser], None]
    ) -> ArgumentParser:
        parser = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        parser.set_defaults(module=module)
        for add in (*groups, _reporting):
            add(parser)
        return parser

    about = "find each hole, a short cycle around it, and the cells that belong to it"
    holes = command("holes", "holes", about, _input, _output, _rows, _complex, _memory, _solver)
    holes.add_argument(
        "--top", type=_count, metavar="K", help="list the K most prominent, and fill the others"
    )
    holes.add_argument(
        "--angles", action="store_true", help="give each point an angle around each listed loop"
    )
    holes.set_defaults(eigenvectors=0)
    solving = (_output, _complex, _memory, _solver, _spectrum, _lines)
    command("run", "run", "cluster the simplices of a file, or a result anew", _input, *solving)
    example = command("example", "run", "run one of the paper's experiments", *solving)
    example.add_argument("name", choices=EXAMPLES, metavar="NAME", help=", ".join(EXAMPLES))
    example.add_argument("--seed", type=_count, help="draw another sample")
    points = (_input, _output, _memory)
    label = command("label-points", "label_points", "give each point of a cloud a label", *points)
    label.add_argument("--clusters", type=_count, metavar="K", help="how many (found if not given)")
    command("info", "info", "describe an input or a result", _input, _complex, _memory)
    plot = command("plot", "plot", "draw a result, or make a report of it")
    _conversion(plot, "FILE.png|svg|pdf|html")
    plot.add_argument("--view", choices=VIEWS, help="draw only this (all that the result has)")
    export = command("export", "export", "write a result for other programs", _rows)
    _conversion(export, "FILE.csv|vtu|npy|tif|xyz|pdb|cif|h5ad")
    figures = command("figures", "figures", "run and draw all of the paper's experiments")
    _add_output(figures, "FOLDER", "for the PNGs", required=True)
    command("doctor", "doctor", "check MPI, PETSc, SLEPc and BLAS")


def _count(word: str) -> int:
    if not word.isdecimal():
        raise argparse.ArgumentTypeError(f"{word!r} is not a whole number from 0 up")
    return int(word)


def _path_to_write(word: str) -> str:
    if word in ("", "-"):
        raise argparse.ArgumentTypeError("needs a path; only the summary goes to standard output")
    return word


def _add_output(parser: ArgumentParser, metavar: str, help: str, required: bool) -> None:
    parser.add_argument(
        "-o", "--output", type=_path_to_write, required=required, metavar=metavar, help=help
    )


def _input(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="a file, or - for standard input")
    group = parser.add_argument_group("reading")
    group.add_argument("--format", help="the input's format, if its name and content mislead")
    group.add_argument(
        "--columns", metavar="LIST", help="the coordinates, by name or from 1: x,y,z or 2-4"
    )
    group.add_argument("--weld", action="store_true", help="merge a mesh's coincident vertices")


def _output(parser: ArgumentParser) -> None:
    help = "where to store the result; or a .png, .svg, .pdf, .html, .csv or .vtu made from it"
    _add_output(parser, "RESULT.h5", help, required=False)
    _force(parser)


def _force(parser: ArgumentParser) -> None:
    help = "write even over an HDF5 file that is no result; an input is never written over"
    parser.add_argument("--force", action="store_true", help=help)


def _conversion(parser: ArgumentParser, output: str) -> None:
    parser.add_argument("input", metavar="RESULT.h5", help="a stored result")
    _add_output(parser, output, "the file to write", required=True)
    _force(parser)


def _complex(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the complex")
    group.add_argument(
        "-p",
        "--degree",
        type=_count,
        help="0 for vertices, 1 for edges (default), 2 for triangles, ...",
    )
    group.add_argument(
        "--complex",
        choices=["auto", "alpha", "rips", "flag", "cubical"],
        default="auto",
        help="what to build on the input",
    )
    group.add_argument(
        "--scale",
        metavar="auto|T",
        help="an alpha radius, a Rips edge length or a cubical level; auto (default) chooses one",
    )
    group.add_argument(
        "--metric",
        choices=METRICS,
        default="auto",
        help="between points; haversine takes longitude and latitude, and measures in metres",
    )
    group.add_argument(
        "--box",
        metavar="A,B[,C[,ALPHA,BETA,GAMMA]]",
        help="a periodic box; inf leaves an axis open, and none opens the file's own box",
    )
    group.add_argument(
        "--solid",
        metavar="low|high|VALUE",
        help="the object of an image: its low values (default), its high ones, or one value",
    )


def _memory(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--max-memory", type=float, metavar="GB", help="memory on each node (what is free)"
    )


def _solver(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the solver", "PETSc and SLEPc options may follow --")
    group.add_argument(
        "--presolve",
        choices=["auto", "on", "off"],
        default="auto",
        help="shrink the complex first, or solve the full Laplacian",
    )
    group.add_argument(
        "--weights",
        metavar="NAME|FILE",
        help="normalised, filtration, volume, multiplicity, or a file of cells and weights",
    )
    group.add_argument(
        "--resume", action="store_true", help="go on from the output's checkpoint, if it has one"
    )


def _spectrum(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--eigenvectors",
        type=_count,
        default=0,
        metavar="M",
        help="also find the M lowest non-zero eigenvectors, and subdivide the clusters by them",
    )


def _rows(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--rows",
        choices=ROWS,
        help="what a .csv file of holes has a row for (holes)",
    )


def _lines(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the clusters")
    how = group.add_mutually_exclusive_group()
    how.add_argument(
        "--method",
        choices=METHODS,
        default="density",
        help="how to find lines (density); spectral clusters the graph's vertices instead",
    )
    how.add_argument("--lines", metavar="FILE", help="lines picked by hand: vectors, or cells")
    group.add_argument("--clusters", type=_count, metavar="K", help="how many, for spectral")
    group.add_argument(
        "--assign-all", action="store_true", help="give unclustered cells to their nearest line"
    )
    group.add_argument(
        "--on-line",
        type=float,
        default=0.98,
        metavar="COS",
        help="least cosine with a cluster's line (0.98)",
    )
    group.add_argument(
        "--off-line",
        type=float,
        metavar="COS",
        help="bound on the cosine with all other lines (none)",
    )


def _reporting(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reporting")
    group.add_argument("--json", action="store_true", help="print one JSON object")
    group.add_argument("-q", "--quiet", action="store_true", help="no progress, only warnings")
    group.add_argument("--debug", action="store_true", help="show the traceback of an error")
