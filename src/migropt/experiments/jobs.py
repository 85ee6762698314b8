"""The table of jobs: which code answers which request."""

from collections.abc import Callable

from threadpoolctl import threadpool_limits

from migropt.errors import InputError
from migropt.experiments.comparisons import paths, planners
from migropt.experiments.other_models import generations, replacement, stationary
from migropt.experiments.output import write_files
from migropt.experiments.plans import countries, draws, single
from migropt.experiments.progress import shown
from migropt.experiments.sweeps import sweep
from migropt.results.result import Result
from migropt.scenarios.destinations import Output
from migropt.scenarios.places import places
from migropt.scenarios.request import Request


def _plan(request: Request) -> Result:
    inputs = places(request.scenario)
    if len(inputs) > 1:
        if request.scenario.draws:
            raise InputError("--draws takes one country at a time.")
        return countries.run(request, inputs)
    if request.scenario.draws or request.scenario.confidence:
        return draws.run(request, inputs[0])
    return single.run(request, inputs[0])


def _compare(request: Request) -> Result:
    return paths.run(request) if request.projects else planners.run(request)


_JOBS: dict[str, Callable[[Request], Result]] = {
    "project": _plan,
    "target": _plan,
    "optimize": _plan,
    "compare": _compare,
    "replacement": replacement.run,
    "generations": generations.run,
    "stationary": stationary.run,
}


def answer(request: Request, output: Output | None = None) -> Result:
    """Run a request, and write its files."""
    output = output or Output()
    # The matrices are small, and one thread repeats its results.
    with shown("Preparing the inputs"), threadpool_limits(1):
        if request.job == "sweep":  # it saves as it goes
            return write_files(sweep.run(request, output.out, output.overwrite), output, saved=True)
        return write_files(_JOBS[request.job](request), output)
