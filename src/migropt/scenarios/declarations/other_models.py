"""The options of `replacement`, `generations` and `stationary`."""

from typing import Annotated, Literal

from pydantic import BaseModel

from migropt.scenarios.declarations.option import Setting, group
from migropt.scenarios.fields import COMMAS, WORD, Count, Number, Percent, Whole

question = group("Question")


class OtherModelsOptions(BaseModel):
    support_floor: Number = question(
        3.0, "X", "Scenario V's floor on people aged 15-64 per person aged 65+.", gt=0, le=50
    )
    quota: Number | None = question(
        None,
        "PCT",
        "A generation's immigrants, as a share of the population without them. Without it, the "
        "least that keeps income per head.",
        ge=0,
        le=1000,
    )
    mix: Annotated[Literal["initial"], WORD] | Annotated[tuple[Percent, ...], COMMAS] = question(
        (25.0, 50.0, 25.0),
        "A,B,C",
        "Per cent of immigrants aged 0-19, 20-39, 40-59 (and 60-79, 80-99), or initial for the "
        "starting population's.",
    )
    generations: Whole = question(3, "N", "How many generations of 20 years.", ge=1, le=15)
    productivity_growth: Number = question(
        0.0,
        "PCT",
        "Growth of productivity per generation.",
        ge=-50,
        le=500,
        setting=Setting("productivity", "productivity growth of {} % a generation"),
    )
    mortality_fall: Annotated[Literal["past"], WORD] | Percent = question(
        0.0,
        "PCT",
        "The fall in the risk of dying per generation, or past for that of the last 60 years.",
        setting=Setting(
            "mortality",
            lambda n: (
                "mortality that falls as in the past"
                if n == "past"
                else f"mortality that falls {n:g} % a generation"
            ),
        ),
    )
    senior_participation: Number = question(
        1.0,
        "X",
        "Participation at 60-79, as a multiple of the starting one.",
        ge=0,
        le=5,
        setting=Setting("work in old age", "people aged 60-79 working {} times as much"),
    )
    immigrants: Count | None = question(
        None, "N", "The yearly number of immigrants whose long run you want to see.", gt=0
    )
    ultimate_size: Count | None = question(
        None,
        "N",
        "The population to settle at. Without it, where replacement fertility would lead.",
        ge=1000,
    )
