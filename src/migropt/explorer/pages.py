"""The page for a question: its controls, and its answer or its refusal."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from migropt.errors import InfeasibleError, InputError, MigroptError
from migropt.explorer.controls import grouped
from migropt.explorer.questions import JOBS, Question, key, offered
from migropt.explorer.uploads import MOST_BYTES
from migropt.results.findings import Tables
from migropt.results.html_tables import shown_tables
from migropt.results.report import LIMITS, gallery
from migropt.results.result import Result
from migropt.results.templates import template
from migropt.units import capital

_NO_CHARTS: dict[str, Any] = {"first": [], "others": [], "frame": {}}


@dataclass(frozen=True)
class Refusal:
    control: str  # the option that it stands beside; empty if it names none
    text: str
    remedies: dict[str, str]  # each one's words, and the query that follows it


def answered(question: Question, result_of: Callable[[Question], Result]) -> str:
    pinned, lost = None, ""
    if question.pinned:
        try:
            pinned = result_of(question.pinned)
        except MigroptError as error:
            lost = str(error)
    try:
        result = result_of(question)
    except MigroptError as error:
        return refused(question, error, pinned)
    return _render(
        question,
        result.settings | {"tfr": round(result.table["tfr"].iloc[0], 2)},
        result=result,
        gallery=gallery(beside(result, pinned)),
        tables=shown_tables(result),
        pinned=pinned,
        lost=lost,
    )


def beside(result: Result, pinned: Result | None) -> Result:
    """With a pinned plan's years as the table `pinned`, which charts draw."""
    if not pinned or pinned is result or pinned.kind in ("compare", "sweep", "countries"):
        return result
    table = {"pinned": pinned.tables.get("yearly", pinned.table), "pinned_periods": pinned.table}
    return replace(result, tables=Tables(result.tables.stored | table))


def refused(question: Question, error: MigroptError, pinned: Result | None = None) -> str:
    problems = error.problems if isinstance(error, InputError) else (str(error),)
    remedies = error.remedies if isinstance(error, InfeasibleError) else ()
    buttons = {
        capital(remedy.advice): question.changed(remedy.options).query for remedy in remedies
    }
    for column, value in error.choices[:12] if isinstance(error, InputError) else ():
        chosen = (*question.texts.get("where", ()), f"{column}={value}")
        buttons[f"Use {column}: {value}"] = replace(
            question, texts=question.texts | {"where": chosen}
        ).query
    refusals = [Refusal(_control_in(text, question, error), text, buttons) for text in problems]
    return _render(question, {}, refusals=refusals, pinned=pinned)


def _control_in(text: str, question: Question, error: MigroptError) -> str:
    """The first option in a message that was set. A limit goes before its target."""
    names = {key(name): name for name in offered(question.job)}
    named = [names[word] for word in re.findall(r"--([a-z-]+)", text) if word in names]
    if isinstance(error, InfeasibleError):
        named = sorted([*named, "hold"], key=lambda name: name == "hold")
    if not named and "country" in text.lower():
        return "country"
    return next((name for name in named if name in question.texts), named[0] if named else "")


def _render(question: Question, resolved: dict[str, Any], **parts: Any) -> str:
    pinned = parts.get("pinned")
    context: dict[str, Any] = {"result": None, "refusals": [], "gallery": _NO_CHARTS, "lost": ""}
    return template("explorer.html", "migropt.explorer").render(
        context | parts,
        question=question,
        jobs={title: question.for_job(job) for job, title in JOBS.items()},
        groups=grouped(question, resolved),
        pinning=replace(question, pinned=question.alone),
        pinned_tables=shown_tables(pinned)[:1] if pinned else [],
        limits=LIMITS,
        aside=urlencode(question.aside),
        most_megabytes=MOST_BYTES // 10**6,
        what_if=_with_what_ifs(question),
    )


def _with_what_ifs(question: Question) -> str:
    """They take several plans, so they come only when they are asked for."""
    if "what_if" not in offered(question.job) or {"what_if", "draws", "confidence"} & set(
        question.texts
    ):
        return ""
    return replace(question, texts=question.texts | {"what_if": ("true",)}).query
