"""Tables stacked in one sheet: each has its own headings, and its ages start over."""

import re
from collections.abc import Iterable
from itertools import pairwise

from migropt.data.reading import labels
from migropt.data.reading.layout import AGE, Layout
from migropt.data.reading.numbers import is_value
from migropt.data.reading.sheets import Row

_REMARK = re.compile(r"(?i)sources?\b|notes?\b|quelle|fuente|fonte|\d\)|\*|©")


def starts(rows: list[Row], layout: Layout) -> list[int]:
    """The row at which each block after the first begins, with its caption."""
    age = next((column for column, name in layout.labels.items() if name == AGE), None)
    if age is None:
        return []
    found, end, begins, last = [], layout.first_row, 0, -1
    for index, row in enumerate(rows[layout.first_row :], layout.first_row):
        label, cells = "".join(row[age : age + 1]), list(filter(None, row[age + 1 :]))
        band = labels.read_age(label)
        named = bool(label) and label == layout.names[AGE]
        headed = bool(cells) and all(labels.is_time(c) or not is_value(c) for c in cells)
        if named or (headed and not any(row[: age + 1])):
            begins = begins or end
        elif any(map(is_value, cells)):
            end = index + 1
            if band and band.is_ages:
                if begins > 0 and band.first <= last:
                    found.append(begins)
                begins, last = 0, band.first
    return found


def split(rows: list[Row], layout: Layout) -> list[list[Row]]:
    return [rows[a:b] for a, b in pairwise([0, *starts(rows, layout), len(rows)])]


def captions(titles: Iterable[str]) -> list[str]:
    """The lines over a block and over those before it, the nearest first."""
    lines = [line for title in titles for line in title.splitlines() if not _REMARK.match(line)]
    return lines[::-1]


def subject(lines: Iterable[str]) -> str:
    """The nearest caption that says more than a sex and a year."""
    for line in lines:
        if labels.sex_in(line) is not None or labels.years_in(line):
            line = " ".join(
                word for word in labels.without_sex(line).split() if not word.isdecimal()
            )
        if line:
            return line
    return ""
