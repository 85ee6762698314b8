"""The jobs as Python functions.

Each takes a country or a `Scenario`, then any option of its command as a keyword with underscores,
and returns a `Result`. `project`, `target`, `optimize`, `sweep` and `compare` also take
`indicators=`, `terms=` and `constraints=`, as docs/architecture.md shows.
"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from migropt.errors import InputError
from migropt.experiments import datasets
from migropt.experiments.jobs import answer
from migropt.files import File
from migropt.results.result import Result
from migropt.scenarios import keywords
from migropt.scenarios.build import build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.destinations import Output
from migropt.scenarios.keywords import with_keywords
from migropt.scenarios.names import overridden
from migropt.scenarios.options import CRITERION_OPTIONS
from migropt.scenarios.places import one_place
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.scenarios.study_files import read_study

Place = str | Iterable[str] | Scenario | None


def _request(job: str, country: Place, options: dict[str, Any]) -> Request:
    given = country.given() if isinstance(country, Scenario) else {"country": country}
    return make_request(job, overridden(given, options))


@with_keywords(keywords.of_command("project"))
def project(country: Place = None, **options: Any) -> Result:
    """Simulate given rates: `project("italy", rate=[0.5, 0.3])`. Without any, the UN's."""
    return answer(_request("project", country, options))


@with_keywords(keywords.of_command("target"))
def target(country: Place = None, **options: Any) -> Result:
    """The least immigration that holds targets: `target("japan", hold="population")`.

    Several targets or levels are a mapping: `hold={"old-share": 35, "population": None}`.
    Raises `InfeasibleError` if no plan holds them.
    """
    return answer(_request("target", country, options))


@with_keywords(keywords.of_command("optimize"))
def optimize(country: Place = None, **options: Any) -> Result:
    """The best plan under the weighted criterion: `optimize("germany", w_old=2, horizon=3)`."""
    return answer(_request("optimize", country, options))


@with_keywords(keywords.of_command("sweep"))
def sweep(
    country: Place = None, *, out: File | None = None, overwrite: bool = False, **options: Any
) -> Result:
    """Plans over a grid: `sweep("japan", vary={"w_old": "0:3:31", "discount": [0.2, 0.8]})`.

    With `out`, runs are saved in that folder as they finish, and the same call resumes them.
    """
    return answer(_request("sweep", country, options), Output(out=out, overwrite=overwrite))


@with_keywords(keywords.of_command("compare"))
def compare(country: Place = None, **options: Any) -> Result:
    """Plans side by side: `compare("japan", horizon=[1, 3, 5])`, or `compare(studies=[a, b])`."""
    return answer(_request("compare", country, options))


@with_keywords(keywords.of_command("replacement"))
def replacement(country: Place = None, **options: Any) -> Result:
    """The United Nations' scenarios I to VI, for a country or a group: `replacement("eu")`."""
    return answer(_request("replacement", country, options))


@with_keywords(keywords.of_command("generations"))
def generations(country: Place = None, **options: Any) -> Result:
    """The 20-year model of Denton and Spencer (2015): `generations(quota=20, mix=[25, 50, 25])`."""
    return answer(_request("generations", country, options))


@with_keywords(keywords.of_command("stationary"))
def stationary(country: Place = None, **options: Any) -> Result:
    """The long run under constant immigration, after Ryder and Mitra: `stationary("italy")`."""
    return answer(_request("stationary", country, options))


@with_keywords(keywords.of_command("optimize"))
def pyomo_model(
    country: Place = None, *, form: Literal["condensed", "full"] = "condensed", **options: Any
) -> Any:
    """The Pyomo `ConcreteModel` of a plan's first window, for `Ipopt(model).solve()`.

    It takes the options of `target` if they name targets and no weight, and else those of
    `optimize`. The planner is foresight unless you name another. `model.rate[p]` are the rates;
    with `control="people"`, `model.intake[p]` are the numbers, in per cent of today's population.
    The `full` form has every age as a variable, and the `condensed` one has the ages summed out.
    """
    from migropt.planning.pyomo_models import first_model

    if form not in ("condensed", "full"):
        raise InputError(f"form={form!r}: should be 'condensed' or 'full'.")
    request = _request("optimize", country, options)
    if request.scenario.hold and not request.terms and not CRITERION_OPTIONS & request.given.keys():
        request = _request("target", country, options)
    request = request.changed(planner=request.scenario.planner or "foresight")
    problem = build_problem(request, one_place(request.scenario, "pyomo_model"))
    return first_model(problem, full=form == "full")


@with_keywords(keywords.of_study())
def run(study: File, **options: Any) -> Result:
    """Run a study file, and write what it asks for. Options given here replace its own."""
    return answer(*read_study(study, options, writes=True))


@with_keywords(keywords.of_command("project"))
def show_data(country: Place = None, **options: Any) -> Result:
    """A place's population in its base year, its outlook, and the sources of both."""
    return datasets.show_data(_request("project", country, options))


@with_keywords(keywords.of_command("project"))
def export_data(
    country: Place = None, out: File | None = None, *, overwrite: bool = False, **options: Any
) -> Path:
    """Write a place's six inputs as CSV, with a study that reads them. Returns the folder."""
    return datasets.export_data(_request("project", country, options), out, overwrite)
