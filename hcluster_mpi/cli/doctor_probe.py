"""Asking child processes what is installed, since loading a broken library may crash."""

import json
import os
import subprocess
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from ..results.facts import Facts
from ..runtime.launcher import misleading_variables

_SCRIPT = Path(__file__).parents[1] / "linalg" / "installation.py"
_TIMEOUT_SECONDS = 120
# The trial should test the pairing of mpirun and MPI, not Open MPI's rules on root and cores.
TRIAL_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


def ask_about_each(wanted: Sequence[str]) -> Facts:
    parts: Facts = {}
    while remaining := [part for part in wanted if part not in parts]:
        answers, complaint = _probe(remaining)
        # A child that dies at once has died of the first part; the next child takes the rest.
        parts |= answers or {remaining[0]: {"error": complaint}}
    return parts


def ask_about(part: str, launcher: Sequence[str] = ()) -> Facts:
    answers, complaint = _probe([part], launcher)
    return dict(answers.get(part, {"error": complaint}))


def _probe(parts: Sequence[str], launcher: Sequence[str] = ()) -> tuple[Facts, str]:
    """Return the facts that a child process gave, and what to say of those it did not."""
    # With -c and our own path, the child imports what we would, and nothing from the folder.
    script = (
        f"import sys; sys.path[:] = {sys.path!r}; import runpy; "
        f"runpy.run_path({str(_SCRIPT)!r}, run_name='__main__')"
    )
    # The trial needs two ranks here, and not the allocation, whose nodes a shell may hold.
    hidden = misleading_variables()
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    try:
        child = subprocess.Popen(
            [*launcher, sys.executable, "-c", script, *parts],
            env=TRIAL_ENVIRONMENT | environment if launcher else environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            errors="replace",
            close_fds=False,  # MPICH reaches its launcher through an inherited descriptor
        )
        output, errors = child.communicate(timeout=_TIMEOUT_SECONDS)
    except OSError as error:
        return {}, str(error)
    except subprocess.TimeoutExpired:
        child.terminate()  # not kill: mpirun must live to end its ranks
        return {}, f"no answer in {_TIMEOUT_SECONDS} s"
    answers: Facts = {}
    for line in output.splitlines():
        if line.startswith("installed "):
            answers |= json.loads(line.removeprefix("installed "))
    ending = f"signal {-child.returncode}" if child.returncode < 0 else f"status {child.returncode}"
    said = textwrap.shorten(errors.replace("--", ""), 300)
    return answers, f"ended with {ending}" + (f": {said}" if said else "")
