"""The answers of comparisons, in years and people. Each is a list of sentences."""

import pandas as pd

from migropt.criteria.catalogue import subject
from migropt.scenarios.request import Request
from migropt.scenarios.shocks import read_shocks
from migropt.units import listing, people

_SAME = 1e-7  # of a score


def of_planners(plans: pd.DataFrame, end: int, has_criterion: bool, studies: bool) -> list[str]:
    ranked = plans.dropna(subset="criterion").sort_values(
        "criterion", ascending=False, kind="stable"
    )
    best, worst = ranked.iloc[0], ranked.iloc[-1]

    def name(row: pd.Series) -> str:
        return row["plan"] if studies else f"the plan that {row['description']}"

    takes = f"{people(best['total_immigrants'])} immigrants by {end}"
    if len(ranked) == 1:
        only = "Only " * (len(plans) > 1)
        return [_capital(f"{only}{name(best)} {'succeeds, and ' * bool(only)}takes {takes}.")]
    if best["criterion"] - worst["criterion"] <= _SAME * max(abs(best["criterion"]), 1):
        return [f"The {len(ranked)} plans do equally well, and the first takes {takes}."]
    aim = "scores best on the criterion" if has_criterion else "needs the fewest in the long run"
    return [
        _capital(f"{name(best)} {aim}, and takes {takes}."),
        _capital(f"{name(worst)} does worst: it takes {_against(worst, best)}."),
    ]


def _capital(text: str) -> str:
    return text[0].upper() + text[1:] if text.startswith("the plan") else text


def _more(count: float, what: str = "") -> str:
    what = f" {what}" if what else ""
    if abs(count) < 500:
        return f"about as many{what}"
    return f"{people(abs(count))} {'more' if count > 0 else 'fewer'}{what}"


def _against(plan: pd.Series, other: pd.Series) -> str:
    older = plan["final_share_65_plus_pct"] - other["final_share_65_plus_pct"]
    count = _more(plan["total_immigrants"] - other["total_immigrants"], "immigrants")
    if abs(older) < 0.05:
        return f"{count}, and ends with the same 65+ share"
    side = "older" if older > 0 else "younger"
    return f"{count}, and ends {abs(older):.1f} points {side} by the 65+ share"


def of_shock(request: Request, plans: pd.DataFrame, reference: str) -> list[str]:
    """The last two plans are the yardsticks, and `reference` is the planner beside them."""
    again, kept, knowing = plans[plans["plan"] == reference].iloc[0], plans.iloc[-2], plans.iloc[-1]
    shocks = listing([shock.words for shock in read_shocks(request.scenario.shock)])
    parts = [
        f"If {shocks}, the plan that {again['description']} takes "
        f"{people(again['total_immigrants'])} immigrants in all{_misses(request, again, ', and ')}."
    ]
    if kept["status"] == "ok":
        parts.append(
            f"Keeping its first plan, in place of planning again, takes {_against(kept, again)}."
            f"{_score(request, kept, again)}"
        )
    if knowing["status"] == "ok":
        parts.append(
            f"Knowing of the shock from the start takes {_against(knowing, again)}."
            f"{_score(request, knowing, again)}"
        )
    return parts


def _score(request: Request, plan: pd.Series, other: pd.Series) -> str:
    gain, text = plan["criterion"] - other["criterion"], _misses(request, plan, " It ")
    text += "." * bool(text)
    if request.has_criterion:
        text += f" It scores {abs(gain):.4f} {'more' if gain >= 0 else 'less'} on the criterion."
    return text


def _misses(request: Request, plan: pd.Series, joint: str) -> str:
    if not request.targets:
        return ""
    if not plan["largest_miss"]:
        return f"{joint}meets {'the target' if len(request.targets) == 1 else 'the targets'}"
    size, unit = plan["largest_miss"], plan["miss_unit"]
    amount = f"{size:.3g}{' points' * ('%' in unit)}"
    amount = f"{people(size)} people" if unit == "people" else amount
    target = subject(plan["missed_target"].split()[0])
    return f"{joint}misses its target for {target} by up to {amount}, in {plan['missed_in']}"


def of_paths(place: str, first: str, differences: pd.DataFrame) -> list[str]:
    parts: list[str] = []
    for row in differences[differences["year"] == differences["year"].max()].to_dict("records"):
        against = f", against {first}," if not parts else ""
        parts.append(
            f"At {row['plan']}{against} {place} has {_more(row['population'], 'people')} in "
            f"{row['year']}, and {_more(row['labour_force'])} in the labour force. Output is "
            f"{_per_cent(row['output_pct'])} and output per head "
            f"{_per_cent(row['output_per_capita_pct'])}."
        )
    return parts


def _per_cent(change: float) -> str:
    return (
        "the same"
        if abs(change) < 0.05
        else f"{abs(change):.1f} % {'higher' if change > 0 else 'lower'}"
    )
