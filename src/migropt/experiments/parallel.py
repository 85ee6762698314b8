"""Doing many tasks: here, on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pickle import PicklingError
from typing import Any, TypeVar

import loky
from threadpoolctl import threadpool_limits

from migropt.errors import InputError, WorkerError
from migropt.scenarios.scenario import Scenario

Task = TypeVar("Task")
Returned = TypeVar("Returned")

_WORTH_WORKERS = 6.0  # seconds of work left; starting workers takes one or two
_WORKERS_WITHIN = 30  # seconds, for a cluster that starts them on demand


def map_tasks(
    work: Callable[[Task], Returned], tasks: Iterable[Task], count: int, scenario: Scenario
) -> Iterator[Returned]:
    """The outcomes in the tasks' order. Unless told otherwise, short work stays in this process."""
    waiting = iter(tasks)
    # A worker of the user's own pool may have no children, and its cores are shared out already.
    jobs = 1 if multiprocessing.current_process().daemon else scenario.jobs
    if scenario.scheduler is None and jobs in (None, 1):
        alone, took = jobs == 1 or loky.cpu_count() == 1, deque([0.0], maxlen=2)
        # The first task also pays for imports, so the quicker of the last two is the better guess.
        while count and (alone or min(took) * count < _WORTH_WORKERS):
            began = time.perf_counter()
            outcome, count = work(next(waiting)), count - 1
            took.append(time.perf_counter() - began)
            yield outcome
    if count:
        pool = _cluster(scenario.scheduler) if scenario.scheduler else _processes(jobs)
        with pool as (executor, workers):
            running: deque[Any] = deque()
            for task in waiting:
                running.append(executor.submit(_on_one_thread, work, task))
                if len(running) >= 3 * workers:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()


def _on_one_thread(work: Callable[[Task], Returned], task: Task) -> Returned:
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
def _without_working_folder() -> Iterator[None]:
    """A new Python looks for modules there first, where a signal.py would hide the real one."""
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = before


@contextmanager
def _processes(jobs: int | None) -> Iterator[tuple[Any, int]]:
    """loky, unlike the standard pool, needs no `__main__` guard and can send users' lambdas."""
    workers = jobs or loky.cpu_count()
    with _without_working_folder():
        pool = loky.ProcessPoolExecutor(
            workers,
            initializer=_end_with,
            initargs=(os.getpid(),),
            env={"OPENBLAS_NUM_THREADS": "1"},
        )
        try:
            yield pool, workers
        except BaseException as error:
            pool.shutdown(kill_workers=True)
            if isinstance(error, BrokenExecutor):
                raise WorkerError(
                    "A worker process ended before its work was done: it was killed, ran out of "
                    "memory, or could not load your code. Run it again with --jobs 1; a sweep with "
                    "--out keeps the runs that it has finished."
                ) from error
            if isinstance(error, PicklingError):
                raise InputError(
                    "Your formulas hold something that cannot be sent to another process. Pass "
                    "jobs=1."
                ) from error
            raise
        pool.shutdown()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Any, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In the clone, run: pip install '.[dask]'"
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check the address."
        ) from None
    with client:
        if not client.nthreads():
            print(f"Waiting up to {_WORKERS_WITHIN} s for a worker at {address}.", file=sys.stderr)
            try:
                client.submit(int, pure=False).result(timeout=_WORKERS_WITHIN)
            except TimeoutError:
                raise InputError(
                    f"The Dask scheduler at {address} has no workers. Start one with "
                    f"`dask worker {address}`, or leave out --scheduler."
                ) from None
        try:
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 2)
        except KilledWorker as error:
            raise WorkerError(
                f"The workers at {address} keep ending on this work. See their logs; they need "
                "the same migropt."
            ) from error
