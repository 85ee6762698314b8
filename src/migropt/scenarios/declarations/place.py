"""Where, and from which data."""

from typing import Annotated, Literal

from pydantic import BaseModel

from migropt.scenarios.declarations.option import Control, Setting, group
from migropt.scenarios.declarations.reach import BUDGET, JOBS, OUTPUT, PAY, WORK, Reach
from migropt.scenarios.fields import WORD, Files, Names, Pairs, Whole

place = group("Place")
files = group("Your own data")


class PlaceOptions(BaseModel):
    country: Names | None = place(
        None,
        "NAME",
        "A name or ISO code, several of them, or oecd, eu, eu15, europe or all.",
        repeats=True,
    )
    preset: Annotated[Literal["canada-2001"], WORD] | None = place(
        None,
        "NAME",
        "canada-2001: the calibration of Denton and Spencer (2005).",
        label="Example from a study",
        choices={"": "none", "canada-2001": "Canada in 2001 (Denton and Spencer)"},
        control=Control("In place of a country."),
    )
    source: Annotated[Literal["bundled", "wpp2024"], WORD] = place(
        "bundled", "NAME", "bundled, or wpp2024 after `migropt data download`."
    )
    year: Whole | None = place(
        None,
        "YEAR",
        "The base year: 2025, or that of your population file.",
        ge=1750,
        le=2100,
        label="First year",
        control=Control("The year from which plans start.", "today"),
        setting=Setting("the first year", "a start in {}"),
    )
    assumptions: Annotated[Literal["own", "generic"], WORD] = place(
        "own",
        "NAME",
        "own, or generic for the OECD's work and the paper's economy.",
        label="Work and economy",
        choices={"own": "the country's own", "generic": "a typical rich country's"},
        control=Control("Whose participation, saving and capital to use."),
        setting=Setting(
            "the figures on work and the economy",
            {
                "own": "its own work and economy",
                "generic": "a typical rich country's work and economy",
            },
            Reach(WORK | OUTPUT.measures, JOBS.figures),
        ),
    )
    title: str | None = place(
        None,
        "TEXT",
        "A title for the result.",
        label="Title of the report",
        control=Control("For the report and saved pictures.", "automatic"),
    )
    population: Files = files(
        (), "FILE", "Persons by sex and age. Repeat it for one file per sex.", repeats=True
    )
    mortality: Files = files(
        (),
        "FILE",
        "Death rates, probabilities or a life table. Repeat it for each sex, or for deaths and "
        "exposures.",
        repeats=True,
    )
    fertility: Files = files((), "FILE", "Fertility rates by the mother's age.", repeats=True)
    migrants: Files = files(
        (),
        "FILE",
        "Immigrants by sex and age, of which only the pattern is used.",
        repeats=True,
        setting=Setting("immigrants' ages", "your own ages for immigrants"),
    )
    foreign_born: Files = files(
        (),
        "FILE",
        "Today's foreign-born by sex and age.",
        repeats=True,
        setting=Setting(
            "the foreign-born",
            "your own foreign-born",
            Reach({"foreign_born"}, ("the foreign-born share",)),
        ),
    )
    participation: Files = files(
        (),
        "FILE",
        "Labour force participation rates by sex and age.",
        repeats=True,
        setting=Setting("participation", "your own participation rates", JOBS),
    )
    unemployment: Files = files(
        (),
        "FILE",
        "Unemployment rates by sex and age.",
        repeats=True,
        setting=Setting("unemployment", "your own unemployment rates", PAY),
    )
    taxes: Files = files(
        (),
        "FILE",
        "Taxes per person by age, in place of Europe's.",
        repeats=True,
        setting=Setting("taxes", "your own taxes by age", BUDGET),
    )
    spending: Files = files(
        (),
        "FILE",
        "Public spending per person by age, likewise.",
        repeats=True,
        setting=Setting("spending", "your own spending by age", BUDGET),
    )
    where: Pairs = files(
        (),
        "COLUMN=VALUE",
        "Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE for one "
        "input only.",
        repeats=True,
        label="Part of the file",
    )
    name: str | None = files(
        None,
        "TEXT",
        "What to call the place.",
        label="Name of the place",
        control=Control("What the answer calls it.", "the country's"),
    )
