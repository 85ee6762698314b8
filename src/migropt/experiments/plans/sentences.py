"""The sentences in which plans are told. They say what a plan takes, and recommend nothing."""

import pandas as pd

from migropt.criteria.catalogue import AT_LEAST, subject
from migropt.criteria.conditions import Condition
from migropt.scenarios.build import build_planner
from migropt.scenarios.request import Request
from migropt.solvers.problem import Planner, Problem
from migropt.units import listing, people, quantity


def held(conditions: tuple[Condition, ...]) -> str:
    """'the population at 123 million or more', for each target."""
    return listing(
        [
            f"{subject(c.name)} at {quantity(float(c.level), c.unit)} or "
            f"{'more' if c.sense == AT_LEAST else 'less'}"
            for c in conditions
            if c.is_target
        ]
    )


def planner_name(planner: Planner) -> str:
    if planner.name.startswith("receding"):
        return f"{planner.name} horizon {planner.horizon}"
    return planner.name


def aim(request: Request) -> str:
    if request.job == "project":
        return "projection at " + (
            "the given rates" if request.scenario.rate else "the UN's net migration"
        )
    varied = [name[5:].replace("_", "-") for name in request.varied if name.startswith("hold_")]
    names = listing(
        list(dict.fromkeys(map(subject, [*(t.name for t in request.targets), *varied])))
    )
    if request.has_criterion:
        return "best plan under the criterion" + (f", holding {names}" if names else "")
    return f"least immigration that holds {names}"


def title(request: Request, place: str) -> str:
    if request.job == "project":
        return f"{place}: {aim(request)}"
    return f"{place}: {aim(request)} ({planner_name(build_planner(request))})"


def answer(problem: Problem | None, table: pd.DataFrame, has_criterion: bool) -> str:
    first, last, rows = table.iloc[0], table.iloc[-1], table.iloc[1:]
    name, years = first["country"], last["year"] - first["year"]
    outcome = (
        f"the population goes from {people(first['population'])} in {first['year']} to "
        f"{people(last['population'])} in {last['year']}, and the 65+ share from "
        f"{first['share_65_plus_pct']:.1f} % to {last['share_65_plus_pct']:.1f} %"
    )
    mean = last["cumulative_immigrants"] / years
    if problem is None:
        flow = (
            f"net {'immigration' if mean >= 0 else 'emigration'} of {people(abs(mean))} a year on "
            "average"
        )
        return (
            f"{name}: with {flow if rows['immigration_rate_pct'].any() else 'no migration'}, "
            f"{outcome}."
        )
    low, high = (quantity(rate, "") for rate in rows["immigration_rate_pct"].agg(["min", "max"]))
    rates = low if low == high else f"{low} to {high}"
    intake = f"{people(mean)} immigrants a year on average ({rates} % of the population)"
    if has_criterion:
        return (
            f"{name}: the plan that this criterion ranks first has "
            f"{intake if mean else 'no immigration'}; {outcome}."
        )
    holding = f"{name}: holding {held(problem.conditions)} up to {last['year']} takes"
    if not mean:
        return f"{holding} no immigration."
    peak = rows.loc[rows["immigrants_per_year"].idxmax()]
    most = (
        f", with a peak of {people(peak['immigrants_per_year'])} a year in "
        f"{problem.system.span(peak['period'])}"
    )
    return f"{holding} {intake}{most if len(rows) > 1 else ''}."


def planning_notes(request: Request, planner: Planner, lets_go: bool = False) -> list[str]:
    """`lets_go` says that the plan gives up its targets after the run."""
    notes = []
    if "horizon" in request.given and not planner.name.startswith("receding"):
        notes.append(
            f"--horizon has no effect on the {planner.name} planner; see --planner receding."
        )
    if "lookahead" in request.given and planner.name != "foresight":
        notes.append("--lookahead has an effect on --planner foresight only.")
    if planner.name == "foresight" and planner.horizon and not lets_go:
        years = planner.horizon * request.scenario.period
        notes.append(
            f"The plan also provides for {years} years after the run; --lookahead 0 does not."
        )
    return notes
