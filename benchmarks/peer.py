"""The same century in CasADi with its Ipopt: single shooting on the full population.

It takes the rates that the baseline takes. Its program is built once, with each window's state and
rates as parameters, as a user of CasADi would have it. Ipopt has its default tolerance, which is
looser than ours.
"""

import casadi
import numpy as np
from baseline import Baseline

from migropt.data.inputs import Array


def _output_per_head(state: casadi.MX) -> casadi.MX:
    return state[203] / casadi.sum1(state[:202])


def _share_old(state: casadi.MX) -> casadi.MX:
    return (casadi.sum1(state[65:101]) + casadi.sum1(state[166:202])) / casadi.sum1(state[:202])


class Peer:
    def __init__(self, **options: object) -> None:
        self.plain = plain = Baseline(**options)
        s = plain.scenario
        self.years = years = 10 * s.horizon
        rate, excess = casadi.MX.sym("rate"), casadi.MX.sym("excess", s.horizon + 1)
        start = casadi.MX.sym("start", 204)  # people, capital and output
        data = casadi.MX.sym("data", self._data(0, 1).shape[0], years)
        decade = self._year().fold(10)  # which keeps only the state at its end
        floors, score, state = [excess[0] - rate + 0.5], 0, start
        for period in range(s.horizon):
            its_years = data[:, 10 * period : 10 * (period + 1)]
            before, state = state, decade(state, its_years, casadi.repmat(rate, 1, 10))
            growth = _output_per_head(state) / _output_per_head(before) - 1
            score += s.discount**period * (
                s.w_output * growth / 0.10
                - s.w_old * excess[period + 1] / 0.06
                - s.w_absorb * (excess[0] / 0.5) ** 2
            )
            floors.append(excess[period + 1] - _share_old(state) + plain.old_threshold)
        program = {
            "x": casadi.vertcat(rate, excess),
            "p": casadi.vertcat(start, casadi.vec(data)),
            "f": -score,
            "g": casadi.vertcat(*floors),
        }
        quiet = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
        self.solver = casadi.nlpsol("window", "ipopt", program, quiet)

    def _data(self, first: int, years: int) -> Array:
        """[number, year]."""
        plain, span = self.plain, slice(first, first + years)
        growth = (1 + plain.scenario.tech_growth / 100) ** np.arange(first + 1, first + years + 1)
        parts = [
            plain.survival[span].reshape(years, -1),
            plain.fertility[span],
            plain.newborn[span],
        ]
        parts += [plain.employed[first + 1 :][:years], plain.alpha * growth[:, None]]
        return np.hstack(parts).T

    def _year(self) -> casadi.Function:
        plain, s = self.plain, self.plain.scenario
        state, data = casadi.SX.sym("state", 204), casadi.SX.sym("data", self._data(0, 1).shape[0])
        rate = casadi.SX.sym("rate")
        survival, fertility, newborn, employed, alpha = casadi.vertsplit(
            data, [0, 204, 255, 257, 459, 460]
        )
        older = casadi.SX.zeros(202)
        for sex in (0, 1):
            people, staying = (
                state[101 * sex : 101 * sex + 101],
                survival[102 * sex : 102 * sex + 102],
            )
            older[101 * sex + 1 : 101 * sex + 101] = people[:100] * staying[1:101]
            older[101 * sex + 100] += people[100] * staying[101]
        births = casadi.dot(fertility, state[110:161] + older[111:162]) / 2
        older[0], older[101] = births * newborn[0], births * newborn[1]
        older += rate / 100 * casadi.sum1(state[:202]) * plain.pattern.ravel()
        capital = (1 - s.depreciation / 100) * state[202] + s.saving_rate / 100 * state[203]
        workers = casadi.dot(employed, older)
        output = alpha * capital**s.capital_share * workers ** (1 - s.capital_share)
        return casadi.Function(
            "year", [state, data, rate], [casadi.vertcat(older, capital, output)]
        )

    def receding_constant(self) -> Array:
        """A century's rates. Each window starts from the last one's solution."""
        plain, horizon = self.plain, self.plain.scenario.horizon
        state, rates, guess = plain.start, [], np.r_[0.5, np.zeros(horizon + 1)]
        for _ in range(10):
            data = self._data(state.year, self.years).ravel("F")
            guess = self.solver(
                x0=guess,
                p=np.r_[state.people.ravel(), state.capital, state.output, data],
                lbx=[0, -np.inf, *[0] * horizon],
                ubx=[5, *[np.inf] * (horizon + 1)],
                lbg=0,
            )["x"]
            rates.append(float(guess[0]))
            state = plain.decade(state, rates[-1])
        return np.array(rates)
