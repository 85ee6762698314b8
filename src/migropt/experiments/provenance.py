"""What a result says about itself: its notes, its settings and the versions behind it."""

import platform
import sys
from collections.abc import Iterable
from typing import Any

from migropt._version import __version__
from migropt.data.inputs import Inputs
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.settings import headline
from migropt.experiments.answers.tips import tip
from migropt.experiments.notes import standing_notes
from migropt.models.simulation import System
from migropt.results.findings import Assumption, Tables, Tip
from migropt.results.formats import as_builtin
from migropt.results.result import Result
from migropt.scenarios.build import build_planner, old_threshold
from migropt.scenarios.dynamics import economy_figures
from migropt.scenarios.places import LENT, UNDATED
from migropt.scenarios.request import Request
from migropt.solvers.catalogue import solver_versions


def versions() -> dict[str, str]:
    found = {"migropt": __version__, "python": platform.python_version()}
    for name in ("numpy", "scipy", "pandas", "pyomo"):
        if name in sys.modules:
            found[name] = getattr(sys.modules[name], "__version__", "")
    return found | solver_versions() if "pyomo" in found else found


def solver_names(names: Iterable[str]) -> str:
    """Those that really ran, each once."""
    each = {name for several in names for name in several.split(" and ") if name}
    return " and ".join(sorted(each)) or "none"


def resolved_settings(
    request: Request, inputs: Inputs, system: System | None = None
) -> dict[str, Any]:
    planner, s = build_planner(request), request.scenario
    resolved: dict[str, Any] = {"planner": planner.name, "year": None if s.preset else inputs.year}
    if planner.takes_lookahead:
        resolved["lookahead"] = planner.lookahead
    if system:
        resolved["old_threshold"] = old_threshold(s, system)
        resolved |= economy_figures(s, inputs)
    return resolved


def make_result(
    request: Request,
    title: str,
    sources: list[Assumption],
    draft: Draft,
    *,
    notes: Iterable[str] = (),
    tips: Iterable[Tip] = (),
    resolved: dict[str, Any] | None = None,
    reads: set[str] | None = None,
    **parts: Any,
) -> Result:
    """`resolved` are the settings whose defaults depend on the place or on other options.

    If a plan `reads` only some measures, the notes name only the inputs that bear on those.
    """
    shown = {name for view in parts.get("views", ()) for name in view.columns}
    shown |= {target.indicator.name for target in request.targets}
    readings, settings = request.other_readings, request.settings()
    draft.add("Read as", *(reading.note for reading in readings))
    lent = next((item.source for item in sources if item.name == LENT), "")
    if lent:
        draft.add("Assumes", "Whatever else your files do not give is from the same country.")
    for year in (item.source for item in sources if item.name == UNDATED):
        draft.add("Assumes", f"Your population is that of {year}, since no year was found for it.")
    lead = headline(request, draft, lent)
    measures = {} if draft.reads is None else {"measures": sorted(draft.reads)}
    return Result(
        kind=parts.pop("kind", request.job),
        title=request.scenario.title or title,
        headline=lead,
        lines=draft.lines,
        answer=" ".join([lead, *(f"{label}: {text}" for label, text in draft.lines)]),
        notes=(
            *(r.note for r in readings),
            *notes,
            *standing_notes(request, sources, shown, reads),
        ),
        tips=(*(tip(r.aim, **r.options) for r in readings), *tips),
        assumptions=tuple(sources),
        settings=as_builtin(
            settings | {k: v for k, v in (resolved or {}).items() if k in settings}
        ),
        tables=Tables(parts.pop("tables")),
        facts=as_builtin(parts.pop("facts", {}) | measures),
        command=request.command(),
        versions=versions(),
        **parts,
    )
