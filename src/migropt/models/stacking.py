"""Simulating many populations in one loop over the years, which costs little more than one."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from migropt.data.inputs import Array
from migropt.models.demography import Background, Demography, starting_state
from migropt.models.simulation import Simulation, System, as_simulation, simulate, step_through


def simulate_each(systems: Sequence[System], rates: Sequence[Array]) -> list[Simulation]:
    """What `simulate` gives for each system at its rates [period, band, run], none negative."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for index, (system, its_rates) in enumerate(zip(systems, rates, strict=True)):
        alone = its_rates.shape[-1] > 1 or system.shocks is not None
        groups[index if alone else _shape(system, its_rates)].append(index)
    found: dict[int, Simulation] = {}
    for indices in groups.values():
        group = _side_by_side([systems[i] for i in indices], [rates[i] for i in indices])
        found |= dict(zip(indices, group, strict=True))
    return [found[index] for index in range(len(systems))]


def _shape(system: System, rates: Array) -> Hashable:
    """All that a stack takes from its first system."""
    demography, turnover = system.demography, system.demography.background
    return (
        (rates.shape, system.period, system.by_people, demography.patterns.tobytes()),
        (demography.immigrant_fertility, demography.emigration, demography.immigrant_emigration),
        (turnover is None, turnover is None or turnover.leaving is None),
    )


def _side_by_side(systems: list[System], rates: list[Array]) -> list[Simulation]:
    if len(systems) == 1:
        return [simulate(systems[0], rates[0])]
    period, by_people = systems[0].period, systems[0].by_people
    shares = np.concatenate(rates, axis=-1) / 100
    years = len(shares) * period
    sizes = np.array([system.base("population") for system in systems])

    def migrants(year: int, state: Array) -> Array:
        return shares[year // period] * (sizes if by_people else state.sum(axis=(-3, -2, -1)))

    states, arrivals = step_through(
        _stacked([system.demography.steps(0, years) for system in systems]),
        np.stack([starting_state(system.population) for system in systems]),
        range(years),
        migrants,
        shares.shape[1:],
    )
    return [
        as_simulation(
            system,
            system.start,
            None if by_people else rates[run],
            states[:, run : run + 1],
            arrivals[..., run : run + 1],
        )
        for run, system in enumerate(systems)
    ]


def _stacked(demographies: list[Demography]) -> Demography:
    """With an axis of runs after that of steps."""

    def of(parts: Sequence[object], name: str) -> Array:
        return np.stack([getattr(part, name) for part in parts], axis=1)

    turnovers = [d.background for d in demographies if d.background]
    turnover = Background(of(turnovers, "fixed")) if turnovers else None
    if turnover and turnovers[0].leaving is not None:
        for_all_origins = of(turnovers, "leaving")[:, :, None]
        turnover = Background(turnover.fixed, for_all_origins, of(turnovers, "coming"))
    return replace(
        demographies[0],
        survival=of(demographies, "survival"),
        fertility=of(demographies, "fertility"),
        birth_shares=of(demographies, "birth_shares"),
        background=turnover,
    )
