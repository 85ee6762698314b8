"""The scenario: one frozen, validated object behind flags, study files and Python."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from migropt.criteria.catalogue import TARGETS
from migropt.errors import InputError
from migropt.scenarios.complaints import complaints
from migropt.scenarios.fields import (
    COMMAS,
    EACH,
    MOST_HORIZON,
    MOST_YEARS,
    WORD,
    Ages,
    Count,
    Counts,
    Files,
    Names,
    Number,
    Pairs,
    Shares,
    Shocks,
    Targets,
    Texts,
    Whole,
    given_values,
)
from migropt.scenarios.names import overridden
from migropt.units import listing

PlannerName = Annotated[
    Literal["receding-constant", "receding", "myopic", "foresight", "constant"], WORD
]
Horizon = Annotated[Whole, Field(ge=1, le=MOST_HORIZON)]
Rate = Annotated[Number, Field(ge=-10, le=100)]
Percent = Annotated[Number, Field(ge=0, le=100)]


def _group(title: str) -> Any:
    def option(default: Any, metavar: str, text: str, repeats: bool = False, **bounds: Any) -> Any:
        extra: dict[str, Any] = {"group": title, "metavar": metavar, "repeats": repeats}
        return Field(default, description=text, json_schema_extra=extra, **bounds)

    return option


def _own(text: str, generic: float) -> str:
    return f"{text}. Default: the country's own, or else {generic:g}."


def _fitted(text: str) -> str:
    return f"{text}. Default: fitted to the UN's intervals."


place, files, run = _group("Place"), _group("Your own data"), _group("Run")
demography, work, economics = _group("Population"), _group("Work"), _group("Economy")
targets, criterion, planning = _group("Targets"), _group("Criterion"), _group("Planner")
limits, chance, machines = _group("Limits"), _group("Uncertainty"), _group("Machines")
question = _group("Question")


class Scenario(BaseModel):
    """Every option, under its flag's name with underscores. Rates are in per cent a year.

    `Scenario(country="japan", tfr=1.6)` can be passed to any job in place of a country.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    country: Names | None = place(
        None, "NAME", "A name or ISO code, several of them, or oecd, eu, eu15, europe or all.", True
    )
    preset: Annotated[Literal["canada-2001"], WORD] | None = place(
        None, "NAME", "canada-2001: the calibration of Denton and Spencer (2005)."
    )
    source: Annotated[Literal["bundled", "wpp2024"], WORD] = place(
        "bundled", "NAME", "bundled, or wpp2024 after `migropt data download`."
    )
    year: Whole | None = place(
        None, "YEAR", "The base year: 2025, or that of your population file.", ge=1750, le=2100
    )
    assumptions: Annotated[Literal["own", "generic"], WORD] = place(
        "own",
        "NAME",
        "own, or generic for the OECD's work and the paper's economy.",
    )
    title: str | None = place(None, "TEXT", "A title for the result.")

    population: Files = files(
        (), "FILE", "Persons by sex and age. Repeat it for one file per sex.", True
    )
    mortality: Files = files(
        (),
        "FILE",
        "Death rates, probabilities or a life table. Repeat it for each sex, or for deaths and "
        "exposures.",
        True,
    )
    fertility: Files = files((), "FILE", "Fertility rates by the mother's age.", True)
    migrants: Files = files(
        (), "FILE", "Immigrants by sex and age, of which only the pattern is used.", True
    )
    foreign_born: Files = files((), "FILE", "Today's foreign-born by sex and age.", True)
    participation: Files = files(
        (), "FILE", "Labour force participation rates by sex and age.", True
    )
    unemployment: Files = files((), "FILE", "Unemployment rates by sex and age.", True)
    taxes: Files = files((), "FILE", "Taxes per person by age, in place of Europe's.", True)
    spending: Files = files((), "FILE", "Public spending per person by age, likewise.", True)
    where: Pairs = files(
        (),
        "COLUMN=VALUE",
        "Pick a place or a year in the files. Write population:COLUMN=VALUE for one input only.",
        True,
    )
    name: str | None = files(None, "TEXT", "What to call the place.")

    years: Whole = run(
        100, "N", "How many years to look at, in place of --until.", ge=1, le=MOST_YEARS
    )
    until: Whole | None = run(
        None,
        "YEAR",
        "The last year. Without it, a century is planned; --years sets a length.",
        ge=1751,
        le=2400,
    )
    period: Whole = run(
        10, "YEARS", "How long each rate holds. The last period may be shorter.", ge=1, le=50
    )
    start_rate: Rate | None = run(None, "PCT", "Today's immigration rate, in place of the UN's.")
    rate: Annotated[tuple[Rate, ...], COMMAS] = question(
        (),
        "R[,R...]",
        "The rate in each period; the last one goes on. Without it, the UN's outlook.",
    )
    people: Counts = question(
        (), "N[,N...]", "Net migrants a year in each period, such as 340k; the last one goes on."
    )

    outlook: Annotated[Literal["medium", "constant"], WORD] = demography(
        "medium", "NAME", "Fertility and mortality: medium, or constant at the base year."
    )
    tfr: Number | None = demography(
        None, "X", "Total fertility, held at this level.", ge=0.1, le=10
    )
    tfr_target: Number | None = demography(
        None, "X", "Total fertility moves to this level, and stays.", ge=0.1, le=10
    )
    tfr_years: Whole = demography(
        10, "YEARS", "How long it takes to reach --tfr-target.", ge=1, le=MOST_YEARS
    )
    life_gain: Number = demography(
        0.0,
        "YEARS",
        "Life expectancy at birth ends the run this far above the outlook, moving evenly.",
        ge=-20,
        le=30,
    )
    background: Annotated[Literal["none", "turnover", "un"], WORD] = demography(
        "none",
        "NAME",
        "Migration that goes on beside the plan: none; turnover, the UN's arrivals and departures "
        "that cancel out; or un, all that the UN expects, so that the plan comes on top.",
    )
    migrant_ages: Ages | None = demography(None, "A-B", "Immigrants are of these ages only.")
    immigrant_fertility: Number = demography(
        1.0, "X", "New immigrants' fertility, as a multiple of everyone else's.", ge=0, le=5
    )
    emigration: Number = demography(
        0.0, "PCT", "The share of all but new immigrants who leave each year.", ge=0, le=10
    )
    immigrant_emigration: Number = demography(
        0.0, "PCT", "The share of new immigrants who leave each year.", ge=0, le=50
    )
    settle_years: Number | None = demography(
        None,
        "YEARS",
        "The --immigrant-* differences last this long on average, and not for life. In Canada the "
        "gap in employment lasts about seven years.",
        ge=1,
        le=100,
    )

    immigrant_participation: Number = work(
        1.0,
        "X",
        "New immigrants' participation, as a multiple of everyone else's, up to 100 % at any age.",
        ge=0,
        le=2,
    )
    immigrant_productivity: Number = work(
        1.0, "X", "New immigrants' productivity, as a multiple of everyone else's.", ge=0, le=5
    )
    retirement_shift: Number = work(
        0.0,
        "YEARS",
        "People work this much longer: participation from age 50 moves later.",
        ge=0,
        le=15,
    )
    women_catch_up: Percent = work(
        0.0, "PCT", "So much of women's gap to men's participation closes."
    )
    retirement_years: Whole = work(
        10, "YEARS", "How long the shift and the catching up take.", ge=1, le=MOST_YEARS
    )
    working_ages: Annotated[tuple[Ages, ...], COMMAS] = work(
        (),
        "A-B[,C-D]",
        "The working ages, or men's and then women's, in place of 15-64. The old of the support, "
        "dependency and pension ratios are those above.",
    )
    benefit_ratio: Number = work(50.0, "PCT", "A pension over the mean wage.", gt=0, le=200)

    remaining_life: Number = work(
        15.0,
        "YEARS",
        "In the prospective support ratio, the old can expect fewer years than this.",
        ge=5,
        le=30,
    )

    economy: Annotated[Literal["closed", "open"], WORD] = economics(
        "closed",
        "NAME",
        "closed, where capital comes from saving alone; or open, where it comes with the workers, "
        "so that capital over output stays at its start.",
    )
    tech_growth: Number = economics(0.4, "PCT", "Technical progress a year.", ge=-5, le=10)
    saving_rate: Number = economics(
        20.0, "PCT", _own("The share of output that is invested", 20), gt=0, lt=100
    )
    depreciation: Number = economics(4.0, "PCT", _own("Capital lost a year", 4), ge=0, lt=100)
    capital_share: Number = economics(
        0.3, "X", _own("Capital's exponent in production", 0.3), gt=0, le=0.9
    )
    capital_output: Number = economics(
        3.0, "X", _own("Capital over output at the start", 3), ge=0.1, le=20
    )
    fiscal_discount: Number = economics(
        2.0,
        "PCT",
        "Discount an immigrant's lifetime taxes and spending at this rate a year, above the growth "
        "of productivity, and show them.",
        ge=-2,
        le=20,
    )

    hold: Targets = targets(
        (),
        "NAME[=LEVEL]",
        f"{listing(list(TARGETS), 'or')}. Without a level, the starting one. Repeatable. "
        "For `target` the default is population.",
        True,
    )
    hold_from: Whole | None = targets(None, "YEAR", "Targets apply from this year.")
    phase_in: Whole = targets(
        0,
        "YEARS",
        "Targets move from the starting level to theirs over this time.",
        ge=0,
        le=MOST_YEARS,
    )
    every_year: bool = targets(False, "", "Targets hold in each year, not only at periods' ends.")
    confidence: Number | None = targets(
        None,
        "PCT",
        "Targets hold with this probability in each period, under random fertility and mortality.",
        ge=5,
        le=99.9,
    )
    most: bool = question(False, "", "Find the most immigration that the targets and limits allow.")

    w_output: Number = criterion(
        1.0, "X", "Weight on growth of output per head, as a multiple of the paper's.", ge=0, le=1e6
    )
    w_old: Number = criterion(
        1.0, "X", "Weight on the 65+ share above --old-threshold.", ge=0, le=1e6
    )
    w_absorb: Number = criterion(
        1.0, "X", "Weight on the squared rate above --rate-threshold.", ge=0, le=1e6
    )
    discount: Number = criterion(
        0.8, "X", "What a decade counts for against the one before.", ge=0, le=1
    )
    old_threshold: Percent | None = criterion(
        None, "PCT", "The 65+ share that costs nothing: the starting one."
    )
    rate_threshold: Percent = criterion(0.5, "PCT", "The rate that costs nothing.")

    planner: PlannerName | None = planning(
        None,
        "NAME",
        "receding-constant (default for a criterion), receding, myopic (default for a target), "
        "foresight, or constant for one steady rate or number.",
    )
    control: Annotated[Literal["rate", "people"], WORD] = planning(
        "rate", "NAME", "What is steady within a period: the rate, or the number of people."
    )
    horizon: Horizon = planning(5, "PERIODS", "How far a receding planner looks.")
    lookahead: Whole | None = planning(
        None,
        "PERIODS",
        "How far foresight looks past the run: 60 years, and more with --choose-ages. For the "
        "receding planner, the periods at one more rate that follow its horizon: none.",
        ge=0,
        le=MOST_YEARS,
    )
    solver: Annotated[Literal["auto", "ipopt", "batch"], WORD] = planning(
        "ipopt", "NAME", "ipopt, batch, or auto for batch where it applies."
    )
    shadow_prices: bool = question(
        False, "", "Also say what each binding target and limit costs, and what each age is worth."
    )
    what_if: bool | None = question(
        None,
        "",
        "Plan again under other assumptions, one at a time. Default: for a quick plan that a "
        "person reads.",
    )

    min_rate: Percent = limits(0.0, "PCT", "A floor on the rate.")
    max_rate: Percent | None = limits(None, "PCT", "A cap on the rate.")
    max_people: Count | None = limits(
        None, "N", "A cap on immigrants in any year, such as 300k.", ge=0
    )
    max_change: Percent | None = limits(
        None,
        "POINTS",
        "The largest change of the rate between periods, and from --start-rate if given.",
    )
    budget: Count | None = limits(
        None, "N", "A cap on immigrants over the whole run, such as 40m.", ge=0
    )
    max_absorption: Percent | None = limits(
        None, "PCT", "A cap on a period's newcomers as a share of any age band."
    )
    choose_ages: Annotated[tuple[Ages, ...], COMMAS] = limits(
        (), "A-B,C-D", "Let the planner choose the mix of these age bands."
    )
    band_shares: Annotated[tuple[Shares, ...], COMMAS] = limits(
        (), "LO-HI,...", "Bounds on each band's share in per cent, in the bands' order."
    )

    draws: Whole = chance(
        0,
        "N",
        "Run under so many random paths of fertility and mortality; 1,000 with --confidence.",
        ge=0,
        le=100_000,
    )
    seed: Whole = chance(0, "N", "The same seed gives the same draws.", ge=0)
    fertility_spread: Number = chance(
        10.0, "PCT", _fitted("Standard deviation of a decade's surprise in fertility"), ge=0, le=30
    )
    mortality_spread: Number = chance(5.0, "PCT", _fitted("The same for death rates"), ge=0, le=30)
    persistence: Number = chance(
        0.8,
        "X",
        "The share of a surprise that is left a decade later. Default: as fitted, or 0.8 with a "
        "spread of your own.",
        ge=0,
        le=1,
    )

    jobs: Whole | None = machines(
        None, "N", "Processes to use: all cores, if the work is long enough.", ge=1, le=1024
    )
    scheduler: str | None = machines(None, "ADDRESS", "Run on the Dask cluster at this address.")

    vary: Pairs = question(
        (),
        "NAME=LO:HI:COUNT|A,B,C",
        "A numeric option, or a target's level, and its values. Repeatable.",
        True,
    )
    implied_by: Annotated[Literal["un"], WORD] | Count | None = question(
        None,
        "N|un",
        "Find the values of the varied weight at which the first period has so many immigrants a "
        "year, or the UN's.",
    )
    planners: Annotated[tuple[PlannerName, ...], COMMAS] = question(
        (), "NAME", "A planner to compare. Repeatable; without it, all but constant.", True
    )
    horizons: Annotated[tuple[Horizon, ...], COMMAS] = question(
        (), "PERIODS", "A horizon for the receding planners. Repeatable.", True
    )
    people_paths: Annotated[tuple[Annotated[Literal["un"], WORD] | Counts, ...], EACH] = question(
        (), "N[,N...]", "A path of net migrants a year to compare, or un. Repeatable.", True
    )
    rate_paths: Annotated[tuple[Annotated[tuple[Rate, ...], COMMAS], ...], EACH] = question(
        (), "R[,R...]", "A path of rates to compare. Repeatable.", True
    )
    shock: Shocks = question(
        (),
        "YEAR:OPTION=VALUE",
        "From that year the world has this tfr, emigration or tech-growth. Planners learn of it "
        "at their next decision. Repeatable.",
        True,
    )
    studies: Texts = question(
        (), "STUDY.toml", "Study files to compare, in place of planners.", True
    )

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
        0.0, "PCT", "Growth of productivity per generation.", ge=-50, le=500
    )
    mortality_fall: Annotated[Literal["past"], WORD] | Percent = question(
        0.0,
        "PCT",
        "The fall in the risk of dying per generation, or past for that of the last 60 years.",
    )
    senior_participation: Number = question(
        1.0, "X", "Participation at 60-79, as a multiple of the starting one.", ge=0, le=5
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
