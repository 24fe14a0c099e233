import io
import logging
import os
import pty
import struct
import sys
import termios
from fcntl import ioctl
from types import SimpleNamespace

import pytest
from launch import python

from hcluster_mpi.cli.progress import Progress
from hcluster_mpi.runtime.log import log


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(monkeypatch, stream, reports, stage="fields"):
    """What a stage writes, given its reports as (seconds, work, fraction)."""
    monkeypatch.setattr(sys, "stderr", stream)
    clock = SimpleNamespace(now=0.0)
    handler = Progress(lambda: clock.now)
    handler.emit(log.makeRecord("", 0, "", 0, stage, (), None, extra={"stage_seconds": None}))
    for clock.now, work, fraction in reports:
        handler.advance(work, fraction)
    return stream.getvalue() if isinstance(stream, io.StringIO) else None


def steady(seconds, steps):
    return [(seconds * step / steps, "solves", step / steps) for step in range(steps + 1)]


def test_a_terminal_gets_estimates_in_place_and_none_once_the_work_is_done(monkeypatch):
    assert shown(monkeypatch, Terminal(), steady(4, 4)).split("\r\x1b[K") == [
        "hcluster: fields ...",
        "hcluster: fields ... solves 50%, about 2 s left",
        "hcluster: fields ... solves 75%, about 1 s left",
        "hcluster: fields ...",
    ]


def test_a_log_gets_few_lines(monkeypatch):
    assert shown(monkeypatch, io.StringIO(), steady(64, 1024)).splitlines() == [
        "hcluster: fields ...",
        "hcluster: fields ... solves 15%, about 54 s left",
        "hcluster: fields ... solves 62%, about 24 s left",
    ]


@pytest.mark.parametrize(("stream", "seconds"), [(Terminal, 1.9), (io.StringIO, 9)])
def test_short_work_is_silent(monkeypatch, stream, seconds):
    assert shown(monkeypatch, stream(), steady(seconds, 100)).strip() == "hcluster: fields ..."


@pytest.mark.parametrize(
    ("reports", "end"),
    [
        ([(0, "a", 0), (900, "a", 0.25), (990, "a", 0.5)], "a 50%, about 3 min left"),
        ([(0, "a", 0.25), (3600, "a", 0.5)], "a 50%, about 2.0 h left"),
        ([(0, "a", 0), (60, "a", 0)], "fields ..."),
        ([(0, "a", 0), (50, "a", 1), (50, "a", 0.25), (60, "a", 0.5)], "a 50%, about 20 s left"),
        ([(0, "a", 0), (50, "b", 0.5), (60, "b", 0.75)], "b 75%, about 10 s left"),
    ],
)
def test_the_estimate_goes_by_the_pace_of_the_work_under_way(monkeypatch, reports, end):
    assert shown(monkeypatch, Terminal(), reports).endswith(end)


def test_a_narrow_terminal_keeps_the_estimate_on_one_line(monkeypatch):
    screen, terminal = pty.openpty()
    ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 40, 0, 0))
    with os.fdopen(terminal, "w") as stream:
        shown(monkeypatch, stream, steady(4, 4)[:3], stage="finding the harmonics")
    with os.fdopen(screen, "rb", buffering=0) as stream:
        assert stream.read(4096).endswith(b"\x1b[K...onics ... solves 50%, about 2 s left")


# Every estimate is shown, and 36 holes are enough to share fields.
EAGER = """
import sys
from hcluster_mpi.cli import main, progress
from hcluster_mpi.workflows import hole_labels
from mpi4py import MPI
import numpy as np

progress.IN_A_LOG, hole_labels.MOST_VALUES_FOR_OWN_FIELDS = (0, 0), 0
plate = np.ones((50, 50), dtype=bool)
plate[4::8, 4::8] = plate[4:7, 4:7] = plate[12:17, 12:17] = False
if MPI.COMM_WORLD.rank == 0:
    np.save("plate.npy", plate)
sys.exit(main([sys.argv[1], "plate.npy", "--complex", "cubical", *sys.argv[2:]]))
"""


def estimates(folder, *words, ranks=1):
    done = python("-c", EAGER, *words, ranks=ranks, cwd=folder)
    assert done.returncode == 0, done.stderr
    lines = [line for line in done.stderr.splitlines() if line.endswith(" left")]
    return [line.split(" ... ")[1].split(",")[0].split() for line in lines]


def test_holes_reports_its_loops_solves_and_colours_from_rank_0_alone(tmp_path):
    alone, together = (estimates(tmp_path, "holes", "--debug", ranks=n) for n in (1, 2))
    assert list(dict.fromkeys(work for work, _ in alone)) == ["loops", "solves", "colours"]
    assert [it for it in together if it[0] != "solves"] == [it for it in alone if it[0] != "solves"]


def test_quiet_shows_no_estimate(tmp_path):
    assert estimates(tmp_path, "holes", "-q", "--debug") == []


@pytest.mark.parametrize("words", [["holes", "--top", 1], ["run"]], ids=lambda words: words[0])
def test_an_iterative_solve_reports_the_fall_of_its_residual(tmp_path, words):
    found = estimates(tmp_path, *words, "--", "-ksp_type", "cg", "-pc_type", "jacobi")
    assert len({percent for work, percent in found if work == "solves"}) > 40


def test_a_warning_is_shown_once(capsys):
    handler = Progress()
    for text in ("one", "two", "one"):
        handler.emit(log.makeRecord("", logging.WARNING, "", 0, text, (), None))
    assert capsys.readouterr().err == "hcluster: warning: one\nhcluster: warning: two\n"
