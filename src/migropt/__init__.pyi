# Written by `make stub`. Do not edit it: the source is scenarios/declarations/.
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Protocol, Self, SupportsFloat, SupportsIndex, TypeAlias

from migropt._version import __version__ as __version__
from migropt.files import File
from migropt.scenarios.scenario import Scenario as _Scenario
from migropt.models.indicators import Indicator as Indicator
from migropt.errors import InfeasibleError as InfeasibleError
from migropt.errors import InputError as InputError
from migropt.solvers.ipopt.adapter import Ipopt as Ipopt
from migropt.errors import MigroptError as MigroptError
from migropt.results.result import Result as Result
from migropt.errors import SolverError as SolverError
from migropt.criteria.criterion import Term as Term
from migropt.experiments.datasets import check_data as check_data
from migropt.experiments.datasets import download_data as download_data
from migropt.experiments.datasets import list_countries as list_countries
from migropt.results.result import load as load
from migropt.experiments.papers.reproduce import reproduce as reproduce

__all__ = [
    "Indicator",
    "InfeasibleError",
    "InputError",
    "Ipopt",
    "MigroptError",
    "Result",
    "Scenario",
    "SolverError",
    "Term",
    "__version__",
    "check_data",
    "compare",
    "download_data",
    "export_data",
    "generations",
    "list_countries",
    "load",
    "optimize",
    "project",
    "pyomo_model",
    "replacement",
    "reproduce",
    "run",
    "show_data",
    "stationary",
    "sweep",
    "target",
]

class _Frame(Protocol):  # a DataFrame or a Series
    def to_csv(self, *args: Any, **kwargs: Any) -> Any: ...

Number: TypeAlias = SupportsFloat  # a float, or one of NumPy's
Whole: TypeAlias = SupportsIndex
Data: TypeAlias = File | _Frame | Mapping[str, Any]
Place: TypeAlias = str | Iterable[str] | Scenario | None
Constraint: TypeAlias = Callable[[Any], Any]

