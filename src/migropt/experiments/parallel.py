"""Doing many tasks: here, on this machine's cores, or on a Dask cluster."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from threadpoolctl import threadpool_limits

from migropt.errors import InputError
from migropt.scenarios.scenario import Scenario

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_WORTH_WORKERS = 6.0  # seconds of work left; starting workers takes one or two


def map_tasks(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], count: int, scenario: Scenario
) -> Iterator[Outcome]:
    """The outcomes in the tasks' order. Unless told otherwise, short work stays in this process."""
    waiting = iter(tasks)
    if scenario.scheduler is None and scenario.jobs in (None, 1):
        from loky import cpu_count

        alone, took = scenario.jobs == 1 or cpu_count() == 1, deque([0.0], maxlen=2)
        # The first task also pays for imports, so the quicker of the last two is the better guess.
        while count and (alone or min(took) * count < _WORTH_WORKERS):
            began = time.perf_counter()
            outcome, count = work(next(waiting)), count - 1
            took.append(time.perf_counter() - began)
            yield outcome
    if count:
        with _executor(scenario) as (executor, workers):
            running: deque[Any] = deque()
            for task in waiting:
                running.append(executor.submit(_on_one_thread, work, task))
                if len(running) >= 3 * workers:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()


def _on_one_thread(work: Callable[[Task], Outcome], task: Task) -> Outcome:
    with threadpool_limits(1):
        return work(task)


def _end_with(parent: int) -> None:
    """A worker whose parent was killed would otherwise wait for ever to hand in its result."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _executor(scenario: Scenario) -> Iterator[tuple[Any, int]]:
    if scenario.scheduler is None:
        # loky, unlike the standard pool, needs no `__main__` guard and can send users' lambdas.
        from loky import ProcessPoolExecutor, cpu_count

        workers = scenario.jobs or cpu_count()
        pool = ProcessPoolExecutor(
            workers,
            initializer=_end_with,
            initargs=(os.getpid(),),
            env={"OPENBLAS_NUM_THREADS": "1"},
        )
        try:
            yield pool, workers
        except BaseException:
            pool.shutdown(kill_workers=True)
            raise
        pool.shutdown()
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In the clone, run: pip install '.[dask]'"
        ) from None
    try:
        client = Client(scenario.scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scenario.scheduler} ({error}). Check the address."
        ) from None
    with client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 2)


@contextmanager
def progress(label: str, total: int, done: int = 0) -> Iterator[Callable[[int], None]]:
    """A bar on standard error, if that is a terminal. Yields the function that advances it."""
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    quiet = not sys.stderr.isatty()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=quiet) as bar:
        task = bar.add_task(label, total=total, completed=done)
        yield lambda count: bar.advance(task, count)
