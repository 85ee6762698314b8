"""What one immigrant pays in taxes, less what is spent on them, over the rest of their life."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.data.inputs import AGES, Inputs
from migropt.models.condensed import Condensed
from migropt.results.findings import View
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.scenario import Scenario
from migropt.units import periods_in

_YEARS = 120  # after which almost nobody is alive
_PENSION_AGE = 66
_DIFFERENCES = ("immigrant_participation", "immigrant_productivity", "immigrant_emigration")


def table(s: Scenario, inputs: Inputs) -> pd.DataFrame:
    """By age at arrival in the base year: the mean of a man and a woman, who have no children."""
    system = build_system(
        s.model_copy(update={"background": "none"}), inputs, periods_in(_YEARS, s.period)
    )
    demography = system.demography.steps(0, _YEARS)
    each = np.eye(AGES)[:, None].repeat(2, axis=1) / 2  # [age at arrival, sex, age]
    arriving = replace(demography, patterns=each).arriving(len(demography.groups))
    childless = replace(demography, fertility=0 * demography.fertility, patterns=each[:0])
    years = np.arange(_YEARS + 1)[:, None]
    course = Condensed(arriving, childless, system.measures)
    course.prepare(["primary_balance"])
    yearly = course.effects("primary_balance") / (1 + s.fiscal_discount / 100) ** years
    yearly *= system.base("population") / system.base("employment")  # per worker to per head
    ages = np.arange(AGES)
    return pd.DataFrame(
        {
            "age": ages,
            "net_contribution": yearly.sum(axis=0),
            "net_contribution_before_66": (yearly * (ages + years < _PENSION_AGE)).sum(axis=0),
        }
    )


def view(s: Scenario) -> View:
    alike = all(getattr(s, name) == Scenario.model_fields[name].default for name in _DIFFERENCES)
    same = " With no differences set for immigrants, it is the same as for anyone of that age."
    return View(
        "lifetime",
        ("age", "net_contribution", "net_contribution_before_66"),
        "One immigrant's taxes less public spending, by age at arrival, discounted at "
        f"{s.fiscal_discount:g} % a year above the growth of productivity. It leaves out "
        f"descendants.{same if alike else ''}",
        sample=21,
    )
