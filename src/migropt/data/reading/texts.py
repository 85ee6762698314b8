"""Tables in text: their encoding, and what parts their cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from migropt.data.reading.labels import sex_in
from migropt.data.reading.limits import check_size, damage
from migropt.data.reading.sheets import Opener, Row, Sheet, clean
from migropt.errors import InputError

_SAMPLE_BYTES, _SAMPLE_LINES, _LONGEST_LINE = 400_000, 400, 5_000_000
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_QUOTED_AND_SPACED = re.compile(r'(?=.*")\s*(?:"[^"]*"|[^\s",;|]+)(?: +(?:"[^"]*"|[^\s",;|]+))+\s*')
_LEGACY = ("cp1252", "cp1250", "cp850", "mac_roman", "cp1251", "cp949", "cp932", "gb18030", "big5")
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("migropt-cp1252", _stray_bytes)


def read_lines(binary: Opener, encoding: str) -> Iterator[str]:
    size = 0
    with damage(), io.TextIOWrapper(binary(), encoding, "migropt-cp1252") as text:
        while line := text.readline(_LONGEST_LINE):
            size += len(line)
            check_size(size)
            if len(line) == _LONGEST_LINE:
                raise InputError(f"a line is limited to {_LONGEST_LINE:,} letters. Is it a table?")
            yield line


def text_sheet(binary: Opener) -> Sheet:
    encoding = find_encoding(binary)
    sample = [line for line in islice(read_lines(binary, encoding), _SAMPLE_LINES) if line.strip()]
    if not sample or "\x00" in sample[0] or sample[0].startswith("%PDF"):
        raise InputError("it is not a text table." if sample else "it is empty.")
    if re.match(r"\s*<(!doctype|html|\?xml|table)", sample[0], re.I):
        raise InputError(
            "it is a web page or XML, and not a table. Download it as CSV or a workbook."
        )
    stated = re.match(r'"?sep ?=([^"\n])', sample[0].lstrip("\ufeff"), re.I)
    separator = stated[1] if stated else _separator(sample)

    def rows() -> Iterator[Row]:
        lines = islice(read_lines(binary, encoding), 1 if stated else 0, None)  # as Excel shows it
        found: Iterable[Row]
        if separator == " ":
            stripped = map(str.strip, lines)
            found = _named_rows(csv.reader(stripped, delimiter=" ", skipinitialspace=True))
        elif separator:
            found = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        else:
            found = _aligned(lines, sample)
        if any("\\" in line and "," in line for line in sample[:5]):
            found = _split_keys(found)
        with damage():
            yield from found

    parted = (_SEPARATORS | {" ": "spaces", "": "aligned columns"}).get(separator, separator)
    return Sheet("", rows, f"{encoding.removesuffix('-sig')} text with {parted}", separator)


def _named_rows(rows: Iterator[Row]) -> Iterator[Row]:
    """R numbers its rows, and gives that column no heading."""
    first = list(islice(rows, 2))
    numbered = len(first) == 2 and len(first[1]) == len(first[0]) + 1 and first[1][0] == "1"
    yield from first[:1]
    for some in (first[1:], rows):
        yield from (row[1:] if numbered else row for row in some)


def find_encoding(binary: Opener) -> str:
    with binary() as stream:
        sample = stream.read(_SAMPLE_BYTES)
    for mark, name in _BOMS:
        if sample.startswith(mark):
            return name
    if sample[:200].count(0) > len(sample[:200]) / 3:
        return "utf-16-be" if sample[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        # Code pages cannot be told apart by their bytes, so take the one in which sexes are named.
        texts = set(re.findall(rb"[@-\xff]+", sample))
        words = b" ".join(sorted((text for text in texts if not text.isascii()), key=len)[:2000])

        def sexes(name: str) -> int:
            return sum(sex_in(word) is not None for word in words.decode(name, "replace").split())

        return max(_LEGACY, key=sexes)
    return "utf-8"


def _separator(lines: list[str]) -> str:
    """The first separator that parts lines about as evenly as any; none, if spaces do better."""

    def regularity(rows: Iterable[Row]) -> int:
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    lines = [line for line in lines if re.search(r"\d", line)]
    quoted = sum(bool(_QUOTED_AND_SPACED.fullmatch(line)) for line in lines if len(line) < 20_000)
    if quoted >= max(len(lines) / 2, 1):
        return " "
    scores = {
        mark: regularity(csv.reader(lines, delimiter=mark, skipinitialspace=True))
        for mark in _SEPARATORS
    }
    spaced = regularity(re.split(r"\s{2,}", line.strip()) for line in lines)
    best = next(mark for mark, score in scores.items() if score >= 0.7 * max(scores.values()))
    marks_numbers = best == "," and not any(re.search(r"\D,|,\D", line) for line in lines[-5:])
    if scores[best] < 0.3 * len(lines) and scores[best] < max(spaced, 3):
        return ""
    return "" if marks_numbers and spaced >= 0.9 * scores[best] else best


def _aligned(lines: Iterable[str], sample: list[str]) -> Iterator[Row]:
    """Wide gaps part the columns if labels hold spaces; otherwise any gap does."""
    wide = Counter(len(re.split(r"\s{2,}|\t", line.strip())) for line in sample).most_common(1)[0]
    narrow = Counter(len(line.split()) for line in sample).most_common(1)[0]
    gap = r"\s{2,}|\t" if wide[0] > 1 and wide[1] >= narrow[1] else r"\s+"
    width = wide[0] if gap != r"\s+" else narrow[0]
    for line in lines:
        line = line.replace('"', "")
        cells = re.split(gap, line.strip())
        if len(cells) != width and len(line.split()) == width:
            cells = line.split()
        yield cells if len(cells) == width or not re.search(r"[^\W\d]{4}", line) else [line.strip()]


def _split_keys(rows: Iterable[Row]) -> Iterator[Row]:
    """Eurostat packs several columns into the first: 'unit,sex,geo\\TIME_PERIOD'."""
    packed = False
    for row in rows:
        if row and not packed and re.fullmatch(r"[\w,]+\\\w+", clean(row[0])):
            packed, row = True, [row[0].split("\\")[0], *row[1:]]
        yield [*row[0].split(","), *row[1:]] if packed and row else row
