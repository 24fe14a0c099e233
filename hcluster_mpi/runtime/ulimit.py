"""What ``ulimit -v`` and ``ulimit -d`` leave to this process."""

import math
import re
import resource
from contextlib import suppress
from pathlib import Path

# By ulimit's flag: the limit, and the field of /proc/self/status that counts against it.
_LIMITS = {"-v": (resource.RLIMIT_AS, "VmSize"), "-d": (resource.RLIMIT_DATA, "VmData")}


def limits() -> dict[str, int]:
    """The bytes of each limit that is set."""
    found = {flag: resource.getrlimit(which)[0] for flag, (which, _) in _LIMITS.items()}
    return {flag: most for flag, most in found.items() if most != resource.RLIM_INFINITY}


def room(flag: str, root: Path = Path("/")) -> float:
    """The bytes that one limit still allows."""
    most = limits().get(flag)
    return math.inf if most is None else most - size(_LIMITS[flag][1], root)


def size(field: str, root: Path = Path("/")) -> int:
    """One of the process's sizes in bytes, or 0 where the system does not tell."""
    with suppress(OSError):
        status = (root / "proc/self/status").read_bytes()
        if found := re.search(rb"^%b:\s+(\d+)" % field.encode(), status, re.MULTILINE):
            return 1024 * int(found[1])
    return 0
