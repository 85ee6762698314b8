"""Reading numbers, flows and settings out of sentences, without the code that wrote them."""

import math
import re
from dataclasses import dataclass
from types import SimpleNamespace

import pandas as pd
from pytest import approx

ARRIVALS, NET, OLD = "immigrants_per_year", "net_migrants_per_year", "share_65_plus_pct"
SIZES = {"million": 1e6, "billion": 1e9, "trillion": 1e12}

N = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?: million| billion| trillion)?"
_REST = (
    rf"\((?:{N} net of departures|making {N} net(?: a year)?|while {N} people(?: a year)? leave"
    rf"|making a net loss of {N}(?: a year)?|a net loss of {N} after departures"
    r"|with no departures)\)"
)
_FLOW = (
    rf"(?:a steady |about )?(?:none|no (?:net )?immigration(?: beyond the UN's projection)?"
    rf"|net emigration of {N}|{N}(?: more| fewer)?(?: net immigrants| immigrants)?)(?: a year)?"
    rf"(?: than the UN expects)?(?: {_REST})?(?: between them)?(?:, on average,?)?"
)
SLOTS = {
    "n": N,
    "year": r"\d{4}",
    "span": r"\d{4}-\d{2,4}",
    "pct": rf"(?:under )?{N} %",
    "gap": rf"{N}(?: percentage points)?",
    "value": rf"{N}(?: %(?: a year| of output| of today's level| of the level of \d{{4}})?)?"
    r"(?: years)?",
    "net": rf"none|(?:net emigration of )?{N}",
    "flow": _FLOW,
    "place": r"(?:Together, )?(?:[Tt]he |[Ee]ach of the |\d+ of the )?[A-Z\d][A-Za-z\d ,]*?",
    "period": r"decade|year|period|\d+-year period",
    "text": r".+?",
}
PATTERNS = []  # of (kinds of question, pattern, check); the first that fits a sentence reads it


def compiled(template):
    """A regular expression, in which <name:slot> or <slot> is a named group."""

    def group(found):
        return f"(?P<{found[1]}>{SLOTS[found[2] or found[1]]})"

    return re.compile(re.sub(r"(?<!\?P)<(\w+)(?::(\w+))?>", group, template))


def fit(template, text):
    found = compiled(template).fullmatch(text)
    return found and SimpleNamespace(**found.groupdict())


def reads(kinds, *templates):
    """Enter a check in the table. The templates leave out the full stop."""

    def enter(check):
        PATTERNS.extend((kinds.split(), compiled(one), check) for one in templates)
        return check

    return enter


class Said(dict):
    """The slots of a sentence. One that it lacks is None."""

    __getattr__ = dict.get


def number(text):
    digits, _, size = re.search(N, text)[0].partition(" ")
    return float(digits.replace(",", "")) * SIZES.get(size, 1)


def last_place(text, digits=3):
    """What the last digit is worth. Zeros after so many digits only fill the number up."""
    written, _, size = re.search(N, text)[0].partition(" ")
    whole, _, decimals = written.lstrip("-").replace(",", "").partition(".")
    filled = max(len(whole) - max(digits, len(whole.rstrip("0"))), 0)
    return (10.0 ** -len(decimals) if decimals else 10.0**filled) * SIZES.get(size, 1)


def is_about(text, value, digits=3, rounded=""):
    """Whether the text is the value, rounded to the nearest unless it is "up" or "down"."""
    if text == "none":
        return abs(value) < 0.5
    if text.startswith("under "):
        return 0 < value < number(text)
    said = -number(text) if text.startswith(("net emigration", "a net loss")) else number(text)
    low, high = {"": (-0.5, 0.5), "up": (0, 1), "down": (-1, 0)}[rounded]
    step, noise = last_place(text, digits), 1e-6 * abs(value) + 1e-9
    return low * step - noise <= said - value <= high * step + noise


def says(text, value, digits=3, rounded=""):
    assert is_about(text, value, digits, rounded), f"'{text}' stands for {value:,.6f}"


def says_exactly(text, value):
    assert number(text) == approx(value, rel=1e-9), f"'{text}' stands for {value}"


def says_change(text, value):
    """As in '5.77 million fewer people', '2.0 % higher' or 'about the same'."""
    if not re.search(r"\d", text):
        assert abs(value) < (0.5 if "as many" in text else 0.05), f"'{text}' stands for {value}"
    else:
        says(text, value if re.search("more|higher", text) else -value)


def says_flow(text, arrivals, net, yearly=True, digits=3, rounded=""):
    """A number that is called net, or that stands alone, is net. Any other is the arrivals."""
    head, _, rest = re.sub(r"^(a steady|about) ", "", text).partition(" (")
    rest = rest.removeprefix("making ")
    if rest.startswith("with no departures"):
        assert arrivals == approx(net, rel=1e-6), "some people leave"
        rest = ""
    if "immigrants" in head:
        assert ("a year" in head) == yearly, f"'{text}' is for the wrong length of time"
    if yearly and head.startswith("no") and rest:
        assert "a year" in text, f"'{text}' reads as a total, but is for one year"
    if head.startswith("no"):
        assert abs(arrivals) < 0.5, f"'{text}' stands for {arrivals:,.0f} arrivals"
        if not rest:
            says("none", net)
    elif rest:
        says(head, -arrivals if "fewer" in head else arrivals, digits, rounded)
    else:
        says(head, net, digits, rounded)
    if rest:
        says(rest, -net if "leave" in rest else net)


