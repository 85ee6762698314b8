"""An allowance of work for searches that could otherwise take minutes.

Work is counted and not timed, so that the same question has the same answer on any machine. A unit
is about a millisecond.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class Spent(Exception):
    """The allowance has run out."""


@dataclass
class Allowance:
    left: float


_allowances: ContextVar[tuple[Allowance, ...]] = ContextVar("allowances", default=())


def spend(units: float) -> None:
    """Before doing the work. It counts against every allowance that is open."""
    allowances = _allowances.get()
    if any(allowance.left <= 0 for allowance in allowances):
        raise Spent
    for allowance in allowances:
        allowance.left -= units


@contextmanager
def allowing(allowance: Allowance) -> Iterator[None]:
    token = _allowances.set((*_allowances.get(), allowance))
    try:
        yield
    finally:
        _allowances.reset(token)
