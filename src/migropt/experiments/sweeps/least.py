"""The least immigration that any plan needs for what a sweep's plans reach."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_MOST
from migropt.criteria.targets import Target
from migropt.experiments.sweeps.grid import Grid
from migropt.models.indicators import INDICATORS
from migropt.planning.lower_bound import fewest_immigrants

_PEAK = "peak_share_65_plus_pct"
_MOST_PEAKS = 40
_SAME_PEOPLE = {"planner", "control", "horizon", "lookahead", "economy", "discount"}


def least_table(grid: Grid, runs: pd.DataFrame) -> pd.DataFrame | None:
    """For the peaks that the sweep reaches. None unless its runs share one population."""
    peaks = np.unique(runs[_PEAK].dropna())
    shared = len(grid.places()) == 1 and {axis.name for axis in grid.outer} <= _SAME_PEOPLE
    if not (grid.request.aim is Aim.SCORE and shared and len(peaks)):
        return None
    if len(peaks) > _MOST_PEAKS:  # those nearest to evenly spaced levels
        levels = np.linspace(peaks[0], peaks[-1], _MOST_PEAKS)
        peaks = np.unique(peaks.take(np.searchsorted(peaks, levels), mode="clip"))
    problem = replace(grid.blocks(0, 1)[0].problem().alone(0), constraints=())
    share, fewest = INDICATORS["share_65_plus_pct"], []
    for peak in peaks.tolist():
        cap = Target("old-share", share, AT_MOST, peak).condition(problem.system, None, 0)
        fewest.append(fewest_immigrants(replace(problem, conditions=(cap,))))
    return pd.DataFrame({_PEAK: peaks, "fewest_possible_immigrants": np.array(fewest, float)})
