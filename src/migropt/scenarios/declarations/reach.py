"""Which of the model's measures an assumption can change."""

from typing import NamedTuple

# The measures that depend on who works.
WORK = {"labour_force", "employment", "employed", "inactive_old", "pensions", "taxes", "spending"}
WORK |= {"primary_balance"}


class Reach(NamedTuple):
    """The measures that a setting changes, and what a reader calls the figures made of them."""

    measures: set[str]
    figures: tuple[str, ...]


JOBS = Reach(WORK, ("the labour force", "output", "pensions", "the budget"))
PAY = Reach({"employment", "employed", "taxes", "primary_balance"}, JOBS.figures[1:])
OUTPUT = Reach({"output", "capital"}, ("output", "capital"))
BUDGET = Reach({"taxes", "spending", "primary_balance"}, ("the budget",))
BY_AGE = Reach(
    {"working_age", "past_working_age", "inactive_old", "pensions"},
    ("the working-age population", "the support ratio", "pensions"),
)
