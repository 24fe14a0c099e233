"""The errors that hcluster raises on purpose."""


class HclusterError(Exception):
    """A failure whose message is complete: it names the cause and, where there is one, a remedy."""


class InputError(HclusterError, ValueError):
    """The input or an option cannot be used. The command line exits with status 2."""


class SolverError(HclusterError, RuntimeError):
    """No verified answer was reached. The command line exits with status 1."""


def describe(error: BaseException) -> str:
    """One line on what went wrong."""
    if isinstance(error, HclusterError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if isinstance(error, MemoryError):
        return f"out of memory ({error}); use a smaller scale, or more nodes"
    return f"{type(error).__name__}: {error}"


def exit_status(error: BaseException) -> int:
    return 2 if isinstance(error, InputError) else 1
