"""Migration that goes on beside a plan: all that the UN expects, or its turnover alone.

    the UN's flow by sex and age = its net total x the immigrants' pattern + turnover

The flow itself cannot serve as the ages of immigrants: it is young arrivals less older departures,
so its shape depends on its level. A background is fixed numbers, which keeps the model linear. It
is capped once, on the path without immigrants, where cohorts are smallest.
"""

from dataclasses import replace

import numpy as np

from migropt.data.inputs import Array, Migration
from migropt.data.profiles import UN_MIGRANTS
from migropt.errors import InputError
from migropt.models.demography import (
    Background,
    Demography,
    newcomers,
    starting_state,
)
from migropt.models.groups import NATIVES, NEWCOMERS

_MOST_LEAVING = 0.5  # of a cohort of residents in a year, by turnover
_NOBODY = 1e-3  # of the starting population
_NEARLY_ALL = 0.999  # and by the UN's whole flow, where other assumptions have shrunk a cohort


def with_un_migration(
    demography: Demography, population: Array, migration: Migration, year: int
) -> Demography:
    """Past the outlook's end, the flow follows the size of the population that it leads to."""
    flows = migration.flows.at(year + np.arange(len(demography.survival)))
    within = max(migration.last_year - year, 0)
    state = starting_state(population, groups=1)
    size = state.sum()
    for step, flow in enumerate(flows):
        if step == within:
            size = state.sum()
        elif step > within:
            flow *= state.sum() / size
        state = demography.carry(state, step)
        np.maximum(flow, -_NEARLY_ALL * state[NATIVES], out=flow)
        state[NATIVES] += flow
        if state.sum() < _NOBODY * population.sum():
            raise InputError(
                f"Under these assumptions the UN's emigration leaves almost nobody by "
                f"{year + step}. Shorten the run, or leave out --background un."
            )
    net = flows.sum(axis=(1, 2))
    return replace(demography, background=Background(flows, net > 0, net=net))


def with_turnover(
    demography: Demography, population: Array, migration: Migration, year: int
) -> Demography:
    """Past the outlook's end, turnover follows the size of the population without net migration."""
    flows = migration.flows.at(year + np.arange(len(demography.survival)))
    net = flows.sum(axis=(1, 2))
    wanted = flows - net[:, None, None] * UN_MIGRANTS
    within = max(migration.last_year - year, 0)
    fixed, state = np.empty_like(wanted), starting_state(population, groups=1)
    size, capped = state.sum(), False
    for step, turn in enumerate(wanted):
        if step == within:
            size = state.sum()
        elif step > within:
            turn *= state.sum() / size
        state = demography.carry(state, step)
        residents = state[NATIVES]
        if np.count_nonzero(turn < -_MOST_LEAVING * residents):
            turn = _capped(turn, _MOST_LEAVING * residents)
            capped = capped or step < within
        fixed[step] = turn
        residents += turn
    if not capped:
        return replace(demography, background=Background(fixed, net > 0))
    return replace(demography, background=_on_newcomers(demography, fixed, wanted - fixed, net))


def _capped(turn: Array, most: Array) -> Array:
    """With no more departures than `most`, and as many arrivals as departures."""
    coming, going = np.maximum(turn, 0), np.minimum(np.maximum(-turn, 0), most)
    return coming * going.sum() / coming.sum() - going


def _on_newcomers(demography: Demography, fixed: Array, rest: Array, net: Array) -> Background:
    """Where the UN's departures are of people who have yet to come, as in the Gulf.

    The `rest` of the turnover becomes a share of the newcomers who would be there at the UN's net
    numbers. So the model stays linear, and at those numbers it is the UN's outlook.
    """
    leaving, coming = np.zeros_like(fixed), np.maximum(rest, 0)
    coming /= np.maximum(coming.sum(axis=(1, 2), keepdims=True), 1e-300)
    turnover = Background(fixed, net > 0, leaving, coming)
    state = np.zeros((len(demography.groups), *fixed.shape[1:]))
    for step in np.arange(len(fixed)).tolist():
        state = demography.carry(state, step)
        newcomers(state)[...] += max(net[step], 0) * UN_MIGRANTS
        there = state[NEWCOMERS].sum(axis=0)
        if coming[step].any():
            going = np.clip(-rest[step], 0, there)
            np.divide(going, there, out=leaving[step], where=there > 0)
        turnover.replace_newcomers(state, step)
    return turnover
