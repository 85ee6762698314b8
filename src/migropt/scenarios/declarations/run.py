"""The years of a run, and its migration where that is given."""

from typing import Annotated

from pydantic import BaseModel

from migropt.scenarios.declarations.option import OF_ALL, Control, Setting, group, span
from migropt.scenarios.fields import COMMAS, MOST_YEARS, Counts, Rate, Whole
from migropt.units import exactly

run = group("Run")
question = group("Question")


class RunOptions(BaseModel):
    years: Whole = run(
        100,
        "N",
        "How many years to look at, in place of --until.",
        ge=1,
        le=MOST_YEARS,
        label="Years to look at",
        control=Control("Another way to set the last year."),
        setting=Setting("the number of years", lambda n: f"a span of {span(n)}", asked=True),
    )
    until: Whole | None = run(
        None,
        "YEAR",
        "The last year. Without it, a century is planned; --years sets a length.",
        ge=1751,
        le=2400,
        label="Last year",
        setting=Setting("the last year", "{} as the last year", asked=True),
    )
    period: Whole = run(
        10,
        "YEARS",
        "How long each rate holds. The last period may be shorter.",
        ge=1,
        le=50,
        label="Years in a period",
        control=Control("Immigration is set anew at the start of each."),
        setting=Setting("the length of a period", lambda n: f"periods of {span(n)}", asked=True),
    )
    start_rate: Rate | None = run(
        None,
        "PCT",
        "Today's immigration rate, in place of the UN's.",
        label="Today's immigration, % a year",
        control=Control(OF_ALL, "as the UN"),
        setting=Setting("today's immigration", "immigration of {} % of the population today"),
    )
    rate: Annotated[tuple[Rate, ...], COMMAS] = question(
        (),
        "R[,R...]",
        "The rate in each period; the last one goes on. Without it, the UN's outlook.",
        label="Immigration, % a year",
        setting=Setting("immigration", "immigration of {} % of the population a year", asked=True),
    )
    people: Counts = question(
        (),
        "N[,N...]",
        "Net migrants a year in each period, such as 340k; the last one goes on.",
        label="Net immigrants a year",
        setting=Setting(
            "immigration", lambda n: f"{exactly(n, 'people')} immigrants a year", asked=True
        ),
    )
