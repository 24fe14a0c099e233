"""The commands and their options."""

import argparse
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .._version import __version__

EXAMPLES = ("wedge", "chain", "plane", "torus", "flat-torus", "spheres")
VIEWS = ("clusters", "embedding", "barcode", "spectrum", "subclusters", "cycles", "angles")
FLOW_VIEWS = ("flow", "gradient", "curl", "harmonic", "potential", "ranking")
ROWS = ("holes", "cells", "points", "cycles", "paths")
METRICS = ("auto", "euclidean", "cosine", "correlation", "diffusion", "haversine")
METHODS = ("density", "ica", "subclu", "persistence", "spectral")


def parse(words: Sequence[str], is_root: bool) -> argparse.Namespace:
    """Only rank 0 prints the help or an error."""

    class Parser(argparse.ArgumentParser):
        def _print_message(self, message: str, file: Any = None) -> None:
            if is_root:
                super()._print_message(message, file)

        def error(self, message: str) -> NoReturn:
            self._print_message(f"hcluster: error: {message}; see {self.prog} --help\n", sys.stderr)
            # A launcher ends the job at the first failure, which must not precede the message.
            raise SystemExit(2 if is_root else 0)

    words = list(words)
    cut = words.index("--") if "--" in words else len(words)
    parser: ArgumentParser = Parser(
        prog="hcluster",
        description="Find the holes in a point cloud, a mesh, an image or a network, and the "
        "parts of the data that belong to each. Start with `hcluster holes FILE`. Every command "
        "also runs under mpirun or srun.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"hcluster {__version__}")
    _add_commands(parser.add_subparsers(dest="command", required=True, metavar="COMMAND"))
    options = parser.parse_args(words[:cut])
    options.petsc = words[cut + 1 :]
    for place, word in enumerate(options.petsc):
        if word.startswith("--") or (place == 0 and not word.startswith("-")):
            parser.error(f"only PETSc options follow --, and {word!r} is not one; put it before --")
    return options


def _add_commands(commands: "argparse._SubParsersAction[ArgumentParser]") -> None:
    def command(
        name: str, module: str, help: str, *groups: Callable[[ArgumentParser], None]
    ) -> ArgumentParser:
        """``module`` has the command's ``main``, and each group adds some options."""
        parser = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        parser.set_defaults(module=module)
        for add in (*groups, _reporting):
            add(parser)
        return parser

    about = "list the holes, with a short cycle around each and the cells that belong to it"
    holes = command("holes", "holes", about, _input, _output, _rows, _complex, _memory, _solver)
    holes.add_argument(
        "--top",
        type=_count,
        metavar="K",
        help="list the K most prominent holes, whether or not they stand out from noise, and "
        "treat the others as filled",
    )
    holes.add_argument(
        "--angles",
        action="store_true",
        help="also give each point an angle around each listed loop (circular coordinates)",
    )
    holes.set_defaults(eigenvectors=0)
    on_complex = (_optional_input, _output, _rows, _complex, _memory, _solver)
    about = "split a flow into its gradient, curl and harmonic parts, or rank items by comparisons"
    command("flow", "flow", about, _flow, *on_complex).set_defaults(eigenvectors=0)
    about = "cluster paths or tracks by how they pass the holes"
    command("paths", "paths", about, _paths, *on_complex).set_defaults(eigenvectors=0)
    solving = (_output, _complex, _memory, _solver, _spectrum, _lines)
    about = "cluster the cells by Ebli and Spreemann's method, or cluster a stored result again"
    command("run", "run", about, _input, *solving)
    example = command(
        "example", "run", "run one experiment of Ebli and Spreemann's paper", *solving
    )
    example.add_argument(
        "name", choices=EXAMPLES, metavar="NAME", help=f"one of {', '.join(EXAMPLES)}"
    )
    example.add_argument("--seed", type=_count, help="draw another random sample, from this seed")
    points = (_input, _output, _distances, _memory)
    about = "cluster the points of a cloud by the loops and voids that they lie on"
    label = command("label-points", "label_points", about, *points)
    label.add_argument(
        "--clusters",
        type=_count,
        metavar="K",
        help="the number of clusters (default: found from the data)",
    )
    about = "show how an input is read and which complex it gives, or summarise a stored result"
    command("info", "info", about, _input, _complex, _memory)
    plot = command("plot", "plot", "draw a stored result as a figure or an interactive report")
    _conversion(plot, "FILE.png|svg|pdf|html")
    plot.add_argument(
        "--view",
        choices=VIEWS + FLOW_VIEWS,
        help="draw only this view (default: every view that the result has)",
    )
    export = command("export", "export", "write a stored result for other programs", _rows)
    _conversion(export, "FILE.csv|vtu|npy|tif|xyz|pdb|cif|h5ad")
    figures = command(
        "figures",
        "figures",
        "run and draw the paper's experiments, and the manual's other examples",
    )
    _add_output(figures, "FOLDER", "the folder for the PNG files", required=True)
    command(
        "doctor",
        "doctor",
        "check the installation, and list the formats and fast paths that it has",
    )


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
    parser.add_argument(
        "input",
        metavar="INPUT",
        help="a file of points, distances, atoms, a mesh, an image or a network; - reads "
        "standard input, and FILE:NAME or FILE:N picks an array or a frame",
    )
    _reading(parser)


def _optional_input(parser: ArgumentParser) -> None:
    help = "the file of the complex, as for holes (default: build it from the flow or the paths)"
    parser.add_argument("input", nargs="?", metavar="INPUT", help=help)
    help = "a table with rows such as vertex,x,y, which gives coordinates to a complex without any"
    parser.add_argument("--points", metavar="FILE", help=help)
    _reading(parser)


def _flow(parser: ArgumentParser) -> None:
    help = (
        "the flow: a table whose rows hold a cell's vertices and a value, as in from,to,value, "
        "or a table or mesh with a vector at each vertex"
    )
    parser.add_argument("--flow", required=True, metavar="FILE", help=help)
    help = "read the --flow table as a vector for each vertex, even if no header says so"
    parser.add_argument("--vectors", action="store_true", help=help)
    help = (
        "how to combine several rows for one cell: by their mean (default), by their sum, or, "
        "with weigh, by their mean counted once for each row"
    )
    parser.add_argument("--repeats", choices=["mean", "sum", "weigh"], default="mean", help=help)


def _paths(parser: ArgumentParser) -> None:
    help = (
        "the paths: a file with the vertices of one path in each row, a table of tracks with "
        "rows such as track,x,y, or a GPX file"
    )
    parser.add_argument("--paths", required=True, metavar="FILE", help=help)
    help = "how many clusters to make (default: found from the paths)"
    parser.add_argument("--clusters", type=_count, metavar="K", help=help)


def _reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--format",
        help="read the input in this format, such as points, distances, edges, facets or image "
        "(default: recognised from its content and name)",
    )
    group.add_argument(
        "--columns",
        metavar="LIST",
        help="the columns of a table to read, by name or by number from 1, as in x,y,z or 2-4",
    )
    group.add_argument(
        "--weld",
        action="store_true",
        help="merge the vertices of a mesh that lie at the same place, which closes its seams",
    )


