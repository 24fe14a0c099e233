"""Where the result of a command goes: to the screen, and into a file of some kind."""

import json
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..io.atomic import PathLike
from ..io.overwriting import input_refusal
from ..io.suffixes import EXPORTS, PICTURES, POINT_FORMATS, suffix_of
from ..results.base import Result
from ..results.facts import Facts, finite_or_none
from ..results.kinds import AnyResult
from ..results.text import counted
from ..runtime.arrays import plain_number
from ..runtime.errors import InputError
from ..runtime.input_files import InputFile

_INPUT_OPTIONS = ("input", "weights", "lines", "flow", "paths", "points")


def result_path(options: Namespace) -> str | None:
    """The output, unless its name asks for something made from the result."""
    return None if suffix_of(options.output) in PICTURES + EXPORTS else options.output


def check_output_is_not_input(options: Namespace) -> None:
    """This covers the files that the command names. Those they refer to are checked once read."""
    for name in filter(None, (getattr(options, key, None) for key in _INPUT_OPTIONS)):
        with suppress(OSError):
            if options.output and Path(options.output).samefile(name):
                raise input_refusal(name)


def check_can_deliver(kind: type[Result], options: Namespace) -> None:
    """Find out before the work, and not after it, that its output cannot be made."""
    check_output_is_not_input(options)
    suffix, rows = suffix_of(options.output), getattr(options, "rows", None)
    if rows and suffix != ".csv":
        raise InputError("--rows chooses the rows of a table; add -o FILE.csv, or drop it")
    if suffix in PICTURES:
        from ..plots.files import check_can_plot

        check_can_plot(options.output)
    elif suffix in EXPORTS:
        from ..io.exports import check_can_export, check_can_label
        from ..io.readers.source import split_array

        check_can_export(kind, options.output, rows)
        if suffix in POINT_FORMATS:
            file = InputFile.at(split_array(str(getattr(options, "input", "")))[0])
            check_can_label(options.output, (file,) if file else (), options.force)


def deliver(result: AnyResult, options: Namespace) -> None:
    if suffix_of(options.output) in PICTURES:
        from ..plots.files import save_picture

        save_picture(result, options.output, None, options.force)
    elif suffix_of(options.output) in EXPORTS:
        from ..io.exports import export

        export(result, options.output, rows=getattr(options, "rows", None), force=options.force)
    print_summary(result, options)


def print_summary(result: AnyResult, options: Namespace) -> None:
    if options.json:
        print(as_json(result.summary()))
        return
    print(text := repr(result), end="\n\n" if "\n\n" in text else "\n")
    if result.seconds:
        time = f"{result.seconds['total']:.2f} s on {counted(result.ranks, 'rank')}"
        memory = f"at most {max(result.peak_memory_mb):,.0f} MB of memory"
        print(f"cost         {time}, with {memory}" + " on each" * (result.ranks > 1))
    if "output" in options:
        print(f"result       {options.output or 'not stored; add -o RESULT.h5'}")


def print_files(paths: Sequence[PathLike], options: Namespace) -> None:
    names = list(map(str, paths))
    print(json.dumps({"files": names}) if options.json else "\n".join(names))


def as_json(facts: Facts) -> str:
    return json.dumps(finite_or_none(facts), default=plain_number)
