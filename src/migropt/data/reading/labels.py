"""What offices call ages, sexes, times and columns, in the main European languages and in codes."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from migropt.data.countries import fold
from migropt.data.inputs import FEMALE, MALE, SEXES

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


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(f"(?:{'|'.join(text.split())})".replace("_", " "))


_TOTAL = _pattern(
    r"t tot totals? totale totaal totalt totali all all_ages? all_years total_(all_)?ages? "
    r"total_population"
    r" insgesamt zusammen gesamt summe sum ensemble tous_(les_)?ages todas_las_edades todos alle? "
    r"i_alt"
    r" alder_i_alt yhteensa ogołem razem celkem spolu osszesen totale_leeftijd totaal_leeftijd "
    r"grand_total"
    r" alle_altersgruppen alter_total всего 계 합계 総数"
)
_UNKNOWN = _pattern(
    r"unk u unknown(_ages?)? age_unknown not_stated unspecified unbekannt inconnu desconocid[oa] "
    r"no_consta"
    r" onbekend non_indicato ignorado"
)
_STATISTIC = re.compile(
    r"\b(median|mean|average|ratio|index|percent|moyen|medi[ao]|\w*durchschnitt\w*|tfr|icf|total "
    r"fertility)\b"
)
_OVER = _words(
    "over older above more plus up ge mehr älter darüber ältere más mais oltre più ouder meer äldre"
    " eldre derover mer więcej více viac felett yli dessus старше 이상 以上"
)
_UNDER = _words(
    "under less below lt unter moins menos menor menores meno jonger poniżej alle younger"
)
_DOWN = _words("le younger less under jünger weniger moins menos fino até hasta bis 이하")
_AGE_WORDS = (
    _OVER
    | _UNDER
    | _DOWN
    | _words(
        "y t yr yrs year years old age ages aged to and or than from of jahr jahre jahren jährige "
        "jähriger"
        " alt und oder von an ans et ou à de año años y o anos anno anni e di da jaar tot en dan "
        "år och eller og til till lat lata rok i do let v gt 세 歳"
    )
)
_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan ene gen",
            "feb",
            "mar",
            "apr avr abr",
            "may mai mag",
            "jun",
            "jul",
            "aug",
            "sep sept set",
            "oct okt ott out",
        ],
        1,
    )
    for name in names.split()
}

_SEXES = {
    MALE: _words(
        "male males men man boys männlich maennlich männer maenner mann homme hommes masculin "
        "hombre"
        " hombres varones masculino homens maschi maschio uomini mannen män menn mænd miehet "
        "mężczyźni muži férfi bărbați мужчины 남자 男 mltper"
    ),
    FEMALE: _words(
        "female females women woman girls weiblich frauen frau femme femmes féminin mujer mujeres"
        " femenino feminino mulheres femmine femmina donne vrouwen vrouw kvinnor kvinner kvinder "
        "naiset kobiety ženy nő femei женщины 여자 女 fltper"
    ),
    BOTH: _words("both total totale totaal insgesamt gesamt ensemble ambos persons people bltper"),
}
_LETTERS = {
    "m": MALE,
    "h": MALE,
    "1": MALE,
    "2": FEMALE,
    **dict.fromkeys("fwvkn", FEMALE),
    **dict.fromkeys("tb039", BOTH),
}

AGE_NAME = re.compile(
    r"\b(age|ages|agegrp|agegroup|alter|alters\w+|edad|edades|idade|eta|leeftijd|alder|ika|wiek|"
    r"vek|x)\b"
)
NOT_THE_AGE = re.compile(
    r"\b(id|span|end|mid|def|definition|width|mean|median|average|rate|rates)\b"
)
SEX_NAME = _pattern(
    r"(sex|gender|sexe|geschlecht|sexo|sesso|geslacht|kon|kjønn|køn|sukupuoli|płec|pohlavi)(_code|"
    r"_label|_name)?"
)
TIME_NAME = _pattern(
    r"years? time time_period time_label period date ref_date reference_period jahr zeit stichtag "
    r"annee"
    r" periode ano periodo anno jaar perioden ar tid vuosi rok"
)
PLACE_NAME = re.compile(
    r"\b(geo|geography|geopolitical|location|country|countries|region|area|place|province|"
    r"district|state"
    r"|territory|iso ?[23]|land|bundesland|gebiet|pays|pais|territorio|regio|kommune|entity)\b"
)
ASIDE_NAME = re.compile(
    r"\b(notes?|footnotes?|flags?|comments?|symbol|naissance|geburtsjahr\w*|(of )?birth year|year "
    r"of birth)\b"
)
CODE_NAME = re.compile(r"\b(id|code|index|order|type|decimals|mult)\b")
VALUE_NAME = re.compile(
    r"\b(value|values|obsvalue|wert|valeur|valor|valore|waarde|count|number|anzahl|nombre|persons|"
    r"people"
    r"|pop\w*|bevolk\w*|poblacion|rate|rates|asfr|fertility|births|deaths|exposures?|n?[mql] ?x|"
    r"migrants"
    r"|immigrants|participation|unemployment|sex ratio)\b"
)


@lru_cache(maxsize=20_000)
def plain(text: str) -> str:
    """Folded words: PopMale2020 becomes 'pop male 2020'."""
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", text))


def without_footnotes(text: str) -> str:
    """'Immigrants 10', 'Total (1)' and 'Men*' without their marks."""
    bare = re.sub(r"(?:\s*(?:\[[^\]]*\]|\(\d\)|\*+|[¹²³]))+$", "", text)
    return re.sub(r"(?:(?<=[^\W\d]{3})|(?<=\)))(?: \d{1,2}\)?)+$", "", bare).strip() or text


def name_of(text: str) -> str:
    return plain(without_footnotes(text))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(name_of(text)))


@lru_cache(maxsize=20_000)
def read_age(text: str, strict: bool = False) -> Band | None:
    """The ages that a label covers. If `strict`, every word of it must be a known one."""
    text = re.sub(r"(?i)^age\b.*: ", "", text)  # "Age (5-year bands): 15-19"
    raw = re.sub(r"\s*(?:\[[^\]]*\]|\(\d\)|\*+|[¹²³])$", "", text.strip().lower())
    raw = re.sub(r"[\u2010-\u2015\u2212~]", "-", re.sub(r"^(\d+)[.,]0+$", r"\1", raw))
    name = name_of(text)
    if _TOTAL.fullmatch(name) or raw == "999":
        return TOTAL
    if _UNKNOWN.fullmatch(name):
        return UNKNOWN
    if re.match(r"(y )?open\b", name):
        return REST
    if _STATISTIC.search(name):
        return None if strict else STATISTIC
    if band := _mistaken_for_date(raw):
        return band
    raw = re.sub(r"(\d[^\d]*(?:years?|older|over))(?: \d{1,2})+$", r"\1", raw)  # footnote numbers
    numbers, words = (
        [int(n) for n in re.findall(r"\d+", raw)],
        set(re.findall(r"[^\W\d_]+", fold(raw))),
    )
    if len(numbers) not in (1, 2) or max(numbers) > 130 or re.search(r"\d[.,:/]\d", raw):
        return None
    if strict and (not words <= _AGE_WORDS or re.match(r"alt\d", raw)):
        return None
    first = -1 if re.match(r"-1\b ?[a-z]", raw) else numbers[0]  # born during the period
    if len(numbers) == 2:
        last = numbers[1] - bool(words & _UNDER or "tot" in words or "<" in raw)
        return Band(first, last) if first <= last else None
    before = set(re.findall(r"[^\W\d_]+", fold(re.split(r"\d", raw)[0])))
    if re.search(r">(?!=)", raw) or before & {"gt", "over", "uber"}:
        return Band(first + 1, OPEN)
    if re.search(r"[+≥>]", raw) or words & _OVER:
        return Band(first, OPEN)
    if re.search(r"<(?!=)", raw) or before & _UNDER:
        return Band(0, first - 1) if first else None
    if raw.endswith("-"):  # "12-" is twelve and under, but "100-" is a hundred and over
        return Band(0, first) if first < 30 else Band(first, OPEN)
    return Band(0, first) if re.search(r"[<≤]", raw) or words & _DOWN else Band(first, first)


def _mistaken_for_date(raw: str) -> Band | None:
    """Spreadsheets turn 1-4, 5-9 and 10-14 into dates."""
    if date := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", raw):
        year, month, day = map(int, date.groups())
        pairs = [(month, day), (month, year % 100)]
    elif date := re.fullmatch(r"(?:(\d\d?)\W+([a-z]+)\W*|([a-z]+)\W+(\d\d?))", raw):
        pairs = [(_MONTHS.get(date[2] or date[3], -1), int(date[1] or date[4]))]
    else:
        return None
    return next(
        (Band(*sorted(pair)) for pair in pairs if sorted(pair) in ([1, 4], [5, 9], [10, 14])), None
    )


def sex_in(text: str) -> int | None:
    """The sex that some words name; both, if they name both."""
    words = set(plain(text).split())
    found = [sex for sex in (MALE, FEMALE) if words & _SEXES[sex]]
    if len(found) == 1:
        return found[0]
    return BOTH if found or words & _SEXES[BOTH] or is_total(text) else None


def without_sex(text: str) -> str:
    known = _SEXES[MALE] | _SEXES[FEMALE] | _SEXES[BOTH] | {"sexes", "and"}
    return "" if is_total(text) else " ".join(w for w in plain(text).split() if w not in known)


def read_sexes(labels: Iterable[str]) -> dict[str, int | None]:
    """Labels are read together, because M is a man beside F and a woman beside H."""
    names = {label: re.sub(r"^([0-39]) 0$", r"\1", plain(label)) for label in labels}
    letters = dict(_LETTERS)
    if {"h", "m"} <= set(names.values()):
        letters["m"] = FEMALE
    if set(names.values()) == {"0", "1"}:  # either could be either
        letters = {}
    everyone = dict.fromkeys(("population", "population person", "pop"), BOTH)
    return {label: (letters | everyone).get(name, sex_in(label)) for label, name in names.items()}


_YEAR = r"(?<![\d.,])(1[789]\d\d|2[01]\d\d)(?!\d)"


def years_in(text: str) -> list[int]:
    return [int(year) for year in re.findall(r"(?<!\d)(1[789]\d\d|2[01]\d\d)(?!\d)", text)]


@lru_cache(maxsize=20_000)
def read_time(text: str) -> float | None:
    """The year of a date, or the middle of a span of years."""
    years = years_in(text) or years_in(text[:4] if re.fullmatch(r"\d{8}", text) else "")
    if not years and (short := re.fullmatch(r"\d\d?[./-]\d\d?[./-](\d\d)", text)):
        return int(short[1]) + (2000 if int(short[1]) < 50 else 1900)
    if re.fullmatch(r"[2-6]\d{4}", text):  # a spreadsheet's count of days
        return (datetime.date(1899, 12, 30) + datetime.timedelta(int(text))).year
    if len(years) == 2 and years[1] - years[0] > 1:
        return sum(years) / 2
    return years[0] if years else None


def is_time(text: str) -> bool:
    """Whether a cell is a year or a date and nothing else."""
    date = (
        rf"{_YEAR}([+-]|\.0|[./-]?[MQ]?\d\d?([./-]\d\d?)?| ?[/-] ?\d{{4}})?|"
        rf"\d\d?[./-]\d\d?[./-]\d{{4}}"
    )
    return bool(re.fullmatch(date, text))
