"""A seeded sample of combinations of options: none may fail in the solver, or take very long.

python benchmarks/combinations.py [COUNT [SEED]]
"""

import random
import sys
import time
from collections import Counter
from typing import Any

from baseline import yardstick
from threadpoolctl import threadpool_limits

import migropt

SLOW = 100  # runs of the baseline

_COUNTRIES = ["japan", "italy", "korea", "bulgaria", "niger", "india", "qatar", "canada", "iceland"]
_TARGETS = [
    *("population", "working-age=95%", "labour-force", "old-share", "old-share=30"),
    *("support-ratio=2.5", "population-growth=0.3", "contribution-rate", "output-growth=1"),
    *("output-per-capita", "active-support-ratio=80%", "prospective-support-ratio=90%"),
]
_SOMETIMES: dict[str, list[Any]] = {
    "year": [1975, 2040],
    "control": ["people"],
    "horizon": [2, 8],
    "min_rate": [0.1],
    "max_rate": [0.7, 3],
    "max_people": ["50k", "1m"],
    "max_change": [0.3],
    "budget": ["20m"],
    "max_absorption": [25],
    "emigration": [0.3],
    "tfr": [1.1, 2.1],
    "retirement_shift": [3],
    "life_gain": [4],
    "working_ages": ["20-66"],
    "immigrant_fertility": [1.3],
    "choose_ages": ["0-19,20-34,35-64"],
    "assumptions": ["generic"],
}
_WITH_TARGETS: dict[str, list[Any]] = {"phase_in": [25], "every_year": [True]}
_WITH_CRITERION: dict[str, list[Any]] = {"w_old": [0.5, 3], "w_absorb": [0.1], "discount": [0.3, 1]}
_CHANCE = 0.17


def question(chance: random.Random) -> tuple[str, dict[str, Any]]:
    job = chance.choice(["target", "optimize"])
    period, years = chance.choice([(10, 100), (10, 50), (10, 30), (5, 25), (20, 60), (7, 35)])
    options = {"country": chance.choice(_COUNTRIES), "period": period, "years": years}
    options["planner"] = chance.choice(
        ["myopic", "receding-constant", "receding", "foresight", "constant"]
    )
    offered = _SOMETIMES | (_WITH_CRITERION if job == "optimize" else {})
    if job == "target" or chance.random() < 0.4:
        options["hold"] = chance.choice(_TARGETS)
        offered |= _WITH_TARGETS
    for name, values in offered.items():
        if chance.random() < _CHANCE:
            options[name] = chance.choice(values)
    return job, options


def run(count: int = 300, seed: int = 0) -> tuple[Counter[str], list[float]]:
    """Each one's status, and its time in baselines. Failed and slow ones are printed."""
    chance = random.Random(seed)
    baseline = yardstick()
    statuses: Counter[str] = Counter()
    costs = []
    for _ in range(count):
        job, options = question(chance)
        began, status = time.perf_counter(), "ok"
        try:
            getattr(migropt, job)(**options)
        except migropt.MigroptError as error:
            status = error.status
        ended = time.perf_counter()
        baseline()
        costs.append((ended - began) / (time.perf_counter() - ended))
        statuses[status] += 1
        if status == "failed" or costs[-1] > SLOW:
            print(f"  {status}, {costs[-1]:.0f} baselines: {job}(**{options})", flush=True)
    return statuses, costs


if __name__ == "__main__":
    with threadpool_limits(1):
        found, times = run(*map(int, sys.argv[1:]))
    print(dict(found), f"median {sorted(times)[len(times) // 2]:.1f}, most {max(times):.0f}")