def mean(rows, column, until=math.inf):
    """Over the years of one run, whose first row is its start."""
    years = rows["year"].clip(upper=until).diff().iloc[1:]
    return (rows[column].iloc[1:] * years).sum() / years.sum()


def flow_of(rows, times=1):
    return mean(rows, ARRIVALS) * times, mean(rows, NET) * times


def period(rows, span):
    """The row of a period such as 2025-35."""
    (at,) = [i for i, year in enumerate(rows["year"].iloc[:-1]) if year == int(span[:4])]
    assert str(rows["year"].iloc[at + 1]).endswith(span[5:]), f"there is no period {span}"
    return rows.iloc[at + 1]


def added_up(table):
    """Several countries as one."""
    shares = [OLD, "share_foreign_born_pct"]
    counts = table[["year", "population", ARRIVALS, NET]].copy()
    counts[shares] = table[shares].mul(table["population"], axis=0)
    total = counts.groupby("year", as_index=False).sum(min_count=1)
    total[shares] = total[shares].div(total["population"], axis=0)
    return total


@dataclass
class Case:
    """A question and its result."""

    kind: str
    options: dict
    result: object

    def __post_init__(self):
        self.table, self.tables = self.result.table, self.result.tables
        self.facts, self.asked = self.result.facts, self.options.get
        self.first, self.last = map(int, self.table["year"].agg(["min", "max"]))
        self.years = self.last - self.first

    def runs(self, *keys):
        """The rows of each run that has a result."""
        groups = self.table.groupby(list(keys), sort=False)
        return [rows for _, rows in groups if (rows["status"] == "ok").all() and len(rows) > 1]

    @property
    def rows(self):
        """Of the one plan or projection that the answer is about."""
        if self.kind == "countries":
            return added_up(pd.concat(self.runs("country")))
        return self.tables.get("first_plan", self.table)


def signed(word, size):
    return size if word in ("more", "longer") else -size


# Each option's words, and its value: the number in them, unless something else is given.
SETTINGS = [
    ("year", "a start in <n>"),
    ("tfr", "<n> children per woman"),
    ("life_gain", "lives <n> years? (?P<way>longer|shorter) than the UN expects", signed),
    ("emigration", "<n> % of residents leaving each year"),
    ("emigration", "no emigration", 0),
    ("immigrant_emigration", "<n> % of immigrants leaving each year"),
    ("immigrant_fertility", "immigrants who have <n> times as many children as others"),
    (
        "immigrant_participation",
        "immigrants who work <n> % (?P<way>more|less) than others",
        lambda way, size: 1 + signed(way, size) / 100,
    ),
    ("migrant_ages", "immigrants aged 20-39", "20-39"),
    ("working_ages", "working ages of 20-66", "20-66"),
    ("retirement_shift", "retirement <n> years? later"),
    ("retirement_shift", "retirement as today", 0),
    ("economy", "capital that follows the workers", "open"),
    ("background", "others also coming and going in equal numbers", "turnover"),
    ("background", "the UN's migration as well", "un"),
    ("outlook", "unchanging fertility and mortality", "constant"),
    ("w_old", "a weight of <n> on ageing"),
    ("w_absorb", "a weight of <n> on high immigration"),
    ("min_rate", "(?:a|the) floor of <n> % of the population a year"),
    ("max_rate", "(?:a|the) cap of <n> % of the population a year"),
    ("max_people", "(?:a|the) cap of <n> immigrants a year"),
    ("budget", "(?:a|the) cap of <n> immigrants in all"),
    ("max_change", "(?:a|the) limit of <n> percentage points on each change of the \\w+ rate"),
    ("productivity_growth", "productivity growth of <n> % a generation"),
    ("hold_old_share", "a target of <n> %"),
    ("rate", "immigration of <n> % of the population a year"),
    ("people", "<n> immigrants a year"),
]


def read_settings(text):
    """The options and values in a list of phrases, all of which must be known."""
    values = {}
    for name, template, *special in SETTINGS:
        if found := compiled(template).search(text):
            text = text.replace(found[0], "", 1)
            if not special:
                values[name] = number(found["n"])
            elif callable(special[0]):
                values[name] = special[0](found["way"], number(found["n"]))
            else:
                values[name] = special[0]
    assert re.fullmatch("(,| |and|other changes)*", text), f"'{text}' is no known setting"
    return values


def says_settings(case, text):
    for name, value in read_settings(text).items():
        assert value == approx(case.asked(name)), f"{name} is {case.asked(name)}, not {value}"
