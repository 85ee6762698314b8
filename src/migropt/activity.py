"""Long work says what it is doing, to whoever listens: a terminal, or the explorer's page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar

Listener = Callable[[str], None]  # it hears an empty text while the same work goes on

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def doing(what: str) -> None:
    """A listener may raise here, to stop the work."""
    if listener := _listener.get():
        listener(what)


def still_working() -> None:
    """Gives the listener a chance to stop the work."""
    doing("")


@contextmanager
def busy(what: str) -> Iterator[None]:
    """The work inside is reported as this, whatever its own steps say."""
    doing(what)
    listener = _listener.get()
    with listening(lambda _: listener(what)) if listener else nullcontext():
        yield


def is_heard() -> bool:
    return _listener.get() is not None


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
