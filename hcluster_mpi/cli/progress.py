"""Progress and warnings on standard error."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress

from ..runtime.log import log
from ..runtime.progress import watching

# The seconds of work before the first estimate, and between two estimates.
ON_A_TERMINAL, IN_A_LOG = (2.0, 0.5), (10.0, 30.0)


class Progress(logging.Handler):
    """On a terminal, a stage's line gains its time when it ends. In a log, lines are only added."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self._terminal, self._open_line = sys.stderr.isatty(), False
        self._clock, self._stage = clock, ""
        self._work, self._fraction = "", 0.0
        self._began = self._began_at_fraction = self._due = 0.0
        self._shows_estimate, self._warned = False, set[str]()

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if record.levelno >= logging.WARNING:
            if text not in self._warned:  # a file may be parsed once more to tell its format
                self._write(f"warning: {text}")
            self._warned.add(text)
        elif not hasattr(record, "stage_seconds"):
            self._write(text)
        elif record.stage_seconds is not None:
            self._stage = self._work = ""
            self._write(f"{text}: {record.stage_seconds:.2f} s")
        else:
            self._stage, self._work = text, ""
            self._write(f"{text} ...", in_place=self._terminal)

    def advance(self, work: str, fraction: float) -> None:
        """Show the time that the rest of some work takes, at its pace so far."""
        now, (delay, interval) = self._clock(), ON_A_TERMINAL if self._terminal else IN_A_LOG
        if work != self._work or fraction < self._fraction:
            self._began, self._began_at_fraction, self._due = now, fraction, now + delay
        elif self._fraction == 0:  # the first step includes the setup, so it is not timed
            self._began, self._began_at_fraction = now, fraction
        self._work, self._fraction = work, fraction
        gained = fraction - self._began_at_fraction
        if not self._stage:
            return
        if fraction >= 1:
            if self._shows_estimate:  # the stage may go on with other work
                self._write(f"{self._stage} ...", in_place=True)
        elif now >= self._due and gained > 0:
            left = _roughly((now - self._began) * (1 - fraction) / gained)
            estimate = f"{work} {int(100 * fraction)}%, about {left} left"
            self._write(f"{self._stage} ... {estimate}", in_place=self._terminal)
            self._due, self._shows_estimate = now + interval, self._terminal

    def clear(self) -> None:
        if self._open_line:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        self._open_line = self._shows_estimate = False

    def _write(self, text: str, in_place: bool = False) -> None:
        self.clear()
        line = f"hcluster: {text}"
        print(_fitted(line) if in_place else f"{line}\n", end="", file=sys.stderr, flush=True)
        self._open_line = in_place


def _roughly(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _fitted(line: str) -> str:
    """A line that wraps cannot be written over. The estimate, at its end, is what stays."""
    room = 0
    with suppress(OSError):
        room = os.get_terminal_size(sys.stderr.fileno()).columns - 1
    return f"...{line[3 - room :]}" if 3 < room < len(line) else line


@contextmanager
def show_progress(is_root: bool, quiet: bool, debug: bool) -> Iterator[None]:
    handler, earlier_level = Progress(), log.level
    log.addHandler(handler)
    level = logging.ERROR if not is_root else logging.WARNING if quiet else logging.INFO
    log.setLevel(logging.DEBUG if debug else level)
    try:
        with watching(handler.advance) if is_root and not quiet else nullcontext():
            yield
    finally:
        handler.clear()
        log.removeHandler(handler)
        log.setLevel(earlier_level)