def _output(parser: ArgumentParser) -> None:
    help = (
        "store the result in this HDF5 file; a name that `plot` or `export` accepts, such "
        "as a .png, .html or .csv file, gets that picture or table instead"
    )
    _add_output(parser, "RESULT.h5", help, required=False)
    _force(parser)


def _force(parser: ArgumentParser) -> None:
    help = "overwrite an HDF5 file even if it is not a result; an input is never overwritten"
    parser.add_argument("--force", action="store_true", help=help)


def _conversion(parser: ArgumentParser, output: str) -> None:
    parser.add_argument(
        "input", metavar="RESULT.h5", help="a result that was stored with -o RESULT.h5"
    )
    _add_output(
        parser, output, "the file to write; its extension chooses the format", required=True
    )
    _force(parser)


def _distances(parser: ArgumentParser) -> None:
    _add_geometry(parser.add_argument_group("distances"))


def _add_geometry(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--metric",
        choices=METRICS,
        default="auto",
        help="the distance between points; haversine takes longitude and latitude, and measures "
        "in metres (default: Euclidean, but without --scale a noisy cloud in many "
        "dimensions may be denoised)",
    )
    group.add_argument(
        "--box",
        metavar="A,B[,C[,ALPHA,BETA,GAMMA]]",
        help="make the input periodic, in a box with these lengths and, if it is triclinic, "
        "these angles in degrees; a length of inf leaves that axis open, and none ignores "
        "the file's own box",
    )


