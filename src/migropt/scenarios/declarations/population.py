"""Assumptions on fertility, mortality and migration."""

from typing import Annotated, Literal

from pydantic import BaseModel

from migropt.scenarios.declarations.option import (
    AS_OTHERS,
    Control,
    Setting,
    Slider,
    age_ranges,
    group,
    span,
)
from migropt.scenarios.fields import MOST_YEARS, WORD, Ages, Number, Whole

demography = group("Population")

_FERTILITY = Slider(0.7, 7, 0.05)


def _immigrants_fertility(multiple: float) -> str:
    return f"immigrants who have {multiple:g} times as many children as others"


class PopulationOptions(BaseModel):
    outlook: Annotated[Literal["medium", "constant"], WORD] = demography(
        "medium",
        "NAME",
        "Fertility and mortality: medium, or constant at the base year.",
        label="Fertility and mortality",
        choices={"medium": "as the UN expects", "constant": "as today, for ever"},
        control=Control(""),
        setting=Setting(
            "the trend of fertility and mortality",
            {
                "medium": "the UN's fertility and mortality",
                "constant": "unchanging fertility and mortality",
            },
        ),
    )
    tfr: Number | None = demography(
        None,
        "X",
        "Total fertility, held at this level.",
        ge=0.1,
        le=10,
        label="Children per woman",
        control=Control("", "as the UN", _FERTILITY),
        setting=Setting("fertility", "{} children per woman"),
    )
    tfr_target: Number | None = demography(
        None,
        "X",
        "Total fertility moves to this level, and stays.",
        ge=0.1,
        le=10,
        label="Children per woman in future",
        control=Control("Fertility moves there step by step, and stays.", "as the UN", _FERTILITY),
        setting=Setting("future fertility", "fertility that moves to {} children per woman"),
    )
    tfr_years: Whole = demography(
        10,
        "YEARS",
        "How long it takes to reach --tfr-target.",
        ge=1,
        le=MOST_YEARS,
        label="Years to reach that",
        control=Control(""),
        setting=Setting(
            "the pace of change in fertility", lambda n: f"{span(n)} for fertility to change"
        ),
    )
    life_gain: Number = demography(
        0.0,
        "YEARS",
        "Life expectancy at birth ends the run this far above the outlook, moving evenly.",
        ge=-20,
        le=30,
        label="Longer life, years",
        control=Control(
            "Beyond what the UN expects, by the last year.",
            slider=Slider(-5, 10, 0.5),
            today=("life_expectancy", "Life expectancy is now {:.1f}."),
        ),
        setting=Setting(
            "life expectancy",
            lambda n: (
                f"lives {span(abs(n))} {'longer' if n > 0 else 'shorter'} than the UN expects"
                if n
                else "the UN's life expectancy"
            ),
        ),
    )
    background: Annotated[Literal["none", "turnover", "un"], WORD] = demography(
        "none",
        "NAME",
        "Migration that goes on beside the plan: none; turnover, the UN's arrivals and departures "
        "that cancel out; or un, all that the UN expects, so that the plan comes on top.",
        label="Migration beside the plan",
        choices={
            "none": "none",
            "turnover": "equal numbers come and go",
            "un": "all that the UN expects",
        },
        control=Control("Arrivals and departures that the plan does not decide."),
        setting=Setting(
            "other migration",
            {
                "none": "no other migration",
                "turnover": "others also coming and going in equal numbers",
                "un": "the UN's migration as well",
            },
        ),
    )
    migrant_ages: Ages | None = demography(
        None,
        "A-B",
        "Immigrants are of these ages only.",
        label="Immigrants' ages",
        control=Control("Youngest and oldest, such as 20-39.", "all ages"),
        setting=Setting(
            "immigrants' ages",
            lambda a: f"immigrants aged {a if isinstance(a, str) else age_ranges([a])[0]}",
        ),
    )
    immigrant_fertility: Number = demography(
        1.0,
        "X",
        "New immigrants' fertility, as a multiple of everyone else's.",
        ge=0,
        le=5,
        label="Immigrants' fertility",
        control=Control(AS_OTHERS),
        setting=Setting("immigrants' fertility", _immigrants_fertility),
    )
    emigration: Number = demography(
        0.0,
        "PCT",
        "The share of all but new immigrants who leave each year.",
        ge=0,
        le=10,
        label="Emigration, % a year",
        control=Control("The share of residents who leave."),
        setting=Setting(
            "emigration",
            lambda n: f"{n:g} % of residents leaving each year" if n else "no emigration",
        ),
    )
    immigrant_emigration: Number = demography(
        0.0,
        "PCT",
        "The share of new immigrants who leave each year.",
        ge=0,
        le=50,
        label="Immigrants who leave, % a year",
        control=Control("The share of new immigrants who leave again."),
        setting=Setting(
            "how many immigrants leave",
            lambda n: f"{n:g} % of immigrants leaving each year" if n else "no immigrants leaving",
        ),
    )
    settle_years: Number | None = demography(
        None,
        "YEARS",
        "The --immigrant-* differences last this long on average, and not for life. In Canada the "
        "gap in employment lasts about seven years.",
        ge=1,
        le=100,
        label="Years to settle",
        control=Control("After this, immigrants are like everyone else.", "never"),
        setting=Setting(
            "how soon immigrants settle",
            lambda n: f"immigrants becoming like others in {span(n)}",
        ),
    )
