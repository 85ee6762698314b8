"""Tables that share a sheet. Side by side each has its labels; stacked, the ages start over."""

import re
from collections.abc import Iterable
from itertools import pairwise, zip_longest

import numpy as np

from migropt.data.reading import labels
from migropt.data.reading.layout import AGE, Layout, is_data
from migropt.data.reading.numbers import is_number, is_value
from migropt.data.reading.sheets import Row

_REMARK = re.compile(r"(?i)sources?\b|notes?\b|quelle|fuente|fonte|\d\)|\*|©")


def panels(rows: list[Row], layout: Layout) -> list[tuple[int, int | None]]:
    """The columns of each table. One begins after an empty column, or with a heading of ages."""
    middle = sorted(layout.values)[len(layout.values) // 2]
    own = next((c for c, name in layout.labels.items() if name == AGE), middle)
    data = [row for row in rows[layout.first_row :] if is_data(row) and any(row[own : own + 1])]
    data = [row for row in data if own == middle or not labels.names_a_block(row[own])]
    columns = [list(filter(None, cells)) for cells in zip_longest(*data, fillvalue="")]
    name, over = layout.names.get(AGE), rows[layout.top : layout.first_row]
    ages = sorted({c for row in over for c, cell in enumerate(row) if name and cell == name})
    cuts = {c for c in range(1, len(columns)) if columns[c] and not columns[c - 1]}
    cuts |= {c for before, c in pairwise(ages) if not cuts & set(range(before + 1, c + 1))}

    def stands_alone(left: int, right: int) -> bool:
        """A table with labels of its own, or stray numbers or notes."""
        first, *rest = [cells for cells in columns[left:right] if cells] or [[]]
        words = sum(labels.is_time(cell) or not is_value(cell) for cell in first)
        if left in ages or words > len(first) / 2:
            numbered = any(sum(map(is_value, cells)) > len(cells) / 4 for cells in rest)
            return numbered or not any(data[0][left:right])  # labels would begin in the first row
        return 0 < len(first) < 0.9 * len(data)

    edges = pairwise([0, *sorted(cuts), len(columns)])
    lefts = [a for a, b in edges if a <= own < b or stands_alone(a, b)]

    def trimmed(left: int, right: int | None) -> tuple[int, int | None]:
        """Numbers in other rows and to its side are another table's, and so are the words there."""
        filled = [c for c, cells in enumerate(columns[:right]) if cells and c >= left] or [left]
        beside = (c for row in rows for c in (*row[left : filled[0]], *row[filled[-1] + 1 : right]))
        crowded = any(is_number(cell) and not labels.is_time(cell) for cell in beside)
        return (filled[0], filled[-1] + 1) if crowded else (left, right)

    return list(map(trimmed, [0, *lefts[1:]], [*lefts[1:], None]))


def below_other_tables(rows: list[Row], end: int, left: int, right: int | None) -> int:
    """The row after the last table above `end` that reaches into these columns, with its notes."""
    if sum(map(is_data, rows[:end])) < 2:
        return 0
    from scipy import ndimage

    filled = np.array(list(zip_longest(*rows[: end + 1], fillvalue=""))).T != ""
    patches, _ = ndimage.label(filled, np.ones((3, 3)))
    return max(
        (
            down.stop
            for down, across in ndimage.find_objects(patches)
            if down.stop <= end and across.stop > left and across.start < (right or across.stop)
            if sum(is_data(row[across]) for row in rows[down]) > 1
        ),
        default=0,
    )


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
        caption = len(cells) == 1 < len(layout.values) and labels.names_a_block(cells[0])
        if named or (headed and not caption and not any(row[: age + 1])):
            begins = begins or end
        elif any(map(is_value, cells)):
            end = index + 1
            if band and band.is_ages:
                if begins > 0 and band.first <= last:
                    found.append(begins)
                begins, last = 0, band.first
    return _past_footers(rows, [*found, end], layout.title)


def _past_footers(rows: list[Row], ends: list[int], title: str) -> list[int]:
    """Lines that begin alike below every table, and not above the first, are no captions."""
    below = [next((i for i in range(end, len(rows)) if any(rows[i])), 0) for end in ends]
    words = {"".join(rows[i]).partition(" ")[0] for i in below}
    above = {line.partition(" ")[0] for line in title.splitlines()}
    alike = all(below) and len(words) == 1 and not words & above
    return [i + 1 for i in below[:-1]] if alike else ends[:-1]


def captions(titles: Iterable[str]) -> list[str]:
    """The lines over a block and over those before it, nearest first. A run of years is none."""
    titles = (title for title in titles if sum(map(labels.is_time, title.splitlines())) < 3)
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