def _complex(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the complex")
    group.add_argument(
        "-p",
        "--degree",
        type=_count,
        help="the dimension of the holes and of the cells that are labelled: 0 for components "
        "and vertices, 1 for loops and edges (default), 2 for voids and triangles, and so "
        "on",
    )
    group.add_argument(
        "--complex",
        choices=["auto", "alpha", "rips", "flag", "cubical"],
        default="auto",
        help="the complex to build (default: alpha on points in up to 3 dimensions, Rips on "
        "other points and on distances, flag on a graph, and cubical on an image)",
    )
    group.add_argument(
        "--scale",
        metavar="auto|T",
        help="the radius of an alpha complex, the longest edge of a Rips complex, or the "
        "threshold of an image (default: chosen from the persistence barcode)",
    )
    _add_geometry(group)
    group.add_argument(
        "--solid",
        metavar="low|high|VALUE",
        help="which pixels of an image are the object: the low or dark ones (default), the high "
        "or bright ones, or those equal to VALUE",
    )


def _memory(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--max-memory",
        type=float,
        metavar="GB",
        help="the most memory that the ranks on one node may use together (default: what is free)",
    )


def _solver(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the solver", "Options for PETSc and SLEPc go last, after a separate --."
    )
    group.add_argument(
        "--presolve",
        choices=["auto", "on", "off"],
        default="auto",
        help="on shrinks the complex by a discrete Morse matching before solving, and off solves "
        "the full Hodge Laplacian; auto (default) tries the first and falls back on the "
        "second",
    )
    group.add_argument(
        "--weights",
        metavar="NAME|FILE",
        help="weight the cells by one of the schemes normalised, filtration, volume and "
        "multiplicity, or by a file whose rows hold a cell's vertices and its weight "
        "(default: every cell weighs 1)",
    )
    group.add_argument(
        "--resume",
        action="store_true",
        help="continue an interrupted run from the checkpoint beside its output, if there is one",
    )


def _spectrum(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--eigenvectors",
        type=_count,
        default=0,
        metavar="M",
        help="also find the eigenvectors of the M lowest non-zero eigenvalues of the Laplacian, "
        "and subdivide the clusters by them",
    )


def _rows(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--rows",
        choices=ROWS,
        help="what each row of a .csv file stands for (default: holes after the command holes, "
        "paths after paths, and otherwise cells)",
    )


def _lines(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the clusters")
    how = group.add_mutually_exclusive_group()
    how.add_argument(
        "--method",
        choices=METHODS,
        default="density",
        help="how to find the lines in the harmonic embedding (default: density); spectral "
        "instead clusters the vertices by graph spectral clustering, and needs --clusters",
    )
    how.add_argument(
        "--lines",
        metavar="FILE",
        help="use the lines in this file, each given by a vector or by a cell that lies on it",
    )
    group.add_argument(
        "--clusters", type=_count, metavar="K", help="the number of clusters, for --method spectral"
    )
    group.add_argument(
        "--assign-all",
        action="store_true",
        help="assign every cell whose embedding is not zero to its nearest line",
    )
    group.add_argument(
        "--on-line",
        type=float,
        default=0.98,
        metavar="COS",
        help="a cell joins a cluster if its cosine with that line is at least COS (default: 0.98)",
    )
    group.add_argument(
        "--off-line",
        type=float,
        metavar="COS",
        help="also require a cosine below COS with every other line (default: no such bound)",
    )


def _reporting(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reporting")
    group.add_argument("--json", action="store_true", help="print the summary as one JSON object")
    group.add_argument(
        "-q",
        "--quiet",
        action="store_true",
        help="do not report progress; warnings are still shown",
    )
    group.add_argument("--debug", action="store_true", help="show the Python traceback of an error")
