"""What a result says about itself: its assumptions, its settings and the versions behind it."""

import platform
import sys
from collections.abc import Iterable
from typing import Any

from migropt._version import __version__
from migropt.data.inputs import Inputs
from migropt.models.system import System
from migropt.results.findings import Assumption, Tables
from migropt.results.formats import plain
from migropt.results.result import Result
from migropt.scenarios.build import build_planner, old_threshold
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import flag, in_group
from migropt.solvers import backend
from migropt.units import listing

_NAMES = {
    "sex_ratio": "sex ratio at birth",
    "net_migration": "today's net migration",
    "migrants": "migrants' ages",
}
_PLANNERS = {
    "myopic": "plans one period at a time",
    "receding-constant": (
        "picks one rate for the coming periods ({}), applies the first, and plans again"
    ),
    "receding": "picks a rate for each coming period ({}), applies the first, and plans again",
    "foresight": "plans the whole run at once",
}
_ECONOMY = in_group("Economy")


def versions() -> dict[str, str]:
    found = {"migropt": __version__, "python": platform.python_version()}
    for name in ("numpy", "scipy", "pandas", "pyomo"):
        if name in sys.modules:
            found[name] = getattr(sys.modules[name], "__version__", "")
    if "pyomo" in found:
        library = backend.library()
        found[library.__name__] = library.__version__
        if hasattr(library, "IPOPT_VERSION"):
            found["ipopt"] = ".".join(map(str, library.IPOPT_VERSION))
    return found


def assumptions(request: Request, inputs: Inputs, unused: Iterable[str] = ()) -> list[Assumption]:
    """Each input with its source, and with what the scenario has changed about it."""
    s, changes = request.scenario, _changes(request)
    found = [
        Assumption(
            _NAMES.get(name, name),
            "; ".join([source.text, *changes.get(name, [])]),
            source.generic,
            source.checksum,
        )
        for name, source in inputs.sources.items()
        if name not in unused
    ]
    if "tech_growth" in COMMANDS[request.job].options:
        own = {*request.given, *request.varied}
        text = ", ".join(
            f"{flag(n)[2:]} {'varied' if n in request.varied else format(getattr(s, n), 'g')}"
            for n in _ECONOMY
        )
        generic = not s.preset and not own >= set(_ECONOMY)
        found.append(
            Assumption("economy", f"{text}; defaults from Denton and Spencer (2005)", generic)
        )
    return found + _method(request)


def _method(request: Request) -> list[Assumption]:
    """What was optimised and how, for a reader who has only the result."""
    if "hold" not in COMMANDS[request.job].options:
        return []
    s, varied = request.scenario, request.varied

    def value(name: str) -> str:
        return "varied" if name in varied else f"{getattr(s, name):g}"

    aim = (
        "The fewest immigrants over the years that the planner looks at, such that the targets "
        "hold at the end of every period"
    )
    if request.has_criterion:
        aim = (
            f"Growth of output per head (weight {value('w_output')}), less a rise in the 65+ share "
            f"({value('w_old')}), less the square of the rate above {s.rate_threshold:g} % a year "
            f"({value('w_absorb')}); discount per decade {value('discount')}. The weights are "
            "value judgements, in multiples of those of Denton and Spencer (2005)"
        )
    found = [Assumption("criterion", aim)]
    if request.job != "compare" and "planner" not in varied:
        name = build_planner(request).name
        found.append(Assumption("planner", f"{name}: {_PLANNERS[name].format(value('horizon'))}"))
    limits = [name for name in in_group("Limits") if name in request.given]
    if said := [" ".join(request.words(name)) for name in limits]:
        found.append(Assumption("limits", ", ".join(said)))
    return found


def _changes(request: Request) -> dict[str, list[str]]:
    options = {
        "mortality": ["outlook"],
        "fertility": ["outlook", "tfr", "tfr_target", "tfr_years", "immigrant_fertility"],
        "net_migration": ["start_rate", "emigration", "immigrant_emigration"],
        "migrants": ["migrant_ages", "choose_ages"],
        "participation": [
            "retirement_shift",
            "retirement_years",
            "immigrant_participation",
            "immigrant_productivity",
        ],
    }

    def said(name: str) -> str:
        return f"{flag(name)} varied" if name in request.varied else " ".join(request.words(name))

    own = {*request.given, *request.varied}
    return {key: [said(name) for name in names if name in own] for key, names in options.items()}


def resolved_settings(
    request: Request, inputs: Inputs, system: System | None = None
) -> dict[str, Any]:
    planner, s = build_planner(request), request.scenario
    resolved: dict[str, Any] = {"planner": planner.name, "year": None if s.preset else inputs.year}
    if planner.name == "foresight":
        resolved["lookahead"] = planner.horizon
    if system:
        resolved["old_threshold"] = old_threshold(s, system)
    return resolved


def make_result(
    request: Request,
    title: str,
    sources: list[Assumption],
    *,
    notes: Iterable[str] = (),
    resolved: dict[str, Any] | None = None,
    **parts: Any,
) -> Result:
    """`resolved` are the settings whose defaults depend on the place or on other options."""
    notes = [*(f"{a.name.capitalize()}: {a.source}." for a in sources if a.checksum), *notes]
    if not request.command():
        reasons = request.beyond_a_command() or ["text that a command line cannot hold"]
        notes.append(f"No command repeats this run, since it has {listing(reasons)}.")
    if generic := [a.name for a in sources if a.generic]:
        notes.append(f"Generic assumptions, not the place's own figures: {listing(generic)}.")
    settings = request.settings()
    return Result(
        kind=parts.pop("kind", request.job),
        title=request.scenario.title or title,
        notes=tuple(notes),
        assumptions=tuple(sources),
        settings=plain(settings | {k: v for k, v in (resolved or {}).items() if k in settings}),
        tables=Tables(parts.pop("tables")),
        facts=plain(parts.pop("facts", {})),
        command=request.command(),
        versions=versions(),
        **parts,
    )
