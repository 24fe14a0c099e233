"""How far a long piece of work has come. Each rank knows that by itself, so nothing is sent."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")
Watcher = Callable[[str, float], None]  # takes the name of the work, and the fraction done


@dataclass
class _Watch:
    watcher: Watcher
    step: tuple[str, int, int] | None = None  # the loop under way: its name, steps done, and all
    part: float = 0.0  # of that step


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watch.set(_Watch(watcher))
    try:
        yield
    finally:
        _watch.reset(token)


def report(name: str, fraction: float) -> None:
    if watch := _watch.get():
        watch.watcher(name, fraction)


def counted(name: str, items: Collection[T]) -> Iterator[T]:
    """The items of a loop whose steps take about equally long."""
    watch = _watch.get()
    if watch is None:
        yield from items
        return
    try:
        for done, item in enumerate(items):
            watch.step, watch.part = (name, done, len(items)), 0.0
            report(name, done / len(items))
            yield item
        report(name, 1.0)
    finally:
        watch.step = None


def report_part_of_step(part: float) -> None:
    """Within a `counted` loop. A step never goes back, though a residual may rise."""
    if (watch := _watch.get()) and watch.step:
        name, done, count = watch.step
        watch.part = max(watch.part, min(part, 1.0))
        report(name, (done + watch.part) / count)
