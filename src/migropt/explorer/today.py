"""Today's figures for a question's place, which its controls show."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from migropt.data.inputs import Inputs
from migropt.data.years import LAST_PROJECTED
from migropt.errors import MigroptError
from migropt.explorer.questions import Question
from migropt.models.indicators import INDICATORS
from migropt.results.findings import MAIN
from migropt.results.result import Result
from migropt.scenarios.declarations.option import Control
from migropt.scenarios.options import OPTIONS
from migropt.scenarios.places import BASE_YEAR, PRESET_START, places
from migropt.scenarios.request import Request
from migropt.units import people, quantity


@dataclass(frozen=True)
class Today:
    """It knows less of a question that has no answer, or that has several places."""

    year: int = BASE_YEAR
    request: Request | None = None
    inputs: Inputs | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # with what the place makes of defaults
    measures: set[str] | None = None  # that the answer is made of
    row: dict[str, Any] = field(default_factory=dict)  # the first of the answer's table

    @classmethod
    def known(cls, question: Question, result: Result | None = None) -> "Today":
        try:
            request = question.request()
            first, *others = places(request.scenario)
        except MigroptError:
            year = question.text("year", "")
            return cls(int(year) if year.isdecimal() else BASE_YEAR)
        start = PRESET_START if request.scenario.preset else first.year
        if not result:
            return cls(start, request, None if others else first)
        measures = set(result.facts["measures"]) if "measures" in result.facts else None
        row = {} if others else next(result.tables.pieces(MAIN)).iloc[0].to_dict()
        return cls(start, request, None if others else first, result.settings, measures, row)

    def fertility(self, years_on: int = 0) -> float | None:
        """The outlook's, whatever the user has set."""
        if not self.inputs:
            return None
        return float(self.inputs.fertility.at(self.inputs.year + years_on).sum())

    @property
    def lower_fertility(self) -> float:
        return max(round((self.fertility() or 1.5) * 0.75, 1), 0.1)

    def of(self, column: str) -> str:
        value = self.row.get(column)
        if value is None or np.isnan(value) or column not in INDICATORS:
            return ""
        return f"In {self.year} it is {quantity(value, INDICATORS[column].unit)}."

    def about(self, option: str) -> str:
        """The figure that an assumption would change."""
        if option == "tfr" and self.request and (now := self.fertility()):
            years = min(self.request.scenario.years, LAST_PROJECTED - self.year)
            later = f"{self.fertility(years):.1f} in {self.year + years}"
            return f"The UN has about {now:.1f} in {self.year}, and {later}."
        column, words = (OPTIONS[option].control or Control("")).today
        value = self.row.get(column)
        if value is None or np.isnan(value):
            return ""
        return words.format(people(value) if value > 1000 else value)
