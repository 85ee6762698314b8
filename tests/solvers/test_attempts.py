"""Each of Ipopt's settings is the first to solve some window."""

import pytest

import migropt
from migropt.solvers.attempts import ATTEMPTS
from migropt.solvers.programs import WindowModel

BANDS = {"choose_ages": "0-19,20-34,35-64", "planner": "receding"}
QUESTIONS = [
    ("optimize", {"country": "japan", "years": 10}),
    ("optimize", {"country": "japan", "years": 10, "planner": "receding"}),
    ("optimize", {"country": "japan", "years": 10, **BANDS}),
    (
        "target",
        {"country": "canada", "years": 30, "planner": "receding", "every_year": True}
        | {"hold": "population-growth=0.3", "assumptions": "generic"},
    ),
    (
        "optimize",
        {"country": "qatar", "period": 7, "years": 35, "hold": "old-share", "min_rate": 0.1}
        | BANDS,
    ),
]


@pytest.mark.parametrize(
    ("attempt", "question"), list(zip(ATTEMPTS, QUESTIONS, strict=True)), ids=range(len(ATTEMPTS))
)
def test_each_attempt_is_needed(attempt, question, monkeypatch):
    monkeypatch.setenv("MIGROPT_IPOPT", pytest.importorskip("cyipopt").__name__)
    solved, solve = [], WindowModel.solve

    def watched(model, options, budget):
        found = solve(model, options, budget)
        solved.append(options)
        return found

    monkeypatch.setattr(WindowModel, "solve", watched)
    job, options = question
    getattr(migropt, job)(**options)
    assert attempt.options in solved
