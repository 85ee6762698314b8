"""The least numbers of migrants, period by period, that keep a measure or a ratio up to a level.

With numbers in place of rates the condensed model is linear, so each period has a closed form.
"""

import numpy as np

from migropt.data.inputs import Array
from migropt.errors import InfeasibleError
from migropt.models.simulation import System


def least_counts(system: System, levels: Array, top: str, bottom: str | None = None) -> Array:
    """Migrants a year [period, 1] for which top / bottom >= levels[period]. Zero sets no level."""
    model, periods, counts = system.condensed, system.calendar.run, np.zeros(len(levels))
    for period in np.flatnonzero(levels).tolist():
        end, years = periods.edges[period + 1], periods.lengths[period]
        sources = np.append(1, np.repeat(counts, periods.lengths))
        surplus = model.effects(top)[end, : len(sources)].copy()
        if bottom:
            surplus -= levels[period] * model.effects(bottom)[end, : len(sources)]
        else:
            surplus[0] -= levels[period]
        lacking, each = -surplus @ sources, surplus[1 + end - years : 1 + end].sum()
        if lacking > 0 and each <= 0:
            raise InfeasibleError(
                f"No number of migrants keeps the level of {levels[period]:,.2f} in "
                f"{system.calendar.span_of(period + 1)}: at these ages they do not raise it.",
                period + 1,
            )
        counts[period] = lacking / each if lacking > 0 else 0
    return counts[:, None]
