"""What an answer depends on, from its what-ifs. Every number here is net migration."""

import pandas as pd

from migropt.criteria.aims import Aim
from migropt.experiments.answers.flows import net_words
from migropt.scenarios.request import Request
from migropt.units import capital, listing, people

_NET, _ARRIVING = "mean_net_migrants_per_year", "mean_immigrants_per_year"
_LEAVING = "immigrants' leaving"
_WORTH_SAYING = 0.005  # of the answer
_SECOND = 0.5  # a second topic is named if it moves the answer this much of what the first does
_TOPICS = {
    "longevity": "life expectancy",
    _LEAVING: "how many immigrants leave",
    "immigrants' work": "how much immigrants work",
    "immigrants' ages": "the age of immigrants",
    "turnover": "other migration",
    "emigration": "other migration",
    "capital": "where capital comes from",
}


def depends_on(request: Request, table: pd.DataFrame, arriving: float, net: float) -> list[str]:
    """`table` has the largest effect first. The answer itself has `arriving` and `net` a year."""
    effects = (table[_NET] - net).abs()
    moved = table[effects >= max(_WORTH_SAYING * abs(net), 0.5)]
    unplanned = table[table["status"] != "ok"]
    # A score's weights, or a chosen mix of ages, may matter more than anything that was tried.
    complete = unplanned.empty and not (request.aim is Aim.SCORE or request.scenario.choose_ages)
    found: list[str] = []
    for topic, rows in list(moved.groupby("topic", sort=False))[:2]:
        if found and effects[rows.index].max() < _SECOND * effects.max():
            break
        name, cases = _TOPICS.get(str(topic), str(topic)), _cases(rows, counted=not found)
        if found:
            found.append(f"Next, {name}: {cases}.")
        elif complete:
            lead = f"Most of all, {name}" if " " in name else f"{capital(name)} most of all"
            found.append(f"{lead}: {cases}.")
        else:
            found.append(f"Of the assumptions tried, {name} matters most: {cases}.")
    if found and abs(arriving - net) >= 0.5:
        found.append(f"These are net numbers, to set against {net_words(net)} here.")
    for status, words in (
        ("infeasible", "There would be no plan"),
        ("unbounded", "There would be no upper limit"),
    ):
        if names := unplanned.loc[unplanned["status"] == status, "assumption"].tolist():
            found.append(f"{words} if {', or if '.join(names)}.")
    if names := unplanned.loc[
        unplanned["status"].isin(["invalid", "failed"]), "assumption"
    ].tolist():
        found.append(
            f"No answer could be worked out for the case that {listing(names, 'or that')}."
        )
    return found


def _cases(rows: pd.DataFrame, counted: bool) -> str:
    """Lowest first. The first number says what is `counted`."""
    cases = []
    for case in rows.sort_values(_NET).to_dict("records"):
        assumption, net, arriving = case["assumption"], case[_NET], case[_ARRIVING]
        number = net_words(net)
        if counted and abs(net) >= 0.5:
            number, counted = f"{number} {'net immigrants ' if net > 0 else ''}a year", False
        if case["topic"] == _LEAVING and arriving - net >= 0.5 and arriving >= 0.5:
            number += f" ({people(arriving)} arrivals less those who leave)"
        cases.append(f"{number} if {assumption}")
    return ", and ".join(cases)
