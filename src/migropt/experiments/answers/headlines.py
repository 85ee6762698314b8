"""The one sentence that leads a result: its number, and what the user has changed."""

import re
from collections.abc import Mapping
from typing import Any

from migropt.criteria.catalogue import subject
from migropt.labels import phrase
from migropt.results.findings import sentences_of
from migropt.scenarios.options import FILE_OPTIONS, NO_FIXED_DEFAULT, in_group
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.units import counted, listing, people

MOST_WORDS, _MOST_NAMED = 35, 3

_GROUPS = ("Population", "Work", "Economy", "Criterion", "Limits")
_ASSUMPTIONS = {"year", "assumptions", "start_rate", *(n for g in _GROUPS for n in in_group(g))}


def changes(request: Request) -> list[str]:
    found = []
    for name, value in request.given.items():
        if name in FILE_OPTIONS:
            found.append(f"your {name.replace('_', '-')} file")
        elif name in _ASSUMPTIONS and (
            name in NO_FIXED_DEFAULT or value != Scenario.model_fields[name].default
        ):
            found.append(phrase(name, " ".join(request.words(name)[1:])))
    return found


def headline(request: Request, claims: list[str], title: str) -> str:
    """The first of the claims, which have no full stop, that leaves room for the changes.

    The title has no number, and serves only if no claim fits.
    """
    changed = changes(request)
    endings = [f", assuming {listing(changed)}."] if len(changed) <= _MOST_NAMED else []
    endings.append(f", with {counted(len(changed), 'assumption')} changed.")
    endings = endings if changed else ["."]
    texts = [claim + end for end in endings for claim in claims] + [title + end for end in endings]
    return next((text for text in texts if len(text.split()) <= MOST_WORDS), texts[-1])


def opening_claims(answer: str) -> list[str]:
    """An answer's first sentence, and shorter forms: without brackets, and its first clause."""
    first = sentences_of(answer)[0].removesuffix(".")
    bare = re.sub(r" \([^()]*\)", "", first)
    return [first, bare, bare.partition("; ")[0], re.split("; |, and ", bare)[0]]


def table_claims(request: Request, kind: str, tables: Mapping[str, Any]) -> list[str]:
    """For draws and for lists of countries, whose answers begin with too much to quote."""
    s = request.scenario
    if kind not in ("draws", "countries"):
        return []
    table = tables["first_plan" if s.confidence and kind == "draws" else "table"]
    ends = table[table["period"] == max(table["period"].max(), 1)]
    if ends.empty:
        return []
    total, year = ends["population"].sum(), int(ends["year"].max())
    who = ends["country"].iloc[0] if len(ends) == 1 else f"{len(ends)} countries"
    has = "has" if len(ends) == 1 else "together have"
    if table["country"].nunique() > len(ends):
        who += " with a plan"
    what = f"{people(total)} people in {year}"
    if not request.projects:
        mean = people(ends["cumulative_immigrants"].sum() / s.years)
        held = listing([subject(target.indicator.name) for target in request.targets])
        aim = f"to hold {held}" if held and not request.has_criterion else "under the criterion"
        what = f"{mean} immigrants a year on average until {year}{f' {aim}' * (not s.most)}"
    if s.confidence:
        return [f"To be {s.confidence:g} % sure in each period, {who} {has} {what}"]
    if kind == "draws":
        return [f"At the median of {s.draws:,} random draws, {who} {has} {what}"]
    return [f"{who} {has} {what}"]
