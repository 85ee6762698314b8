"""Finding the table in a sheet: its title, its headings, and which columns hold what.

Ages are the anchor. They run either down a column or across a row of headings.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

from migropt.data.inputs import FEMALE, MALE
from migropt.data.reading import labels
from migropt.data.reading.labels import BOTH, age_in_heading, name_of, read_age, sex_in
from migropt.data.reading.numbers import is_number, is_value
from migropt.data.reading.sheets import Row
from migropt.data.reading.vocabulary import normalised, says

AGE, SEX, TIME, COLUMN = "@age", "@sex", "@time", "column"

_TOP = 60  # rows within which a table must begin


@dataclass(frozen=True)
class Layout:
    title: str
    first_row: int
    width: int
    labels: dict[int, str]  # by column: AGE, SEX, TIME, or the column's own name
    values: dict[int, dict[str, str]]  # by column: what its headings say, under the same names
    names: dict[str, str]  # the file's own names for AGE, SEX and TIME
    opening: str = ""  # the name of the first block, if it shares its row with headings


def find_layout(sample: list[Row]) -> Layout | None:
    lengths = [len(row) for row in sample]
    width = max(lengths, default=0)
    rows = [row + [""] * (width - len(row)) for row in sample]
    if named := _named_age_column(rows):
        return _ages_down(rows, lengths, *named)
    if (across := _age_row(rows)) is not None:
        return _ages_across(rows, lengths, across)
    column = _unnamed_age_column(rows)
    return None if column is None else _ages_down(rows, lengths, 0, column)


def _is_age(text: str, strict: bool = True) -> bool:
    return read_age(text, strict) not in (None, labels.STATISTIC)


def _data_rows(rows: list[Row], start: int, column: int) -> list[int]:
    """The rows with an age in this column and a value in another."""
    return [
        index
        for index, row in enumerate(rows[start:], start)
        if _is_age(row[column], strict=False)
        and any(is_value(c) for i, c in enumerate(row) if i != column)
    ]


def _named_age_column(rows: list[Row]) -> tuple[int, int] | None:
    found = []
    for index, row in enumerate(rows[:_TOP]):
        for column, cell in enumerate(row):
            name = name_of(cell)
            if says("age", name) and not says("not_the_age", name) and not _is_age(cell):
                below = [
                    r[column] for r in rows[index + 1 :] if r[column] and any(map(is_value, r))
                ]
                ages = sum(_is_age(text, strict=False) for text in below)
                if ages > len(below) / 2 and sum(map(bool, row)) > 1 and not _names_many_ages(row):
                    variety = len({read_age(text) for text in below} - {None}) > 1
                    found.append(
                        (-ages * variety, "start" in name or "code" in name, -index, column)
                    )
    return (1 - min(found)[2], min(found)[3]) if found else None


def _unnamed_age_column(rows: list[Row]) -> int | None:
    def variety(column: int) -> int:
        cells = [row[column] for row in rows if _is_age(row[column])]
        bands = sorted({b for cell in cells if (b := read_age(cell)) and b.first >= 0})
        worded = sum(not is_number(cell) for cell in cells) > len(cells) / 2
        steps = {b.first - a.first for a, b in pairwise(bands)}
        return len(bands) if len(bands) > 3 and (worded or steps in ({1}, {5}, {1, 4, 5})) else 0

    best = max(range(len(rows[0]) if rows else 0), key=variety, default=None)
    return best if best is not None and variety(best) else None


def _names_many_ages(row: Row) -> bool:
    bands = [
        b
        for cell in row
        if (age := age_in_heading(cell)) and (b := read_age(age[0])) and b.first >= 0
    ]
    distinct = list(dict.fromkeys(bands))
    follow = sum(b.first in (a.last + 1, a.last, a.first + 5) for a, b in pairwise(distinct))
    return len(distinct) > 4 and follow >= 0.7 * (len(distinct) - 1)


def runs_across(rows: list[Row]) -> bool:
    return _age_row(rows) is not None


def _age_row(rows: list[Row]) -> int | None:
    return next((index for index, row in enumerate(rows[:_TOP]) if _names_many_ages(row)), None)


def _heading_rows(
    rows: list[Row], lengths: list[int], first_row: int, must: int | None
) -> list[int]:
    """The rows of headings above the data; `must` is one that is known to be among them."""
    found: list[int] = []
    for index in range(first_row - 1, -1, -1):
        filled = [i for i, cell in enumerate(rows[index]) if cell]
        complete = bool(found) and (must is None or must >= found[-1])
        # A title's commas spill into a few cells, the first among them; headings reach further.
        spilled = lengths[index] < lengths[first_row] and filled[:1] == [0]
        if filled and filled != [0] and not (complete and spilled):
            found.append(index)
        elif complete:
            break
    return found[::-1]


def _title(rows: list[Row], headings: list[int], first_row: int) -> str:
    return "\n".join(
        " ".join(filter(None, row)) for row in rows[: min(headings, default=first_row)] if any(row)
    )


def _ages_down(rows: list[Row], lengths: list[int], start: int, age: int) -> Layout | None:
    data = _data_rows(rows, start, age)
    # A row of totals may come first, but a heading such as "Total" over years is no such row.
    data = [
        i
        for i in data
        if not all(labels.is_time(c) for c in rows[i][age + 1 :] if c) or age + 1 == len(rows[i])
    ] or data
    if not data:
        return None
    first_row = data[0]
    while first_row > start and (
        _is_section(rows[first_row - 1], age)
        or _is_spoilt(rows[first_row - 1], age)
        or (start and _is_alone(rows[first_row - 1], age))
    ):
        first_row -= 1
    headings = _heading_rows(rows, lengths, first_row, start - 1 if start else None)
    cells = {column: [rows[i][column] for i in data] for column in range(len(rows[0]))}
    own = {c: next((rows[i][c] for i in reversed(headings) if rows[i][c]), "") for c in cells}
    roles = _roles({c: cells[c] for c in cells if c != age}, own, before=age) | {age: AGE}
    numeric = [
        c
        for c in cells
        if c not in roles
        and (filled := list(filter(None, cells[c])))
        and sum(map(is_value, filled)) > len(filled) / 2
        and not says("code", own[c])
    ]
    said = _headings(rows, headings, numeric, age)
    values = (
        [c for c in numeric if _announces_values(said[c], own[c])]
        or [c for c in numeric if c > age]
        or numeric
    )
    said = _headings(rows, headings, values, age)
    layout = _layout(
        _title(rows, headings, first_row),
        first_row,
        max(lengths[i] for i in [*headings, data[0]][: len(headings) or 1]),
        roles,
        said,
        own,
    )
    return (
        replace(layout, opening=own[age]) if layout and labels.names_a_block(own[age]) else layout
    )


def _is_spoilt(row: Row, age: int) -> bool:
    band = read_age(row[age], strict=True)
    return band is not None and band.first >= 0


def _is_alone(row: Row, age: int) -> bool:
    """A line of its own between the headings and the data, which names the first block."""
    return sum(map(bool, row)) == 1 and any(row[: age + 1]) and not says("age", "".join(row))


def _is_section(row: Row, age: int) -> bool:
    """A line such as 'Males' or '2020' that stands over its own block of ages."""
    filled = [cell for cell in row if cell]
    if not filled or not row[: age + 1].count(filled[0]) or _is_spoilt(row, age):
        return False
    alone = len(filled) == 1 or (
        filled[0] == row[age]
        and all(map(is_value, filled[1:]))
        and not all(map(labels.is_time, filled[1:]))
    )
    return alone and labels.names_a_block(filled[0])


def _ages_across(rows: list[Row], lengths: list[int], age_row: int) -> Layout | None:
    columns = [c for c, cell in enumerate(rows[age_row]) if age_in_heading(cell)]
    first_row = next(
        (
            index
            for index, row in enumerate(rows[age_row + 1 :], age_row + 1)
            if sum(is_value(row[c]) for c in columns) > len(columns) / 2
            and not all(labels.is_time(row[c]) for c in columns)
        ),
        None,
    )
    if first_row is None:
        return None
    headings = _heading_rows(rows, lengths, first_row, age_row)
    said = _headings(rows, headings, columns, columns[0] - 1, age_row)
    data = [row for row in rows[first_row:] if any(is_value(row[c]) for c in columns)]
    cells = {c: [row[c] for row in data] for c in range(len(rows[0])) if c not in columns}
    own = {c: next((rows[i][c] for i in reversed(headings) if rows[i][c]), "") for c in cells}
    return _layout(
        _title(rows, headings, first_row),
        first_row,
        max(lengths[i] for i in [age_row, *headings]),
        _roles(cells, own, before=columns[0]),
        said,
        own,
    )


def _layout(
    title: str,
    first_row: int,
    width: int,
    roles: dict[int, str],
    values: dict[int, dict[str, str]],
    own: dict[int, str],
) -> Layout | None:
    found: dict[int, str] = {}
    for column, name in own.items():
        role = roles.get(column, labels.without_footnotes(name) or f"column {column + 1}")
        if role and column not in values:
            found[column] = role if role not in found.values() else f"{role} {column + 1}"
    names = {role: own[column] for column, role in found.items() if role in (AGE, SEX, TIME)}
    return Layout(title, first_row, width, found, values, names) if values else None


def _roles(cells: dict[int, list[str]], own: dict[int, str], before: int) -> dict[int, str]:
    """The columns of sex and of time, by name or else by content. An empty role means: ignore."""
    roles: dict[int, str] = {}
    filled = {c: set(filter(None, texts)) for c, texts in cells.items()}
    for column, texts in filled.items():
        name = name_of(own[column])
        numbers = all(map(is_value, texts))
        if (
            not texts
            or says("aside", name)
            or (says("age", name) and numbers and not says("value", name))
        ):
            roles[column] = ""
    candidates = {c: texts for c, texts in filled.items() if c not in roles}

    def sexes(texts: set[str]) -> set[int | None]:
        return {sex_in(text) for text in texts}

    def is_count(column: int, texts: set[str]) -> bool:
        """Among the values, numbers like years are years only if their heading has the word."""
        dated = any(labels.is_named("time", word) for word in normalised(own[column]).split())
        return column >= before and any(map(is_number, texts)) and not dated

    for role, named, looks in (
        (
            SEX,
            "sex",
            lambda c, t: len(t) <= 3 and (sexes(t) - {None, BOTH} or t >= {"M", "F"}),
        ),
        (
            TIME,
            "time",
            lambda c, t: all(map(labels.is_time, t)) and not is_count(c, t),
        ),
    ):
        found = [c for c in candidates if labels.is_named(named, own[c])]
        found = [c for c in found if role == SEX or any(labels.read_time(t) for t in candidates[c])]
        found.sort(
            key=lambda c: role == SEX and sexes(candidates[c]) == {None}
        )  # words before codes
        found = (
            found
            or [c for c, texts in candidates.items() if c not in roles and looks(c, texts)][:1]
        )
        roles |= dict.fromkeys(found, "") | dict.fromkeys(found[:1], role)
    return roles


def _headings(
    rows: list[Row], headings: list[int], columns: list[int], stub: int, age_row: int | None = None
) -> dict[int, dict[str, str]]:
    """What the headings say about each column. A blank one repeats the one to its left."""
    said: dict[int, dict[str, str]] = {column: {} for column in columns}
    for index in headings:
        row, text = rows[index], ""
        own = labels.without_footnotes(row[stub]) if stub >= 0 else ""
        plain_name = index == headings[-1] or says("age", own) or not own
        name = COLUMN if plain_name else own
        letters = {normalised(row[c]) for c in columns} >= {"m"} and len(
            {normalised(row[c]) for c in columns} & set("fwvkh")
        ) == 1
        for column, cell in enumerate(row):
            if column not in said:  # a table for one sex may have its name over its own ages
                text = cell if _names_a_sex(cell) else text
                continue
            rest = text = cell or (text if len(headings) > 1 else "")
            if index == age_row:
                said[column][AGE], rest = age_in_heading(text) or ("", "")
            _read_heading(rest, name, said[column], letters or index == age_row)
    return said


def _names_a_sex(cell: str) -> bool:
    sex = sex_in(cell)
    return sex in (MALE, FEMALE) or (sex == BOTH and not labels.without_sex(cell))


def _read_heading(text: str, name: str, said: dict[str, str], letters: bool) -> None:
    if labels.is_time(text):
        said[TIME], text = text, ""
    elif len(years := labels.years_in(text)) == 2 and labels.year_in(text):
        said[TIME] = f"{years[0]}-{years[1]}"
    elif len(years) == 1:
        said[TIME], text = str(years[0]), text.replace(str(years[0]), " ").strip()
    quarter, rest = labels.quarter_in(text)
    if quarter and said.get(TIME, "").isdecimal():
        said[TIME], text = f"{said[TIME]}Q{quarter}", rest
    sex = sex_in(text)
    if letters and len(normalised(text)) == 1:
        said[SEX], text = text, ""
    elif sex is not None and (sex != BOTH or name == COLUMN or labels.is_named("sex", name)):
        if sex != BOTH or SEX not in said:
            said[SEX] = labels.SEX_WORDS[sex]
        text = (
            labels.without_sex(text)
            + (" %" if "%" in text else "")
            + (" persons" if "persons" in normalised(text) else "")
        )
    if text.strip():
        said[name] = f"{said.get(name, '')} {labels.without_footnotes(text)}".strip()


def _announces_values(said: dict[str, str], own: str) -> bool:
    words = normalised(" ".join(said.values()))
    if labels.is_named("sex", own) and not says("value", words) and SEX not in said:
        return False
    return SEX in said or TIME in said or says("value", words)
