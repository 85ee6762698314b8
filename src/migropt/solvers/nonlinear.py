"""Deciding one window with Ipopt, from a start that the search finds."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from migropt.budget import Budget, Spent
from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.data.inputs import Array
from migropt.errors import SolverError
from migropt.models.window import Window
from migropt.solvers.attempts import attempts
from migropt.solvers.bound import first_impossible
from migropt.solvers.decision import Decision
from migropt.solvers.ipopt import backend
from migropt.solvers.ipopt.adapter import LOCK
from migropt.solvers.programs import model_for
from migropt.solvers.ranking import Ranking, best, is_feasible
from migropt.solvers.search import search
from migropt.tolerances import CONFIRMED, MET, NO_WORSE

_MOST_WORK = 2500  # units of work, for a window that explodes after the run


@dataclass(frozen=True)
class Nonlinear:
    budget: Budget = field(default_factory=Budget)
    nearest: bool = True  # where the conditions cannot be met, whether to come as near as it can
    marginal: bool = False  # whether a decision has its marginal values

    @property
    def name(self) -> str:
        return backend.solver_name()

    def decide(self, problem: Problem, window: Window) -> Decision:
        tied = problem.without_penalties(window)
        if tied and (least := replace(self, nearest=False).decide(tied, window)).feasible:
            return replace(least, prices=(), marginal_values={})
        most = problem.aim is Aim.MOST and not problem.constraints
        if problem.one_dimensional or most:
            # Only with conditions does it matter whether the start is exact.
            steady, bracket = search(problem, window, approximate=not problem.conditions)
            if steady.feasible and most and problem.at_ceiling(steady.rates):
                return Decision(steady.rates)  # no use in asking Ipopt
            if problem.one_dimensional and not steady.feasible:
                return Decision(steady.rates, feasible=False)
            if problem.one_dimensional:
                return self._optimise(problem, window, steady.rates, bracket)
        start = self.start(problem, window)
        if self.nearest or not _explodes(problem, window, start):
            return self._from_start(problem, window, start)
        try:
            limited = replace(self, budget=Budget(_MOST_WORK, self.budget))
            return limited._from_start(problem, window, start)
        except (Spent, SolverError):
            self.budget.spend(0)  # unless it was the caller's budget that ran out
            return Decision(start, feasible=False)

    def can_meet(self, problem: Problem, window: Window) -> bool:
        """Whether any rates that the planner may choose meet the conditions in a window."""
        problem = problem.for_least_immigration()
        if problem.one_dimensional:
            return bool(search(problem, window, approximate=True)[0].feasible)
        return _meets(problem, window, replace(self, nearest=False).start(problem, window))

    def start(self, problem: Problem, window: Window) -> Array:
        """Rates that meet the conditions, or else the nearest; if not `nearest`, then any."""
        self.budget.spend(2 + window.periods.years / 10)
        start = starting_rates(problem, window)
        if _meets(problem, window, start):
            return start
        if not self.nearest and first_impossible(problem, window, self.budget):
            return start
        return self.come_near(problem, window, start, range(len(problem.conditions)))

    def come_near(
        self, problem: Problem, window: Window, start: Array, yielding: Collection[int]
    ) -> Array:
        """The rates under which the conditions numbered `yielding` fall least short."""
        with LOCK:
            model, settings = model_for(problem, window), attempts()
            for rate_cost in (1e-4, 1e-7):
                for options in settings:
                    model.aim_nearest(problem, window, start, yielding, rate_cost)
                    try:
                        start = np.maximum(model.solve(options, self.budget)[0], 0)
                        break
                    except SolverError:
                        if options is settings[-1]:
                            raise
                if model.model.shortfall.value <= MET / 10:
                    break
        return start

    def _from_start(self, problem: Problem, window: Window, start: Array) -> Decision:
        if not _meets(problem, window, start):
            rates = self._within_limits(problem, window, start) if self.nearest else start
            return Decision(rates, feasible=False)
        criterion = replace(problem.criterion, least_weight=problem.planner.least_weight)
        return self._optimise(replace(problem, criterion=criterion), window, start)

    def _within_limits(self, problem: Problem, window: Window, start: Array) -> Array:
        """As near the targets as the limits allow; `start`, if the limits themselves conflict."""
        if problem.targets and problem.limits:
            limits = replace(problem, conditions=tuple(problem.limits))
            within = self.come_near(limits, window, start, range(len(limits.conditions)))
            if _meets(limits, window, within):
                targets = [i for i, c in enumerate(problem.conditions) if c.is_target]
                start = self.come_near(problem, window, within, targets)
        return problem.snap(window, start)

    def _optimise(
        self, problem: Problem, window: Window, start: Array, bracket: Array | None = None
    ) -> Decision:
        ranking, reason = Ranking(problem, window), ""
        if bracket is not None:  # the limits bound the rate as constraints, which have prices
            bracket = np.clip(
                bracket + np.array([[-0.01], [0.01]]), 0, window.start.control.ceiling
            )
        with LOCK:
            model = model_for(problem, window)
            for options in attempts(problem):
                model.aim(problem, window, start, bracket)
                try:
                    rates, solution = model.solve(options, self.budget)
                except SolverError as error:
                    reason = str(error)
                    continue
                rates, rank = _just_inside(ranking, problem.snap(window, rates), start)
                before, after = rank[-1, :, 0]
                unit = abs(before) + 1 / model.model.scaling_factor[model.model.criterion]
                # The start knows nothing of a user's constraints, so it may well score more.
                no_worse = problem.constraints or after >= before - NO_WORSE * unit
                if is_feasible(rank)[1] and no_worse:
                    path = window.run(rates) if problem.conditions else None
                    prices = model.prices(problem, path, solution) if path else ()
                    values = model.marginal_values(solution) if self.marginal else {}
                    return Decision(rates, True, True, prices, solution.iterations, values)
                reason = "Ipopt stopped at a plan that is worse than the one it started from."
        hint = "A cap such as --max-rate 10, or fewer --years, makes the problem easier."
        if problem.constraints:
            hint = "Check that your constraints can be met."
        raise SolverError(f"No plan for {problem.calendar.span(window.periods)}. {reason} {hint}")


def starting_rates(problem: Problem, window: Window) -> Array:
    """The best steady rate or, where rates are free, the myopic ones if they are better."""
    starts = [search(problem, window, approximate=True)[0].rates]
    if window.moves[-1] > window.moves[0]:
        myopic, rest = [], window
        while len(rest.periods):
            myopic.append(search(problem, rest.head(1), approximate=True)[0].rates)
            rest = rest.after(myopic[-1])
        moves, rates = np.array(window.moves), np.concatenate(myopic)
        starts.append(np.stack([rates[moves == move].mean(axis=0) for move in moves]))
    ranking = Ranking(problem, window)
    return starts[best(ranking.rank(ranking.read(np.stack(starts, axis=2)), MET))[0]]


def _meets(problem: Problem, window: Window, rates: Array) -> bool:
    path = window.run(rates)
    return all(condition.shortfall(path).max() <= MET for condition in problem.conditions)


def _explodes(problem: Problem, window: Window, rates: Array) -> bool:
    """Whether targets held after the run multiply the population a thousandfold, and only then.

    Ipopt may never settle such a window. It then counts as one in which they cannot be held.
    """
    end = problem.planner.years
    if window.periods.last <= end or not any(c.last_year > end for c in problem.targets):
        return False
    sizes = window.run(rates).series("population")[:, 0] / window.start.base("population")
    return bool(sizes[end - window.periods.first] < 1000 < sizes[-1])


def _just_inside(ranking: Ranking, rates: Array, start: Array) -> tuple[Array, Array]:
    """The rates, and the ranks of the start and of them.

    Ipopt's tolerance is a share of the population, which is too wide for a small cap on people.
    Rates that fail by so little are moved towards the start, by a millionth of a point at most.
    """
    moves = np.geomspace(1e-12, 1e-6, 7 if ranking.has_conditions else 0)
    shares = np.minimum(np.append(0, moves) / (np.abs(start - rates).max() or 1), 1)
    trials = rates[:, :, None] + np.append(1, shares)[:, None] * (start - rates)[:, :, None]
    readings = ranking.read(trials)
    least = 1 + (ranking.shortfalls(readings[:, 1:]).max(axis=(0, 2)) <= CONFIRMED / 2).argmax()
    return trials[:, :, least], ranking.rank(readings[:, [0, least]], CONFIRMED)
