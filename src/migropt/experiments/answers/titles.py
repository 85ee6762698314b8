"""A result's title, which says what was asked and has no number."""

from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import subject
from migropt.scenarios.axes import read_axes
from migropt.scenarios.request import Request
from migropt.units import listing


def title(request: Request, place: str) -> str:
    return f"{place}: {_question(request)}"


def _question(request: Request) -> str:
    s = request.scenario
    if request.is_outlook and not (s.emigration or s.immigrant_emigration):
        return "projection at the UN's migration"
    if request.projects:
        return f"projection{'' if request.job == 'project' else 's'} at given migration"
    varied = [axis.target for axis in read_axes(request)[0] if axis.target]
    targets = dict.fromkeys(subject(t.indicator.name) for t in [*request.targets, *varied])
    names = listing(list(targets))
    if request.aim is Aim.SCORE:
        return (
            f"immigration that weighs several aims{f', with a target for {names}' if names else ''}"
        )
    if request.aim is Aim.MOST:
        return f"the most immigration within the limits{f' on {names}' if names else ''}"
    return f"immigration that meets a target for {names}"
