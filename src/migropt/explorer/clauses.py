"""The parts that the questions of several tabs share: the place, the last year and the targets."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from migropt.criteria.catalogue import AT_LEAST, AT_MOST, TARGETS, words_for
from migropt.criteria.targets import target_name
from migropt.data.countries import all_countries, lookup, split_names
from migropt.data.reading.cells import CELLS
from migropt.errors import InputError
from migropt.explorer import uploads
from migropt.explorer.questions import MOST_COUNTRIES, MOST_OF_A_KIND, Question
from migropt.explorer.today import Today
from migropt.explorer.words import Control, Part, as_count, button, each_of, remover, with_item
from migropt.models.indicators import INDICATORS
from migropt.scenarios.options import choice_words
from migropt.units import listing

_NEXT_COUNTRIES = ("Germany", "Spain", "Poland", "France", "Canada", "Sweden", "Greece", "Chile")
_SIDES = {">=": "at or above", "<=": "at or below"}
_TODAY, _OF_TODAY = "today's level", " % of today's"
_SOME_CELLS = "A1:Z200"  # to begin with
_SOME_ROOM = "110%"  # a new ceiling on people, under which there is something to find


@cache
def _country_choices() -> dict[str, str]:
    return {name: name for name in sorted(country.name for country in all_countries())}


def _countries(question: Question) -> list[str]:
    text = ",".join(question.texts.get("country", ()))
    names = split_names(text, lambda name: bool(lookup(name))) if text else []
    return [found.name if (found := lookup(name)) else name for name in names]


def _country_control(question: Question) -> Control:
    def change(name: str) -> Question:
        return question.setting(country=name)

    return Control("country", "country", "choice", "Country", "", change, _country_choices())


def place(question: Question) -> Iterator[Part]:
    if question.upload:
        yield "your population"
    elif names := _countries(question):
        yield from each_of(names, _country_control(question), lambda n: question.setting(country=n))
    else:
        yield _no_country(question, choice_words("preset", question.text("preset", "")))


def _no_country(question: Question, words: str) -> Control:
    control = _country_control(question)
    words = "choose a country" if words in ("", "none") else words
    return replace(control, choices={"": words} | control.choices)


def another_country(question: Question) -> Iterator[Part]:
    names = _countries(question)
    if not question.upload and 0 < len(names) < MOST_COUNTRIES:
        new = next(name for name in _NEXT_COUNTRIES if name not in names)
        more = question.setting(country=[*names, new])
        yield button("add-country", "+ country", "Add a country", more)


def own_population(question: Question) -> Iterator[Part]:
    """A sentence of its own."""
    if not question.upload:
        return
    names = _countries(question)
    yield f"Your population is from {listing(uploads.names(question.upload))}"
    without = replace(question.without("where"), upload="")
    without = without.setting(country=names or "Japan")
    yield button("remove-upload", "remove", "Remove the file", without)
    yield "and has the fertility and mortality of"
    if names:
        yield from each_of(names, _country_control(question), lambda n: question.setting(country=n))
    else:
        yield _no_country(question, "")
    for index, choice in enumerate(chosen := question.texts.get("where", ())):
        if choice.startswith(f"{CELLS}="):
            yield "using the cells"
            yield _cells(question, index)
        else:
            yield f"using {choice.replace('=', ': ', 1)}"
        rest = question.setting(where=with_item(chosen, index, None))
        yield remover(f"where-{index + 1}", choice, rest)
    if not any(choice.startswith(f"{CELLS}=") for choice in chosen):
        named = question.setting(where=[f"{CELLS}={_SOME_CELLS}"])
        yield button("add-cells", "+ choose the cells", "Choose the cells to read", named)


def _cells(question: Question, index: int) -> Control:
    chosen = question.texts["where"]

    def change(typed: str) -> Question:
        choice = f"{CELLS}={typed}" if typed else None
        return question.setting(where=with_item(chosen, index, choice))

    hint = "From the top left heading to the bottom right number, as in A5:D106 or Sheet2!A5:D106."
    value = chosen[index].partition("=")[2]
    return Control("cells", "where", "text", "Cells to read", value, change, hint=hint)


def last_year(question: Question, today: Today) -> Control:
    years = question.text("years", "100")
    counted = str(today.year + int(years)) if years.isdecimal() else f"{years} years on"

    def change(text: str) -> Question:
        return question.setting(until=text)

    return Control("until", "until", "text", "Last year", question.text("until", counted), change)


class Held(NamedTuple):
    """One target of an address."""

    name: str
    side: str  # ">=" or "<="
    level: str  # empty for today's

    @classmethod
    def read(cls, text: str) -> "Held":
        parts = re.fullmatch(r"([^<>=]*)([<>]?=?)(.*)", text)
        assert parts
        word, relation, level = (part.strip() for part in parts.groups())
        by_column = {target.column: name for name, target in TARGETS.items()}
        name = target_name(word) if target_name(word) in TARGETS else by_column.get(word, word)
        return cls(name, relation if relation in _SIDES else _usual_side(name), level)

    @property
    def column(self) -> str:
        return TARGETS[self.name].column if self.name in TARGETS else self.name

    @property
    def unit(self) -> str:
        return INDICATORS[self.column].unit if self.column in INDICATORS else ""

    @property
    def text(self) -> str:
        if self.name in TARGETS and self.side == _usual_side(self.name):
            return f"{self.name}={self.level}" if self.level else self.name
        if not self.level and self.unit.startswith("%"):
            raise InputError(f"Type a level for the {words_for(self.column).noun} first.")
        return f"{self.name}{self.side}{self.level or '100%'}"

    @property
    def level_words(self) -> str:
        if self.unit.startswith("%"):
            return f"{self.level.rstrip('% ')} %" if self.level else _TODAY
        if self.level.endswith("%"):
            return _TODAY if self.level == "100%" else self.level.rstrip("% ") + _OF_TODAY
        return (as_count(self.level) if self.unit == "people" else self.level) or _TODAY

    def at(self, typed: str) -> "Held":
        level = re.sub(r"\s*(of\s*)?today\S*(\s*level)?$|\s*people$", "", typed.strip().lower())
        return self._replace(level=re.sub(r"\s+%", "%", level))

    def as_a_ceiling(self) -> "Held":
        """If it counts people."""
        if self.unit != "people" or self.side == "<=":
            return self
        return self._replace(side="<=", level=self.level or _SOME_ROOM)


def _usual_side(name: str) -> str:
    return "<=" if (TARGETS[name].sense if name in TARGETS else AT_LEAST) == AT_MOST else ">="


def held(question: Question) -> list[Held]:
    texts = [t for text in question.texts.get("hold", ()) for t in re.split(r",(?!\d)", text)]
    if question.job == "target" and not (texts or question.is_on("most")):
        texts = ["population"]
    return list(map(Held.read, texts))


def holding(question: Question, some: list[Held]) -> Question:
    """A ceiling on people asks how many there is room for, and floors alone how many are needed."""
    changed = question.setting(hold=[one.text for one in some])
    if not some:
        return changed.without("hold_from", "phase_in", "every_year", "confidence")
    if all(one.side == ">=" for one in some):
        return changed.without("most")
    if question.job == "target" and all(one.side == "<=" and one.unit == "people" for one in some):
        return changed.setting(most="true")
    return changed


def targets(question: Question, today: Today, fewest: int) -> Iterator[Part]:
    """After 'keep its'."""
    some = held(question)
    for index, one in enumerate(some):
        if index:
            yield "and its"
        yield from _target(question, some, index, today)
        if len(some) > fewest:
            rest = holding(question, [other for other in some if other is not one])
            yield remover(f"hold-{index + 1}", "this target", rest)


def _target(question: Question, some: list[Held], index: int, today: Today) -> Iterator[Control]:
    one = some[index]

    def put(new: Held) -> Question:
        return holding(question, [*some[:index], new, *some[index + 1 :]])

    def named(name: str) -> Question:
        new = Held.read(name)
        return put(new.as_a_ceiling() if one.side == "<=" and one.unit == "people" else new)

    def on_side(side: str) -> Question:
        if side not in _SIDES:
            raise InputError("Choose a side from the list.")
        return put((one.as_a_ceiling() if side == "<=" else one)._replace(side=side))

    names = {name: target.noun for name, target in TARGETS.items()}
    names.setdefault(one.name, words_for(one.column).noun)
    example = {"people": "10 million, or 90 % of today's", "%": "30 %"}.get(one.unit, "")
    hint = f"Type a level{f', such as {example}' if example else ''}. {today.of(one.column)}"
    control = partial(Control, option="hold")
    yield control(
        f"hold-{index + 1}",
        kind="choice",
        label="Target",
        value=one.name,
        change=named,
        choices=names,
    )
    yield control(
        f"side-{index + 1}",
        kind="choice",
        label="Floor or ceiling",
        value=one.side,
        change=on_side,
        choices=_SIDES,
    )
    yield control(
        f"level-{index + 1}",
        kind="text",
        label="Level",
        value=one.level_words,
        change=lambda text: put(one.at(text)),
        hint=hint,
    )


def another_target(question: Question) -> Iterator[Part]:
    some = held(question)
    if len(some) < MOST_OF_A_KIND:
        taken = {one.name for one in some}
        usual = ("working-age", "population", "labour-force", "support-ratio")
        new = Held.read(next(name for name in usual if name not in taken))
        yield button("add-target", "+ target", "Add a target", holding(question, [*some, new]))
