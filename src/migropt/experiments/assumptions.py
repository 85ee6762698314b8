"""What a result rests on: each input with its source and standing, and what was optimised."""

import re
from collections import defaultdict
from collections.abc import Iterable

from migropt.criteria.aims import Aim
from migropt.data import national
from migropt.data.inputs import Inputs, Migration
from migropt.experiments.answers.settings import phrase, setting
from migropt.results.findings import Assumption
from migropt.scenarios.build import build_planner
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.names import flag
from migropt.scenarios.options import BY_COUNTRY, FISCAL_OPTIONS, SURPRISES, in_group
from migropt.scenarios.request import Request
from migropt.units import listing

_NAMES = {
    "sex_ratio": "sex ratio at birth",
    "net_migration": "today's net migration",
    "migrants": "immigrants' ages",
    "foreign_born": "foreign-born",
    "budget": "public finances",
}
FOREIGN_BORN, BALANCE, FISCAL_RATIO = (
    "share_foreign_born_pct",
    "primary_balance_pct",
    "fiscal_ratio_index",
)
_LIFETIME = (
    "one immigrant's taxes less public spending, by age at arrival. They leave out descendants, "
    "and with no differences set for immigrants they are the same as for anyone of that age"
)
_PAPER = "Denton and Spencer (2005)"


def assumptions(request: Request, inputs: Inputs, unused: Iterable[str] = ()) -> list[Assumption]:
    """Each input with its source, and with what the scenario has changed about it."""
    changes, options = _changes(request), COMMANDS[request.job].options
    unused = {*unused, *({"foreign_born", *FISCAL_OPTIONS} - set(options))}
    if "taxes" in unused:
        unused.add("budget")
    found = [
        Assumption(
            _NAMES.get(name, name),
            "; ".join([source.text, *changes.get(name, [])]),
            source.generic,
            source.checksum,
            source.estimated,
        )
        for name, source in inputs.sources.items()
        if name not in unused
    ]
    if "background" in COMMANDS[request.job].options and inputs.migration:
        found += _background(request, inputs.migration, inputs)
    if "tech_growth" in COMMANDS[request.job].options:
        found += _economy(request, inputs)
    if "benefit_ratio" in COMMANDS[request.job].options:
        found.append(pensions(request))
    if "fiscal_discount" in options and inputs.budget:
        found.append(Assumption("lifetime accounts", _LIFETIME))
    return found + _random_paths(request) + _method(request)


def _background(request: Request, migration: Migration, inputs: Inputs) -> list[Assumption]:
    kind = (request.on_the_outlook(inputs) if request.is_outlook else request).scenario.background
    if "background" in request.varied:
        return [Assumption("background", "varied")]
    if kind == "none":
        return []
    scaled = ""
    if abs(migration.scale - 1) > 1e-6:
        scaled = f"; times {migration.scale:.3g}, for the size of your population"
    if kind == "turnover":
        text = "the UN's migration by sex and age, less its net total; it goes on beside the rest"
        return [Assumption("turnover", text + scaled)]
    text = (
        "all of the UN's migration goes on beside the rest, but takes no more than a cohort holds"
    )
    return [Assumption("background", text + scaled)]


def is_random(request: Request) -> bool:
    return bool(
        request.scenario.draws or request.scenario.confidence or "confidence" in request.varied
    )


def _random_paths(request: Request) -> list[Assumption]:
    if not is_random(request):
        return []
    s, chosen = request.scenario, {*request.given, *request.varied}

    def value(name: str) -> str:
        return "varied" if name in request.varied else f"{getattr(s, name):g}"

    def said(what: str, option: str) -> str:
        kept = f", persistence {value('persistence')}" if {option, "persistence"} & chosen else ""
        if option in chosen:
            return f"{what} with a standard deviation of {value(option)} % a decade{kept}"
        return f"{what} as fitted to the UN's 80 % intervals{kept}"

    parts = said("fertility", "fertility_spread"), said("death rates", "mortality_spread")
    text = f"log deviations from the outlook: {'; '.join(parts)}; seed {s.seed}"
    return [Assumption("random paths", text, generic=bool(chosen & set(SURPRISES)))]


def pensions(request: Request) -> Assumption:
    s = request.scenario
    ratio = "a varied share" if "benefit_ratio" in request.varied else f"{s.benefit_ratio:g} %"
    return Assumption(
        "pensions",
        f"pay-as-you-go, at {ratio} of the mean wage for all who are past the working ages "
        f"({request.working_ages}) and outside the labour force",
    )


def asked_about(request: Request) -> list[str]:
    """The columns that the options show an interest in."""
    chosen = {*request.given, *request.varied}
    signs = {
        FOREIGN_BORN: request.job == "project" or chosen & {"foreign_born", "settle_years"},
        BALANCE: chosen & {*FISCAL_OPTIONS, "fiscal_discount", "immigrant_productivity"},
        FISCAL_RATIO: chosen & set(FISCAL_OPTIONS),
    }
    return [name for name, sign in signs.items() if sign]


