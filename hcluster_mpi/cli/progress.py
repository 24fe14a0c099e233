"""Progress and warnings on standard error."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..runtime.log import log


class Progress(logging.Handler):
    """On a terminal, a stage's line gains its time when it ends. In a log, lines only add up."""

    def __init__(self) -> None:
        super().__init__()
        self._terminal, self._open_line = sys.stderr.isatty(), False

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        self.clear()
        if not hasattr(record, "stage_seconds"):
            text = ("warning: " if record.levelno >= logging.WARNING else "") + text + "\n"
        elif record.stage_seconds is not None:
            text = f"{text}: {record.stage_seconds:.2f} s\n"
        else:
            text += " ..." if self._terminal else " ...\n"
            self._open_line = self._terminal
        print(f"hcluster: {text}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._open_line:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        self._open_line = False


@contextmanager
def show_progress(speaks: bool, quiet: bool, debug: bool) -> Iterator[None]:
    handler = Progress()
    log.addHandler(handler)
    level = logging.ERROR if not speaks else logging.WARNING if quiet else logging.INFO
    log.setLevel(logging.DEBUG if debug else level)
    try:
        yield
    finally:
        handler.clear()
        log.removeHandler(handler)
