"""The package's logger. Warnings and notes go here; the command line shows them from rank 0."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("hcluster")


@contextmanager
def keeping_warnings() -> Iterator[list[str]]:
    """Gives the list of the warnings that this thread logs within a block, each once."""
    warnings: list[str] = []
    thread = threading.get_ident()

    # A filter, since a handler would silence the one that logging falls back on.
    def keep(record: logging.LogRecord) -> bool:
        is_ours = record.levelno == logging.WARNING and threading.get_ident() == thread
        if is_ours and record.getMessage() not in warnings:
            warnings.append(record.getMessage())
        return True

    log.addFilter(keep)
    try:
        yield warnings
    finally:
        log.removeFilter(keep)
