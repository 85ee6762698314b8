"""Assumptions on capital, output and the budget."""

from typing import Annotated, Literal

from pydantic import BaseModel

from migropt.scenarios.declarations.option import Control, Setting, Slider, group
from migropt.scenarios.declarations.reach import OUTPUT, Reach
from migropt.scenarios.fields import WORD, Number

economics = group("Economy")


def _own(text: str, generic: float) -> str:
    return f"{text}. Default: the country's own, or else {generic:g}."


class EconomyOptions(BaseModel):
    economy: Annotated[Literal["closed", "open"], WORD] = economics(
        "closed",
        "NAME",
        "closed, where capital comes from saving alone; or open, where it comes with the workers, "
        "so that capital over output stays at its start.",
        label="Where capital comes from",
        choices={"closed": "saving at home", "open": "abroad, with the workers"},
        control=Control("This can reverse the effect of immigration on output per head."),
        setting=Setting(
            "where capital comes from",
            {
                "closed": "capital that must be saved at home",
                "open": "capital that follows the workers",
            },
            OUTPUT,
        ),
    )
    tech_growth: Number = economics(
        0.4,
        "PCT",
        "Technical progress a year.",
        ge=-5,
        le=10,
        label="Technical progress, % a year",
        control=Control("", slider=Slider(-1, 3, 0.1)),
        setting=Setting("technical progress", "technical progress of {} % a year", OUTPUT),
    )
    saving_rate: Number = economics(
        20.0,
        "PCT",
        _own("The share of output that is invested", 20),
        gt=0,
        lt=100,
        label="Saving, % of output",
        control=Control("", "country's own"),
        setting=Setting("saving", "saving of {} % of output", OUTPUT),
    )
    depreciation: Number = economics(
        4.0,
        "PCT",
        _own("Capital lost a year", 4),
        ge=0,
        lt=100,
        label="Depreciation, % a year",
        control=Control("The share of capital that wears out.", "country's own"),
        setting=Setting("depreciation", "depreciation of {} % a year", OUTPUT),
    )
    capital_share: Number = economics(
        0.3,
        "X",
        _own("Capital's exponent in production", 0.3),
        gt=0,
        le=0.9,
        label="Capital's share of output",
        control=Control("Between 0 and 0.9.", "country's own"),
        setting=Setting("capital's share of output", "a capital share of {}", OUTPUT),
    )
    capital_output: Number = economics(
        3.0,
        "X",
        _own("Capital over output at the start", 3),
        ge=0.1,
        le=20,
        label="Capital, in years of output",
        control=Control("In the first year.", "country's own"),
        setting=Setting("the stock of capital", "capital of {} years' output", OUTPUT),
    )
    fiscal_discount: Number = economics(
        2.0,
        "PCT",
        "Discount an immigrant's lifetime taxes and spending at this rate a year, above the growth "
        "of productivity, and show them.",
        ge=-2,
        le=20,
        label="Lifetime discount, % a year",
        control=Control("Set it to see an immigrant's lifetime taxes less spending."),
        setting=Setting(
            "the lifetime discount",
            "a lifetime discount of {} % a year",
            Reach(set(), ("lifetime accounts",)),
            asked=True,
        ),
    )
