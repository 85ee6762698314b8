"""A question as an address holds it, under the command's own names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from migropt.data.countries import find_countries
from migropt.errors import InputError, did_you_mean
from migropt.scenarios.checks import make_request
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.names import flag
from migropt.scenarios.options import describe, in_group
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.scenarios.spelling import as_setting, as_words
from migropt.scenarios.study_files import study_text

JOBS = {
    "project": "Project",
    "target": "Hold a target",
    "optimize": "Best plan",
    "compare": "Compare planners",
}
EXAMPLE = "job=target&country=japan&hold=population"

# Whatever names a file, an address or a number of processes.
_NEVER = {*in_group("Your own data"), *in_group("Machines"), "studies", "source", "what_if"}
_MOST = {"hold": 4, "choose_ages": 4, "horizons": 4, "shock": 4, "people_paths": 4, "rate_paths": 4}
_MOST_DRAWS, _LONGEST = 1000, 4000


def offered(job: str) -> list[str]:
    return [name for name in COMMANDS[job].options if name not in _NEVER]


def key(name: str) -> str:
    return flag(name).removeprefix("--")


def is_switch(name: str) -> bool:
    return Scenario.model_fields[name].annotation is bool


@dataclass(frozen=True)
class Question:
    job: str
    texts: dict[str, tuple[str, ...]]  # by option, as they were typed
    pinned: "Question | None" = None

    @classmethod
    def read(cls, query: str, may_pin: bool = True) -> "Question":
        """Raises `InputError` for an address that no page would have made."""
        if len(query) > _LONGEST:
            raise InputError(f"An address is limited to {_LONGEST:,} characters. Shorten it.")
        pairs = parse_qsl(query or EXAMPLE, keep_blank_values=True)
        if any(re.search(r"[\x00-\x1f\x7f-\x9f]", word + text) for word, text in pairs):
            raise InputError("The address has a control character. Remove it.")
        job = dict(pairs).get("job", "target").lower().replace("optimise", "optimize")
        if job not in JOBS:
            raise InputError(f"The explorer has no job '{job}'. It has {', '.join(JOBS)}.")
        names = {key(name): name for name in offered(job)}
        texts: dict[str, tuple[str, ...]] = {}
        pinned = None
        for word, text in pairs:
            name = names.get(word.lower().replace("_", "-"))
            if word == "pinned" and may_pin:
                pinned = cls.read(text, may_pin=False)
            elif name is None and word != "job":
                raise InputError(
                    f"The explorer's {job} has no option '{word}'.{did_you_mean(word, names)} "
                    "Files and machines are for the command line."
                )
            elif name and (text.strip() or is_switch(name)):
                texts[name] = tuple(dict.fromkeys([*texts.get(name, ()), text.strip() or "true"]))
        return cls(job, texts, pinned)

    @property
    def query(self) -> str:
        pairs = [(key(name), text) for name, texts in self.texts.items() for text in texts]
        pinned = [("pinned", self.pinned.query)] if self.pinned else []
        return urlencode([("job", self.job), *pairs, *pinned], safe=",")

    @property
    def alone(self) -> "Question":
        return replace(self, pinned=None)

    def changed(self, options: dict[str, Any]) -> "Question":
        """With a remedy's keywords."""
        texts = dict(self.texts)
        for name, value in options.items():
            if name == "planner" and self.job == "compare":
                name, value = "planners", (value,)
            if value is None:
                texts.pop(name, None)
            elif name in offered(self.job):
                texts[name] = tuple(as_words(name, value)[1::2])
        return replace(self, texts=texts)

    def for_job(self, job: str) -> "Question":
        """The same place and assumptions, under another question."""
        if job == self.job:
            return self
        kept = set(offered(job)) - {"draws", *in_group("Uncertainty"), *in_group("Criterion")}
        if job == "optimize":
            kept -= set(in_group("Targets"))
        texts = {name: text for name, text in self.texts.items() if name in kept}
        if job == "target":
            texts.setdefault("hold", ("population",))
        return replace(self, job=job, texts=texts)

    def request(self) -> Request:
        options = {n: t if describe(n)["repeats"] else t[0] for n, t in self.texts.items()}
        request = make_request(self.job, options, tuple(self._unclear()))
        if problems := list(_too_much(request.scenario)):
            raise InputError(*problems)
        return request.changed(jobs=1)

    def _unclear(self) -> Iterator[str]:
        for name, texts in self.texts.items():
            if len(texts) > 1 and not describe(name)["repeats"]:
                yield f"{flag(name)} is given twice, as {texts[0]} and as {texts[1]}. Keep one."
        for text in self.texts.get("rate", ()):
            if re.fullmatch(r"-?\d+,\d+", text):  # every other box takes a decimal comma
                yield (
                    f"--rate {text} could be one number or several. Write {text.replace(',', '.')} "
                    f"for one, or {text.replace(',', ', ')} for several."
                )

    def study(self) -> str:
        settings = {name: as_setting(name, value) for name, value in self.request().given.items()}
        return study_text(
            {"command": self.job, **settings}, ["Run it with: migropt run study.toml"]
        )


def _too_much(s: Scenario) -> Iterator[str]:
    elsewhere = "The command line takes more."
    if s.country and len(find_countries(s.country)) > 1:
        yield f"--country is one country here. {elsewhere}"
    if s.draws > _MOST_DRAWS:
        yield f"--draws is limited to {_MOST_DRAWS:,} here. {elsewhere}"
    for name, most in _MOST.items():
        if len(getattr(s, name)) > most:
            yield f"{flag(name)} is limited to {most} here. {elsewhere}"
