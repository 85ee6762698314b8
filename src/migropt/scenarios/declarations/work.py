"""Assumptions on who works."""

from collections.abc import Callable
from typing import Annotated, Any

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
from migropt.scenarios.declarations.reach import BY_AGE, JOBS, PAY, Reach
from migropt.scenarios.fields import COMMAS, MOST_YEARS, Ages, Number, Percent, Whole

work = group("Work")


def _working_ages(ranges: Any) -> str:
    if len(ranges) == 1:
        return f"working ages of {age_ranges(ranges)[0]}"
    return "working ages of {} for men and {} for women".format(*age_ranges(ranges))


def _as_others(verb: str) -> Callable[[float], str]:
    def words(multiple: float) -> str:
        if multiple == 1:
            return f"immigrants who {verb} as much as others"
        side = "more" if multiple > 1 else "less"
        return f"immigrants who {verb} {abs(100 * multiple - 100):.4g} % {side} than others"

    return words


class WorkOptions(BaseModel):
    immigrant_participation: Number = work(
        1.0,
        "X",
        "New immigrants' participation, as a multiple of everyone else's, up to 100 % at any age.",
        ge=0,
        le=2,
        label="How much immigrants work",
        control=Control(AS_OTHERS, slider=Slider(0.5, 1.5, 0.05)),
        setting=Setting("how much immigrants work", _as_others("work"), JOBS),
    )
    immigrant_productivity: Number = work(
        1.0,
        "X",
        "New immigrants' productivity, as a multiple of everyone else's.",
        ge=0,
        le=5,
        label="How much immigrants earn",
        control=Control(AS_OTHERS),
        setting=Setting("how much immigrants earn", _as_others("earn"), PAY),
    )
    retirement_shift: Number = work(
        0.0,
        "YEARS",
        "People work this much longer: participation from age 50 moves later.",
        ge=0,
        le=15,
        label="Later retirement, years",
        control=Control(
            "People over 50 stay in work longer.",
            slider=Slider(0, 10, 0.5),
            today=("labour_force", "The labour force is now {}."),
        ),
        setting=Setting(
            "the age of retirement",
            lambda n: f"retirement {span(n)} later" if n else "retirement as today",
            JOBS,
        ),
    )
    women_catch_up: Percent = work(
        0.0,
        "PCT",
        "So much of women's gap to men's participation closes.",
        label="Women's gap in work closed, %",
        control=Control("At 100, women work as much as men.", slider=Slider(0, 100, 5)),
        setting=Setting(
            "how much women work",
            lambda n: (
                f"women closing {n:g} % of their gap to men in work"
                if n
                else "women working as today"
            ),
            JOBS,
        ),
    )
    retirement_years: Whole = work(
        10,
        "YEARS",
        "How long the shift and the catching up take.",
        ge=1,
        le=MOST_YEARS,
        label="Years for work to change",
        control=Control("For later retirement, and for women's work."),
        setting=Setting(
            "the pace of change in work", lambda n: f"{span(n)} for work to change", JOBS
        ),
    )
    working_ages: Annotated[tuple[Ages, ...], COMMAS] = work(
        (),
        "A-B[,C-D]",
        "The working ages, or men's and then women's, in place of 15-64. The old of the support, "
        "dependency and pension ratios are those above.",
        control=Control(
            "Such as 20-64. For men and then women: 18-64, 18-59.",
            "15-64",
            today=("working_age_population", "Now {} people."),
        ),
        setting=Setting("the working ages", _working_ages, BY_AGE),
    )
    benefit_ratio: Number = work(
        50.0,
        "PCT",
        "A pension over the mean wage.",
        gt=0,
        le=200,
        label="Pension, % of the mean wage",
        control=Control("", slider=Slider(20, 100, 1)),
        setting=Setting(
            "the size of pensions",
            "pensions of {} % of the mean wage",
            Reach({"pensions"}, ("pensions",)),
        ),
    )
    remaining_life: Number = work(
        15.0,
        "YEARS",
        "In the prospective support ratio, the old can expect fewer years than this.",
        ge=5,
        le=30,
        label="Length of old age, years",
        control=Control("For the prospective support ratio."),
        setting=Setting(
            "when old age begins",
            "old age as the last {} years of life",
            Reach({"prospective_old"}, ("the prospective support ratio",)),
        ),
    )
