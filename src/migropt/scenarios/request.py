"""A job with its scenario, as `checks.make_request` makes it."""

from dataclasses import dataclass, replace
from typing import Any

from migropt.control.problem import Constraint
from migropt.criteria.aims import Aim
from migropt.criteria.criterion import Term
from migropt.criteria.limits import LIMITS, Limit
from migropt.criteria.targets import Target
from migropt.data.inputs import Inputs
from migropt.models.indicators import INDICATORS, Indicator
from migropt.models.measures import WORKING_AGES
from migropt.scenarios.commands import COMMANDS, EXTENSIONS
from migropt.scenarios.options import CRITERION_OPTIONS, FILE_OPTIONS, NO_FIXED_DEFAULT, OPTIONS
from migropt.scenarios.readings import OtherReading
from migropt.scenarios.scenario import Scenario
from migropt.scenarios.spelling import as_setting, as_words
from migropt.shell import shell_line
from migropt.units import periods_in


@dataclass(frozen=True)
class Request:
    job: str
    scenario: Scenario  # with the job's defaults filled in
    given: dict[str, Any]  # what the user set
    indicators: tuple[Indicator, ...] = ()
    terms: tuple[Term, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    varied: tuple[str, ...] = ()  # the options that a sweep varies
    first_year: int = 0  # of the run, where --until needs it
    other_readings: tuple[OtherReading, ...] = ()
    for_a_reader: bool = False  # whether a person reads the answer

    def changed(self, **values: Any) -> "Request":
        """With other values that are known to be valid; in a batch, arrays of them."""
        scenario = self.scenario.model_copy(update=values)
        if scenario.until and values.keys() & {"until", "year"}:
            years = scenario.until - (scenario.year or self.first_year)
            scenario = scenario.model_copy(update={"years": years})
        return replace(self, scenario=scenario)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that make this request again."""
        extensions = {name: getattr(self, name) for name in EXTENSIONS if getattr(self, name)}
        return self.given | extensions

    @property
    def all_indicators(self) -> dict[str, Indicator]:
        return INDICATORS | {indicator.name: indicator for indicator in self.indicators}

    @property
    def targets(self) -> list[Target]:
        return [Target.parse(text, self.all_indicators) for text in self.scenario.hold]

    @property
    def limits(self) -> list[Limit]:
        """Those that are set or varied."""
        usual = Scenario.model_fields
        return [
            limit
            for limit in LIMITS
            if limit.option in self.varied
            or getattr(self.scenario, limit.option) != usual[limit.option].default
        ]

    @property
    def aim(self) -> Aim:
        """Of its plans, if it has any."""
        if self.job == "optimize" or (self.job in ("sweep", "compare") and self._asks_for_a_score):
            return Aim.SCORE
        return Aim.MOST if self.scenario.most else Aim.LEAST

    @property
    def _asks_for_a_score(self) -> bool:
        s = self.scenario
        has_targets = s.most or s.hold or any(name.startswith("hold_") for name in self.varied)
        has_weights = self.terms or CRITERION_OPTIONS & {*self.given, *self.varied}
        return not self.projects and bool(has_weights or not has_targets)

    @property
    def periods(self) -> int:
        return periods_in(self.scenario.years, self.scenario.period)

    @property
    def projects(self) -> bool:
        """Whether migration is given, so that nothing is planned."""
        given = {*self.given, *self.varied} & {"people", "rate", "people_paths", "rate_paths"}
        return self.job == "project" or bool(given)

    @property
    def holds_contributions(self) -> bool:
        """Whether the pension contribution rate is among its targets."""
        return any("contribution" in name for name in (*self.scenario.hold, *self.varied))

    @property
    def is_outlook(self) -> bool:
        """Whether the result is the UN's migration itself."""
        return self.job == "project" and not self.scenario.rate and not self.scenario.people

    def on_the_outlook(self, inputs: Inputs) -> "Request":
        """For a run at the UN's net numbers, which with its turnover are its whole flow."""
        s = self.scenario
        generic = s.assumptions == "generic" and s.background == "none"
        return self.changed(background="none" if generic or not inputs.migration else "turnover")

    @property
    def solver(self) -> str:
        """Random paths need many plans, so they take the batch solver unless told otherwise."""
        s = self.scenario
        return self.given.get("solver", "auto") if s.draws or s.confidence else s.solver

    @property
    def working_ages(self) -> str:
        ranges = ["{}-{}".format(*ages) for ages in self.scenario.working_ages or WORKING_AGES]
        return ranges[0] if len(ranges) == 1 else "{} for men and {} for women".format(*ranges)

    def settings(self) -> dict[str, Any]:
        """Every option of the job, as a study file would hold it."""
        names = COMMANDS[self.job].options
        by_place = set(NO_FIXED_DEFAULT) - self.given.keys()  # the place decides these
        return {
            name: None if name in by_place else as_setting(name, getattr(self.scenario, name))
            for name in names
        }

    def command(self) -> str:
        """The command line that repeats this request; empty if there is none."""
        if self.beyond_a_command():
            return ""
        words = ["migropt", self.job]
        paths = [name for name in self.given if name.endswith("_paths")]  # their order counts
        for name in [*(n for n in COMMANDS[self.job].options if n not in paths), *paths]:
            if name in self.given and OPTIONS[name].group != "Machines":
                words += self.words(name)
        return shell_line(words) or ""

    def beyond_a_command(self) -> list[str]:
        """What this request has that flags cannot say."""
        found = [f"{name} from Python" for name in EXTENSIONS if getattr(self, name)]
        for name in FILE_OPTIONS:
            files = getattr(self.scenario, name)
            if not all(isinstance(file.source, str) for file in files):
                found.append(f"its {name} from a DataFrame")
            elif len({file.where for file in files}) > 1:
                found.append(f"other choices for each {name} file")
        return found

    def words(self, name: str) -> list[str]:
        """A given option, as the command line has it."""
        return as_words(name, self.given[name])
