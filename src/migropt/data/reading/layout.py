"""Finding the table in a sheet: its title, its headings, and which columns hold what.

Ages are the anchor. They run either down a column or across a row of headings.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from migropt.data.inputs import FEMALE, MALE
from migropt.data.reading import labels
from migropt.data.reading.labels import BOTH, Band, name_of, read_age, sex_in, years_in
from migropt.data.reading.numbers import is_number, is_value
from migropt.data.reading.sheets import Row
from migropt.data.reading.vocabulary import normalised, says

AGE, SEX, TIME, COLUMN = "@age", "@sex", "@time", "column"

_TOP = 60  # rows within which a table must begin


@dataclass(frozen=True)
class Layout:
    title: str
    top: int  # the row in which its title begins
    head: int  # its headings
    first_row: int  # and its data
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
    if (across := row_of_ages(rows)) is not None:
        return _ages_across(rows, lengths, across)
    column = _unnamed_age_column(rows)
    return None if column is None else _ages_down(rows, lengths, 0, column)


def _is_age(text: str, strict: bool = True) -> bool:
    return read_age(text, strict) not in (None, labels.STATISTIC)


def _data_rows(rows: list[Row], start: int, column: int) -> list[int]:
    """The rows with an age in this column and a value in another."""
    aged = (i for i in range(start, len(rows)) if _is_age(rows[i][column], strict=False))
    return [i for i in aged if any(map(is_value, rows[i][:column] + rows[i][column + 1 :]))]


def _named_age_column(rows: list[Row]) -> tuple[int, int] | None:
    """The row below its heading, and the column."""
    found = []
    for start, row in enumerate(rows[:_TOP], 1):
        for column, cell in enumerate(row):
            name = name_of(cell)
            if not says("age", name) or says("not_the_age", name) or _is_age(cell):
                continue
            below = [r[column] for r in rows[start:] if r[column] and any(map(is_value, r))]
            ages = sum(_is_age(text, strict=False) for text in below)
            if ages > len(below) / 2 and sum(map(bool, row)) > 1 and not _names_many_ages(row):
                variety = len({read_age(text) for text in below} - {None}) > 1
                found.append((-ages * variety, "start" in name or "code" in name, -start, column))
    return (-min(found)[2], min(found)[3]) if found else None


def _unnamed_age_column(rows: list[Row]) -> int | None:
    def variety(column: int) -> int:
        return len(bands) if _follow(bands := _bands(row[column] for row in rows), 4) else 0

    best = max(range(len(rows[0]) if rows else 0), key=variety, default=None)
    return best if best is not None and variety(best) else None


def _bands(cells: Iterable[str]) -> list[Band]:
    """Among other words only a range is one of ages: 'Ward 5' is none."""
    found = ((read_age(cell), read_age(cell, strict=True)) for cell in cells if cell)
    bands = (band for band, sure in found if band and (sure or band.first < band.last))
    return list(dict.fromkeys(band for band in bands if band.first >= 0))


def _follow(bands: list[Band], fewest: int) -> bool:
    """Whether most begin where another ends, as ages do. Broad groups may stand between."""
    rising = bands if bands[:1] <= bands[-1:] else bands[::-1]
    following = sum(
        any(
            band.first in (b.last + 1, b.last, b.first + 5, b.first + 4 * (b.first == 1))
            for b in (rising if band.first < band.last else rising[index - 1 : index])
            if b != band
        )
        for index, band in enumerate(rising)
    )
    return len(bands) >= fewest and following >= 0.7 * (len(bands) - 1)


def _names_many_ages(row: Row) -> bool:
    return _follow(_bands(age[0] for cell in row if (age := labels.age_in_heading(cell))), 5)


def row_of_ages(rows: list[Row]) -> int | None:
    return next((index for index, row in enumerate(rows[:_TOP]) if _names_many_ages(row)), None)


def _heading_rows(
    rows: list[Row], lengths: list[int], first_row: int, must: int | None
) -> list[int]:
    """The rows of headings above the data; `must` is one that is known to be among them."""
    found: list[int] = []
    used = [i for i, cell in enumerate(rows[first_row]) if cell] or [0]
    for index in range(first_row - 1, -1, -1):
        filled = [i for i, cell in enumerate(rows[index]) if cell]
        complete = bool(found) and (must is None or must >= found[-1])
        # A title's commas spill into a few cells, the first among them; headings reach further.
        spilled = lengths[index] <= used[-1] and filled[:1] == [0]
        # Above a blank row, only sexes and years are headings still.
        apart = complete and found[-1] > index + 1
        if apart and not all(labels.names_a_block(rows[index][i]) for i in filled[1:]):
            break
        is_title = len(filled) == 1 and filled[0] <= used[0]
        if len(filled) > apart and not is_title and not (complete and spilled):
            found.append(index)
        elif complete and filled:
            break
    return found[::-1]


def is_data(row: Row) -> bool:
    """Whether a row has a number after its label."""
    _, *rest = list(filter(None, row)) or [""]
    return any(is_number(cell) and not labels.is_time(cell) for cell in rest)


def _ages_down(rows: list[Row], lengths: list[int], start: int, age: int) -> Layout | None:
    data = _data_rows(rows, start, age)
    # A row of totals may come first, but a heading such as "Total" over years is no such row.
    years = {i for i in data if all(labels.is_time(c) for c in rows[i][age + 1 :] if c)}
    data = [i for i in data if i not in years or age + 1 == len(rows[i])] or data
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
    own = _own_names(rows, headings)
    roles = _roles({c: cells[c] for c in cells if c != age}, own, before=age) | {age: AGE}
    filled = {c: list(filter(None, cells[c])) for c in cells if c not in roles}
    mostly_values = (c for c, some in filled.items() if sum(map(is_value, some)) > len(some) / 2)
    numeric = [c for c in mostly_values if not says("code", own[c])]
    said = _headings(rows, headings, numeric, age)
    values = [c for c in numeric if _announces_values(said[c], own[c])]
    said = _headings(rows, headings, values or [c for c in numeric if c > age] or numeric, age)
    width = max(lengths[i] for i in headings or data[:1])
    layout = _layout(rows, headings, first_row, width, roles, said)
    opening = own[age] if labels.names_a_block(own[age]) else ""
    return replace(layout, opening=opening) if layout else None


def _is_spoilt(row: Row, age: int) -> bool:
    band = read_age(row[age], strict=True)
    return band is not None and band.first >= 0


def _is_alone(row: Row, age: int) -> bool:
    """A line of its own between the headings and the data, which names the first block."""
    return sum(map(bool, row)) == 1 and any(row[: age + 1]) and not says("age", "".join(row))


def _is_section(row: Row, age: int) -> bool:
    """A line such as 'Males' or '2020' that stands over its own block of ages, or its numbers."""
    filled = [cell for cell in row if cell]
    if not any(row[: age + 2]) or _is_spoilt(row, age):
        return False
    totals = all(map(is_value, filled[1:])) and not all(map(labels.is_time, filled[1:]))
    alone = len(filled) == 1 or (filled[0] == row[age] and totals)
    return alone and labels.names_a_block(filled[0])


def _ages_across(rows: list[Row], lengths: list[int], age_row: int) -> Layout | None:
    columns = [c for c, cell in enumerate(rows[age_row]) if labels.age_in_heading(cell)]

    def has_values(row: Row) -> bool:
        mostly = sum(is_value(row[c]) for c in columns) > len(columns) / 2
        return mostly and not all(labels.is_time(row[c]) for c in columns)

    first_row = next((i for i in range(age_row + 1, len(rows)) if has_values(rows[i])), None)
    if first_row is None:
        return None
    # Figures with nothing over the ages are another table's, and the headings begin below them.
    others = [i for i in range(age_row) if is_data(rows[i]) and not any(rows[i][columns[0] :])]
    headings = _heading_rows(rows, lengths, first_row, age_row)
    headings = [i for i in headings if i > max(others, default=-1)]
    if _is_alone(rows[first_row - 1], columns[0] - 1):
        first_row -= 1
    said = _headings(rows, headings, columns, columns[0] - 1, age_row)
    data = [row for row in rows[first_row:] if any(is_value(row[c]) for c in columns)]
    cells = {c: [row[c] for row in data] for c in range(len(rows[0])) if c not in columns}
    roles = _roles(cells, _own_names(rows, headings), before=columns[0])
    width = max(lengths[i] for i in [age_row, *headings])
    return _layout(rows, headings, first_row, width, roles, said)


def _own_names(rows: list[Row], headings: list[int]) -> dict[int, str]:
    """Each column's lowest heading."""
    named = {column: cell for i in headings for column, cell in enumerate(rows[i]) if cell}
    return {column: named.get(column, "") for column in range(len(rows[0]))}


