"""Reading the labels of ages, sexes, places and times."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from migropt.data.countries import Country, lookup
from migropt.data.inputs import FEMALE, MALE, SEXES
from migropt.data.reading.vocabulary import MONTHS, NAMES, WORDS, normalised, says

BOTH = 2
SEX_WORDS = (*SEXES, "total")  # by MALE, FEMALE and BOTH
OPEN = 999  # the last age of an open group


class Band(NamedTuple):
    first: int
    last: int

    @property
    def is_ages(self) -> bool:
        """Not a code such as TOTAL. Age -1 is those born in the year in which they are counted."""
        return self.first >= -1

    def __str__(self) -> str:
        if self.last == OPEN:
            return f"{self.first}+"
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


TOTAL, UNKNOWN, REST, STATISTIC = (Band(-code, -code) for code in range(10, 14))  # not ages


_SEXES = {MALE: WORDS["male"], FEMALE: WORDS["female"], BOTH: WORDS["both"]}
_LETTERS = {
    **dict.fromkeys("mh1", MALE),
    **dict.fromkeys("fwvkn2", FEMALE),
    **dict.fromkeys("tb039", BOTH),
}
_OVER, _UNDER, _DOWN, _SHORT = (WORDS[name] for name in ("over", "under", "down", "short_of"))
_AGE_WORDS = _OVER | _UNDER | _DOWN | _SHORT | WORDS["with_age"] | WORDS["one"]
_YEAR = r"(?<!\d)(1[789]\d\d|2[01]\d\d)(?!\d)"
_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018}  # Japan's: the year before each one's first
_DAY = (
    r"\b(31|30|1)\.? ?(dec|dez|déc|jan|jul|jun)[^\W\d]*|\b\d\d?\.\d\d?\.|"
    r"\b(dec|jan|jul)[a-z]* (31|1)\b"
)
_MONTHS = r"[A-Z][a-z]{2} ?[-\u2013] ?[A-Z][a-z]{2}"  # as in Feb-Apr
_PART_OF_YEAR = r"[ ./-]?(?:[MQKT]\d\d?|0[1-9]|1[0-2])"


def without_footnotes(text: str) -> str:
    """'Immigrants 10', 'Total (1)' and 'Men*' without their marks."""
    bare = re.sub(r"(?:\s*(?:\[[^\]]*\]|\(\d\)|\*+|[¹²³]))+$", "", text)
    return re.sub(r"(?:(?<=[^\W\d]{3})|(?<=\)))(?: \d{1,2}\)?)+$", "", bare).strip() or text


def name_of(text: str) -> str:
    return normalised(without_footnotes(text))


def code_and_label(text: str) -> list[str]:
    """The parts of 'DE: Germany' or '0301 Oslo'. Any other text is its only part."""
    joined = re.fullmatch(r"([^:]+): ?(.+)|([A-Z]{0,3}-?\d[\w+-]*|[A-Z]{2,3}) +(\D{4,})", text)
    return [part for part in joined.groups() if part] if joined else [text]


def is_named(what: str, text: str) -> bool:
    return any(NAMES[what].fullmatch(name_of(part)) for part in (text, code_and_label(text)[-1]))


def is_total(text: str) -> bool:
    return is_named("total", text) or is_named("total", text.rpartition(" - ")[2])


@lru_cache(maxsize=20_000)
def read_age(text: str, strict: bool = False) -> Band | None:
    """The ages that a label covers. If `strict`, every word of it must be a known one."""
    if is_total(text) or text == "999" or re.fullmatch(r"AGE_\w+_TOTAL", text):
        return TOTAL
    if is_named("unknown", text):
        return UNKNOWN
    if NAMES["infant"].fullmatch(normalised(text)):
        return Band(0, 0)
    text = _without_code(text.strip())
    words = set(re.findall(r"[^\W\d]+", normalised(text)))
    if re.match(r"(y )?open\b", normalised(text)):
        return REST
    if says("statistic", text) or words & WORDS["under_a_year"]:
        return None if strict else STATISTIC
    raw = re.sub(r"\s*(?:\[[^\]]*\]|\(\d\)|\*+|[¹²³]|(?<=[a-z+] )\d\))$", "", text.lower())
    raw = re.sub(r"[\u2010-\u2015\u2212~\u301c]", "-", re.sub(r"^(\d+)[.,]0+$", r"\1", raw))
    if band := _mistaken_for_date(raw):
        return band
    raw = re.sub(r"(\d[^\d]*(?:years?|older|over))(?: \d{1,2})+$", r"\1", raw)  # footnote numbers
    words = set(re.findall(r"[^\W\d]+", normalised(raw)))
    if strict and (not words <= _AGE_WORDS or re.match(r"alt\d", raw)):
        return None
    if words & _UNDER and words & WORDS["one"] and not re.search(r"\d", raw):
        return Band(0, 0)
    return _span(raw, words)


def _without_code(text: str) -> str:
    """'Y5-9: From 5 to 9 years', '005 5 år' and 'AGE_5YRBANDS_Y5-9' without what comes first."""
    if coded := re.fullmatch(
        r"AGE_[A-Z\d]+_(Y.+)|(?i:age\b.*: |[a-z][\w+-]*: ?|\d[\w+-]*: )(.+)", text
    ):
        return coded[1] or coded[2]
    if coded := re.fullmatch(r"([A-Z]?\d[\d+-]*) (\d.*)", text):
        code, first = (re.findall(r"\d+", part)[0] for part in coded.groups())
        if code.lstrip("0") == first.lstrip("0"):
            return coded[2]
    return text


def _span(raw: str, words: set[str]) -> Band | None:
    numbers = [int(n) for n in re.findall(r"\d{1,9}", raw)]
    if len(numbers) not in (1, 2) or max(numbers) > 130 or re.search(r"\d[.,:/]\d", raw):
        return None
    first = -1 if re.match(r"-1\b ?[a-z]", raw) else numbers[0]  # born during the period
    if len(numbers) == 2:
        short = words & (_UNDER - {"до"} | _SHORT | {"tot"}) and "met" not in words
        last = numbers[1] - bool(short or "<" in raw)
        return Band(first, last) if first <= last else None
    before = set(normalised(re.split(r"\d", raw)[0]).split())
    if re.search(r">(?!=)", raw) or before & {"gt", "over", "uber"}:
        return Band(first + 1, OPEN)
    if re.search(r"[+≥>]", raw) or words & _OVER:
        return Band(first, OPEN)
    if re.search(r"<(?!=)", raw) or before & _UNDER or words & _SHORT:
        return Band(0, first - 1) if first else None
    if raw.endswith("-"):  # "12-" is twelve and under, but "100-" is a hundred and over
        return Band(0, first) if first < 30 else Band(first, OPEN)
    return Band(0, first) if re.search(r"[<≤]", raw) or words & _DOWN else Band(first, first)


def _mistaken_for_date(raw: str) -> Band | None:
    """Spreadsheets turn 1-4, 5-9 and 10-14 into dates."""
    if date := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(?: 00:00:00)?", raw):
        year, month, day = map(int, date.groups())
        pairs = [(month, day), (month, year % 100)]
    elif date := re.fullmatch(r"(\d\d?)[./](\d\d?)[./](?:\d\d)?(\d\d)", raw):
        first, second, year = map(int, date.groups())
        pairs = [(first, second), (first * second, year)]
    elif date := re.fullmatch(r"(?:(\d\d?)\W+([a-z]+)\W*|([a-z]+)\W+(\d\d?))", raw):
        pairs = [(MONTHS.get(date[2] or date[3], -1), int(date[1] or date[4]))]
    else:
        return None
    return next(
        (Band(*sorted(pair)) for pair in pairs if sorted(pair) in ([1, 4], [5, 9], [10, 14])), None
    )


@lru_cache(maxsize=20_000)
def age_in_heading(cell: str) -> tuple[str, str] | None:
    """The age label and the rest of a heading such as '0-4', 'Males 85+' or 'rate_15_19'."""
    if read_age(cell, strict=True):
        return cell, ""
    dates = " ".join(re.findall(_YEAR, cell))
    text = re.sub(rf"(?i){_YEAR}|{_DAY}|\b1[ ,.]?000+\b", " ", cell)
    text = re.sub(r"(?<=\d)_(?=\d)", "-", text)
    tokens = re.findall(r"\d+|[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|[^\s_]", text)
    first = last = next((i for i, token in enumerate(tokens) if token.isdecimal()), len(tokens))
    if first == len(tokens):
        return None

    def belongs(token: str, known: frozenset[str], marks: str) -> bool:
        return token in marks or (token.isalpha() and set(normalised(token).split()) <= known)

    while first and belongs(tokens[first - 1], _UNDER | {"than", "de", "ge", "age", "aged"}, "<>="):
        first -= 1
    while last < len(tokens) and (
        tokens[last].isdecimal() or belongs(tokens[last], _AGE_WORDS, "+-\u2013~")
    ):
        last += 1
    age, rest = " ".join(tokens[first:last]), " ".join([*tokens[:first], *tokens[last:]])
    band = read_age(age, strict=True)
    # A bare number after an unknown word is more likely a column's number, as in V1, V2, V3.
    known = sex_in(rest) is not None or normalised(rest) in _LETTERS or says("value", rest)
    if band and (known or not age.isdecimal() or says("age", rest)):
        return age, f"{rest} {dates}".strip()
    return None


def is_place(name: str) -> bool:
    return says("place", name) and not re.search(r"\b(id|type)\b", normalised(name))


def place_in(text: str) -> Country | None:
    """The country that a label names, if any."""
    parts = code_and_label(without_footnotes(text))
    return next(filter(None, (lookup(part) for part in reversed(parts))), None)


def sex_in(text: str) -> int | None:
    """The sex that some words name; both, if they name both."""
    words = set(normalised(text).split())
    if "ő" not in text.lower():  # without its accent, Hungary's woman is a number
        words.discard("no")
    found = [sex for sex in (MALE, FEMALE) if words & _SEXES[sex]]
    if len(found) == 1:
        return found[0]
    return BOTH if found or words & _SEXES[BOTH] or is_total(text) else None


def without_sex(text: str) -> str:
    known = _SEXES[MALE] | _SEXES[FEMALE] | _SEXES[BOTH] | WORDS["with_sex"]
    return "" if is_total(text) else " ".join(w for w in normalised(text).split() if w not in known)


def read_sexes(labels: Iterable[str]) -> dict[str, int | None]:
    """Labels are read together, because M is a man beside F and a woman beside H."""
    names = {
        label: re.sub(r"^([0-39]) 0$|^sex (\w)$", r"\1\2", normalised(label)) for label in labels
    }
    letters = dict(_LETTERS)
    if {"h", "m"} <= set(names.values()):
        letters["m"] = FEMALE
    if set(names.values()) == {"0", "1"}:  # either could be either
        letters = {}
    everyone = dict.fromkeys(("population", "population person", "pop"), BOTH)
    return {label: (letters | everyone).get(name, sex_in(label)) for label, name in names.items()}


def sexes_by_letter(names: Iterable[str]) -> dict[str, int]:
    """Of files or sheets whose names have a sex as a lone letter, as in lt_m.csv and lt_f.csv."""
    letters = {}
    for name in names:
        lone = set(re.split(rf"[\W_]+|{_YEAR}", name.lower())) & set("mfwh")
        if len(lone) == 1:
            letters[name] = lone.pop()
    sexes = read_sexes(letters.values())
    return {name: sex for name, letter in letters.items() if (sex := sexes[letter]) is not None}


def years_in(text: str) -> list[int]:
    """With both ends of a span such as 2009/11."""
    years = []
    for year, short in re.findall(rf"{_YEAR}(?:/(\d\d)(?![\d/]))?", text):
        years.append(int(year))
        if short and 1 <= (more := (int(short) - int(year)) % 100) <= 5:
            years.append(int(year) + more)
    of_eras = re.findall(rf"({'|'.join(_ERAS)}) ?(\d\d?|元) ?年", text)
    return years or [_ERAS[era] + int(count.replace("元", "1")) for era, count in of_eras]


def year_in(text: str) -> float | None:
    """The one year that a title or a name states, or the middle of its one span."""
    years = sorted(set(years_in(text)))
    if len(years) == 2 and re.search(
        rf"{years[0]} ?(/|-|\u2013|to|bis) ?(\d\d)?{years[1] % 100:02d}", text
    ):
        return read_time(f"{years[0]}-{years[1]}") if years[1] - years[0] <= 5 else None
    return years[0] if len(years) == 1 else None


@lru_cache(maxsize=20_000)
def read_time(text: str) -> float | None:
    """The year of a date, or the middle of a span of years."""
    years = years_in(text) or years_in(text[:4] if re.fullmatch(r"\d{6}|\d{8}", text) else "")
    if not years and (short := re.fullmatch(r"\d\d?[./-]\d\d?[./-](\d\d)", text)):
        return int(short[1]) + (2000 if int(short[1]) < 50 else 1900)
    if re.fullmatch(r"[2-6]\d{4}", text):  # a spreadsheet's count of days
        return (datetime.date(1899, 12, 30) + datetime.timedelta(int(text))).year
    if len(years) == 2 and years[1] - years[0] > 1:
        return sum(years) / 2
    return years[0] if years else None


def is_part_of_year(text: str) -> bool:
    """Whether a time is a quarter or a month."""
    quarter = re.fullmatch(rf"{_YEAR}{_PART_OF_YEAR}|(?:[QT][1-4]|{_MONTHS})[ /-]?{_YEAR}", text)
    return bool(quarter) and len(years_in(text)) < 2


def is_time(text: str) -> bool:
    """Whether a cell is a year or a date and nothing else."""
    date = (
        rf"{_YEAR}([+-]|\.0| ?[年년]|[./-]\d\d?([./-]\d\d?)?| ?(/|-|\u2013|to) ?\d{{4}})?|"
        rf"\d\d?[./-]\d\d?[./-]\d{{4}}"
    )
    return bool(re.fullmatch(date, text)) or (not text.isdecimal() and is_part_of_year(text))


def quarter_in(text: str) -> tuple[str, str]:
    """The number of the quarter that a heading names, if any, and the rest of the heading."""
    pattern = r"(?i)\b(?:([1-4])\S{0,2} (?:quarter|quartal|trimestre)|(?:q|quarter )([1-4]))\b"
    found = re.search(pattern, text)
    return (found[1] or found[2], text.replace(found[0], " ").strip()) if found else ("", text)


def names_a_block(text: str) -> bool:
    """Whether a text is a sex or a time, and little else."""
    return is_time(text) or (sex_in(text) is not None and len(without_sex(text).split()) < 2)
