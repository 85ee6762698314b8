"""A question as an address holds it, under the command's own names."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from migropt.data.countries import find_countries
from migropt.errors import InputError, did_you_mean
from migropt.explorer import uploads
from migropt.scenarios.axes import read_axes
from migropt.scenarios.checks import make_request
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.names import flag, overridden
from migropt.scenarios.options import OPTIONS, in_group, label
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.scenarios.spelling import as_setting, as_words
from migropt.scenarios.study_files import study_text

JOBS = {
    "target": "Meet a target",
    "optimize": "Best plan",
    "sweep": "Weights",
    "compare": "Compare",
    "project": "Project",
}
EXAMPLE = "job=target&country=japan&hold=population"
WEIGHTS, USUAL_HORIZONS = "w-old=0:3:31", ("1", "3", "5")
MOST_COUNTRIES, MOST_OF_A_KIND = 8, 4
# What a comparison of given numbers has no use for.
PLANNING_OPTIONS = (
    *(name for group in ("Targets", "Criterion", "Planner", "Limits") for name in in_group(group)),
    *("planners", "horizons", "shock"),
)

# Whatever names a file, an address or a number of processes.
_NEVER = {*in_group("Your own data"), *in_group("Machines"), "studies", "source"} - {"where"}
_REPEATED = ("hold", "choose_ages", "horizons", "shock", "people_paths", "rate_paths")
_MOST_DRAWS, _MOST_PLANS, _LONGEST = 1000, 400, 4000
_ASKED = {"country", "preset", "until", "years", "where", "most", "vary", "implied_by"}
_ASKED |= {"people", "rate", "planners", *(name for name in _REPEATED if name != "choose_ages")}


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
    upload: str = ""  # the token of a population file
    aside: tuple[tuple[str, str], ...] = ()  # what another tab asked, kept for the way back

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
        pinned, upload, aside = None, dict(pairs).get("upload", ""), ()
        for word, text in pairs:
            name = names.get(word.lower().replace("_", "-"))
            if word == "pinned" and may_pin:
                pinned = cls.read(text, may_pin=False)
            elif word == "aside":
                aside = tuple(parse_qsl(text))  # type: ignore[assignment]
            elif name is None and word not in ("job", "upload"):
                raise InputError(
                    f"The explorer's {job} has no option '{word}'.{did_you_mean(word, names)} "
                    "Files and machines are for the command line."
                )
            elif name and (text.strip() or is_switch(name)):
                texts[name] = tuple(dict.fromkeys([*texts.get(name, ()), text.strip() or "true"]))
        return cls(job, texts, pinned, upload, aside)

    @property
    def query(self) -> str:
        pairs = [(key(name), text) for name, texts in self.texts.items() for text in texts]
        pinned = [("pinned", self.pinned.query)] if self.pinned else []
        kept = [
            pair for pair in (("upload", self.upload), ("aside", urlencode(self.aside))) if pair[1]
        ]
        return urlencode([("job", self.job), *pairs, *kept, *pinned], safe=",")

    @property
    def file_name(self) -> str:
        """For a download, without its ending."""
        words = [*self.texts.get("country", ()), self.job, *self.texts.get("hold", ())]
        return re.sub(r"[^a-z0-9]+", "-", " ".join(words).lower()).strip("-")[:80]

    @property
    def reset(self) -> "Question":
        """The same sentence, with every assumption at its default."""
        return Question(
            self.job, {n: t for n, t in self.texts.items() if n in _ASKED}, upload=self.upload
        )

    def text(self, name: str, unset: str) -> str:
        return self.texts.get(name, (unset,))[0]

    def is_on(self, name: str) -> bool:
        return self.text(name, "off").lower() not in ("false", "f", "0", "no", "n", "off")

    @property
    def period(self) -> int:
        text = self.text("period", "")
        return int(text) if re.fullmatch(r"[1-9][0-9]?", text) else 10

    @property
    def varied(self) -> tuple[str, ...]:
        return self.texts.get("vary", (WEIGHTS,)) if self.job == "sweep" else ()

    @property
    def has_what_ifs(self) -> bool:
        """Under random futures they take long, and so come only if the address asks."""
        if "what_if" in self.texts:
            return self.is_on("what_if")
        drawn = self.text("draws", "0") != "0" or "confidence" in self.texts
        return "what_if" in offered(self.job) and not drawn

    def setting(self, **values: str | Sequence[str]) -> "Question":
        """An option without a value is left out. One with a value replaces its alternative."""
        changes = {n: (v,) if isinstance(v, str) else tuple(v) for n, v in values.items() if v}
        return replace(
            self, texts=overridden(self.without(*values.keys() - changes).texts, changes)
        )

    def without(self, *names: str) -> "Question":
        return replace(self, texts={n: t for n, t in self.texts.items() if n not in names})

    def unchanged(self, _: str) -> "Question":
        return self

    def differences(self, other: "Question") -> str:
        """What it has where another question has something else."""
        names = [n for n in self.texts | other.texts if self.texts.get(n) != other.texts.get(n)]
        found = [f"{label(n)}: {', '.join(self.texts.get(n, ['default']))}" for n in names]
        return "; ".join(found if self.job == other.job else [JOBS[self.job], *found])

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
                texts[name] = tuple(as_words(name, value)[1::2]) or ("true",)
        return replace(self, texts=texts)

    def for_job(self, job: str) -> "Question":
        """The same place and assumptions, under another question."""
        if job == self.job:
            return self
        kept = set(offered(job)) - {"what_if", *in_group("Uncertainty")}
        if job in ("optimize", "sweep"):  # a target would come on top of the criterion
            kept -= {*in_group("Targets"), "most"}
        if job == "compare" and self.is_on("most"):  # it cannot ask for the most
            kept -= set(in_group("Targets"))
        if job == "compare" and "hold" in self.texts:
            kept -= set(in_group("Criterion"))
        if job == "sweep":
            kept.discard("w_old")
        earlier: dict[str, tuple[str, ...]] = {}
        for name, text in self.aside:
            earlier[name] = (*earlier.get(name, ()), text)
        every = earlier | self.texts
        if job == "compare" and every.keys() & {"people_paths", "rate_paths"}:
            kept -= set(PLANNING_OPTIONS)
        texts = {name: text for name, text in every.items() if name in kept}
        aside = tuple((name, text) for name in every if name not in kept for text in every[name])
        if job == "target":
            texts.setdefault("hold", ("population",))
        if job == "sweep":
            texts.setdefault("vary", (WEIGHTS,))
        if job == "compare" and not texts.keys() & {
            "horizons",
            "planners",
            "people_paths",
            "rate_paths",
        }:
            texts["horizons"] = USUAL_HORIZONS
        return replace(self, job=job, texts=texts, aside=aside)

    def request(self) -> Request:
        options: dict[str, Any] = {
            n: t if OPTIONS[n].repeats else t[0] for n, t in self.texts.items()
        }
        if self.upload:
            options["population"] = uploads.find(self.upload)
        if self.job == "sweep":
            options.setdefault("vary", WEIGHTS)
        request = make_request(self.job, options, tuple(self._unclear()))
        problems = list(_too_much(request.scenario))
        if math.prod(len(axis.values) for axis in read_axes(request)[0]) > _MOST_PLANS:
            problems.append(
                f"--vary is limited to {_MOST_PLANS} plans here. The command line takes more."
            )
        if problems:
            raise InputError(*problems)
        return request.changed(jobs=1)

    def _unclear(self) -> Iterator[str]:
        for name, texts in self.texts.items():
            if len(texts) > 1 and not OPTIONS[name].repeats:
                yield f"{flag(name)} is given twice, as {texts[0]} and as {texts[1]}. Keep one."
        for text in self.texts.get("rate", ()):
            if re.fullmatch(r"-?\d+,\d+", text):  # every other box takes a decimal comma
                yield (
                    f"--rate {text} could be one number or several. Write {text.replace(',', '.')} "
                    f"for one, or {text.replace(',', ', ')} for several."
                )

    def study(self) -> str:
        if self.upload:
            raise InputError(
                "A study file cannot hold an upload. Use --population on the command line."
            )
        settings = {name: as_setting(name, value) for name, value in self.request().given.items()}
        return study_text(
            {"command": self.job, **settings}, [f"Run it with: migropt run {self.file_name}.toml"]
        )


def _too_much(s: Scenario) -> Iterator[str]:
    elsewhere = "The command line takes more."
    if s.country and len(find_countries(s.country)) > MOST_COUNTRIES:
        yield f"--country is limited to {MOST_COUNTRIES} countries here. {elsewhere}"
    if s.draws > _MOST_DRAWS:
        yield f"--draws is limited to {_MOST_DRAWS:,} here. {elsewhere}"
    for name in _REPEATED:
        if len(getattr(s, name)) > MOST_OF_A_KIND:
            yield f"{flag(name)} is limited to {MOST_OF_A_KIND} here. {elsewhere}"
