"""The exceptions that migropt raises, each with the exit code that the command gives it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any


class MigroptError(Exception):
    """Base of every error that migropt raises on purpose."""

    exit_code = 1
    status = "failed"

    def __init__(self, *parts: str) -> None:
        """A traceback also gives the Python keyword for each flag that the message names."""
        super().__init__(*parts)
        flags = dict.fromkeys(
            re.findall(r"(?<![\w-])--([a-z][a-z-]*[a-z])", " ".join(map(str, parts)))
        )
        if flags:
            keywords = (f"{flag.replace('-', '_')}=" for flag in flags)
            self.add_note(
                f"In Python, use the keyword{'s' if len(flags) > 1 else ''} {', '.join(keywords)}"
            )


class InputError(MigroptError):
    """Options or files cannot be used. `problems` lists everything that is wrong."""

    exit_code = 2
    status = "invalid"
    choices: Sequence[tuple[str, str]] = ()  # for `where`, if one of them would settle it

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return "\n".join([f"{len(self.problems)} problems:", *(f"- {p}" for p in self.problems)])


class UnboundedError(InputError):
    """The criterion rises with immigration however high it goes, so no plan is the best."""

    status = "unbounded"


@dataclass(frozen=True)
class Remedy:
    """A change of options with which a refused question has been planned."""

    options: dict[str, Any]  # keywords, which replace those of the same names
    words: str  # the same as flags
    advice: str = ""  # and in plain words: "raise the cap to 2.49 % a year"


class InfeasibleError(MigroptError):
    """No plan meets the targets and limits.

    `period` is the first period that fails. `would_do` maps a target or limit to the nearest
    level of it with which the whole run could be planned, the others being left as they are.
    `remedies` has those changes as keywords, and any that need another planner.
    """

    exit_code = 3
    status = "infeasible"

    def __init__(
        self,
        message: str,
        period: int = 0,
        would_do: dict[str, float] | None = None,
        remedies: tuple[Remedy, ...] = (),
    ) -> None:
        super().__init__(message)
        self.period = period
        self.would_do = would_do or {}
        self.remedies = remedies


class OutOfReach(InfeasibleError):
    """A plan exists, but none with the confidence that was asked for."""


class SolverError(MigroptError):
    """The solver did not converge, or the simulation did not confirm its plan."""

    exit_code = 4


class WorkerError(SolverError):
    """Work in another process went wrong. That ends a job, and is never one run's status."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence, with a leading space, that suggests the nearest choices; empty if none is."""
    close = get_close_matches(word.lower(), list(choices), n=2)
    return f" Did you mean {' or '.join(close)}?" if close else ""