class Scenario(_Scenario):
    def __init__(
        self,
        *,
        country: str | Iterable[str] | None = None,
        preset: Literal['canada-2001'] | None = None,
        source: Literal['bundled', 'wpp2024'] | None = 'bundled',
        year: Whole | None = None,
        assumptions: Literal['own', 'generic'] | None = 'own',
        title: str | None = None,
        population: Data | Sequence[Data] | None = (),
        mortality: Data | Sequence[Data] | None = (),
        fertility: Data | Sequence[Data] | None = (),
        migrants: Data | Sequence[Data] | None = (),
        foreign_born: Data | Sequence[Data] | None = (),
        participation: Data | Sequence[Data] | None = (),
        unemployment: Data | Sequence[Data] | None = (),
        taxes: Data | Sequence[Data] | None = (),
        spending: Data | Sequence[Data] | None = (),
        where: str | Iterable[str] | Mapping[str, Any] | None = (),
        name: str | None = None,
        years: Whole | None = 100,
        until: Whole | None = None,
        period: Whole | None = 10,
        start_rate: Number | None = None,
        rate: Number | str | Iterable[Number] | None = (),
        people: Number | str | Iterable[Number | str] | None = (),
        outlook: Literal['medium', 'constant'] | None = 'medium',
        tfr: Number | None = None,
        tfr_target: Number | None = None,
        tfr_years: Whole | None = 10,
        life_gain: Number | None = 0.0,
        background: Literal['none', 'turnover', 'un'] | None = 'none',
        migrant_ages: str | Sequence[Whole] | None = None,
        immigrant_fertility: Number | None = 1.0,
        emigration: Number | None = 0.0,
        immigrant_emigration: Number | None = 0.0,
        settle_years: Number | None = None,
        immigrant_participation: Number | None = 1.0,
        immigrant_productivity: Number | None = 1.0,
        retirement_shift: Number | None = 0.0,
        women_catch_up: Number | None = 0.0,
        retirement_years: Whole | None = 10,
        working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
        benefit_ratio: Number | None = 50.0,
        remaining_life: Number | None = 15.0,
        economy: Literal['closed', 'open'] | None = 'closed',
        tech_growth: Number | None = 0.4,
        saving_rate: Number | None = None,
        depreciation: Number | None = None,
        capital_share: Number | None = None,
        capital_output: Number | None = None,
        fiscal_discount: Number | None = 2.0,
        hold: str | Iterable[str] | Mapping[str, Any] | None = (),
        hold_from: Whole | None = None,
        phase_in: Whole | None = 0,
        every_year: bool | None = False,
        confidence: Number | None = None,
        most: bool | None = False,
        w_output: Number | None = 1.0,
        w_old: Number | None = 1.0,
        w_absorb: Number | None = 1.0,
        discount: Number | None = 0.8,
        old_threshold: Number | None = None,
        rate_threshold: Number | None = 0.5,
        planner: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | None = None,
        control: Literal['rate', 'people'] | None = 'rate',
        horizon: Whole | None = 5,
        lookahead: Whole | None = None,
        solver: Literal['batch', 'ipopt', 'auto'] | None = 'ipopt',
        shadow_prices: bool | None = False,
        what_if: bool | None = None,
        min_rate: Number | None = 0.0,
        max_rate: Number | None = None,
        max_people: Number | str | None = None,
        max_change: Number | None = None,
        budget: Number | str | None = None,
        max_absorption: Number | None = None,
        choose_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
        band_shares: str | Sequence[Number] | Iterable[str | Sequence[Number]] | None = (),
        draws: Whole | None = 0,
        seed: Whole | None = 0,
        fertility_spread: Number | None = None,
        mortality_spread: Number | None = None,
        persistence: Number | None = None,
        jobs: Whole | None = None,
        scheduler: str | None = None,
        vary: str | Iterable[str] | Mapping[str, Any] | None = (),
        implied_by: Literal['un'] | Number | str | None = None,
        planners: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | str | Iterable[Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant']] | None = (),
        horizons: Whole | str | Iterable[Whole] | None = (),
        people_paths: Literal['un'] | Number | str | Iterable[Number | str] | Iterable[Literal['un'] | Number | str | str | Iterable[Number | str]] | None = (),
        rate_paths: Number | str | Iterable[Number] | Iterable[Number | str | Iterable[Number]] | None = (),
        shock: str | Iterable[str] | None = (),
        studies: File | Iterable[File] | None = (),
        support_floor: Number | None = 3.0,
        quota: Number | None = None,
        mix: Literal['initial'] | Number | str | Iterable[Number] | None = (25.0, 50.0, 25.0),
        generations: Whole | None = 3,
        productivity_growth: Number | None = 0.0,
        mortality_fall: Literal['past'] | Number | None = 0.0,
        senior_participation: Number | None = 1.0,
        immigrants: Number | str | None = None,
        ultimate_size: Number | str | None = None,
    ) -> None:
        """Options that several jobs can share.

        Args:
            country: A name or ISO code, several of them, or oecd, eu, eu15, europe or all.
            preset: canada-2001: the calibration of Denton and Spencer (2005).
            source: bundled, or wpp2024 after `migropt data download`.
            year: The base year: 2025, or that of your population file.
            assumptions: own, or generic for the OECD's work and the paper's economy.
            title: A title for the result.
            population: Persons by sex and age. Repeat it for one file per sex.
            mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
                deaths and exposures.
            fertility: Fertility rates by the mother's age.
            migrants: Immigrants by sex and age, of which only the pattern is used.
            foreign_born: Today's foreign-born by sex and age.
            participation: Labour force participation rates by sex and age.
            unemployment: Unemployment rates by sex and age.
            taxes: Taxes per person by age, in place of Europe's.
            spending: Public spending per person by age, likewise.
            where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
                for one input only.
            name: What to call the place.
            years: How many years to look at, in place of --until.
            until: The last year. Without it, a century is planned; --years sets a length.
            period: How long each rate holds. The last period may be shorter.
            start_rate: Today's immigration rate, in place of the UN's.
            rate: The rate in each period; the last one goes on. Without it, the UN's outlook.
            people: Net migrants a year in each period, such as 340k; the last one goes on.
            outlook: Fertility and mortality: medium, or constant at the base year.
            tfr: Total fertility, held at this level.
            tfr_target: Total fertility moves to this level, and stays.
            tfr_years: How long it takes to reach --tfr-target.
            life_gain: Life expectancy at birth ends the run this far above the outlook, moving
                evenly.
            background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
                and departures that cancel out; or un, all that the UN expects, so that the plan
                comes on top.
            migrant_ages: Immigrants are of these ages only.
            immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
            emigration: The share of all but new immigrants who leave each year.
            immigrant_emigration: The share of new immigrants who leave each year.
            settle_years: The --immigrant-* differences last this long on average, and not for life.
                In Canada the gap in employment lasts about seven years.
            immigrant_participation: New immigrants' participation, as a multiple of everyone
                else's, up to 100 % at any age.
            immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
            retirement_shift: People work this much longer: participation from age 50 moves later.
            women_catch_up: So much of women's gap to men's participation closes.
            retirement_years: How long the shift and the catching up take.
            working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
                the support, dependency and pension ratios are those above.
            benefit_ratio: A pension over the mean wage.
            remaining_life: In the prospective support ratio, the old can expect fewer years than
                this.
            economy: closed, where capital comes from saving alone; or open, where it comes with the
                workers, so that capital over output stays at its start.
            tech_growth: Technical progress a year.
            saving_rate: The share of output that is invested. Default: the country's own, or else
                20.
            depreciation: Capital lost a year. Default: the country's own, or else 4.
            capital_share: Capital's exponent in production. Default: the country's own, or else
                0.3.
            capital_output: Capital over output at the start. Default: the country's own, or else 3.
            fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
                year, above the growth of productivity, and show them.
            hold: population, population-growth, working-age, labour-force, labour-force-growth,
                old-share, support-ratio, output-per-capita, active-support-ratio, prospective-
                support-ratio, output-growth, contribution-rate, fiscal-ratio, primary-balance or
                foreign-born-share. Without a level, the starting one. Repeatable. For `target` the
                default is population.
            hold_from: Targets apply from this year.
            phase_in: Targets move from the starting level to theirs over this time.
            every_year: Targets hold in each year, not only at periods' ends.
            confidence: Targets hold with this probability in each period, under random fertility
                and mortality.
            most: Find the most immigration that the targets and limits allow.
            w_output: Weight on growth of output per head, as a multiple of the paper's.
            w_old: Weight on the 65+ share above --old-threshold.
            w_absorb: Weight on the squared rate above --rate-threshold.
            discount: What a decade counts for against the one before.
            old_threshold: The 65+ share that costs nothing: the starting one.
            rate_threshold: The rate that costs nothing.
            planner: myopic: one period at a time; receding-constant: looking ahead at one rate;
                receding: looking ahead at varying rates; foresight: all years at once; constant:
                steady in all years. The default is myopic for a target, and else receding-constant.
            control: What is steady within a period: the rate, or the number of people.
            horizon: How far a receding planner looks.
            lookahead: The periods that foresight looks past the run: 6 decades, and more with
                --choose-ages. For the receding planner, the periods at one more rate that follow
                its horizon: none.
            solver: batch: quick search; ipopt: general (Ipopt); auto: whichever suits.
            shadow_prices: Also say what each binding target and limit costs, and what each age is
                worth.
            what_if: Plan again under other assumptions, one at a time. Default: for a quick plan
                that a person reads.
            min_rate: A floor on the rate.
            max_rate: A cap on the rate.
            max_people: A cap on immigrants in any year, such as 300k.
            max_change: The largest change of the rate between periods, and from --start-rate if
                given.
            budget: A cap on immigrants over the whole run, such as 40m.
            max_absorption: A cap on a period's newcomers as a share of any age band.
            choose_ages: Let the planner choose the mix of these age bands.
            band_shares: Bounds on each band's share in per cent, in the bands' order.
            draws: Run under so many random paths of fertility and mortality; 1,000 with
                --confidence.
            seed: The same seed gives the same draws.
            fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
                fitted to the UN's intervals.
            mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
            persistence: The share of a surprise that is left a decade later. Default: as fitted, or
                0.8 with a spread of your own.
            jobs: Processes to use: all cores, if the work is long enough.
            scheduler: Run on the Dask cluster at this address.
            vary: A numeric option, or a target's level, and its values. Repeatable.
            implied_by: Find the values of the varied weight at which the first period has so many
                immigrants a year, or the UN's.
            planners: A planner to compare. Repeatable; without it, all but constant.
            horizons: A horizon for the receding planners. Repeatable.
            people_paths: A path of net migrants a year to compare, or un. Repeatable.
            rate_paths: A path of rates to compare. Repeatable.
            shock: From that year the world has this tfr, emigration or tech-growth. Planners learn
                of it at their next decision. Repeatable.
            studies: Study files to compare, in place of planners.
            support_floor: Scenario V's floor on people aged 15-64 per person aged 65+.
            quota: A generation's immigrants, as a share of the population without them. Without it,
                the least that keeps income per head.
            mix: Per cent of immigrants aged 0-19, 20-39, 40-59 (and 60-79, 80-99), or initial for
                the starting population's.
            generations: How many generations of 20 years.
            productivity_growth: Growth of productivity per generation.
            mortality_fall: The fall in the risk of dying per generation, or past for that of the
                last 60 years.
            senior_participation: Participation at 60-79, as a multiple of the starting one.
            immigrants: The yearly number of immigrants whose long run you want to see.
            ultimate_size: The population to settle at. Without it, where replacement fertility
                would lead.
        """

    def replace(self, **changes: Any) -> Self: ...

def compare(
    country: Place = None,
    *,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    planners: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | str | Iterable[Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant']] | None = (),
    horizons: Whole | str | Iterable[Whole] | None = (),
    people_paths: Literal['un'] | Number | str | Iterable[Number | str] | Iterable[Literal['un'] | Number | str | str | Iterable[Number | str]] | None = (),
    rate_paths: Number | str | Iterable[Number] | Iterable[Number | str | Iterable[Number]] | None = (),
    shock: str | Iterable[str] | None = (),
    studies: File | Iterable[File] | None = (),
    w_output: Number | None = 1.0,
    w_old: Number | None = 1.0,
    w_absorb: Number | None = 1.0,
    discount: Number | None = 0.8,
    old_threshold: Number | None = None,
    rate_threshold: Number | None = 0.5,
    hold: str | Iterable[str] | Mapping[str, Any] | None = (),
    hold_from: Whole | None = None,
    phase_in: Whole | None = 0,
    every_year: bool | None = False,
    confidence: Number | None = None,
    control: Literal['rate', 'people'] | None = 'rate',
    lookahead: Whole | None = None,
    min_rate: Number | None = 0.0,
    max_rate: Number | None = None,
    max_people: Number | str | None = None,
    max_change: Number | None = None,
    budget: Number | str | None = None,
    max_absorption: Number | None = None,
    choose_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    band_shares: str | Sequence[Number] | Iterable[str | Sequence[Number]] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    planner: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | str | Iterable[Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant']] | None = (),
    horizon: Whole | str | Iterable[Whole] | None = (),
    people: Literal['un'] | Number | str | Iterable[Number | str] | Iterable[Literal['un'] | Number | str | str | Iterable[Number | str]] | None = (),
    rate: Number | str | Iterable[Number] | Iterable[Number | str | Iterable[Number]] | None = (),
    indicators: Indicator | Sequence[Indicator] | None = (),
    terms: Term | Sequence[Term] | None = (),
    constraints: Constraint | Sequence[Constraint] | None = (),
) -> Result:
    """Plans side by side: `compare("japan", horizon=[1, 3, 5])`, or `compare(studies=[a, b])`.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        planners: A planner to compare. Repeatable; without it, all but constant.
        horizons: A horizon for the receding planners. Repeatable.
        people_paths: A path of net migrants a year to compare, or un. Repeatable.
        rate_paths: A path of rates to compare. Repeatable.
        shock: From that year the world has this tfr, emigration or tech-growth. Planners learn
            of it at their next decision. Repeatable.
        studies: Study files to compare, in place of planners.
        w_output: Weight on growth of output per head, as a multiple of the paper's.
        w_old: Weight on the 65+ share above --old-threshold.
        w_absorb: Weight on the squared rate above --rate-threshold.
        discount: What a decade counts for against the one before.
        old_threshold: The 65+ share that costs nothing: the starting one.
        rate_threshold: The rate that costs nothing.
        hold: population, population-growth, working-age, labour-force, labour-force-growth,
            old-share, support-ratio, output-per-capita, active-support-ratio, prospective-
            support-ratio, output-growth, contribution-rate, fiscal-ratio, primary-balance or
            foreign-born-share. Without a level, the starting one. Repeatable. For `target` the
            default is population.
        hold_from: Targets apply from this year.
        phase_in: Targets move from the starting level to theirs over this time.
        every_year: Targets hold in each year, not only at periods' ends.
        confidence: Targets hold with this probability in each period, under random fertility
            and mortality.
        control: What is steady within a period: the rate, or the number of people.
        lookahead: The periods that foresight looks past the run: 6 decades, and more with
            --choose-ages. For the receding planner, the periods at one more rate that follow
            its horizon: none.
        min_rate: A floor on the rate.
        max_rate: A cap on the rate.
        max_people: A cap on immigrants in any year, such as 300k.
        max_change: The largest change of the rate between periods, and from --start-rate if
            given.
        budget: A cap on immigrants over the whole run, such as 40m.
        max_absorption: A cap on a period's newcomers as a share of any age band.
        choose_ages: Let the planner choose the mix of these age bands.
        band_shares: Bounds on each band's share in per cent, in the bands' order.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        planner: A planner to compare. Repeatable; without it, all but constant.
        horizon: A horizon for the receding planners. Repeatable.
        people: A path of net migrants a year to compare, or un. Repeatable.
        rate: A path of rates to compare. Repeatable.
        indicators: Columns of your own, which can be held.
        terms: Terms of your own in the criterion.
        constraints: Functions from a period to a Pyomo relation, or to None.
    """

def export_data(
    country: Place = None,
    out: File | None = None,
    *,
    overwrite: bool = False,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    rate: Number | str | Iterable[Number] | None = (),
    people: Number | str | Iterable[Number | str] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    draws: Whole | None = 0,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
) -> Path:
    """Write a place's six inputs as CSV, with a study that reads them. Returns the folder.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        rate: The rate in each period; the last one goes on. Without it, the UN's outlook.
        people: Net migrants a year in each period, such as 340k; the last one goes on.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        draws: Run under so many random paths of fertility and mortality; 1,000 with
            --confidence.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        indicators: Columns of your own, which can be held.
    """

def generations(
    country: Place = None,
    *,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    title: str | None = None,
    quota: Number | None = None,
    mix: Literal['initial'] | Number | str | Iterable[Number] | None = (25.0, 50.0, 25.0),
    generations: Whole | None = 3,
    productivity_growth: Number | None = 0.0,
    mortality_fall: Literal['past'] | Number | None = 0.0,
    senior_participation: Number | None = 1.0,
    tfr: Number | None = None,
    immigrant_productivity: Number | None = 1.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
) -> Result:
    """The 20-year model of Denton and Spencer (2015): `generations(quota=20, mix=[25, 50, 25])`.

    Args:
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        title: A title for the result.
        quota: A generation's immigrants, as a share of the population without them. Without it,
            the least that keeps income per head.
        mix: Per cent of immigrants aged 0-19, 20-39, 40-59 (and 60-79, 80-99), or initial for
            the starting population's.
        generations: How many generations of 20 years.
        productivity_growth: Growth of productivity per generation.
        mortality_fall: The fall in the risk of dying per generation, or past for that of the
            last 60 years.
        senior_participation: Participation at 60-79, as a multiple of the starting one.
        tfr: Total fertility, held at this level.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        indicators: Columns of your own, which can be held.
    """

def optimize(
    country: Place = None,
    *,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    w_output: Number | None = 1.0,
    w_old: Number | None = 1.0,
    w_absorb: Number | None = 1.0,
    discount: Number | None = 0.8,
    old_threshold: Number | None = None,
    rate_threshold: Number | None = 0.5,
    hold: str | Iterable[str] | Mapping[str, Any] | None = (),
    hold_from: Whole | None = None,
    phase_in: Whole | None = 0,
    every_year: bool | None = False,
    confidence: Number | None = None,
    shadow_prices: bool | None = False,
    what_if: bool | None = None,
    planner: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | None = None,
    control: Literal['rate', 'people'] | None = 'rate',
    horizon: Whole | None = 5,
    lookahead: Whole | None = None,
    solver: Literal['batch', 'ipopt', 'auto'] | None = 'ipopt',
    min_rate: Number | None = 0.0,
    max_rate: Number | None = None,
    max_people: Number | str | None = None,
    max_change: Number | None = None,
    budget: Number | str | None = None,
    max_absorption: Number | None = None,
    choose_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    band_shares: str | Sequence[Number] | Iterable[str | Sequence[Number]] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    draws: Whole | None = 0,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
    terms: Term | Sequence[Term] | None = (),
    constraints: Constraint | Sequence[Constraint] | None = (),
) -> Result:
    """The best plan under the weighted criterion: `optimize("germany", w_old=2, horizon=3)`.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        w_output: Weight on growth of output per head, as a multiple of the paper's.
        w_old: Weight on the 65+ share above --old-threshold.
        w_absorb: Weight on the squared rate above --rate-threshold.
        discount: What a decade counts for against the one before.
        old_threshold: The 65+ share that costs nothing: the starting one.
        rate_threshold: The rate that costs nothing.
        hold: population, population-growth, working-age, labour-force, labour-force-growth,
            old-share, support-ratio, output-per-capita, active-support-ratio, prospective-
            support-ratio, output-growth, contribution-rate, fiscal-ratio, primary-balance or
            foreign-born-share. Without a level, the starting one. Repeatable. For `target` the
            default is population.
        hold_from: Targets apply from this year.
        phase_in: Targets move from the starting level to theirs over this time.
        every_year: Targets hold in each year, not only at periods' ends.
        confidence: Targets hold with this probability in each period, under random fertility
            and mortality.
        shadow_prices: Also say what each binding target and limit costs, and what each age is
            worth.
        what_if: Plan again under other assumptions, one at a time. Default: for a quick plan
            that a person reads.
        planner: myopic: one period at a time; receding-constant: looking ahead at one rate;
            receding: looking ahead at varying rates; foresight: all years at once; constant:
            steady in all years. The default is myopic for a target, and else receding-constant.
        control: What is steady within a period: the rate, or the number of people.
        horizon: How far a receding planner looks.
        lookahead: The periods that foresight looks past the run: 6 decades, and more with
            --choose-ages. For the receding planner, the periods at one more rate that follow
            its horizon: none.
        solver: batch: quick search; ipopt: general (Ipopt); auto: whichever suits.
        min_rate: A floor on the rate.
        max_rate: A cap on the rate.
        max_people: A cap on immigrants in any year, such as 300k.
        max_change: The largest change of the rate between periods, and from --start-rate if
            given.
        budget: A cap on immigrants over the whole run, such as 40m.
        max_absorption: A cap on a period's newcomers as a share of any age band.
        choose_ages: Let the planner choose the mix of these age bands.
        band_shares: Bounds on each band's share in per cent, in the bands' order.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        draws: Run under so many random paths of fertility and mortality; 1,000 with
            --confidence.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        indicators: Columns of your own, which can be held.
        terms: Terms of your own in the criterion.
        constraints: Functions from a period to a Pyomo relation, or to None.
    """

def project(
    country: Place = None,
    *,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    rate: Number | str | Iterable[Number] | None = (),
    people: Number | str | Iterable[Number | str] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    draws: Whole | None = 0,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
) -> Result:
    """Simulate given rates: `project("italy", rate=[0.5, 0.3])`. Without any, the UN's.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        rate: The rate in each period; the last one goes on. Without it, the UN's outlook.
        people: Net migrants a year in each period, such as 340k; the last one goes on.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        draws: Run under so many random paths of fertility and mortality; 1,000 with
            --confidence.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        indicators: Columns of your own, which can be held.
    """

def pyomo_model(
    country: Place = None,
    *,
    form: Literal['condensed', 'full'] = 'condensed',
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    w_output: Number | None = 1.0,
    w_old: Number | None = 1.0,
    w_absorb: Number | None = 1.0,
    discount: Number | None = 0.8,
    old_threshold: Number | None = None,
    rate_threshold: Number | None = 0.5,
    hold: str | Iterable[str] | Mapping[str, Any] | None = (),
    hold_from: Whole | None = None,
    phase_in: Whole | None = 0,
    every_year: bool | None = False,
    confidence: Number | None = None,
    shadow_prices: bool | None = False,
    what_if: bool | None = None,
    planner: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | None = None,
    control: Literal['rate', 'people'] | None = 'rate',
    horizon: Whole | None = 5,
    lookahead: Whole | None = None,
    solver: Literal['batch', 'ipopt', 'auto'] | None = 'ipopt',
    min_rate: Number | None = 0.0,
    max_rate: Number | None = None,
    max_people: Number | str | None = None,
    max_change: Number | None = None,
    budget: Number | str | None = None,
    max_absorption: Number | None = None,
    choose_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    band_shares: str | Sequence[Number] | Iterable[str | Sequence[Number]] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    draws: Whole | None = 0,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
    terms: Term | Sequence[Term] | None = (),
    constraints: Constraint | Sequence[Constraint] | None = (),
) -> Any:
    """The Pyomo `ConcreteModel` of a plan's first window, for `Ipopt(model).solve()`.

    It takes the options of `target` if they name targets and no weight, and else those of
    `optimize`. The planner is foresight unless you name another. `model.rate[p]` are the rates;
    with `control="people"`, `model.intake[p]` are the numbers, in per cent of today's population.
    The `full` form has every age as a variable, and the `condensed` one has the ages summed out.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        w_output: Weight on growth of output per head, as a multiple of the paper's.
        w_old: Weight on the 65+ share above --old-threshold.
        w_absorb: Weight on the squared rate above --rate-threshold.
        discount: What a decade counts for against the one before.
        old_threshold: The 65+ share that costs nothing: the starting one.
        rate_threshold: The rate that costs nothing.
        hold: population, population-growth, working-age, labour-force, labour-force-growth,
            old-share, support-ratio, output-per-capita, active-support-ratio, prospective-
            support-ratio, output-growth, contribution-rate, fiscal-ratio, primary-balance or
            foreign-born-share. Without a level, the starting one. Repeatable. For `target` the
            default is population.
        hold_from: Targets apply from this year.
        phase_in: Targets move from the starting level to theirs over this time.
        every_year: Targets hold in each year, not only at periods' ends.
        confidence: Targets hold with this probability in each period, under random fertility
            and mortality.
        shadow_prices: Also say what each binding target and limit costs, and what each age is
            worth.
        what_if: Plan again under other assumptions, one at a time. Default: for a quick plan
            that a person reads.
        planner: myopic: one period at a time; receding-constant: looking ahead at one rate;
            receding: looking ahead at varying rates; foresight: all years at once; constant:
            steady in all years. The default is myopic for a target, and else receding-constant.
        control: What is steady within a period: the rate, or the number of people.
        horizon: How far a receding planner looks.
        lookahead: The periods that foresight looks past the run: 6 decades, and more with
            --choose-ages. For the receding planner, the periods at one more rate that follow
            its horizon: none.
        solver: batch: quick search; ipopt: general (Ipopt); auto: whichever suits.
        min_rate: A floor on the rate.
        max_rate: A cap on the rate.
        max_people: A cap on immigrants in any year, such as 300k.
        max_change: The largest change of the rate between periods, and from --start-rate if
            given.
        budget: A cap on immigrants over the whole run, such as 40m.
        max_absorption: A cap on a period's newcomers as a share of any age band.
        choose_ages: Let the planner choose the mix of these age bands.
        band_shares: Bounds on each band's share in per cent, in the bands' order.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        draws: Run under so many random paths of fertility and mortality; 1,000 with
            --confidence.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        indicators: Columns of your own, which can be held.
        terms: Terms of your own in the criterion.
        constraints: Functions from a period to a Pyomo relation, or to None.
    """

def replacement(
    country: Place = None,
    *,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    support_floor: Number | None = 3.0,
    years: Whole | None = 50,
    until: Whole | None = None,
    period: Whole | None = 5,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
) -> Result:
    """The United Nations' scenarios I to VI, for a country or a group: `replacement("eu")`.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        support_floor: Scenario V's floor on people aged 15-64 per person aged 65+.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        retirement_years: How long the shift and the catching up take.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        indicators: Columns of your own, which can be held.
    """

def run(
    study: File,
    *,
    country: str | Iterable[str] | None = None,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = None,
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = None,
    title: str | None = None,
    population: Data | Sequence[Data] | None = None,
    mortality: Data | Sequence[Data] | None = None,
    fertility: Data | Sequence[Data] | None = None,
    migrants: Data | Sequence[Data] | None = None,
    foreign_born: Data | Sequence[Data] | None = None,
    participation: Data | Sequence[Data] | None = None,
    unemployment: Data | Sequence[Data] | None = None,
    taxes: Data | Sequence[Data] | None = None,
    spending: Data | Sequence[Data] | None = None,
    where: str | Iterable[str] | Mapping[str, Any] | None = None,
    name: str | None = None,
    years: Whole | None = None,
    until: Whole | None = None,
    period: Whole | None = None,
    start_rate: Number | None = None,
    rate: Number | str | Iterable[Number] | None = None,
    people: Number | str | Iterable[Number | str] | None = None,
    outlook: Literal['medium', 'constant'] | None = None,
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = None,
    life_gain: Number | None = None,
    background: Literal['none', 'turnover', 'un'] | None = None,
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = None,
    emigration: Number | None = None,
    immigrant_emigration: Number | None = None,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = None,
    immigrant_productivity: Number | None = None,
    retirement_shift: Number | None = None,
    women_catch_up: Number | None = None,
    retirement_years: Whole | None = None,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = None,
    benefit_ratio: Number | None = None,
    remaining_life: Number | None = None,
    economy: Literal['closed', 'open'] | None = None,
    tech_growth: Number | None = None,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = None,
    hold: str | Iterable[str] | Mapping[str, Any] | None = None,
    hold_from: Whole | None = None,
    phase_in: Whole | None = None,
    every_year: bool | None = None,
    confidence: Number | None = None,
    most: bool | None = None,
    w_output: Number | None = None,
    w_old: Number | None = None,
    w_absorb: Number | None = None,
    discount: Number | None = None,
    old_threshold: Number | None = None,
    rate_threshold: Number | None = None,
    planner: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | None = None,
    control: Literal['rate', 'people'] | None = None,
    horizon: Whole | None = None,
    lookahead: Whole | None = None,
    solver: Literal['batch', 'ipopt', 'auto'] | None = None,
    shadow_prices: bool | None = None,
    what_if: bool | None = None,
    min_rate: Number | None = None,
    max_rate: Number | None = None,
    max_people: Number | str | None = None,
    max_change: Number | None = None,
    budget: Number | str | None = None,
    max_absorption: Number | None = None,
    choose_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = None,
    band_shares: str | Sequence[Number] | Iterable[str | Sequence[Number]] | None = None,
    draws: Whole | None = None,
    seed: Whole | None = None,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    vary: str | Iterable[str] | Mapping[str, Any] | None = None,
    implied_by: Literal['un'] | Number | str | None = None,
    planners: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | str | Iterable[Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant']] | None = None,
    horizons: Whole | str | Iterable[Whole] | None = None,
    people_paths: Literal['un'] | Number | str | Iterable[Number | str] | Iterable[Literal['un'] | Number | str | str | Iterable[Number | str]] | None = None,
    rate_paths: Number | str | Iterable[Number] | Iterable[Number | str | Iterable[Number]] | None = None,
    shock: str | Iterable[str] | None = None,
    studies: File | Iterable[File] | None = None,
    support_floor: Number | None = None,
    quota: Number | None = None,
    mix: Literal['initial'] | Number | str | Iterable[Number] | None = None,
    generations: Whole | None = None,
    productivity_growth: Number | None = None,
    mortality_fall: Literal['past'] | Number | None = None,
    senior_participation: Number | None = None,
    immigrants: Number | str | None = None,
    ultimate_size: Number | str | None = None,
    indicators: Indicator | Sequence[Indicator] | None = None,
    terms: Term | Sequence[Term] | None = None,
    constraints: Constraint | Sequence[Constraint] | None = None,
    format: str | None = None,
    show: str | None = None,
    out: File | None = None,
    plot: File | None = None,
    report: File | None = None,
    xlsx: File | None = None,
    overwrite: bool | None = None,
) -> Result:
    """Run a study file, and write what it asks for. Options given here replace its own.

    Args:
        country: A name or ISO code, several of them, or oecd, eu, eu15, europe or all.
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        rate: The rate in each period; the last one goes on. Without it, the UN's outlook.
        people: Net migrants a year in each period, such as 340k; the last one goes on.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        hold: population, population-growth, working-age, labour-force, labour-force-growth,
            old-share, support-ratio, output-per-capita, active-support-ratio, prospective-
            support-ratio, output-growth, contribution-rate, fiscal-ratio, primary-balance or
            foreign-born-share. Without a level, the starting one. Repeatable. For `target` the
            default is population.
        hold_from: Targets apply from this year.
        phase_in: Targets move from the starting level to theirs over this time.
        every_year: Targets hold in each year, not only at periods' ends.
        confidence: Targets hold with this probability in each period, under random fertility
            and mortality.
        most: Find the most immigration that the targets and limits allow.
        w_output: Weight on growth of output per head, as a multiple of the paper's.
        w_old: Weight on the 65+ share above --old-threshold.
        w_absorb: Weight on the squared rate above --rate-threshold.
        discount: What a decade counts for against the one before.
        old_threshold: The 65+ share that costs nothing: the starting one.
        rate_threshold: The rate that costs nothing.
        planner: myopic: one period at a time; receding-constant: looking ahead at one rate;
            receding: looking ahead at varying rates; foresight: all years at once; constant:
            steady in all years. The default is myopic for a target, and else receding-constant.
        control: What is steady within a period: the rate, or the number of people.
        horizon: How far a receding planner looks.
        lookahead: The periods that foresight looks past the run: 6 decades, and more with
            --choose-ages. For the receding planner, the periods at one more rate that follow
            its horizon: none.
        solver: batch: quick search; ipopt: general (Ipopt); auto: whichever suits.
        shadow_prices: Also say what each binding target and limit costs, and what each age is
            worth.
        what_if: Plan again under other assumptions, one at a time. Default: for a quick plan
            that a person reads.
        min_rate: A floor on the rate.
        max_rate: A cap on the rate.
        max_people: A cap on immigrants in any year, such as 300k.
        max_change: The largest change of the rate between periods, and from --start-rate if
            given.
        budget: A cap on immigrants over the whole run, such as 40m.
        max_absorption: A cap on a period's newcomers as a share of any age band.
        choose_ages: Let the planner choose the mix of these age bands.
        band_shares: Bounds on each band's share in per cent, in the bands' order.
        draws: Run under so many random paths of fertility and mortality; 1,000 with
            --confidence.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        vary: A numeric option, or a target's level, and its values. Repeatable.
        implied_by: Find the values of the varied weight at which the first period has so many
            immigrants a year, or the UN's.
        planners: A planner to compare. Repeatable; without it, all but constant.
        horizons: A horizon for the receding planners. Repeatable.
        people_paths: A path of net migrants a year to compare, or un. Repeatable.
        rate_paths: A path of rates to compare. Repeatable.
        shock: From that year the world has this tfr, emigration or tech-growth. Planners learn
            of it at their next decision. Repeatable.
        studies: Study files to compare, in place of planners.
        support_floor: Scenario V's floor on people aged 15-64 per person aged 65+.
        quota: A generation's immigrants, as a share of the population without them. Without it,
            the least that keeps income per head.
        mix: Per cent of immigrants aged 0-19, 20-39, 40-59 (and 60-79, 80-99), or initial for
            the starting population's.
        generations: How many generations of 20 years.
        productivity_growth: Growth of productivity per generation.
        mortality_fall: The fall in the risk of dying per generation, or past for that of the
            last 60 years.
        senior_participation: Participation at 60-79, as a multiple of the starting one.
        immigrants: The yearly number of immigrants whose long run you want to see.
        ultimate_size: The population to settle at. Without it, where replacement fertility
            would lead.
        indicators: Columns of your own, which can be held.
        terms: Terms of your own in the criterion.
        constraints: Functions from a period to a Pyomo relation, or to None.
        format: table, csv or json, on standard output.
        show: Print another of the result's tables.
        out: Save the run in this folder.
        plot: Draw the result: PNG, SVG, PDF or HTML.
        report: Write a page to hand on.
        xlsx: Write the tables as a workbook.
        overwrite: Replace files that exist.
    """

def show_data(
    country: Place = None,
    *,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    rate: Number | str | Iterable[Number] | None = (),
    people: Number | str | Iterable[Number | str] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    draws: Whole | None = 0,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
) -> Result:
    """A place's population in its base year, its outlook, and the sources of both.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        rate: The rate in each period; the last one goes on. Without it, the UN's outlook.
        people: Net migrants a year in each period, such as 340k; the last one goes on.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        draws: Run under so many random paths of fertility and mortality; 1,000 with
            --confidence.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        indicators: Columns of your own, which can be held.
    """

def stationary(
    country: Place = None,
    *,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    title: str | None = None,
    immigrants: Number | str | None = None,
    ultimate_size: Number | str | None = None,
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 20,
    tfr: Number | None = None,
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    migrants: Data | Sequence[Data] | None = (),
    indicators: Indicator | Sequence[Indicator] | None = (),
) -> Result:
    """The long run under constant immigration, after Ryder and Mitra: `stationary("italy")`.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        title: A title for the result.
        immigrants: The yearly number of immigrants whose long run you want to see.
        ultimate_size: The population to settle at. Without it, where replacement fertility
            would lead.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        tfr: Total fertility, held at this level.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        indicators: Columns of your own, which can be held.
    """

def sweep(
    country: Place = None,
    *,
    out: File | None = None,
    overwrite: bool = False,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    vary: str | Iterable[str] | Mapping[str, Any] | None = (),
    implied_by: Literal['un'] | Number | str | None = None,
    w_output: Number | None = 1.0,
    w_old: Number | None = 1.0,
    w_absorb: Number | None = 1.0,
    discount: Number | None = 0.8,
    old_threshold: Number | None = None,
    rate_threshold: Number | None = 0.5,
    hold: str | Iterable[str] | Mapping[str, Any] | None = (),
    hold_from: Whole | None = None,
    phase_in: Whole | None = 0,
    every_year: bool | None = False,
    confidence: Number | None = None,
    most: bool | None = False,
    planner: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | None = None,
    control: Literal['rate', 'people'] | None = 'rate',
    horizon: Whole | None = 5,
    lookahead: Whole | None = None,
    solver: Literal['batch', 'ipopt', 'auto'] | None = 'auto',
    min_rate: Number | None = 0.0,
    max_rate: Number | None = None,
    max_people: Number | str | None = None,
    max_change: Number | None = None,
    budget: Number | str | None = None,
    max_absorption: Number | None = None,
    choose_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    band_shares: str | Sequence[Number] | Iterable[str | Sequence[Number]] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
    terms: Term | Sequence[Term] | None = (),
    constraints: Constraint | Sequence[Constraint] | None = (),
) -> Result:
    """Plans over a grid: `sweep("japan", vary={"w_old": "0:3:31", "discount": [0.2, 0.8]})`.

    With `out`, runs are saved in that folder as they finish, and the same call resumes them.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        vary: A numeric option, or a target's level, and its values. Repeatable.
        implied_by: Find the values of the varied weight at which the first period has so many
            immigrants a year, or the UN's.
        w_output: Weight on growth of output per head, as a multiple of the paper's.
        w_old: Weight on the 65+ share above --old-threshold.
        w_absorb: Weight on the squared rate above --rate-threshold.
        discount: What a decade counts for against the one before.
        old_threshold: The 65+ share that costs nothing: the starting one.
        rate_threshold: The rate that costs nothing.
        hold: population, population-growth, working-age, labour-force, labour-force-growth,
            old-share, support-ratio, output-per-capita, active-support-ratio, prospective-
            support-ratio, output-growth, contribution-rate, fiscal-ratio, primary-balance or
            foreign-born-share. Without a level, the starting one. Repeatable. For `target` the
            default is population.
        hold_from: Targets apply from this year.
        phase_in: Targets move from the starting level to theirs over this time.
        every_year: Targets hold in each year, not only at periods' ends.
        confidence: Targets hold with this probability in each period, under random fertility
            and mortality.
        most: Find the most immigration that the targets and limits allow.
        planner: myopic: one period at a time; receding-constant: looking ahead at one rate;
            receding: looking ahead at varying rates; foresight: all years at once; constant:
            steady in all years. The default is myopic for a target, and else receding-constant.
        control: What is steady within a period: the rate, or the number of people.
        horizon: How far a receding planner looks.
        lookahead: The periods that foresight looks past the run: 6 decades, and more with
            --choose-ages. For the receding planner, the periods at one more rate that follow
            its horizon: none.
        solver: batch: quick search; ipopt: general (Ipopt); auto: whichever suits.
        min_rate: A floor on the rate.
        max_rate: A cap on the rate.
        max_people: A cap on immigrants in any year, such as 300k.
        max_change: The largest change of the rate between periods, and from --start-rate if
            given.
        budget: A cap on immigrants over the whole run, such as 40m.
        max_absorption: A cap on a period's newcomers as a share of any age band.
        choose_ages: Let the planner choose the mix of these age bands.
        band_shares: Bounds on each band's share in per cent, in the bands' order.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        indicators: Columns of your own, which can be held.
        terms: Terms of your own in the criterion.
        constraints: Functions from a period to a Pyomo relation, or to None.
    """

def target(
    country: Place = None,
    *,
    preset: Literal['canada-2001'] | None = None,
    source: Literal['bundled', 'wpp2024'] | None = 'bundled',
    year: Whole | None = None,
    assumptions: Literal['own', 'generic'] | None = 'own',
    title: str | None = None,
    hold: str | Iterable[str] | Mapping[str, Any] | None = (),
    hold_from: Whole | None = None,
    phase_in: Whole | None = 0,
    every_year: bool | None = False,
    confidence: Number | None = None,
    most: bool | None = False,
    shadow_prices: bool | None = False,
    what_if: bool | None = None,
    planner: Literal['myopic', 'receding-constant', 'receding', 'foresight', 'constant'] | None = None,
    control: Literal['rate', 'people'] | None = 'rate',
    horizon: Whole | None = 5,
    lookahead: Whole | None = None,
    solver: Literal['batch', 'ipopt', 'auto'] | None = 'ipopt',
    min_rate: Number | None = 0.0,
    max_rate: Number | None = None,
    max_people: Number | str | None = None,
    max_change: Number | None = None,
    budget: Number | str | None = None,
    max_absorption: Number | None = None,
    choose_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    band_shares: str | Sequence[Number] | Iterable[str | Sequence[Number]] | None = (),
    years: Whole | None = 100,
    until: Whole | None = None,
    period: Whole | None = 10,
    start_rate: Number | None = None,
    outlook: Literal['medium', 'constant'] | None = 'medium',
    tfr: Number | None = None,
    tfr_target: Number | None = None,
    tfr_years: Whole | None = 10,
    life_gain: Number | None = 0.0,
    background: Literal['none', 'turnover', 'un'] | None = 'none',
    migrant_ages: str | Sequence[Whole] | None = None,
    immigrant_fertility: Number | None = 1.0,
    emigration: Number | None = 0.0,
    immigrant_emigration: Number | None = 0.0,
    settle_years: Number | None = None,
    immigrant_participation: Number | None = 1.0,
    immigrant_productivity: Number | None = 1.0,
    retirement_shift: Number | None = 0.0,
    women_catch_up: Number | None = 0.0,
    retirement_years: Whole | None = 10,
    working_ages: str | Sequence[Whole] | Iterable[str | Sequence[Whole]] | None = (),
    benefit_ratio: Number | None = 50.0,
    remaining_life: Number | None = 15.0,
    economy: Literal['closed', 'open'] | None = 'closed',
    tech_growth: Number | None = 0.4,
    saving_rate: Number | None = None,
    depreciation: Number | None = None,
    capital_share: Number | None = None,
    capital_output: Number | None = None,
    fiscal_discount: Number | None = 2.0,
    population: Data | Sequence[Data] | None = (),
    mortality: Data | Sequence[Data] | None = (),
    fertility: Data | Sequence[Data] | None = (),
    migrants: Data | Sequence[Data] | None = (),
    foreign_born: Data | Sequence[Data] | None = (),
    participation: Data | Sequence[Data] | None = (),
    unemployment: Data | Sequence[Data] | None = (),
    taxes: Data | Sequence[Data] | None = (),
    spending: Data | Sequence[Data] | None = (),
    where: str | Iterable[str] | Mapping[str, Any] | None = (),
    name: str | None = None,
    jobs: Whole | None = None,
    scheduler: str | None = None,
    draws: Whole | None = 0,
    seed: Whole | None = 0,
    fertility_spread: Number | None = None,
    mortality_spread: Number | None = None,
    persistence: Number | None = None,
    indicators: Indicator | Sequence[Indicator] | None = (),
    constraints: Constraint | Sequence[Constraint] | None = (),
) -> Result:
    """The least immigration that holds targets: `target("japan", hold="population")`.

    Several targets or levels are a mapping: `hold={"old-share": 35, "population": None}`.
    Raises `InfeasibleError` if no plan holds them.

    Args:
        preset: canada-2001: the calibration of Denton and Spencer (2005).
        source: bundled, or wpp2024 after `migropt data download`.
        year: The base year: 2025, or that of your population file.
        assumptions: own, or generic for the OECD's work and the paper's economy.
        title: A title for the result.
        hold: population, population-growth, working-age, labour-force, labour-force-growth,
            old-share, support-ratio, output-per-capita, active-support-ratio, prospective-
            support-ratio, output-growth, contribution-rate, fiscal-ratio, primary-balance or
            foreign-born-share. Without a level, the starting one. Repeatable. For `target` the
            default is population.
        hold_from: Targets apply from this year.
        phase_in: Targets move from the starting level to theirs over this time.
        every_year: Targets hold in each year, not only at periods' ends.
        confidence: Targets hold with this probability in each period, under random fertility
            and mortality.
        most: Find the most immigration that the targets and limits allow.
        shadow_prices: Also say what each binding target and limit costs, and what each age is
            worth.
        what_if: Plan again under other assumptions, one at a time. Default: for a quick plan
            that a person reads.
        planner: myopic: one period at a time; receding-constant: looking ahead at one rate;
            receding: looking ahead at varying rates; foresight: all years at once; constant:
            steady in all years. The default is myopic for a target, and else receding-constant.
        control: What is steady within a period: the rate, or the number of people.
        horizon: How far a receding planner looks.
        lookahead: The periods that foresight looks past the run: 6 decades, and more with
            --choose-ages. For the receding planner, the periods at one more rate that follow
            its horizon: none.
        solver: batch: quick search; ipopt: general (Ipopt); auto: whichever suits.
        min_rate: A floor on the rate.
        max_rate: A cap on the rate.
        max_people: A cap on immigrants in any year, such as 300k.
        max_change: The largest change of the rate between periods, and from --start-rate if
            given.
        budget: A cap on immigrants over the whole run, such as 40m.
        max_absorption: A cap on a period's newcomers as a share of any age band.
        choose_ages: Let the planner choose the mix of these age bands.
        band_shares: Bounds on each band's share in per cent, in the bands' order.
        years: How many years to look at, in place of --until.
        until: The last year. Without it, a century is planned; --years sets a length.
        period: How long each rate holds. The last period may be shorter.
        start_rate: Today's immigration rate, in place of the UN's.
        outlook: Fertility and mortality: medium, or constant at the base year.
        tfr: Total fertility, held at this level.
        tfr_target: Total fertility moves to this level, and stays.
        tfr_years: How long it takes to reach --tfr-target.
        life_gain: Life expectancy at birth ends the run this far above the outlook, moving
            evenly.
        background: Migration that goes on beside the plan: none; turnover, the UN's arrivals
            and departures that cancel out; or un, all that the UN expects, so that the plan
            comes on top.
        migrant_ages: Immigrants are of these ages only.
        immigrant_fertility: New immigrants' fertility, as a multiple of everyone else's.
        emigration: The share of all but new immigrants who leave each year.
        immigrant_emigration: The share of new immigrants who leave each year.
        settle_years: The --immigrant-* differences last this long on average, and not for life.
            In Canada the gap in employment lasts about seven years.
        immigrant_participation: New immigrants' participation, as a multiple of everyone
            else's, up to 100 % at any age.
        immigrant_productivity: New immigrants' productivity, as a multiple of everyone else's.
        retirement_shift: People work this much longer: participation from age 50 moves later.
        women_catch_up: So much of women's gap to men's participation closes.
        retirement_years: How long the shift and the catching up take.
        working_ages: The working ages, or men's and then women's, in place of 15-64. The old of
            the support, dependency and pension ratios are those above.
        benefit_ratio: A pension over the mean wage.
        remaining_life: In the prospective support ratio, the old can expect fewer years than
            this.
        economy: closed, where capital comes from saving alone; or open, where it comes with the
            workers, so that capital over output stays at its start.
        tech_growth: Technical progress a year.
        saving_rate: The share of output that is invested. Default: the country's own, or else
            20.
        depreciation: Capital lost a year. Default: the country's own, or else 4.
        capital_share: Capital's exponent in production. Default: the country's own, or else
            0.3.
        capital_output: Capital over output at the start. Default: the country's own, or else 3.
        fiscal_discount: Discount an immigrant's lifetime taxes and spending at this rate a
            year, above the growth of productivity, and show them.
        population: Persons by sex and age. Repeat it for one file per sex.
        mortality: Death rates, probabilities or a life table. Repeat it for each sex, or for
            deaths and exposures.
        fertility: Fertility rates by the mother's age.
        migrants: Immigrants by sex and age, of which only the pattern is used.
        foreign_born: Today's foreign-born by sex and age.
        participation: Labour force participation rates by sex and age.
        unemployment: Unemployment rates by sex and age.
        taxes: Taxes per person by age, in place of Europe's.
        spending: Public spending per person by age, likewise.
        where: Pick a place, a year or cells=A5:D106 in the files. Write population:COLUMN=VALUE
            for one input only.
        name: What to call the place.
        jobs: Processes to use: all cores, if the work is long enough.
        scheduler: Run on the Dask cluster at this address.
        draws: Run under so many random paths of fertility and mortality; 1,000 with
            --confidence.
        seed: The same seed gives the same draws.
        fertility_spread: Standard deviation of a decade's surprise in fertility. Default:
            fitted to the UN's intervals.
        mortality_spread: The same for death rates. Default: fitted to the UN's intervals.
        persistence: The share of a surprise that is left a decade later. Default: as fitted, or
            0.8 with a spread of your own.
        indicators: Columns of your own, which can be held.
        constraints: Functions from a period to a Pyomo relation, or to None.
    """