def _layout(
    rows: list[Row],
    headings: list[int],
    first_row: int,
    width: int,
    roles: dict[int, str],
    values: dict[int, dict[str, str]],
) -> Layout | None:
    own, head = _own_names(rows, headings), min(headings, default=first_row)
    lines = {i: " ".join(filter(None, row)) for i, row in enumerate(rows[:head]) if any(row)}
    found: dict[int, str] = {}
    for column, name in own.items():
        role = roles.get(column, labels.without_footnotes(name) or f"column {column + 1}")
        if role and column not in values:
            found[column] = role if role not in found.values() else f"{role} {column + 1}"
    names = {role: own[column] for column, role in found.items() if role in (AGE, SEX, TIME)}
    corner = (rows[i][c] for c in list(found)[:1] for i in headings if rows[i][c] != own[c])
    title, top = "\n".join([*lines.values(), *filter(years_in, corner)]), min(lines, default=head)
    return Layout(title, top, head, first_row, width, found, values, names) if values else None


def _roles(cells: dict[int, list[str]], own: dict[int, str], before: int) -> dict[int, str]:
    """The columns of sex and of time, by name or else by content. An empty role means: ignore."""
    roles: dict[int, str] = {}
    filled = {c: set(filter(None, texts)) for c, texts in cells.items()}
    for column, texts in filled.items():
        name = name_of(own[column])
        more_ages = says("age", name) and all(map(is_value, texts)) and not says("value", name)
        if not texts or says("aside", name) or more_ages:
            roles[column] = ""
    candidates = {c: texts for c, texts in filled.items() if c not in roles}

    def has_sexes(_: int, texts: set[str]) -> bool:
        """A note may mention women too."""
        brief = {sex_in(text) for text in texts if len(labels.without_sex(text).split()) < 4}
        return len(texts) <= 3 and bool(brief & {MALE, FEMALE} or texts >= {"M", "F"})

    def has_times(column: int, texts: set[str]) -> bool:
        """Among the values, numbers like years are years only if their heading has the word."""
        dated = any(labels.is_named("time", word) for word in normalised(own[column]).split())
        is_count = column >= before and any(map(is_number, texts)) and not dated
        return all(map(labels.is_time, texts)) and not is_count

    for role, named, looks in ((SEX, "sex", has_sexes), (TIME, "time", has_times)):
        found = [c for c in candidates if labels.is_named(named, own[c])]
        found = [c for c in found if role == SEX or any(labels.read_time(t) for t in candidates[c])]
        if role == SEX:  # words before codes
            found.sort(key=lambda c: all(sex_in(text) is None for text in candidates[c]))
        found = found or [c for c, t in candidates.items() if c not in roles and looks(c, t)][:1]
        roles |= dict.fromkeys(found, "") | dict.fromkeys(found[:1], role)
    return roles


