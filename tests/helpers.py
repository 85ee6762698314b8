from pathlib import Path

from migropt.scenarios.build import build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.places import one_place

ROOT = Path(__file__).parents[1]
RATE = "immigration_rate_pct"


def rates(result):
    """A single plan's rates, without period 0."""
    return result.table[RATE].to_numpy()[1:]


def problem(job="optimize", **options):
    request = make_request(job, options)
    return build_problem(request, one_place(request.scenario, job))


def opening_window(case):
    return case.system.window(case.periods)
