"""The answer for given paths of migration. A difference whose sign can turn has both its sides."""

import pandas as pd

from migropt.data.inputs import Inputs
from migropt.experiments.answers import lines
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.names import Place
from migropt.experiments.answers.plans import said_on_top
from migropt.scenarios.request import Request
from migropt.units import people

OTHER_ECONOMY, LESS_WORK = "capital", "immigrants' work"  # topics of the what-ifs


def more(count: float, what: str = "") -> str:
    """As in '5.77 million fewer people'."""
    what = f" {what}" if what else ""
    if abs(count) < 0.5:
        return f"as many{what}"
    return f"{people(abs(count))} {'more' if count > 0 else 'fewer'}{what}"


def _higher(change: float, unit: str = "%") -> str:
    if abs(change) < 0.05:
        return "about the same on both paths"
    return f"{abs(change):.1f} {unit} {'higher' if change > 0 else 'lower'}"


def of_paths(
    request: Request,
    inputs: Inputs,
    words: list[tuple[str, str]],
    last: pd.DataFrame,
    what_if: pd.DataFrame,
) -> Draft:
    """Each path has `words` in full and in brief. `last` has the last year's differences."""
    gaps, place = last.iloc[0], Place.of(inputs.name)
    draft = Draft(
        f"With {words[1][0]} instead of {words[0][1]}, {place.name} would have "
        f"{more(gaps['population'], 'people')} in {gaps['year']}, and "
        f"{more(gaps['labour_force'])} in its labour force",
        {"population", "labour_force"},
    )
    said_on_top(draft, request)
    draft.said.add("economy")  # both are given
    for (path, _), (_, row) in zip(words[2:], last[1:].iterrows(), strict=True):
        draft.add(
            "Other paths",
            f"With {path} instead of {words[0][1]}, it would have "
            f"{more(row['population'], 'people')}, and {more(row['labour_force'])} in its labour "
            "force.",
        )
    if len(words) > 2:
        draft.add("Other paths", "The lines below are for the headline's two paths.")
    others = what_if[(what_if["plan"] == gaps["plan"]) & (what_if["status"] == "ok")].set_index(
        "topic"
    )
    if last[["population", "labour_force"]].iloc[0].abs().max() >= 0.5:
        older = _higher(gaps["share_65_plus_points"], "percentage points")
        draft.add("What follows", f"The share aged 65 or older would be {older}.")
        draft.add("Output", *_output(request, gaps, others))
        draft.add("Budget", *_budget(request, words[1][0], gaps, others))
    lines.the_un(draft, request, [inputs])
    return draft


def _output(request: Request, gaps: pd.Series, others: pd.DataFrame) -> list[str]:
    own, other = gaps, others.loc[OTHER_ECONOMY]
    saved_at_home, from_abroad = (
        (own, other) if request.scenario.economy == "closed" else (other, own)
    )
    per_head, total = "output_per_capita_pct", "output_pct"
    found = [
        f"Output per head in {gaps['year']} would be {_higher(saved_at_home[per_head])} if capital "
        f"must be saved at home, and {_higher(from_abroad[per_head])} if capital comes from abroad "
        "with the workers.",
        f"Total output would be {_higher(saved_at_home[total])} in the first case, and "
        f"{_higher(from_abroad[total])} in the second.",
    ]
    if own[per_head] * other[per_head] > 0:
        found += _turned("Output per head", per_head, own, others, "%")
    return found


def _budget(request: Request, path: str, gaps: pd.Series, others: pd.DataFrame) -> list[str]:
    name, unit, s = "primary_balance_points", "% of output", request.scenario
    if pd.isna(gaps[name]) or LESS_WORK not in others.index:
        return []
    alike = s.immigrant_participation == s.immigrant_productivity == 1
    less = others.loc[LESS_WORK]
    found = [
        f"With {path}, the budget balance before interest in {gaps['year']} would be "
        f"{_higher(gaps[name], unit)} if "
        f"immigrants work and earn {'like everyone else' if alike else 'as you have set'}, and "
        f"{_higher(less[name], unit)} if they work and earn 15 % "
        f"less{'' if alike else ' than that'}."
    ]
    if gaps[name] * less[name] > 0:
        found += _turned("It", name, gaps, others, unit)
    return found


def _turned(subject: str, name: str, own: pd.Series, others: pd.DataFrame, unit: str) -> list[str]:
    """The first of the other assumptions under which a difference has the other sign."""
    turned = others[(others[name] * own[name] < 0) & (others[name].abs() >= 0.05)]
    return [
        f"{subject} would be {_higher(row[name], unit)} if {row['assumption']}."
        for _, row in turned.head(1).iterrows()
    ]
