"""Limits on policy. Those on numbers and rates come from the table in criteria/limits.py."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, Field, create_model

from migropt.criteria.catalogue import AT_LEAST
from migropt.criteria.limits import LIMITS, Limit
from migropt.scenarios.declarations.option import RATES, Control, Setting, age_ranges, group
from migropt.scenarios.fields import COMMAS, Ages, Count, Percent, Shares
from migropt.units import listing

limits = group("Limits")
_OF_A_RATE = ("% a year", "points")


def _field(limit: Limit) -> tuple[Any, Any]:
    """A floor is at zero unless it is set, and a cap is absent."""
    is_floor, is_count = limit.sense == AT_LEAST, limit.unit == "people"
    kind: Any = Annotated[Count, Field(ge=0)] if is_count else Percent
    control = Control(limit.hint, "no limit", RATES if limit.unit in _OF_A_RATE else None)
    if limit.caps_the_rate:
        control = control._replace(today=("immigration_rate_pct", "Net migration is now {:.2f} %."))
    return kind if is_floor else kind | None, limits(
        0.0 if is_floor else None,
        {"people": "N", "points": "POINTS"}.get(limit.unit, "PCT"),
        limit.help,
        label=limit.label,
        control=control,
        setting=Setting("the limit on immigration", lambda level: f"a {limit.at(level)}"),
    )


if TYPE_CHECKING:
    _FromTheTable = BaseModel
else:
    _FromTheTable = create_model("Limits", **{limit.option: _field(limit) for limit in LIMITS})


class LimitsOptions(_FromTheTable):
    choose_ages: Annotated[tuple[Ages, ...], COMMAS] = limits(
        (),
        "A-B,C-D",
        "Let the planner choose the mix of these age bands.",
        label="Age bands to choose from",
        control=Control("The plan picks their mix. Such as 0-19, 20-39."),
        setting=Setting(
            "immigrants' ages",
            lambda a: f"a chosen mix of immigrants aged {listing(age_ranges(a))}",
        ),
    )
    band_shares: Annotated[tuple[Shares, ...], COMMAS] = limits(
        (),
        "LO-HI,...",
        "Bounds on each band's share in per cent, in the bands' order.",
        label="Each band's share, %",
        control=Control("Least and most for each band, such as 10-30, 70-90.", "any"),
        setting=Setting(
            "the mix of ages", lambda a: f"shares of {listing(age_ranges(a))} % for those ages"
        ),
    )
