"""The page for a question: its controls, and its answer or its refusal."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from migropt.errors import MigroptError
from migropt.explorer.figures import NO_CHARTS, beside, charts
from migropt.explorer.forms import Form, Unread
from migropt.explorer.glossary import TERMS
from migropt.explorer.questions import JOBS, Question
from migropt.explorer.refusals import Refusal, in_page_words, reading_in_page_words, refusals
from migropt.explorer.today import Today
from migropt.explorer.uploads import MOST_BYTES
from migropt.results.html_tables import shown_tables
from migropt.results.report import LIMITS
from migropt.results.result import Result
from migropt.results.templates import template

_COUNT = r"\d[\d,.]*(?:\s[mb]illion)?"
_FINDING = re.compile(
    rf"(no immigration|{_COUNT}(?: net)? immigrants(?: a year)?|(?<=have ){_COUNT}(?: \w+)? people"
    rf"|(?<=would have to be ){_COUNT}(?<!\.))"
)

ResultOf = Callable[[Question], Result]


def answered(
    question: Question, result_of: ResultOf, whole: bool = False, last_edited: str = ""
) -> str:
    """Unless `whole`, without what takes longer: the what-ifs, and the folded charts."""
    pinned, lost = None, ""
    if question.pinned:
        try:
            pinned = result_of(question.pinned.without("what_if"))
        except MigroptError as error:
            lost = in_page_words(str(error))
    try:
        result = result_of(question.without("what_if"))
    except MigroptError as error:
        return refused(question, error, pinned, last_edited)
    depends = ""
    lines = result.lines
    if whole and question.has_what_ifs:
        depends = "No other assumptions could be tried."
        with suppress(MigroptError):
            result = result_of(question.setting(what_if="true"))
            depends = dict(result.lines).get("Depends on", "None of those tried changes it much.")
    return _render(
        question,
        Form.of(question, Today.known(question, result)),
        result=result,
        finding=_FINDING.split(result.headline),
        lines=lines,
        depends=depends,
        gallery=charts(beside(result, pinned), question.has_what_ifs, whole),
        sought=_at_the_implied_weight(question, result),
        tables=shown_tables(result),
        read=[reading_in_page_words(item.source) for item in result.assumptions if item.checksum],
        pinned=pinned,
        lost=lost,
    )


def _at_the_implied_weight(question: Question, result: Result) -> Question | None:
    if "implied" not in result.tables or result.tables["implied"].empty:
        return None
    name, weights = next(result.tables["implied"].items())
    return question.for_job("optimize").setting(**{str(name): f"{weights.iloc[0]:.6g}"})


def refused(
    question: Question, error: MigroptError, pinned: Result | None = None, last_edited: str = ""
) -> str:
    form = Form.of(question, Today.known(question))
    reasons = refusals(question, form, error, last_edited)
    return _render(question, form, refusals=reasons, pinned=pinned)


def not_read(question: Question, unread: Unread) -> str:
    form, refusal = Form.of(question, Today.known(question)), Refusal(unread.id, unread.reason)
    return _render(question, form, refusals=[refusal], typed={unread.id: unread.typed})


def _render(question: Question, form: Form, **parts: Any) -> str:
    pinned = parts.get("pinned")
    context: dict[str, Any] = {"result": None, "refusals": [], "gallery": NO_CHARTS, "typed": {}}
    context |= {"pinned": None, "lost": "", "read": [], "depends": ""}
    return template("explorer.html", "migropt.explorer").render(
        context | parts,
        question=question,
        form=form,
        jobs={title: question.for_job(job) for job, title in JOBS.items()},
        pinned_tables=shown_tables(pinned)[:1] if pinned else [],
        limits=LIMITS,
        terms=TERMS,
        most_megabytes=MOST_BYTES // 10**6,
    )
