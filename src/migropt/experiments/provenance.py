"""What a result says about itself: its notes, its settings and the versions behind it."""

import platform
import sys
from collections.abc import Iterable
from typing import Any

from migropt._version import __version__
from migropt.data.inputs import Inputs
from migropt.experiments.answers.headlines import headline, opening_claims, table_claims
from migropt.experiments.assumptions import accounting_notes, bears_on, chance_notes, vital_note
from migropt.models.simulation import System
from migropt.planning.evidence import solver_versions
from migropt.results.findings import Assumption, Tables
from migropt.results.formats import plain
from migropt.results.result import Result
from migropt.scenarios.build import build_planner, old_threshold
from migropt.scenarios.dynamics import economy_figures
from migropt.scenarios.request import Request
from migropt.units import listing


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


def _on_the_outlook(request: Request) -> str:
    """Many plans at a confidence are not tried on draws, and their answer must say so."""
    level = request.scenario.confidence
    if not level and "confidence" not in request.varied:
        return ""
    sure = f"{level:g} % sure" if level else "as sure as its confidence"
    shown = "and is shown as the outlook comes true"
    return f" Each plan has a margin to be {sure} in each period, {shown}."


def make_result(
    request: Request,
    title: str,
    sources: list[Assumption],
    *,
    notes: Iterable[str] = (),
    resolved: dict[str, Any] | None = None,
    reads: set[str] | None = None,
    claims: list[str] | None = None,
    **parts: Any,
) -> Result:
    """`resolved` are the settings whose defaults depend on the place or on other options.

    If a plan `reads` only some measures, the notes name only the inputs that bear on those.
    `claims` are for the headline; without them it is the start of the answer.
    """
    files = [f"{a.name.capitalize()}: {a.source}." for a in sources if a.checksum]
    notes = [*request.warnings, *files, *notes]
    shown = {name for view in parts.get("views", ()) for name in view.columns}
    shown |= {target.indicator.name for target in request.targets}
    notes += accounting_notes(request, sources, shown) + chance_notes(request)
    if not request.command():
        reasons = request.beyond_a_command() or ["text that a command line cannot hold"]
        notes.append(f"No command repeats this run, since it has {listing(reasons)}.")
    bearing = [a for a in sources if bears_on(a.name, reads, shown)]
    if reads is not None and (vital := vital_note(request)):
        notes.append(vital)
    if estimated := [f"{a.name} (from {a.estimated})" for a in bearing if a.estimated]:
        notes.append(f"Estimated: {listing(estimated)}.")
    if generic := [a.name for a in bearing if a.generic]:
        notes.append(f"Generic assumptions, not the place's own figures: {listing(generic)}.")
    if parts.get("kind") != "draws":
        parts["answer"] += _on_the_outlook(request)
    claims = claims or table_claims(request, parts.get("kind", ""), parts["tables"])
    claims = claims or opening_claims(parts["answer"])
    parts["headline"] = lead = headline(request, claims, title)
    if not parts["answer"].startswith(lead):
        parts["answer"] = f"{lead} {parts['answer']}"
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
