"""Showing on a terminal what a long job is doing."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)

from migropt.activity import doing, is_heard, listening

QUIET_FOR = 1.0  # seconds, so that a quick job shows nothing

_display: ContextVar[Progress | None] = ContextVar("display", default=None)


@contextmanager
def shown(first: str) -> Iterator[None]:
    """A line on standard error, if that is a terminal, with what the work inside is doing."""
    if is_heard() or not sys.stderr.isatty():
        yield
        return
    display = Progress(
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    line, token = display.add_task(first, total=None), _display.set(display)
    timer = threading.Timer(QUIET_FOR, display.start)
    timer.start()
    try:
        with listening(lambda what: display.update(line, description=what or None)):
            yield
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()
        _display.reset(token)


@contextmanager
def progress(label: str, total: int, done: int = 0) -> Iterator[Callable[[int], None]]:
    """A bar for work that can be counted. Yields the function that advances it."""
    with shown(label):
        display = _display.get()
        if display is None:
            yield lambda _: doing(label)
            return
        bar = display.add_task(f"{label}, of {total:,}", total=total, completed=done)
        yield lambda count: display.advance(bar, count)
        display.remove_task(bar)