def _headings(
    rows: list[Row], headings: list[int], columns: list[int], stub: int, age_row: int | None = None
) -> dict[int, dict[str, str]]:
    """What the headings say about each column.

    A blank one repeats the one to its left, as far as the heading above them both reaches.
    """
    said: dict[int, dict[str, str]] = {column: {} for column in columns}
    ends: set[int] = set()
    for index in headings:
        row, text = _from_the_left(rows[index], rows[headings[-1]], columns), ""
        own = labels.without_footnotes(row[stub]) if stub >= 0 else ""
        name = COLUMN if index == headings[-1] or says("age", own) or not own else own
        words = {normalised(row[c]) for c in columns}
        letters = "m" in words and len(words & set("fwvkh")) == 1
        for column, cell in enumerate(row):
            if column not in said:  # a table for one sex may have its name over its own ages
                text = cell if sex_in(cell) is not None and labels.names_a_block(cell) else text
                continue
            rest = text = cell or (text if len(headings) > 1 and column not in ends else "")
            if index == age_row:
                said[column][AGE], rest = labels.age_in_heading(text) or ("", "")
            _read_heading(rest, name, said[column], letters or index == age_row)
        if not all(row[c] for c in columns):
            ends |= {c for c in columns[1:] if row[c]}
    return said


def _from_the_left(row: Row, lowest: Row, columns: list[int]) -> Row:
    """A heading that is not merged may stand over any column of its block, where blocks repeat."""
    at = [index for index, column in enumerate(columns) if row[column]]
    size, names = len(columns) // max(len(at), 1), [lowest[column] for column in columns]
    if len(at) < 2 or names != names[:size] * len(at) or len({i // size for i in at}) < len(at):
        return row
    moved = dict.fromkeys(columns, "") | {columns[i - i % size]: row[columns[i]] for i in at}
    return [moved.get(column, cell) for column, cell in enumerate(row)]


def _read_heading(text: str, name: str, said: dict[str, str], letters: bool) -> None:
    if labels.is_time(text):
        said[TIME], text = text, ""
    elif len(years := years_in(text)) == 2 and labels.year_in(text):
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
        if said.get(SEX) == "total" and name not in said:  # it stands over sexes, as others do
            said[name] = "Total"
        if sex != BOTH or SEX not in said:
            said[SEX] = labels.SEX_WORDS[sex]
        units = [unit for unit in ("%", "persons") if unit in f"{text} {normalised(text)}"]
        text = " ".join([labels.without_sex(text), *units])
    if text.strip():
        said[name] = f"{said.get(name, '')} {labels.without_footnotes(text)}".strip()


def _announces_values(said: dict[str, str], own: str) -> bool:
    words = normalised(" ".join(said.values()))
    if labels.is_named("sex", own) and not says("value", words) and SEX not in said:
        return False
    return SEX in said or TIME in said or says("value", words)
