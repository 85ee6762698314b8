"""Answering questions one at a time, for as long as somebody waits and no longer."""

import asyncio
import threading
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from migropt.activity import listening
from migropt.errors import InputError
from migropt.experiments.jobs import answer
from migropt.explorer.questions import Question
from migropt.results.result import Result

MOST_SECONDS = 45.0

_REMEMBERED, _MOST_WAITING = 12, 16

Returned = TypeVar("Returned")


class Abandoned(Exception):
    """Nobody waits for this answer any more."""


class Worker:
    """One thread, since Ipopt and the prepared programs are not to be shared."""

    def __init__(self) -> None:
        self.doing = ""
        self._thread = ThreadPoolExecutor(1)
        self._results: OrderedDict[str, Result] = OrderedDict()
        self._waiting = 0

    def result(self, question: Question) -> Result:
        """Only for work that `run` has been given."""
        query = question.alone.query
        if query not in self._results:
            self._results[query] = answer(question.request())
            if len(self._results) > _REMEMBERED:
                self._results.popitem(last=False)
        self._results.move_to_end(query)
        return self._results[query]

    async def run(
        self, work: Callable[[], Returned], gone: Callable[[], Awaitable[bool]]
    ) -> Returned:
        """Raises `Abandoned` once `gone`, and `InputError` if the work takes too long."""
        if self._waiting >= _MOST_WAITING:
            raise InputError("Too many questions are waiting. Ask again in a moment.")
        abandoned, deadline = threading.Event(), time.monotonic() + MOST_SECONDS
        future = asyncio.wrap_future(self._thread.submit(self._within, abandoned, work))
        self._waiting += 1
        try:
            while not (await asyncio.wait([future], timeout=0.02))[0]:
                if await gone():
                    raise Abandoned
                if time.monotonic() > deadline:
                    raise InputError(
                        f"This takes more than {MOST_SECONDS:g} seconds, the limit here. Ask for "
                        "less, or run it on the command line."
                    )
            return future.result()
        finally:
            self._waiting -= 1
            abandoned.set()  # the work stops at its next step
            future.cancel()

    def _within(self, abandoned: threading.Event, work: Callable[[], Returned]) -> Returned:
        def hear(what: str) -> None:
            if abandoned.is_set():
                raise Abandoned
            self.doing = what or self.doing

        try:
            with listening(hear):
                return work()
        finally:
            self.doing = ""
