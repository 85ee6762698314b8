"""What to change when no plan exists. A change is offered only once it has been followed."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from migropt.criteria.conditions import Condition
from migropt.data.inputs import Inputs
from migropt.errors import InfeasibleError, MigroptError, OutOfReach, Remedy
from migropt.experiments.plans.runs import solve
from migropt.scenarios.build import build_planner, build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import SURPRISES
from migropt.scenarios.spelling import as_words, shell_line
from migropt.solvers.planning import opening_window
from migropt.units import as_written, listing

_AS_IT_IS = Remedy({}, "")
_LEAST_CONFIDENCE = 5


@contextmanager
def offering_remedies(request: Request, inputs: Inputs) -> Iterator[None]:
    try:
        yield
    except OutOfReach as error:
        raise _with_less_confidence(error, request, inputs) from None
    except InfeasibleError as error:
        if not request.scenario.confidence:
            raise _with_remedies(error, request, inputs) from None
        plain = Remedy(dict.fromkeys(("confidence", *SURPRISES)), "")
        found = _with_remedies(error, _followed(request, plain), inputs)
        raise InfeasibleError(
            f"{found}\nAll that is without --confidence, which needs more room still.",
            found.period,
            found.would_do,
            tuple(_both(plain, remedy) for remedy in found.remedies),
        ) from None


def _with_less_confidence(error: OutOfReach, request: Request, inputs: Inputs) -> InfeasibleError:
    """With the highest whole per cent that can be had."""
    assert request.scenario.confidence
    does, fails = _LEAST_CONFIDENCE - 1, math.ceil(request.scenario.confidence)
    while fails - does > 1:
        middle = (does + fails) // 2
        if _works(request, inputs, _setting(confidence=middle)):
            does = middle
        else:
            fails = middle
    if does < _LEAST_CONFIDENCE:
        return InfeasibleError(
            f"{error} Relax the limits, or leave out --confidence.", error.period
        )
    remedy = _setting(confidence=does)
    return InfeasibleError(
        f"{error} If the outlook comes true, the most that can be had in every period is {does} %: "
        f"{remedy.words}",
        error.period,
        {"confidence": does},
        (remedy,),
    )


def _with_remedies(error: InfeasibleError, request: Request, inputs: Inputs) -> InfeasibleError:
    planner = build_planner(request).name
    levels, own = _relaxations(request, inputs, _AS_IT_IS)
    if not own and request.scenario.phase_in:  # the line that it moves along may be out of reach
        own = _relaxations(request, inputs, _setting(phase_in=0))[1]
    lines = [str(error)]
    if "max-rate" in levels:
        lines[0] += f" It would take up to {levels['max-rate']:g} % a year."
    if own:
        lines.append(
            f"With the {planner} planner, the whole run can be planned with {_any_of(own)}."
        )

    better = [] if planner == "foresight" else _with_foresight(request, inputs, levels)
    if better:
        lines.append(f"Foresight can do with less change: {_any_of(better)}.")
    if not own and not better:
        names = [condition.name for condition in build_problem(request, inputs).conditions]
        lines.append(f"No single change was found that would do. Relax {listing(names)}.")
    return InfeasibleError("\n".join(lines), error.period, levels, (*own, *better))


def _any_of(remedies: list[Remedy]) -> str:
    words = [remedy.words for remedy in remedies]
    return ", or ".join(words) if any(" --" in text for text in words) else listing(words, "or")


def _setting(**options: Any) -> Remedy:
    words = [word for name, value in options.items() for word in as_words(name, value)]
    return Remedy(options, shell_line(words) or "")


def _both(first: Remedy, second: Remedy) -> Remedy:
    return Remedy(first.options | second.options, f"{first.words} {second.words}".strip())


def _followed(request: Request, remedy: Remedy) -> Request:
    return make_request(request.job, request.options | remedy.options)


def _works(request: Request, inputs: Inputs, remedy: Remedy) -> bool:
    """Asked as a user would ask it, so that a level which no option takes is no remedy."""
    try:
        changed = _followed(request, remedy)
        solve(build_problem(changed, inputs), changed.solver)
    except MigroptError:
        return False
    return True


def _with_foresight(request: Request, inputs: Inputs, own: dict[str, float]) -> list[Remedy]:
    foresight = _setting(planner="foresight")
    if request.scenario.solver == "batch":
        foresight = _both(foresight, _setting(solver="ipopt"))
    if _works(request, inputs, foresight):
        return [foresight]
    return _relaxations(request, inputs, foresight, to_beat=own)[1]


def _relaxations(
    request: Request, inputs: Inputs, first: Remedy, to_beat: dict[str, float] | None = None
) -> tuple[dict[str, float], list[Remedy]]:
    """After the change `first`: each condition's nearest level that works, and its remedy."""
    from migropt.solvers.relaxation import least_relaxation

    problem = build_problem(_followed(request, first), inputs)
    future, levels, remedies = opening_window(problem), {}, []
    for condition in problem.conditions:
        level = least_relaxation(problem, future, condition)
        rival = (to_beat or {}).get(condition.name)
        if level is None or (rival is not None and condition.sense * (level - rival) <= 0):
            continue
        remedy = _both(first, _at_level(request, condition, level))
        if _works(request, inputs, remedy):
            levels[condition.name] = level
            remedies.append(remedy)
    return levels, remedies


def _at_level(request: Request, condition: Condition, level: float) -> Remedy:
    if not condition.is_target:
        words = f"--{condition.name} {as_written(level, condition.unit)}"
        return Remedy({condition.name.replace("-", "_"): level}, words)
    hold, targets = list(request.scenario.hold), request.targets
    position = [(t.name, t.sense) for t in targets].index((condition.name, condition.sense))
    hold[position] = targets[position].written(level)
    return Remedy({"hold": hold}, shell_line(["--hold", hold[position]]) or "")
