"""Where the result of a run goes: into the result file, a picture or a table; and to the screen."""

import json
import math
from argparse import Namespace

from ..io.atomic import check_writable
from ..io.suffixes import EXPORTS, LABEL_ARRAYS, ON_POINTS, PICTURES, suffix_of
from ..results.facts import Facts
from ..results.kinds import AnyResult
from ..runtime.arrays import plain_number
from ..runtime.errors import InputError
from ..runtime.input_files import InputFile


def result_path(options: Namespace) -> str | None:
    """The output, unless its name asks for something made from the result."""
    return None if suffix_of(options.output) in PICTURES + _exports(options) else options.output


def check_can_deliver(options: Namespace) -> None:
    if "output" not in options:
        return
    if getattr(options, "rows", None) and suffix_of(options.output) != ".csv":
        raise InputError("--rows chooses the rows of a table; add -o FILE.csv, or drop it")
    if suffix_of(options.output) in PICTURES:
        from ..plots.files import check_can_plot

        check_can_plot(options.output)
    elif suffix_of(options.output) in _exports(options):
        check_writable(options.output)
    elif suffix_of(options.output) in (".tif", ".tiff"):
        raise InputError(
            "only holes have a label for each pixel; use hcluster holes, or -o FILE.vtu"
        )
    if suffix_of(options.output) in ON_POINTS and options.command in ("flow", "paths"):
        raise InputError(f"{options.command} gives no label to points; use -o FILE.csv or FILE.vtu")
    if suffix_of(options.output) in ON_POINTS:
        from ..io.exports import check_can_label
        from ..io.readers.source import split_array

        file = InputFile.at(split_array(str(getattr(options, "input", "")))[0])
        check_can_label(options.output, (file,) if file else (), options.force)


def deliver(result: AnyResult, options: Namespace) -> None:
    if suffix_of(options.output) in PICTURES:
        from ..plots.files import plot

        plot(result, options.output, force=options.force)
    elif suffix_of(options.output) in _exports(options):
        from ..io.exports import export

        export(result, options.output, rows=getattr(options, "rows", None), force=options.force)
    summarise(result, options)


def summarise(result: AnyResult, options: Namespace) -> None:
    if options.json:
        print(as_json(result.summary()))
        return
    print(text := repr(result), end="\n\n" if "\n\n" in text else "\n")
    ranks = "1 rank" if result.ranks == 1 else f"{result.ranks} ranks"
    if result.seconds:
        seconds, memory = result.seconds["total"], max(result.peak_memory_mb)
        print(f"cost         {seconds:.2f} s on {ranks}, {memory:,.0f} MB a rank at most")
    if "output" in options:
        print(f"result       {options.output or 'not stored; add -o RESULT.h5'}")


def as_json(facts: Facts) -> str:
    """JSON has no infinity, so such a scale is null."""
    finite = facts | {"scale": None} if facts["scale"] == math.inf else facts
    return json.dumps(finite, default=plain_number)


def _exports(options: Namespace) -> tuple[str, ...]:
    return EXPORTS + ON_POINTS + (LABEL_ARRAYS if options.command == "holes" else ())
