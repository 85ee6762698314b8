"""The user's settings in words, and which of them can bear on an answer."""

from migropt.control.planners import Planner
from migropt.criteria.aims import Aim
from migropt.criteria.limits import LIMITS
from migropt.experiments.answers.draft import Draft
from migropt.scenarios.build import build_planner
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.declarations.option import Setting
from migropt.scenarios.declarations.reach import BUDGET, JOBS, PAY
from migropt.scenarios.options import FILE_OPTIONS, NO_FIXED_DEFAULT, OPTIONS
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.units import capital, listing

MOST_WORDS = 35  # that a headline aims for


def setting(name: str) -> Setting:
    if name in OPTIONS and (own := OPTIONS[name].setting):
        return own
    if name in FILE_OPTIONS:
        return Setting(name, f"your own {name}")
    noun = name.replace("_", " ")
    return Setting(noun, f"{noun} {{}}", asked=True)


def phrase(request: Request, name: str) -> str:
    return setting(name).at(request.given[name])


def is_limit(name: str) -> bool:
    return any(limit.option == name for limit in LIMITS)


def changed(request: Request) -> list[str]:
    """The assumptions and limits that the user has changed."""
    usual = {name: field.default for name, field in Scenario.model_fields.items()}
    usual |= COMMANDS[request.job].defaults
    return [
        name
        for name, value in request.given.items()
        if not setting(name).asked and (name in NO_FIXED_DEFAULT or value != usual[name])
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
        work_changes = any(setting(other).reach in (JOBS, PAY) for other in chosen)
        if reach.measures & reads <= BUDGET.measures and not work_changes:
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
        from_today = any(limit.from_the_last_rate for limit in request.limits)
        if not (from_flows or from_today or s.preset or request.terms or request.constraints):
            return "It would have one for a target on growth, or a limit on changes of the rate."
    if name == "start_rate" and request.projects and not s.preset:
        return "It changes only the first row of the table."
    if name == "discount" and _looks_at_one_period(request):
        return "It would have one for a planner who looks further than one period."
    return ""


def _looks_at_one_period(request: Request) -> bool:
    if request.job == "compare" or {"planner", "horizon", "lookahead"} & set(request.varied):
        return False
    planner = build_planner(request)
    return not planner.sees_whole_run and planner.end(0) <= request.scenario.period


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


def headline(request: Request, draft: Draft, lent: str = "") -> str:
    """With the settings that bear on it. Those that do not, or do not fit, go under 'Assumes'.

    A limit is always named, since it can decide the answer. So are the rates that were `lent` to a
    population of the user's own.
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
    phrases = {name: phrase(request, name) for name in bearing}
    phrases |= {"population": lent} if lent else {}
    always = [name for name in phrases if is_limit(name) or (lent and name == "population")]
    claim = _assuming(draft.claim, list(phrases.values()))
    others = [name for name in phrases if name not in always]
    if claim.count(" ") >= MOST_WORDS and len(others) > 1:
        moved = [phrases[name] for name in others if name not in draft.explained]
        draft.add("Assumes", f"It assumes {listing(moved)}.")
        named = [phrases[name] for name in always]
        claim = f"{draft.claim}, under changed assumptions."
        if named:
            claim = _assuming(draft.claim, [*named, "other changes"])
    draft.add("Assumes", *idle)
    if request.holds_contributions and "benefit_ratio" not in request.varied:
        draft.add(
            "Assumes",
            "The contribution rate is not the one in law. It is what pensions of "
            f"{request.scenario.benefit_ratio:g} % of the mean wage would cost.",
        )
    return " ".join([claim, *draft.also])


def _assuming(claim: str, phrases: list[str]) -> str:
    return f"{claim}, assuming {listing(phrases)}." if phrases else f"{claim}."
