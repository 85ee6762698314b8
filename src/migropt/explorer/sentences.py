"""Each tab's question, as sentences whose words are the controls."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from migropt.control.planners import COMPARED, PLANNERS, RecedingConstant
from migropt.errors import InputError
from migropt.experiments.answers.settings import setting
from migropt.explorer import clauses
from migropt.explorer.questions import MOST_OF_A_KIND, PLANNING_OPTIONS, USUAL_HORIZONS, Question
from migropt.explorer.today import Today
from migropt.explorer.words import (
    Control,
    Part,
    as_count,
    button,
    each_of,
    number,
    remover,
    with_item,
)
from migropt.scenarios.options import CRITERION_OPTIONS, OPTIONS, label

_THE_UNS = "the UN's"
_PATHS = ("people_paths", "rate_paths")
# What can change, its words and unit, and the value with which it is offered.
_SURPRISES = {
    "tfr": ("fertility", "children per woman", "1"),
    "emigration": ("emigration", "% of residents a year", "0.5"),
    "tech-growth": ("technical progress", "% a year", "0"),
}
_VARIED = (
    "w_old",
    "w_absorb",
    "w_output",
    "discount",
    "rate_threshold",
    "tfr",
    "life_gain",
    "retirement_shift",
    "women_catch_up",
    "tech_growth",
)
_RANGES = {"w_old": ("0", "3"), "w_output": ("0", "3"), "tfr": ("1", "2.2")}


def sentences(question: Question, today: Today) -> list[list[Part]]:
    found = [*_SENTENCES[question.job](question, today), list(clauses.own_population(question))]
    return [sentence for sentence in found if sentence]


def _target(q: Question, today: Today) -> Iterator[list[Part]]:
    some = clauses.held(q)

    def aiming(most: str) -> Question:
        if most:
            ceilings = [one.as_a_ceiling() for one in some]
            if all(one.side == ">=" for one in ceilings):
                ceilings.append(clauses.Held.read("population").as_a_ceiling())
            return clauses.holding(q, ceilings).setting(most="true")
        floors = [clauses.Held.read(one.name) if one.unit == "people" else one for one in some]
        return clauses.holding(q, floors).without("most")

    most = "true" if q.is_on("most") else ""
    verbs = {"": "need", "true": label("most")}
    aim = Control("most", "most", "choice", "Fewest or most", most, aiming, verbs)
    keeping: list[Part] = ["and still keep its" if most else "to keep its"] if some else []
    yield [
        *("How many immigrants would", *clauses.place(q), aim),
        *(*keeping, *clauses.targets(q, today, fewest=1)),
        *("until", clauses.last_year(q, today), "?"),
        *(*clauses.another_country(q), *clauses.another_target(q)),
    ]


def _keeping(q: Question, today: Today) -> list[Part]:
    return [", keeping its", *clauses.targets(q, today, fewest=0)] if clauses.held(q) else []


def _years_ahead(q: Question, periods: str) -> str:
    return str(int(periods) * q.period) if periods.isdecimal() else periods


def _periods_ahead(q: Question, typed: str) -> str:
    years = number(typed.removesuffix("years"))
    if years <= 0 or years % q.period:
        raise InputError(
            f"Plans are made {q.period} years at a time. Give {q.period}, {2 * q.period}, "
            f"{3 * q.period} and so on, or change \u201c{label('period')}\u201d."
        )
    return str(int(years // q.period))


def _best_plan(q: Question, today: Today) -> Iterator[list[Part]]:
    def change(typed: str) -> Question:
        return q.setting(horizon=_periods_ahead(q, typed))

    looking: list[Part] = []
    if PLANNERS.get(q.text("planner", ""), RecedingConstant).has_horizon:
        years = _years_ahead(q, q.text("horizon", "5"))
        ahead = Control("horizon", "horizon", "text", "Years ahead", years, change)
        looking = [", looking", ahead, "years ahead"]
    yield [
        *("What is the best-scoring plan for", *clauses.place(q)),
        *("until", clauses.last_year(q, today), *looking, *_keeping(q, today), "?"),
        *(*clauses.another_country(q), *clauses.another_target(q)),
        _finding_the_weight(q.for_job("sweep")),
    ]


def _finding_the_weight(q: Question) -> Control:
    words = "find the weight for a number"
    return button("add-implied", f"+ {words}", words, q.setting(implied_by="100000"))


def _weights(q: Question, today: Today) -> Iterator[list[Part]]:
    axes = q.varied
    varied: list[Part] = []
    for index in range(len(axes)):
        varied += ["and as" if index else "change as", *_axis(q, axes, index)]
    offers: list[Part] = []
    weighed = not clauses.held(q) or any(axis.startswith("w") for axis in axes)
    if len(axes) == 1 and "implied_by" not in q.texts:
        if axes[0].startswith(("w-", "w_")):
            offers.append(_finding_the_weight(q))
        second = "w_absorb" if axes[0].startswith("tfr") else "tfr"
        both = q.without(second).setting(vary=[*axes, _usual_axis(second, 4)])
        offers.append(button("add-vary", "+ setting", "Vary a second setting", both))
    yield [
        *(f"How does the {'best ' if weighed else ''}plan for", *clauses.place(q)),
        *("until", clauses.last_year(q, today), *_keeping(q, today), *varied, "?", *offers),
    ]
    if "implied_by" in q.texts:

        def change(typed: str) -> Question:
            return q.setting(implied_by=_path(typed))

        wanted = _path_words(q.text("implied_by", ""))
        yield [
            "Which weight gives",
            Control("implied-by", "implied_by", "text", label("implied_by"), wanted, change),
            "immigrants a year in the first period?",
            remover("implied-by", "this question", q.without("implied_by")),
        ]


def _usual_axis(name: str, count: int | str) -> str:
    control = OPTIONS[name].control
    assert control and control.slider
    slider = control.slider
    low, high = _RANGES.get(name, (f"{slider.low:g}", f"{slider.high:g}"))
    return f"{name.replace('_', '-')}={low}:{high}:{count}"


def _axis(q: Question, axes: tuple[str, ...], index: int) -> Iterator[Part]:
    parts = re.fullmatch(r"([^<>=]*)([<>]?=?)(.*)", axes[index])
    assert parts
    word, relation, values = parts.groups()
    name, ends = word.strip().lower().replace("-", "_"), values.split(":")
    suffix = f"-{index + 1}" if index else ""

    def put(axis: str | None) -> Question:
        return q.setting(vary=with_item(axes, index, axis))

    def named(new: str) -> Question:
        if new not in _VARIED:
            return q
        changed = put(_usual_axis(new, ends[2] if len(ends) == 3 else 11)).without(new)
        return changed if new in CRITERION_OPTIONS else changed.without("implied_by")

    def with_end(position: int, typed: str) -> Question:
        value = number(typed)
        if position == 2 and (value < 2 or value % 1):
            raise InputError("The number of steps should be a whole number, and at least 2.")
        return put(f"{word}{relation}{':'.join(with_item(ends, position, f'{value:.12g}'))}")

    nouns = {one: setting(one).noun for one in (*_VARIED, name)}
    yield Control(f"vary{suffix}", "vary", "choice", label("vary"), name, named, nouns)
    if len(ends) == 3:
        steps = (("goes from", "from", "Lowest"), ("to", "to", "Highest"), ("in", "steps", "Steps"))
        for position, (before, id, title) in enumerate(steps):
            yield before
            yield Control(
                id + suffix, "vary", "text", title, ends[position], partial(with_end, position)
            )
        yield "steps"
    else:
        yield "takes the values"
        yield Control(
            f"values{suffix}",
            "vary",
            "text",
            "Values",
            values,
            lambda typed: put(f"{word}{relation}{typed}"),
        )
    if len(axes) > 1:
        yield remover(f"vary{suffix}", "this setting", put(None))


def _path(typed: str) -> str:
    words = typed.strip().lower()
    if re.fullmatch(r"(as )?(the )?un(['\u2019]s)?", words):
        return "un"
    if words in ("none", "no", "nobody", "zero"):
        return "0"
    with suppress(InputError):  # and else it may be several numbers, one for each period
        if "%" not in words:
            return f"{number(words, counts=True):.12g}"
    return typed


def _path_words(text: str) -> str:
    return _THE_UNS if text.lower() == "un" else as_count(text)


def _comparison(q: Question, today: Today) -> Iterator[list[Part]]:
    of_paths = any(name in q.texts for name in _PATHS)
    kind = "numbers" if of_paths else "horizons" if "horizons" in q.texts else "planners"

    def comparing(new: str) -> Question:
        if new == "numbers":
            return q.without(*PLANNING_OPTIONS).setting(people_paths=["100000", "0"])
        cleared = q.without(*_PATHS, "planners", "horizons")
        return cleared.setting(horizons=USUAL_HORIZONS) if new == "horizons" else cleared

    kinds = {
        "horizons": "planners",
        "numbers": "numbers of immigrants",
        "planners": "ways of planning",
    }
    start: list[Part] = [
        *("In", *clauses.place(q), "until", clauses.last_year(q, today), ", compare"),
        Control("compared", "", "choice", "What to compare", kind, comparing, kinds),
    ]
    if of_paths:
        yield [*start, *_paths(q), "."]
        return
    surprises = q.texts.get("shock", ())
    sentence = [*start, *_horizons(q), *_planners(q), *_aim(q, today), "."]
    if len(surprises) < MOST_OF_A_KIND:
        year = today.year + q.period * (1 + len(surprises))
        more = q.setting(shock=[*surprises, f"{year}:tfr={today.lower_fertility:g}"])
        sentence.append(button("add-surprise", "+ a surprise", "Add a surprise", more))
    yield sentence
    for index in range(len(surprises)):
        yield list(_surprise(q, surprises, index))


def _paths(q: Question) -> Iterator[Part]:
    counts, rates = (q.texts.get(name, ()) for name in _PATHS)
    hint = "Type a number, or UN for what the UN expects."
    count = Control("people", "people_paths", "text", label("people"), "", q.unchanged, hint=hint)
    rate = Control("rate", "rate_paths", "text", label("rate"), "", q.unchanged)
    if counts:
        yield ":"
        yield from each_of(
            list(map(_path_words, counts)),
            count,
            lambda typed: q.setting(people_paths=_different(list(map(_path, typed)))),
            2 - len(rates),
        )
        if len(counts) < MOST_OF_A_KIND:
            new = next(n for n in ("un", "0", "100000", "200000") if n not in map(_path, counts))
            yield button("add-people", "+", "Add a number", q.setting(people_paths=[*counts, new]))
        yield "net immigrants a year"
    if rates:
        yield "and" if counts else ":"
        yield from each_of(rates, rate, lambda typed: q.setting(rate_paths=typed), 2 - len(counts))
        yield "% of the population a year"


def _different(values: list[str]) -> list[str]:
    if len(set(values)) < len(values):
        raise InputError("That is in the comparison already. Give another, or remove this one.")
    return values


def _horizons(q: Question) -> Iterator[Part]:
    horizons = [one.strip() for text in q.texts.get("horizons", ()) for one in text.split(",")]
    if not horizons:
        return

    def put(years: list[str]) -> Question:
        known = {_years_ahead(q, periods): periods for periods in horizons}
        return q.setting(horizons=_different([known.get(y) or _periods_ahead(q, y) for y in years]))

    yield "who look"
    control = Control("horizon", "horizons", "text", "Years ahead", "", q.unchanged)
    yield from each_of([_years_ahead(q, periods) for periods in horizons], control, put)
    if len(horizons) < MOST_OF_A_KIND:
        new = next(n for n in ("1", "3", "5", "8") if n not in horizons)
        yield button("add-horizon", "+", "Add a planner", q.setting(horizons=[*horizons, new]))
    yield "years ahead"


def _planners(q: Question) -> Iterator[Part]:
    planners = [one.strip() for text in q.texts.get("planners", ()) for one in text.split(",")]
    if "horizons" in q.texts and not planners:
        return
    words = OPTIONS["planner"].choices
    planners = planners or list(COMPARED)
    yield ":"
    control = Control("planner", "planners", "choice", label("planner"), "", q.unchanged, words)
    yield from each_of(planners, control, lambda some: q.setting(planners=_different(some)))
    if new := next((name for name in words if name not in planners), None):
        more = q.setting(planners=[*planners, new])
        yield button("add-planner", "+", "Add a way of planning", more)


def _aim(q: Question, today: Today) -> Iterator[Part]:
    def change(aim: str) -> Question:
        if aim == "score":
            return clauses.holding(q, [])
        return q.without(*CRITERION_OPTIONS).setting(hold="working-age")

    aims = {"score": "weigh several aims", "target": "meet a target"}
    yield "and" if "horizons" in q.texts else "that"
    yield Control(
        "aim", "", "choice", "Aim", "target" if clauses.held(q) else "score", change, aims
    )
    if clauses.held(q):
        yield ": to keep its"
        yield from clauses.targets(q, today, fewest=1)


def _surprise(q: Question, surprises: tuple[str, ...], index: int) -> Iterator[Part]:
    year, _, rest = surprises[index].partition(":")
    option, _, value = rest.partition("=")
    option = option.strip().lower().replace("_", "-")

    def put(year: str, option: str, value: str) -> Question:
        if not re.fullmatch(r"\d{4}", year.strip()):
            raise InputError("The surprise needs a year, such as 2035.")
        number(value)
        return q.setting(shock=with_item(surprises, index, f"{year.strip()}:{option}={value}"))

    def of_kind(new: str) -> Question:
        return put(year, new, _SURPRISES[new][2] if new in _SURPRISES else value)

    kinds = {option: option} | {name: about[0] for name, about in _SURPRISES.items()}
    id = f"surprise-{index + 1}"
    control = Control(
        f"{id}-year",
        "shock",
        "text",
        "Year of the surprise",
        year,
        lambda typed: put(typed, option, value),
    )
    yield from ("In", control, ",")
    yield replace(
        control,
        id=f"{id}-kind",
        kind="choice",
        label="What changes",
        value=option,
        change=of_kind,
        choices=kinds,
    )
    yield "changes to"
    yield replace(
        control, id=f"{id}-value", label="New value", value=value, change=partial(put, year, option)
    )
    yield f"{_SURPRISES[option][1] if option in _SURPRISES else ''} without warning."
    yield remover(id, "this surprise", q.setting(shock=with_item(surprises, index, None)))


def _projection(q: Question, today: Today) -> Iterator[list[Part]]:
    given = next((name for name in ("people", "rate") if name in q.texts), "un")

    def by(new: str) -> Question:
        usual = {"people": {"people": "100000"}, "rate": {"rate": "0.5"}}
        return q.without("people", "rate").setting(**usual.get(new, {}))

    kinds = {"un": "the UN's migration", "people": "a number", "rate": "a rate"}
    amount: list[Part] = []
    if given == "people":
        control = Control(
            "people",
            "people",
            "text",
            label("people"),
            as_count(q.text("people", "")),
            lambda typed: by("un") if _path(typed) == "un" else q.setting(people=_path(typed)),
        )
        amount = ["of", control, "net immigrants a year"]
    elif given == "rate":
        control = Control(
            "rate",
            "rate",
            "text",
            label("rate"),
            q.text("rate", ""),
            lambda typed: q.setting(rate=typed),
        )
        amount = ["of", control, "% of the population a year"]
    yield [
        *("What would become of", *clauses.place(q), "by", clauses.last_year(q, today), "with"),
        Control("given", "", "choice", "Migration", given, by, kinds),
        *(*amount, "?", *clauses.another_country(q)),
    ]


_SENTENCES = {
    "target": _target,
    "optimize": _best_plan,
    "sweep": _weights,
    "compare": _comparison,
    "project": _projection,
}
