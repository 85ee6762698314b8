"""Published age profiles of work, migration and the public finances. NOTICE.md has the credits."""

import numpy as np

from migropt.data.graduation import graduate_counts, repeat_rates
from migropt.data.inputs import AGES, Array, Schedule, Source

WORK_EDGES = np.arange(15, 90, 5)

# The sources end in an open group. Its rate is tapered with age, so that nobody works past 84.
_TAPER_FROM_65 = np.array([1.85, 0.9, 0.45, 0.15])
_TAPER_FROM_75 = np.array([1.8, 0.6])  # keeps the mean when 75-79, 80-84, 85+ weigh 45:30:25


def _work(men: list[float], women: list[float], taper: Array) -> Schedule:
    rates = np.array([men, women]) / 100
    rates = np.hstack([rates[:, :-1], rates[:, -1:] * taper])
    return Schedule.constant(repeat_rates(WORK_EDGES, rates))


def _pattern(men: list[float], women: list[float]) -> Array:
    single = graduate_counts(np.arange(len(men) + 1) * 5, [men, women])
    return single / single.sum()


OECD_SOURCE = Source("OECD total, 2019 (OECD Labour Force Statistics)", generic=True)
OECD_PARTICIPATION = _work(
    [30.9, 71.4, 88.7, 92.9, 93.6, 93.2, 92.1, 89.1, 82.4, 63.6, 35.8, 22.2, 11.0],
    [25.5, 61.6, 73.9, 73.0, 73.5, 75.3, 75.4, 72.6, 64.9, 45.6, 22.3, 12.3, 4.7],
    _TAPER_FROM_75,
)
OECD_UNEMPLOYMENT = _work(
    [14.4, 11.1, 7.1, 5.0, 4.2, 4.0, 3.9, 3.9, 4.0, 4.0, 3.1, 2.2, 1.0],
    [14.1, 10.6, 7.4, 6.2, 5.3, 4.9, 4.3, 3.9, 3.7, 3.3, 2.2, 2.0, 1.1],
    np.ones(2),
)

CANADA_SOURCES = {
    "participation": Source("Canada, 1999-2003 (OECD Labour Force Statistics)"),
    "unemployment": Source("Canada, 1999-2003 (ILOSTAT)"),
    "migrants": Source("Immigrants to Canada, 2005 (Citizenship and Immigration Canada)"),
}
CANADA_PARTICIPATION = _work(
    [52.8, 80.6, 90.8, 92.9, 92.7, 92.4, 91.2, 86.8, 73.0, 48.1, 10.1],
    [52.8, 74.9, 80.5, 79.6, 80.4, 81.6, 80.3, 73.2, 54.3, 28.5, 3.6],
    _TAPER_FROM_65,
)
CANADA_UNEMPLOYMENT = _work(
    [19.3, 12.0, 8.0, 6.8, 6.4, 6.1, 5.6, 5.6, 6.3, 6.2, 3.0],
    [15.7, 9.0, 6.9, 6.5, 6.6, 6.2, 5.4, 5.4, 5.7, 5.3, 3.2],
    np.ones(4),
)

UN_PATTERN_SOURCE = Source("UN model pattern (Replacement Migration, 2000, table 4)", generic=True)

# Five-year groups from 0-4. The UN's last group, 80+, is taken as 80-84.
# fmt: off
UN_MIGRANTS = _pattern(
    [4.33, 4.69, 4.24, 3.94, 5.13, 7.79, 6.01, 3.95, 2.27,
     1.28, 0.91, 0.88, 0.83, 0.60, 0.30, 0.21, 0.01],
    [4.29, 4.58, 4.06, 4.37, 7.12, 8.86, 6.05, 3.73, 2.24,
     1.47, 1.48, 1.37, 1.22, 0.95, 0.47, 0.34, 0.01],
)
CANADA_MIGRANTS = _pattern(
    [3.47, 4.04, 3.81, 3.13, 3.65, 6.98, 7.79, 5.73, 3.65,
     2.48, 1.47, 0.96, 0.84, 0.31, 0.22, 0.13, 0.04, 0.01],
    [3.52, 3.66, 3.46, 3.28, 5.41, 8.31, 8.52, 5.58, 3.48,
     2.00, 1.28, 1.01, 0.93, 0.39, 0.24, 0.13, 0.04, 0.02],
)
# fmt: on

# The logit of the foreign-born share at an age, less that at all ages: 0-4, 5-9, ..., 75+.
_FOREIGN_BORN = np.interp(
    np.arange(AGES),
    np.arange(2, 80, 5),
    np.array([-108, -90, -81, -46, 1, 36, 44, 42, 38, 32, 26, 13, 9, 6, 0, -6]) / 100,
)


def foreign_born_shares(levels: list[float], slope: float) -> Array:
    """[sex, age]: the usual pattern, moved in logits by a level for each sex and a slope in age."""
    logits = (
        _FOREIGN_BORN + np.array(levels)[:, None] + slope * (np.minimum(np.arange(AGES), 80) - 40)
    )
    return 1 / (1 + np.exp(-logits))


def _amounts(*every_five_years: float) -> Array:
    """[sex, age], from the ages 0, 5, ..., 80. The last goes on."""
    return np.tile(np.interp(np.arange(AGES), np.arange(0, 85, 5), every_five_years), (2, 1))


TRANSFERS_SOURCE = Source("European National Transfer Accounts: the mean of 2010", generic=True)

# Per person, in per cent of the mean labour income at 30-49.
LABOUR_INCOME = _amounts(0, 0, 0, 0, 18, 58, 86, 99, 104, 104, 99, 87, 53, 18, 5, 2, 1)
TAXES = _amounts(5, 6, 8, 10, 19, 36, 50, 56, 58, 59, 59, 56, 46, 34, 28, 26, 24)
SPENDING = _amounts(19, 30, 32, 34, 25, 24, 25, 25, 24, 24, 25, 30, 48, 68, 73, 74, 77)
