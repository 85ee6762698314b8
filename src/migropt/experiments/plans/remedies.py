"""What to change when no plan exists. A change is offered only once it has been followed."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from migropt.activity import busy
from migropt.budget import Budget, Spent
from migropt.control.planners import Foresight
from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_LEAST
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Inputs
from migropt.errors import InfeasibleError, MigroptError, OutOfReach, Remedy
from migropt.experiments.answers.tips import tip
from migropt.models.simulation import simulate
from migropt.models.trajectory import Trajectory
from migropt.results.findings import Tip
from migropt.scenarios.build import build_planner, build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.options import SURPRISES
from migropt.scenarios.request import Request
from migropt.scenarios.spelling import as_words
from migropt.shell import shell_line
from migropt.solvers.catalogue import takes_everything
from migropt.tolerances import CONFIRMED
from migropt.units import a_chance, as_written, capital, listing

_AS_IT_IS = Remedy({}, "")
_LEAST_CONFIDENCE = 5
_BUDGET = 6500  # for all searches together, of which each may take a share


@contextmanager
def offering_remedies(request: Request, inputs: Inputs) -> Iterator[None]:
    try:
        yield
    except OutOfReach as error:
        raise _with_less_confidence(error, request, inputs) from None
    except InfeasibleError as error:
        if not request.scenario.confidence:
            raise _with_remedies(error, request, inputs) from None
        without_margin = Remedy(dict.fromkeys(("confidence", *SURPRISES)), "")
        found = _with_remedies(error, _followed(request, without_margin), inputs)
        raise InfeasibleError(
            f"{found}\nThese changes are for a plan without --confidence, which needs more room "
            "still.",
            found.period,
            found.would_do,
            tuple(_both(without_margin, remedy) for remedy in found.remedies),
        ) from None


def pointer_to_most(request: Request, inputs: Inputs, no_immigration: Trajectory) -> list[Tip]:
    """Where the targets need no immigration and one is a ceiling: how to ask for the most."""
    if request.aim is not Aim.LEAST:
        return []
    if all(target.sense == AT_LEAST for target in request.targets):
        return []
    problem = build_problem(request, inputs)
    if any(c.shortfall(no_immigration).max() > CONFIRMED for c in problem.targets):
        return []
    much = simulate(problem.system, np.full_like(no_immigration.band_rates, 20)).path
    if not any(c.shortfall(much).max() > 0 for c in problem.targets if c.sense != AT_LEAST):
        return []
    unwanted = Remedy({"lookahead": None}, "")
    for more in ({}, {"planner": "constant", "control": "people"}, {"planner": "foresight"}):
        if _works(request, inputs, _both(unwanted, _setting("", most=True, **more))):
            return [tip("For the most immigration that the ceiling allows", most=True, **more)]
    return []


def _with_less_confidence(error: OutOfReach, request: Request, inputs: Inputs) -> InfeasibleError:
    """With the highest whole per cent that can be had."""
    assert request.scenario.confidence
    does, fails = _LEAST_CONFIDENCE - 1, math.ceil(request.scenario.confidence)
    while fails - does > 1:
        middle = (does + fails) // 2
        if _works(request, inputs, _setting("", confidence=middle)):
            does = middle
        else:
            fails = middle
    if does < _LEAST_CONFIDENCE:
        return InfeasibleError(
            f"{error} Relax the limits, or leave out --confidence.", error.period
        )
    remedy = _setting(f"aim for {a_chance(does)}", confidence=does)
    return InfeasibleError(
        f"{error}\n{_any_of([remedy])}. That is the most that every period allows, if fertility "
        "and mortality turn out as expected.",
        error.period,
        {"confidence": does},
        (remedy,),
    )


def _with_remedies(error: InfeasibleError, request: Request, inputs: Inputs) -> InfeasibleError:
    planner, search = build_planner(request), _Search(request, inputs, Budget(_BUDGET))
    levels, own = search.relaxations(_AS_IT_IS)
    if not own and request.scenario.phase_in:  # the line that it moves along may be out of reach
        own = search.relaxations(_setting("apply the target at once", phase_in=0))[1]
    lines = [str(error)]
    if own:
        lines.append(f"{_any_of(own)}.")

    better = [] if isinstance(planner, Foresight) else search.with_foresight(levels)
    if better:
        lines.append(
            f"{'A smaller change would do with other planning. ' if own else ''}{_any_of(better)}."
        )
    if (own or better) and error.period < request.periods:
        last = inputs.year + bool(request.scenario.preset) + request.scenario.years
        which = "Each of these" if len([*own, *better]) > 1 else "That"
        lines.append(f"{which} is enough until {last}.")
    if not own and not better:
        names = [condition.title for condition in build_problem(request, inputs).conditions]
        lines.append(f"No single change was found that would do. Relax {listing(names)}.")
    if search.cut_short:
        lines.append("The search for changes was cut short. Fewer --years would let it finish.")
    return InfeasibleError("\n".join(lines), error.period, levels, (*own, *better))


def _any_of(remedies: list[Remedy]) -> str:
    return capital(", or ".join(f"{remedy.advice} ({remedy.words})" for remedy in remedies))


def _setting(advice: str, **options: Any) -> Remedy:
    words = [word for name, value in options.items() for word in as_words(name, value)]
    return Remedy(options, shell_line(words) or "", advice)


def _both(first: Remedy, second: Remedy) -> Remedy:
    advice = " and ".join(filter(None, [first.advice, second.advice]))
    return Remedy(first.options | second.options, f"{first.words} {second.words}".strip(), advice)


def _followed(request: Request, remedy: Remedy) -> Request:
    return make_request(request.job, request.options | remedy.options)


def _works(request: Request, inputs: Inputs, remedy: Remedy, budget: Budget | None = None) -> bool:
    """Asked as a user would ask it, so that a level which no option takes is no remedy."""
    from migropt.planning.relaxation import can_be_planned

    try:
        changed = _followed(request, remedy)
        return can_be_planned(build_problem(changed, inputs), budget or Budget(), changed.solver)
    except MigroptError:
        return False


@dataclass
class _Search:
    request: Request
    inputs: Inputs
    budget: Budget
    cut_short: bool = False

    @contextmanager
    def _taking(self, share: float) -> Iterator[Budget]:
        part = Budget(share * self.budget.left, self.budget)
        with suppress(Spent):
            yield part
        self.cut_short |= part.left <= 0

    def with_foresight(self, own: dict[str, float]) -> list[Remedy]:
        foresight = _setting("plan all years at once", planner="foresight")
        if not takes_everything(self.request.scenario.solver):
            foresight = _both(foresight, _setting("", solver="ipopt"))
        with self._taking(0.5) as budget, busy("There is no plan. Trying the foresight planner"):
            if _works(self.request, self.inputs, foresight, budget):
                return [foresight]
        return self.relaxations(foresight, to_beat=own)[1]

    def relaxations(
        self, first: Remedy, to_beat: dict[str, float] | None = None
    ) -> tuple[dict[str, float], list[Remedy]]:
        """After the change `first`: each condition's nearest level that works, and its remedy."""
        from migropt.planning.relaxation import least_relaxation

        problem = build_problem(_followed(self.request, first), self.inputs)
        levels, remedies = {}, []
        for done, condition in enumerate(problem.conditions):
            words = f"There is no plan. Looking for the least change to {condition.title}"
            level, rival = None, (to_beat or {}).get(condition.name)
            with self._taking(0.8 / (len(problem.conditions) - done)) as budget, busy(words):
                level = least_relaxation(problem, condition, budget)
            if level is None or (rival is not None and condition.sense * (level - rival) <= 0):
                continue
            remedy = _both(first, _at_level(self.request, condition, level))
            with self._taking(1) as budget, busy(words):
                if _works(self.request, self.inputs, remedy, budget):
                    levels[condition.name] = level
                    remedies.append(remedy)
        return levels, remedies


def _at_level(request: Request, condition: Condition, level: float) -> Remedy:
    if not condition.is_target:
        words = f"--{condition.name} {as_written(level, condition.unit)}"
        return Remedy(
            {condition.name.replace("-", "_"): level}, words, condition.loosened_to(level)
        )
    hold, targets = list(request.scenario.hold), request.targets
    position = [target.key for target in targets].index((condition.column, condition.sense))
    hold[position] = targets[position].written(level)
    words = shell_line(["--hold", hold[position]]) or ""
    return Remedy({"hold": hold}, words, condition.loosened_to(level))
