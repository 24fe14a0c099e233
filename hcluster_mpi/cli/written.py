"""What the commands share that turn results into other files."""

import json
from argparse import Namespace
from collections.abc import Sequence

from ..io.atomic import PathLike
from ..runtime.launcher import launched_rank
from .common import check_output_is_not_input


def acts_alone(options: Namespace) -> bool:
    """Whether this process does the work. MPI is not started, so the others simply end."""
    if launched_rank() > 0:
        return False
    check_output_is_not_input(options)
    return True


def announce(paths: Sequence[PathLike], options: Namespace) -> None:
    names = list(map(str, paths))
    print(json.dumps({"files": names}) if options.json else "\n".join(names))
