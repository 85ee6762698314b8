"""What a sweep varies, and what a comparison sets side by side."""

from typing import Annotated, Literal

from pydantic import BaseModel

from migropt.scenarios.declarations.option import group
from migropt.scenarios.declarations.planning import PlannerName
from migropt.scenarios.fields import (
    COMMAS,
    EACH,
    WORD,
    Count,
    Counts,
    Horizon,
    Pairs,
    Rate,
    Shocks,
    Texts,
)

question = group("Question")


class ComparisonsOptions(BaseModel):
    vary: Pairs = question(
        (),
        "NAME=LO:HI:COUNT|A,B,C",
        "A numeric option, or a target's level, and its values. Repeatable.",
        repeats=True,
        label="Setting to vary",
    )
    implied_by: Annotated[Literal["un"], WORD] | Count | None = question(
        None,
        "N|un",
        "Find the values of the varied weight at which the first period has so many immigrants a "
        "year, or the UN's.",
        label="Immigrants a year at first",
    )
    planners: Annotated[tuple[PlannerName, ...], COMMAS] = question(
        (),
        "NAME",
        "A planner to compare. Repeatable; without it, all but constant.",
        repeats=True,
        label="Way of planning",
    )
    horizons: Annotated[tuple[Horizon, ...], COMMAS] = question(
        (),
        "PERIODS",
        "A horizon for the receding planners. Repeatable.",
        repeats=True,
        label="Years ahead",
    )
    people_paths: Annotated[tuple[Annotated[Literal["un"], WORD] | Counts, ...], EACH] = question(
        (),
        "N[,N...]",
        "A path of net migrants a year to compare, or un. Repeatable.",
        repeats=True,
        label="Net immigrants a year",
    )
    rate_paths: Annotated[tuple[Annotated[tuple[Rate, ...], COMMAS], ...], EACH] = question(
        (),
        "R[,R...]",
        "A path of rates to compare. Repeatable.",
        repeats=True,
        label="Immigration, % a year",
    )
    shock: Shocks = question(
        (),
        "YEAR:OPTION=VALUE",
        "From that year the world has this tfr, emigration or tech-growth. Planners learn of it "
        "at their next decision. Repeatable.",
        repeats=True,
        label="Surprise",
    )
    studies: Texts = question(
        (), "STUDY.toml", "Study files to compare, in place of planners.", repeats=True
    )
