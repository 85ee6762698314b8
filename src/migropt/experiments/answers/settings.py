"""The user's settings in words, and which of them can bear on an answer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from migropt.control.planners import Planner
from migropt.criteria import limits
from migropt.criteria.aims import Aim
from migropt.experiments.answers.draft import Draft
from migropt.models.measures import WORK
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.options import FILE_OPTIONS, NO_FIXED_DEFAULT
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.units import a_chance, capital, counted, exactly, listing

MOST_WORDS = 35  # that a headline aims for


class Reach(NamedTuple):
    """The measures that a setting changes, and what a reader calls the figures made of them."""

    measures: set[str]
    figures: tuple[str, ...]


_JOBS = Reach(WORK, ("the labour force", "output", "pensions", "the budget"))
_PAY = Reach({"employment", "employed", "taxes", "primary_balance"}, _JOBS.figures[1:])
_OUTPUT = Reach({"output", "capital"}, ("output", "capital"))
_BUDGET = Reach({"taxes", "spending", "primary_balance"}, ("the budget",))
_AGES = Reach(
    {"working_age", "past_working_age", "inactive_old", "pensions"},
    ("the working-age population", "the support ratio", "pensions"),
)


@dataclass(frozen=True)
class Setting:
    noun: str  # as in "it depends on ..."
    words: (
        str | dict[str, str] | Callable[[Any], str]
    )  # after "assuming" or "with"; {} is its value
    reach: Reach | None = None  # None for the population itself, and so for everything

    def at(self, value: Any) -> str:
        if callable(self.words):
            return self.words(value)
        if isinstance(self.words, dict):
            return self.words[value]
        return self.words.format(f"{value:.10g}" if isinstance(value, float) else value)


def _years(count: float) -> str:
    return "1 year" if count == 1 else f"{count:g} years"


def _ages(ranges: Any) -> list[str]:
    return ["{:g}-{:g}".format(*ages) for ages in ranges]


def _working_ages(ranges: Any) -> str:
    if len(ranges) == 1:
        return f"working ages of {_ages(ranges)[0]}"
    return "working ages of {} for men and {} for women".format(*_ages(ranges))


def _as_others(verb: str) -> Callable[[float], str]:
    def words(multiple: float) -> str:
        if multiple == 1:
            return f"immigrants who {verb} as much as others"
        side = "more" if multiple > 1 else "less"
        return f"immigrants who {verb} {abs(100 * multiple - 100):.4g} % {side} than others"

    return words


def _immigrants_fertility(multiple: float) -> str:
    return f"immigrants who have {multiple:g} times as many children as others"


SETTINGS = {
    "year": Setting("the first year", "a start in {}"),
    "assumptions": Setting(
        "the figures on work and the economy",
        {"own": "its own work and economy", "generic": "a typical rich country's work and economy"},
        Reach(WORK | _OUTPUT.measures, _JOBS.figures),
    ),
    "start_rate": Setting("today's immigration", "immigration of {} % of the population today"),
    "outlook": Setting(
        "the trend of fertility and mortality",
        {
            "medium": "the UN's fertility and mortality",
            "constant": "unchanging fertility and mortality",
        },
    ),
    "tfr": Setting("fertility", "{} children per woman"),
    "tfr_target": Setting("future fertility", "fertility that moves to {} children per woman"),
    "tfr_years": Setting(
        "the pace of change in fertility", lambda n: f"{_years(n)} for fertility to change"
    ),
    "life_gain": Setting(
        "life expectancy",
        lambda n: (
            f"lives {_years(abs(n))} {'longer' if n > 0 else 'shorter'} than the UN expects"
            if n
            else "the UN's life expectancy"
        ),
    ),
    "background": Setting(
        "other migration",
        {
            "none": "no other migration",
            "turnover": "others also coming and going in equal numbers",
            "un": "the UN's migration as well",
        },
    ),
    "migrant_ages": Setting(
        "immigrants' ages",
        lambda a: f"immigrants aged {a if isinstance(a, str) else _ages([a])[0]}",
    ),
    "choose_ages": Setting(
        "immigrants' ages", lambda a: f"a chosen mix of immigrants aged {listing(_ages(a))}"
    ),
    "band_shares": Setting(
        "the mix of ages", lambda a: f"shares of {listing(_ages(a))} % for those ages"
    ),
    "immigrant_fertility": Setting("immigrants' fertility", _immigrants_fertility),
    "emigration": Setting(
        "emigration", lambda n: f"{n:g} % of residents leaving each year" if n else "no emigration"
    ),
    "immigrant_emigration": Setting(
        "how many immigrants leave",
        lambda n: f"{n:g} % of immigrants leaving each year" if n else "no immigrants leaving",
    ),
    "settle_years": Setting(
        "how soon immigrants settle", lambda n: f"immigrants becoming like others in {_years(n)}"
    ),
    "immigrant_participation": Setting("how much immigrants work", _as_others("work"), _JOBS),
    "immigrant_productivity": Setting("how much immigrants earn", _as_others("earn"), _PAY),
    "retirement_shift": Setting(
        "the age of retirement",
        lambda n: f"retirement {_years(n)} later" if n else "retirement as today",
        _JOBS,
    ),
    "women_catch_up": Setting(
        "how much women work",
        lambda n: (
            f"women closing {n:g} % of their gap to men in work" if n else "women working as today"
        ),
        _JOBS,
    ),
    "retirement_years": Setting(
        "the pace of change in work", lambda n: f"{_years(n)} for work to change", _JOBS
    ),
    "working_ages": Setting("the working ages", _working_ages, _AGES),
    "benefit_ratio": Setting(
        "the size of pensions",
        "pensions of {} % of the mean wage",
        Reach({"pensions"}, ("pensions",)),
    ),
    "remaining_life": Setting(
        "when old age begins",
        "old age as the last {} years of life",
        Reach({"prospective_old"}, ("the prospective support ratio",)),
    ),
    "economy": Setting(
        "where capital comes from",
        {
            "closed": "capital that must be saved at home",
            "open": "capital that follows the workers",
        },
        _OUTPUT,
    ),
    "tech_growth": Setting("technical progress", "technical progress of {} % a year", _OUTPUT),
    "saving_rate": Setting("saving", "saving of {} % of output", _OUTPUT),
    "depreciation": Setting("depreciation", "depreciation of {} % a year", _OUTPUT),
    "capital_share": Setting("capital's share of output", "a capital share of {}", _OUTPUT),
    "capital_output": Setting("the stock of capital", "capital of {} years' output", _OUTPUT),
    "w_output": Setting("the weight on output", "a weight of {} on output"),
    "w_old": Setting("the weight on ageing", "a weight of {} on ageing"),
    "w_absorb": Setting("the weight on high immigration", "a weight of {} on high immigration"),
    "discount": Setting(
        "the weight on the future",
        lambda n: f"each decade counting {100 * n:.4g} % as much as the one before",
    ),
    "old_threshold": Setting(
        "the share aged 65 or older that counts as costless",
        "no cost of ageing until {} % are 65 or older",
    ),
    "rate_threshold": Setting(
        "the immigration that counts as costless", "no cost of immigration up to {} % a year"
    ),
    "fertility_spread": Setting(
        "the uncertainty of fertility", "surprises of {} % a decade in fertility"
    ),
    "mortality_spread": Setting(
        "the uncertainty of mortality", "surprises of {} % a decade in mortality"
    ),
    "persistence": Setting(
        "how long surprises last", lambda n: f"{100 * n:.4g} % of a surprise lasting a decade"
    ),
    "productivity_growth": Setting("productivity", "productivity growth of {} % a generation"),
    "mortality_fall": Setting(
        "mortality",
        lambda n: (
            "mortality that falls as in the past"
            if n == "past"
            else f"mortality that falls {n:g} % a generation"
        ),
    ),
    "senior_participation": Setting(
        "work in old age", "people aged 60-79 working {} times as much"
    ),
}
_FILES = {
    "migrants": Setting("immigrants' ages", "your own ages for immigrants"),
    "foreign_born": Setting(
        "the foreign-born",
        "your own foreign-born",
        Reach({"foreign_born"}, ("the foreign-born share",)),
    ),
    "participation": Setting("participation", "your own participation rates", _JOBS),
    "unemployment": Setting("unemployment", "your own unemployment rates", _PAY),
    "taxes": Setting("taxes", "your own taxes by age", _BUDGET),
    "spending": Setting("spending", "your own spending by age", _BUDGET),
}
# These are part of the question. A sentence names them as settings only where a sweep varies them.
_ASKED = {
    "years": Setting("the number of years", lambda n: f"a span of {_years(n)}"),
    "until": Setting("the last year", "{} as the last year"),
    "period": Setting("the length of a period", lambda n: f"periods of {_years(n)}"),
    "hold_from": Setting("when the target begins", "the target applying from {}"),
    "phase_in": Setting(
        "how fast the target is reached", lambda n: f"{_years(n)} to reach the target"
    ),
    "confidence": Setting(
        "the chance of meeting the target",
        lambda n: f"{a_chance(n)} of meeting the target in each period",
    ),
    "planner": Setting("how it plans", "the {} planner"),
    "control": Setting("what is steady", {"rate": "steady rates", "people": "steady numbers"}),
    "horizon": Setting("how far it looks ahead", lambda n: f"a look {counted(n, 'period')} ahead"),
    "lookahead": Setting(
        "how far it looks beyond that", lambda n: f"a look {counted(n, 'period')} further"
    ),
    "people": Setting("immigration", lambda n: f"{exactly(n, 'people')} immigrants a year"),
    "rate": Setting("immigration", "immigration of {} % of the population a year"),
    "fiscal_discount": Setting(
        "the lifetime discount",
        "a lifetime discount of {} % a year",
        Reach(set(), ("lifetime accounts",)),
    ),
}


def setting(name: str) -> Setting:
    if limit := limits.WORDS.get(name.replace("_", "-")):
        return Setting("the limit on immigration", lambda level: f"a {limit.at(level)}")
    if name in FILE_OPTIONS:
        return _FILES.get(name, Setting(name, f"your own {name}"))
    noun = name.replace("_", " ")
    return SETTINGS.get(name) or _ASKED.get(name, Setting(noun, f"{noun} {{}}"))


def phrase(request: Request, name: str) -> str:
    return setting(name).at(request.given[name])


def is_limit(name: str) -> bool:
    return name.replace("_", "-") in limits.WORDS


def changed(request: Request) -> list[str]:
    """The assumptions and limits that the user has changed."""
    usual = {name: field.default for name, field in Scenario.model_fields.items()}
    usual |= COMMANDS[request.job].defaults
    return [
        name
        for name, value in request.given.items()
        if (name in SETTINGS or name in FILE_OPTIONS or is_limit(name))
        and (name in NO_FIXED_DEFAULT or value != usual[name])
    ]


def why_idle(request: Request, name: str, reads: set[str] | None) -> str:
    """Where a setting would matter, if it cannot change a figure made of these measures."""
    s, reach, chosen = request.scenario, setting(name).reach, {*request.given, *request.varied}
    if reads is None:
        return ""
    if reach and not reach.measures & reads:
        if request.projects:
            return f"It changes only {listing(list(reach.figures))}."
        return f"It would have one for a target on {listing(list(reach.figures), 'or')}."
    if name in ("saving_rate", "depreciation") and s.economy == "open":
        return "It would have one if capital had to be saved at home."
    if name == "capital_output" and s.economy == "open" and _has_only_relative_targets(request):
        return "It would have one if capital had to be saved at home."
    if name == "assumptions" and reach:
        work_changes = any(setting(other).reach in (_JOBS, _PAY) for other in chosen)
        if reach.measures & reads <= _BUDGET.measures and not work_changes:
            return "It would have one for a target on the labour force, output or pensions."
    if name == "settle_years":
        differences = [n for n in chosen if n.startswith("immigrant_") or n == "emigration"]
        if all(why_idle(request, other, reads) for other in differences):
            return "It would have one if immigrants differed from others in a way that counts here."
    if name == "start_rate" and not request.projects:
        starts = [t for t in request.targets if t.level is None or s.phase_in]
        from_flows = any(
            "growth" in t.indicator.name or "per_year" in t.indicator.name for t in starts
        )
        if not (
            from_flows or "max_change" in chosen or s.preset or request.terms or request.constraints
        ):
            return "It would have one for a target on growth, or a limit on changes of the rate."
    if name == "start_rate" and request.projects and not s.preset:
        return "It changes only the first row of the table."
    one_period = s.planner == "myopic" or (
        s.horizon == 1 and s.planner in (None, "receding-constant")
    )
    if (
        name == "discount"
        and one_period
        and request.job != "compare"
        and not {"planner", "horizon"} & set(request.varied)
    ):
        return "It would have one for a planner who looks further than one period."
    return ""


def _has_only_relative_targets(request: Request) -> bool:
    """Indexes and rates of growth, from which the level of output cancels."""
    names = [target.indicator.name for target in request.targets]
    relative = all(name.endswith("_index") or "growth" in name for name in names)
    return relative and not (request.aim is Aim.SCORE or request.constraints)


def unused_planning(request: Request, planner: Planner) -> list[str]:
    found = []
    if "horizon" in request.given and not planner.has_horizon:
        found.append("The horizon has no effect here. It would have one for a receding planner.")
    if "lookahead" in request.given and not planner.takes_lookahead:
        found.append(
            "The further look-ahead has no effect here. It would have one for a planner that sets "
            "several periods' rates at once."
        )
    return found


def headline(request: Request, draft: Draft) -> str:
    """With the settings that bear on it. Those that do not, or do not fit, go under 'Assumes'.

    A limit is always named, since it can decide the answer.
    """
    names = [name for name in changed(request) if name not in draft.said]
    what = "the headline's figures" if request.projects else "the number of immigrants"
    bearing, idle = [], []
    for name in [*names, *request.varied]:
        if reason := why_idle(request, name, draft.reads):
            said = (
                f"Assuming {phrase(request, name)}"
                if name in names
                else capital(setting(name).noun)
            )
            idle.append(f"{said} has no effect on {what} here. {reason}")
        elif name in names:
            bearing.append(name)
    claim = _assuming(draft.claim, [phrase(request, name) for name in bearing])
    others = [name for name in bearing if not is_limit(name)]
    if claim.count(" ") >= MOST_WORDS and len(others) > 1:
        moved = [phrase(request, name) for name in others if name not in draft.explained]
        draft.add("Assumes", f"It assumes {listing(moved)}.")
        named = [phrase(request, name) for name in bearing if is_limit(name)]
        claim = f"{draft.claim}, under changed assumptions."
        if named:
            claim = _assuming(draft.claim, [*named, "other changes"])
    draft.add("Assumes", *idle)
    return " ".join([claim, *draft.also])


def _assuming(claim: str, phrases: list[str]) -> str:
    return f"{claim}, assuming {listing(phrases)}." if phrases else f"{claim}."
