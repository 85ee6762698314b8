"""The assumptions beside the answer: the few that bear on it, and the others in five folds."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from migropt.experiments.answers.settings import why_idle
from migropt.explorer.questions import PLANNING_OPTIONS, Question, is_switch, key, offered
from migropt.explorer.today import Today
from migropt.explorer.words import Control, as_count, number
from migropt.numerals import read_number
from migropt.scenarios.declarations.option import Slider
from migropt.scenarios.options import COUNT_OPTIONS, NO_FIXED_DEFAULT, OPTIONS, label
from migropt.scenarios.scenario import Scenario

POPULATION, WORK, PLANNING = "Population", "Work and the economy", "Planning and limits"
UNCERTAINTY, OWN_DATA = "Uncertainty", "Your own data"

_FOLDS = {"Population": POPULATION, "Work": WORK, "Economy": WORK, "Uncertainty": UNCERTAINTY}
_FOLDS |= {"Your own data": OWN_DATA, "Place": OWN_DATA}
_ELSEWHERE = {"assumptions": WORK, "year": POPULATION, "start_rate": POPULATION}
_ELSEWHERE |= {"confidence": UNCERTAINTY, "what_if": UNCERTAINTY}
_WEIGHTS = ("w_output", "w_old", "w_absorb")
_LAST_AGES = Slider(55, 75, 1)


def side(
    question: Question, today: Today, in_sentence: Iterable[str]
) -> tuple[list[Control], dict[str, list[Control]]]:
    """Those in view, and the folds. Options that are `in_sentence` have their controls there."""
    varied = {re.split("[<>=]", text)[0].replace("-", "_") for text in question.varied}
    taken = {*in_sentence, *varied}
    if _has_paths(question):
        taken |= set(PLANNING_OPTIONS) - question.texts.keys()
    names = [name for name in offered(question.job) if OPTIONS[name].control and name not in taken]
    main = [name for name in _bearing(question) if name in names]
    folds: dict[str, list[Control]] = {
        f: [] for f in (POPULATION, WORK, PLANNING, UNCERTAINTY, OWN_DATA)
    }
    for name in names:
        if name not in main or name == "working_ages":
            fold = _ELSEWHERE.get(name) or _FOLDS.get(OPTIONS[name].group, PLANNING)
            folds[fold].append(_control(name, question, today))
    in_view = [
        _last_working_age(question, today)
        if name == "working_ages"
        else _control(name, question, today)
        for name in main
    ]
    return in_view, folds


def _has_paths(question: Question) -> bool:
    return bool({"people_paths", "rate_paths"} & question.texts.keys())


def _bearing(question: Question) -> tuple[str, ...]:
    if question.job == "project" or _has_paths(question):
        return ("tfr", "life_gain", "retirement_shift", "immigrant_participation")
    if question.job == "target" or (question.job != "optimize" and "hold" in question.texts):
        return ("tfr", "working_ages", "max_rate", "retirement_shift")
    return (*_WEIGHTS, "tfr")


def _in_force(name: str, today: Today) -> str:
    """While the user has set nothing."""
    value = today.settings.get(name)
    if name == "years" and today.request:
        value = today.request.scenario.years
    elif value is None and name not in NO_FIXED_DEFAULT:
        value = Scenario.model_fields[name].default
    if isinstance(value, float):
        return f"{value:.4g}"
    return str(value) if isinstance(value, int | str) else ""


def _control(name: str, question: Question, today: Today) -> Control:
    option, is_set = OPTIONS[name], name in question.texts
    about = option.control
    assert about
    value = ", ".join(question.texts[name]) if is_set else _in_force(name, today)

    def change(text: str) -> Question:
        return question.setting(**{name: "" if text.lower() == about.unset.lower() else text})

    hint = f"{about.hint} {today.about(name)}".strip()
    control = Control(key(name), name, "text", label(name), value, change, hint=hint, is_set=is_set)
    if name == "what_if":
        is_on = not is_set or question.is_on(name)
        return replace(
            control,
            kind="switch",
            value="true" if is_on else "",
            change=lambda on: change("" if on else "false"),
        )
    if is_switch(name):
        return replace(control, kind="switch", value="true" if question.is_on(name) else "")
    if option.choices:
        choices = option.choices | {
            value: option.choices.get(value, value or "as suits the question")
        }
        return _unless_idle(replace(control, kind="choice", choices=choices), today)
    if name == "horizon":
        control = replace(control, label="Periods ahead")
    shown = (as_count(value) if name in COUNT_OPTIONS else value) or about.unset
    if about.slider:
        resting = about.slider.high if option.group == "Limits" else today.fertility() or 0
        control = replace(control, slider=about.slider, position=_position(value, resting))
    return _unless_idle(replace(control, value=shown), today)


def _position(value: str, resting: float) -> float:
    with suppress(ValueError):
        return read_number(value)
    return round(resting, 2)


def _unless_idle(control: Control, today: Today) -> Control:
    """One that cannot matter says why. It is disabled, unless it has been set."""
    request = today.request
    if not request or request.projects:
        return control
    if reason := why_idle(request, control.option, today.measures):
        return replace(
            control, hint=f"No effect on this answer. {reason}", disabled=not control.is_set
        )
    return control


def _last_working_age(question: Question, today: Today) -> Control:
    """Men's and women's alike, from the first working age that is in force."""
    first, _, last = question.text("working_ages", "15-64").split(",")[0].partition("-")

    def change(text: str) -> Question:
        return question.setting(working_ages=text and f"{first}-{number(text):g}")

    control = Control(
        "last-working-age",
        "working_ages",
        "text",
        "Last working age",
        last,
        change,
        hint=f"Who counts as of working age. {today.about('working_ages')}",
        slider=_LAST_AGES,
        position=_position(last, 64),
        is_set="working_ages" in question.texts,
    )
    return _unless_idle(control, today)
