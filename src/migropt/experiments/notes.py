"""The notes that follow a result's tables: how far its inputs and accounts can be trusted."""

from migropt.data import national
from migropt.experiments.assumptions import BALANCE, FISCAL_RATIO, FOREIGN_BORN, is_random, pensions
from migropt.results.findings import Assumption
from migropt.scenarios.declarations.reach import WORK
from migropt.scenarios.options import FISCAL_OPTIONS, SURPRISES
from migropt.scenarios.request import Request
from migropt.units import listing

_OF_THE_BUDGET = {BALANCE, "primary_balance_points", "net_contribution"}
# These inputs bear on nothing but their columns.
_SEEN_IN = {
    "foreign-born": {FOREIGN_BORN, "share_foreign_born_points"},
    "public finances": _OF_THE_BUDGET,
    **dict.fromkeys(FISCAL_OPTIONS, _OF_THE_BUDGET | {FISCAL_RATIO}),
}
_NOUNS = {
    "foreign-born": "the foreign-born by age",
    "economy": "the economy",
    "participation": "labour force participation",
    "population": "the population",
    "random paths": "the size of surprises",
    "taxes": "taxes by age",
    "spending": "spending by age",
}
_ACCOUNTING = (
    "keeps today's payments per person at each age, and leaves out debt and changes of behaviour"
)


def standing_notes(
    request: Request, sources: list[Assumption], shown: set[str], reads: set[str] | None
) -> list[str]:
    """For a result that shows these columns, and whose plan `reads` these measures."""
    notes = [f"Your {a.name} data are from {a.source}." for a in sources if a.checksum]
    notes += _on_the_accounts(request, shown) + _on_the_foreign_born(request, sources, shown)
    notes += _on_chance(request)
    if not request.command():
        reasons = request.beyond_a_command() or ["text that a command line cannot hold"]
        notes.append(f"No command repeats this result, since it has {listing(reasons)}.")
    if reads is not None and (vital := _as_the_un_expects(request)):
        notes.append(f"This follows the UN's medium projection of {listing(vital)}.")
    bearing = [a for a in sources if _bears_on(a.name, reads, shown)]
    if estimated := [
        f"{_NOUNS.get(a.name, a.name)} ({a.estimated})" for a in bearing if a.estimated
    ]:
        notes.append(
            "These inputs are estimates, from figures of the years in brackets: "
            f"{listing(estimated)}."
        )
    if generic := [_NOUNS.get(a.name, a.name) for a in bearing if a.generic]:
        notes.append(f"For {listing(generic)}, we use standard figures and not the place's own.")
    return notes


def _bears_on(name: str, measures: set[str] | None, shown: set[str]) -> bool:
    """Whether an assumption can change the `shown` columns, or a plan that reads these measures."""
    if columns := _SEEN_IN.get(name.split(" of ")[0]):
        return bool(columns & shown)
    if measures is None:
        return True
    if name == "participation":
        return bool(measures & WORK)
    if name == "unemployment":
        return bool(measures & {"employment", "employed", "taxes", "primary_balance"})
    economic = ("economy", "technical progress", "capital", "saving", "depreciation")
    return not any(word in name for word in economic) or bool(measures & {"output", "capital"})


def _as_the_un_expects(request: Request) -> list[str]:
    s = request.scenario
    if s.preset or s.outlook != "medium":
        return []
    as_the_uns = {
        "fertility": not (s.fertility or s.tfr or s.tfr_target),
        "mortality": not (s.mortality or s.life_gain),
    }
    return [name for name, unchanged in as_the_uns.items() if unchanged]


def _on_chance(request: Request) -> list[str]:
    if not is_random(request):
        return []
    note = "The uncertainty of fertility and mortality is set to match the UN's 80 % ranges."
    if {*request.given, *request.varied} & set(SURPRISES):
        note = "The chances follow from the size of surprises that you set, and are not forecasts."
    return [f"{note} Emigration, work and productivity are taken as certain."]


def _on_the_accounts(request: Request, shown: set[str]) -> list[str]:
    notes = []
    if "benefit_ratio" in (*request.given, *request.varied) or request.holds_contributions:
        notes.append(
            "The contribution rate is the share of wages that pays for pensions. They are "
            f"{pensions(request).source}. The calculation {_ACCOUNTING}."
        )
    if shown & _OF_THE_BUDGET:
        notes.append(
            f"The primary balance is taxes less spending before interest. It {_ACCOUNTING}. Rely "
            "on the difference between two paths: the balance itself assumes that no policy "
            "changes, comes out far below official forecasts, and fits poor countries badly."
        )
        notes.append(
            "All revenue is taken to grow with the taxpayers. That overstates the gain from "
            "immigration where revenue comes from oil or funds: for Norway we find a gain, and "
            "Statistics Norway (2017) a loss."
        )
    elif FISCAL_RATIO in shown:
        notes.append(f"The ratio of taxes to spending {_ACCOUNTING}.")
    return notes


def _on_the_foreign_born(request: Request, sources: list[Assumption], shown: set[str]) -> list[str]:
    notes = []
    held = any(target.indicator.name == FOREIGN_BORN for target in request.targets)
    if held or any("foreign_born" in name for name in request.varied):
        notes.append(
            "The model's foreign-born share tends to come out too low, by one or two points after "
            "25 years. A ceiling on it would probably be reached sooner than is shown here."
        )
    limits = {
        national.CITIZENS: f"For the starting foreign-born share, {national.CITIZENS}.",
        national.CAPPED: f"The starting foreign-born share is {national.CAPPED}.",
    }
    if shown & _SEEN_IN["foreign-born"]:
        notes += [note for limit, note in limits.items() if any(limit in a.source for a in sources)]
    return notes
