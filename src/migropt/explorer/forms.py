"""All of a question's controls, and what the page's changes to them make of it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from migropt.errors import InputError
from migropt.explorer.controls import side
from migropt.explorer.questions import JOBS, Question
from migropt.explorer.sentences import sentences
from migropt.explorer.today import Today
from migropt.explorer.words import Control, Part


@dataclass(frozen=True)
class Form:
    sentences: list[list[Part]]
    in_view: list[Control]
    folds: dict[str, list[Control]]

    @classmethod
    def of(cls, question: Question, today: Today) -> "Form":
        asked = sentences(question, today)
        return cls(asked, *side(question, today, (word.option for word in _words(asked))))

    @property
    def words(self) -> list[Control]:
        return list(_words(self.sentences))

    @property
    def has_weights(self) -> bool:
        return any(control.option.startswith("w_") for control in self.in_view)

    @property
    def controls(self) -> list[Control]:
        return [*self.words, *self.in_view, *(c for fold in self.folds.values() for c in fold)]


def _words(asked: list[list[Part]]) -> Iterator[Control]:
    return (part for sentence in asked for part in sentence if isinstance(part, Control))


@dataclass(frozen=True)
class Unread:
    """What was typed into a control, and why it cannot go into the question."""

    id: str
    typed: str
    reason: str


def edited(question: Question, edits: Iterable[tuple[str, str]]) -> tuple[Question, Unread | None]:
    """Each edit has a control's id and its new value. Their order counts."""
    unread = None
    for id, value in edits:
        try:
            question = _edited(question, id, value.strip())
        except InputError as error:
            unread = Unread(id, value, str(error))
    return Question.read(question.query), unread


def _edited(question: Question, id: str, value: str) -> Question:
    if id.removeprefix("job-") in JOBS:
        return question.for_job(id.removeprefix("job-"))
    if id == "file":  # it is asked whose fertility and mortality go with it
        return replace(question.without("country", "preset", "where"), upload=value)
    whole = {"pin": replace(question, pinned=question.alone), "unpin": question.alone}
    whole["reset"] = question.reset
    if id in whole:
        return whole[id]
    today = Today.known(question) if id == "add-surprise" else Today()
    controls = {control.id: control for control in Form.of(question, today).controls}
    return controls[id].change(value) if id in controls else question  # an earlier edit removed it
