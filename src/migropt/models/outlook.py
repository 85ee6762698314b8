"""A publisher's outlook in the model's terms: the births and migration that its populations imply.

Between two given populations, what a cohort gains beyond births and deaths is its net migration,
which comes in equal numbers each year. For those born in between it cannot be told from fertility.
They are taken to migrate as the children just above them do, for the half of the time that they are
alive, and the level of fertility explains the rest.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from migropt.data import bundled
from migropt.data.countries import Country
from migropt.data.inputs import AGES, FEMALE, Array, Migration, Record, Schedule
from migropt.models.demography import Demography

OLDEST_MIGRANTS = 80  # above this age, a gap says more about the death rates than about migration

_ROUNDS = 5  # migrants bear children and die too; each round shrinks that error about tenfold


@dataclass(frozen=True)
class Outlook:
    record: Record  # with the implied level of fertility
    migration: Migration
    net_migration: Schedule  # per cent of the population a year
    people: Schedule  # [sex, age] in every year


def reconcile(record: Record) -> Outlook:
    """All the intervals between the record's populations are worked on at once."""
    known, given = record.population.years, record.population.values
    span = int(known[1] - known[0])
    years = np.arange(known[0], known[-1] + 1)
    fertility, middles = record.fertility.at(years), known[:-1] + span / 2
    demography = _by_interval(record, years, span)
    groups = _groups(span)
    spread, wanted, older = _spread(groups, span), given[1:] @ groups.T, slice(1, 1 + span)
    gains, levels = np.zeros_like(wanted), np.ones(len(middles))
    for remaining in range(_ROUNDS, -1, -1):
        level = np.interp(years, middles, levels)
        in_steps = ((level[:-1] + level[1:]) / 2).reshape(-1, span).T
        flows = gains @ spread[:, None]  # [step, interval, sex, age]
        current = replace(demography, fertility=demography.fertility * in_steps[..., None])
        path = _project(current, given[:-1], flows)
        if not remaining:
            break
        gains += wanted - path[-1] @ groups.T
        if remaining > 2:  # the last rounds leave what is still missing to the child migrants
            children, above = wanted[..., 0].sum(axis=1), wanted[..., older].sum(axis=(1, 2))
            expected = children * gains[..., older].sum(axis=(1, 2)) / np.maximum(above, 1) / 2
            surplus = gains[..., 0].sum(axis=1) - expected
            levels *= np.clip(1 + surplus / np.maximum(children - expected - surplus, 1), 0.5, 2)
            gains[..., 0] -= surplus[:, None] / 2

    flows = flows.swapaxes(0, 1).reshape(-1, 2, AGES)
    people = np.concatenate([_closing_gaps(path, given[1:]).reshape(-1, 2, AGES), given[-1:]])
    return Outlook(
        replace(record, fertility=Schedule(years, fertility * level[:, None])),
        Migration(Schedule(years[:-1], flows), span),
        Schedule(years[:-1], 100 * flows.sum(axis=(1, 2)) / people[:-1].sum(axis=(1, 2))),
        Schedule(years, people),
    )


def _by_interval(record: Record, years: Array, span: int) -> Demography:
    """With the axes [step within an interval, interval, ...]."""
    whole = Demography.of(record, int(years[0]), len(years) - 1, np.zeros((0, 2, AGES)))

    def folded(values: Array) -> Array:
        return values.reshape(-1, span, *values.shape[1:]).swapaxes(0, 1)

    return replace(
        whole,
        survival=folded(whole.survival),
        fertility=folded(whole.fertility),
        birth_shares=folded(whole.birth_shares),
    )


def _groups(span: int) -> Array:
    """[group, age] at an interval's end: those born in it, and then each older cohort alone."""
    return np.vstack([np.arange(AGES) < span, np.eye(AGES)[span:OLDEST_MIGRANTS]])


def _spread(groups: Array, span: int) -> Array:
    """[step, group, age]: when, and at what age, a group's gain comes."""
    at_end = np.minimum(np.arange(AGES) + np.arange(span - 1, -1, -1)[:, None], AGES - 1)
    within = groups[:, at_end].swapaxes(0, 1)
    return within / within.sum(axis=-1, keepdims=True) / span


def _project(demography: Demography, first: Array, flows: Array) -> Array:
    """[step, interval, sex, age], with the start."""
    path = [first[:, None]]
    for step, flow in enumerate(flows):
        path.append(demography.carry(path[-1], step) + flow[:, None])
    return np.stack(path)[:, :, 0]


def _closing_gaps(path: Array, last: Array) -> Array:
    """[interval, step, sex, age]. What is left of each cohort's gap is spread over its time."""
    span, ages = len(path) - 1, np.arange(AGES)
    path = np.maximum(path, 0)  # an exodus of children can overdraw those born first
    gaps = np.divide(last, path[-1], np.ones_like(last), where=path[-1] > 0) - 1
    adjusted = []
    for step in range(span):
        lived = np.minimum(step, ages + 0.5)
        gap = gaps[..., np.minimum(ages + span - step, AGES - 1)]
        adjusted.append(path[step] * (1 + gap * lived / (lived + span - step)))
    return np.stack(adjusted, axis=1)


def pool(outlooks: list[Outlook], name: str, year: int) -> Outlook:
    """Several places as one from `year` on, each rate weighted by the people exposed to it."""
    first = outlooks[0]
    years = np.arange(min(year, first.migration.last_year - 1), first.migration.last_year + 1.0)
    people = np.stack([outlook.people.at(years) for outlook in outlooks])
    exposed, women = people + 1e-9, people[:, :, FEMALE] + 1e-9

    def mean(field: str, weights: Array) -> Schedule:
        schedules: list[Schedule] = [getattr(outlook.record, field) for outlook in outlooks]
        values = np.average([s.at(years) for s in schedules], axis=0, weights=weights)
        return Schedule(years, values, schedules[0].geometric)

    everyone = Schedule(years, people.sum(axis=0))
    flows = np.sum([outlook.migration.flows.at(years[:-1]) for outlook in outlooks], axis=0)
    record = Record(
        name,
        everyone,
        mean("mortality", exposed),
        mean("fertility", women),
        mean("sex_ratio", women[..., 0]),
        first.record.source,
    )
    rates = 100 * flows.sum(axis=(1, 2)) / everyone.values[:-1].sum(axis=(1, 2))
    migration = Migration(Schedule(years[:-1], flows), first.migration.span)
    return Outlook(record, migration, Schedule(years[:-1], rates), everyone)


@lru_cache(maxsize=256)
def bundled_outlook(country: Country) -> Outlook:
    return reconcile(bundled.load_record(country))
