"""A job with its scenario, as `checks.make_request` makes it."""

import hashlib
import shlex
from dataclasses import dataclass, replace
from typing import Any

from migropt.criteria.criterion import Term
from migropt.criteria.targets import Target
from migropt.models.indicators import INDICATORS, Indicator
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.scenario import (
    CRITERION_OPTIONS,
    Scenario,
    describe,
)
from migropt.scenarios.spelling import as_setting, as_words
from migropt.solvers.problem import Constraint


@dataclass(frozen=True)
class Request:
    job: str
    scenario: Scenario  # with the job's defaults filled in
    given: dict[str, Any]  # what the user set
    indicators: tuple[Indicator, ...] = ()
    terms: tuple[Term, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    varied: tuple[str, ...] = ()  # the options that a sweep varies

    def changed(self, **values: Any) -> "Request":
        """With other values that are known to be valid; in a batch, arrays of them."""
        return replace(self, scenario=self.scenario.model_copy(update=values))

    @property
    def all_indicators(self) -> dict[str, Indicator]:
        return INDICATORS | {indicator.name: indicator for indicator in self.indicators}

    @property
    def targets(self) -> list[Target]:
        return [Target.parse(text, self.all_indicators) for text in self.scenario.hold]

    @property
    def has_criterion(self) -> bool:
        """Whether the weighted criterion is maximised; if not, immigration is minimised."""
        if self.job in ("sweep", "compare"):
            holds = self.scenario.hold or any(name.startswith("hold_") for name in self.varied)
            return not holds or bool(self.terms or CRITERION_OPTIONS & {*self.given, *self.varied})
        return self.job == "optimize"

    def settings(self) -> dict[str, Any]:
        """Every option of the job, as a study file would hold it."""
        names = COMMANDS[self.job].options
        return {name: as_setting(name, getattr(self.scenario, name)) for name in names}

    def command(self) -> str:
        """The command line that repeats this request."""
        words = ["migropt", self.job]
        for name in COMMANDS[self.job].options:
            if name in self.given and describe(name)["group"] != "Machines":
                words += self.words(name)
        return shlex.join(words)

    def words(self, name: str) -> list[str]:
        """A given option, as the command line has it."""
        return as_words(name, self.given[name])

    def fingerprint(self) -> list[str]:
        """Enough of the Python extensions to tell that one has been changed."""
        parts: list[Any] = [(i.name, i.formula) for i in self.indicators]
        parts += [((t.name, t.weight, t.above, t.squared), t.formula) for t in self.terms]
        parts += [("constraint", constraint) for constraint in self.constraints]
        return [f"{about} {_digest(function)}" for about, function in parts]


def _digest(function: Any) -> str:
    function = function.function
    code = getattr(function, "__code__", None)
    if code is None:
        return type(function).__name__
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    values = [*code.co_consts, *cells, *(function.__globals__.get(name) for name in code.co_names)]
    literals = [value for value in values if isinstance(value, int | float | str)]
    return hashlib.sha256(code.co_code + repr((code.co_names, literals)).encode()).hexdigest()[:16]