def shared_assumptions(request: Request, places: list[Inputs]) -> list[Assumption]:
    """Of several places: what they share, and else who has their own figures and who has none."""
    by_name: dict[str, dict[str, Assumption]] = defaultdict(dict)
    for inputs in places:
        for item in assumptions(request, inputs):
            by_name[item.name][inputs.name] = item
    found = []
    for name, items in by_name.items():
        if len(set(items.values())) == 1 and len(items) == len(places):
            found.append(next(iter(items.values())))
            continue
        own = [item for item in items.values() if not item.generic]
        if own:
            years = sorted(set(re.findall(r"\d{4}", " ".join(item.estimated for item in own))))
            text = "each country's own"
            if citizens := sum(national.CITIZENS in item.source for item in own):
                text += f"; for {citizens} of them {national.CITIZENS}"
            span = "-".join(dict.fromkeys(years[:1] + years[-1:]))
            found.append(Assumption(name, text, estimated=span))
        if generic := [place for place, item in items.items() if item.generic]:
            whose = listing(generic) if len(generic) < 4 else f"{len(generic)} countries"
            found.append(Assumption(f"{name} of {whose}", listing(generic), generic=True))
    return found


def _economy(request: Request, inputs: Inputs) -> list[Assumption]:
    s, chosen = request.scenario, {*request.given, *request.varied}

    def said(name: str) -> str:
        value = "varied" if name in request.varied else f"{getattr(s, name):g}"
        return f"{flag(name)[2:]} {value}"

    def estimate(name: str) -> str:
        figure = inputs.economy[name]
        bounded = f" (a bound; the source has {figure.raw:g})" if figure.raw != figure.value else ""
        return f"{flag(name)[2:]} {figure.value:g}{bounded}"

    yours = [name for name in BY_COUNTRY if name in chosen]
    own = [name for name in BY_COUNTRY if name not in chosen and name in inputs.economy]
    generic = [name for name in BY_COUNTRY if name not in yours + own]
    found = []
    if s.economy == "open":
        text = "capital over output stays at its start, so saving and depreciation have no effect"
        found.append(Assumption("open economy", text))
    if own:
        years = "-".join(inputs.economy[name].years for name in own).split("-")
        text = f"{', '.join(map(estimate, own))}: {national.ECONOMY_SOURCE}"
        span = "-".join(dict.fromkeys([min(years), max(years)]))
        found.append(Assumption("economy", text, estimated=span))
    if generic:
        name = listing([flag(n)[2:].replace("-", " ") for n in generic]) if own else "economy"
        found.append(Assumption(name, f"{', '.join(map(said, generic))}: {_PAPER}", not s.preset))
    if yours:
        name = "your figures for the economy" if own or generic else "economy"
        found.append(Assumption(name, ", ".join(map(said, yours))))
    if "tech_growth" in chosen:
        return [*found, Assumption("technical progress", said("tech_growth"))]
    text = f"{s.tech_growth:g} % a year: {_PAPER}"
    return [*found, Assumption("technical progress", text, generic=not s.preset)]


def _method(request: Request) -> list[Assumption]:
    """What was optimised and how, for a reader who has only the result."""
    if "hold" not in COMMANDS[request.job].options or request.projects:
        return []
    s, varied = request.scenario, request.varied

    def value(name: str) -> str:
        return "varied" if name in varied else f"{getattr(s, name):g}"

    aim = (
        f"The {'most' if request.aim is Aim.MOST else 'fewest'} immigrants over the years that "
        "the planner looks at, such that the targets hold "
        f"{'in every year' if s.every_year else 'at the end of every period'}"
    )
    if request.aim is Aim.SCORE:
        aim = (
            f"Growth of output per head (weight {value('w_output')}), less a rise in the 65+ share "
            f"({value('w_old')}), less the square of the rate above {s.rate_threshold:g} % a year "
            f"({value('w_absorb')}); discount per decade {value('discount')}. The weights are "
            "value judgements, in multiples of those of Denton and Spencer (2005)"
        )
    found = [Assumption("aim", aim)]
    if request.job != "compare" and "planner" not in varied:
        how = build_planner(request).looking
        if is_random(request) and build_planner(request).sees_whole_run:
            how += ", and doing so again in each period for the years that are left"
        found.append(Assumption("planning", how))
    if s.control == "people":
        found.append(Assumption("control", "the number of immigrants is steady within a period"))
    limits = [name for name in in_group("Limits") if name in request.given]
    if said := [phrase(request, name) for name in limits]:
        found.append(Assumption("limits", ", ".join(said)))
    return found


def _changes(request: Request) -> dict[str, list[str]]:
    options = {
        "mortality": ["outlook", "life_gain"],
        "fertility": ["outlook", "tfr", "tfr_target", "tfr_years", "immigrant_fertility"],
        "net_migration": ["start_rate", "emigration", "immigrant_emigration"],
        "migrants": ["migrant_ages", "choose_ages", "settle_years"],
        "participation": [
            "retirement_shift",
            "women_catch_up",
            "retirement_years",
            "immigrant_participation",
            "immigrant_productivity",
        ],
    }

    def said(name: str) -> str:
        return f"{setting(name).noun} varied" if name in request.varied else phrase(request, name)

    own = {*request.given, *request.varied}
    found = {key: [said(name) for name in names if name in own] for key, names in options.items()}
    if request.scenario.immigrant_participation > 1:
        found["participation"].append("at no age above 100 %")
    return found
