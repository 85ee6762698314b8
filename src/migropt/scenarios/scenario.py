"""The scenario: one frozen, validated object behind flags, study files and Python."""

from typing import Any

from pydantic import ConfigDict, ValidationError

from migropt.errors import InputError
from migropt.scenarios.complaints import complaints
from migropt.scenarios.declarations.comparisons import ComparisonsOptions
from migropt.scenarios.declarations.economy import EconomyOptions
from migropt.scenarios.declarations.goals import GoalsOptions
from migropt.scenarios.declarations.limits import LimitsOptions
from migropt.scenarios.declarations.other_models import OtherModelsOptions
from migropt.scenarios.declarations.place import PlaceOptions
from migropt.scenarios.declarations.planning import PlanningOptions
from migropt.scenarios.declarations.population import PopulationOptions
from migropt.scenarios.declarations.run import RunOptions
from migropt.scenarios.declarations.uncertainty import UncertaintyOptions
from migropt.scenarios.declarations.work import WorkOptions
from migropt.scenarios.fields import given_values
from migropt.scenarios.names import overridden


class Scenario(  # its fields come in the reverse order of these
    OtherModelsOptions,
    ComparisonsOptions,
    UncertaintyOptions,
    LimitsOptions,
    PlanningOptions,
    GoalsOptions,
    EconomyOptions,
    WorkOptions,
    PopulationOptions,
    RunOptions,
    PlaceOptions,
):
    """Every option, under its flag's name with underscores. Rates are in per cent a year.

    `Scenario(country="japan", tfr=1.6)` can be passed to any job in place of a country.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, **options: Any) -> None:
        try:
            super().__init__(**given_values(options))
        except ValidationError as error:
            raise InputError(*complaints(error, Scenario.model_fields).values()) from None

    def given(self) -> dict[str, Any]:
        """The options that were set."""
        return {name: value for name, value in self if name in self.model_fields_set}

    def replace(self, **changes: Any) -> "Scenario":
        """A changed copy, validated again."""
        return Scenario(**overridden(self.given(), changes))


def read_options(options: dict[str, Any]) -> tuple[Scenario, dict[str, str]]:
    """The scenario of the valid options, and what is wrong with each of the others."""
    options = given_values(options)
    try:
        Scenario.__pydantic_validator__.validate_python(options, self_instance=Scenario())
        problems = {}
    except ValidationError as error:
        problems = complaints(error, Scenario.model_fields)
    return Scenario(**{k: v for k, v in options.items() if k not in problems}), problems
