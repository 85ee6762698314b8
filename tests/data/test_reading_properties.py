"""One table in random layouts; files damaged at random; and every piece of advice followed."""

import re
import shlex

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st
from tables import MEN, TRUTH, WOMEN, WRITERS, ages, chances, saved, text
from test_offices import OFFICES, WORK

import migropt

WORDS = [
    ("Age", "Sex", "Male", "Female", "Total", "{}-{}", "{}+"),
    ("Age group", "Gender", "Men", "Women", "All", "{} to {} years", "{} years and over"),
    ("Alter", "Geschlecht", "männlich", "weiblich", "Insgesamt", "{} bis {} Jahre", "{} und älter"),
    ("Edad", "Sexo", "Hombres", "Mujeres", "Total", "De {} a {} años", "{} y más años"),
    ("연령별", "성별", "남자", "여자", "계", "{} - {}세", "{}세 이상"),
    ("年齢", "性別", "男", "女", "総数", "{}~{}歳", "{}歳以上"),
]


@st.composite
def layouts(draw):
    age, sex, male, female, total, closed, last = draw(st.sampled_from(WORDS))
    labels, series = ages(closed, last), {male: MEN, female: WOMEN}
    if draw(st.booleans()):
        series[total] = [m + w for m, w in zip(MEN, WOMEN, strict=True)]
    series = {name: series[name] for name in draw(st.permutations(list(series)))}
    if draw(st.booleans()):
        labels, series = [total, *labels], {s: [sum(n), *n] for s, n in series.items()}
    if draw(st.booleans()):
        series = {s: [f"{n:,}".replace(",", " ") for n in counts] for s, counts in series.items()}
    long = [[s, a, n] for s, counts in series.items() for a, n in zip(labels, counts, strict=True)]
    shapes = {
        "down": [[age, *series], *map(list, zip(labels, *series.values(), strict=True))],
        "across": [[sex, *labels], *([s, *counts] for s, counts in series.items())],
        "long": [[sex, age, "2020"], *long],
        "sparse": [[sex, age, "Value"], *([s if a == labels[0] else "", a, n] for s, a, n in long)],
        "sections": [[age, "2020"]]
        + [row for s in series for row in ([s, ""], *([a, n] for own, a, n in long if own == s))],
        "two headings": [
            [s if a == labels[0] else "" for s, a, _ in long],
            [a for _, a, _ in long],
            [n for *_, n in long],
        ],
    }
    title = draw(st.sampled_from([[], [["People by age"], []]]))
    notes = draw(st.sampled_from([[], [[], ["Source: an office"]]]))
    rows = [*title, *shapes[draw(st.sampled_from(list(shapes)))], *notes]
    return WRITERS[draw(st.sampled_from(list(WRITERS)))](rows)


@given(layouts())
@settings(max_examples=150)
def test_any_layout_is_read_back(content):
    facts = migropt.check_data(saved(content), "population").facts
    assert {name: facts[name] for name in TRUTH} == pytest.approx(TRUTH)


FERTILITY = [["Age", "Rate"], *zip(ages()[3:10], [8, 40, 95, 105, 50, 11, 1], strict=True)]
SAMPLES = [
    *(("population", content) for content in OFFICES.values()),
    ("mortality", text([["Age", "qx"], *enumerate(chances()[0].round(6))])),
    (
        "mortality",
        text(
            [
                ["Age", "Deaths", "Population"],
                *([a, int(9e4 * q), 90_000] for a, q in enumerate(chances()[0])),
            ]
        ),
    ),
    ("fertility", text(FERTILITY)),
    ("participation", text([["Age", "Men", "Women"], *WORK])),
    ("unemployment", text([["Age", "Men", "Women"], *([a, m / 10, w / 10] for a, m, w in WORK)])),
]
JUNK = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b"-",
    b"0",
    b"99999",
    b"1e999",
    b"Total",
    b"\x00",
    b"\xff",
    b" ",
    b"2020",
    b"+",
    b".",
]


@st.composite
def damaged(draw):
    kind, content = draw(st.sampled_from(SAMPLES) | st.tuples(st.just("population"), layouts()))
    content = content.encode() if isinstance(content, str) else content
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, 1000)) * len(content) // 1000
        lost = draw(st.sampled_from([0, 1, 3, 40, 10**6]))
        content = content[:at] + draw(st.sampled_from(JUNK)) + content[at + lost :]
    other = draw(
        st.sampled_from(
            [kind] * 6 + ["mortality", "fertility", "migrants", "participation", "taxes"]
        )
    )
    return other, content


def follow(name, kind, where=(), asked=()):
    """Every suggestion leads to a reading or to a new question. Returns how many were followed."""
    try:
        migropt.check_data(name, kind, where=list(where))
    except migropt.InputError as error:
        message = str(error)
    else:
        return 0
    assert message not in asked
    advice = re.search(r": (--where .*)$", message, re.S)
    choices = (
        [word for word in shlex.split(advice[1]) if word not in ("--where", "or")] if advice else []
    )
    return sum(1 + follow(name, kind, (*where, choice), (*asked, message)) for choice in choices)


@given(damaged())
@settings(max_examples=300)
def test_a_damaged_file_is_read_or_refused(case):
    kind, content = case
    assert follow(saved(content), kind) < 20  # and no other exception


@given(
    st.lists(
        st.sampled_from(["Region", "Citizenship", "Variant (1)", "Unit: type"]),
        unique=True,
        max_size=3,
    ),
    st.sampled_from([["A", "B"], ["Table(1)", "Table(2)"], ["Côte d'Or", "R&D $5"], ["1", "2"]]),
    st.sampled_from([1, 1e-6]),
    st.sampled_from(["csv", "xlsx"]),
)
@settings(max_examples=40)
def test_choices_are_listed_and_lead_to_a_reading(columns, values, scale, writer):
    rows = [[a, scale * m, scale * w] for a, m, w in zip(ages(), MEN, WOMEN, strict=True)]
    for _ in columns or [0]:
        rows = [
            [*([value] if columns else []), *row[:-1], row[-1] * more]
            for value, more in zip(values, (1, 2), strict=True)
            for row in rows
        ]
    name, where = saved(WRITERS[writer]([[*columns, "Age", "Men", "Women"], *rows])), []
    for column in columns or ["block"]:  # nothing points to one, so none is offered
        assert follow(name, "population", where) == 0
        with pytest.raises(migropt.InputError, match=r"with --where .*=\.\.\."):
            migropt.check_data(name, "population", where=where)
        where.append(f"{column}={values[0] if columns else 1}")
    facts = migropt.check_data(name, "population", where=[*where, "unit=persons"]).facts
    assert facts["total"] == pytest.approx(scale * TRUTH["total"])


SCALES = {"": 1, " (1000 persons)": 1e3, ", in thousands": 1e3, " ('000)": 1e3}


@st.composite
def stacked(draw):
    """Blocks by sex within blocks by year. The latest year is the truth."""
    age, _, male, female, total, closed, last = draw(st.sampled_from(WORDS))
    unit = draw(st.sampled_from(list(SCALES)))
    sexes = {male: MEN, female: WOMEN}
    if draw(st.booleans()):
        sexes[total] = [m + w for m, w in zip(MEN, WOMEN, strict=True)]
    order, shares = draw(st.permutations(list(sexes))), draw(st.booleans())
    style = draw(st.sampled_from(["line", "subtotal", "subtotal below", "own headings"]))
    headings = [age, "Number", *["Share, %"] * shares]
    rows = [[f"Population{unit}"], [], *([] if style == "own headings" else [headings])]
    for year in draw(st.sampled_from([[2020], [2019, 2020], [2020, 2019]])):
        rows.append([str(year)])
        for sex in order:
            counts = [n * (1 if year == 2020 else 2) / SCALES[unit] for n in sexes[sex]]
            cells = [[n, *[round(100 * n / sum(counts), 1)] * shares] for n in counts]
            whole = [sum(counts), *[100] * shares]
            rows += [[sex, *whole]] if style == "subtotal" else [[sex]]
            rows += [headings] * (style == "own headings")
            rows += [[a, *own] for a, own in zip(ages(closed, last), cells, strict=True)]
            rows += [[total, *whole]] * (style == "subtotal below")
    rows += draw(st.sampled_from([[], [["Households", 1234]], [["Median age", 41.5]]]))
    return WRITERS[draw(st.sampled_from(["csv", "xlsx"]))](rows)


@given(stacked())
@settings(max_examples=150)
def test_stacked_blocks_never_give_a_wrong_number(content):
    name, where = saved(content), []
    for _ in range(4):
        try:
            facts = migropt.check_data(name, "population", where=where).facts
        except migropt.InputError as error:
            event("refused")
            if ": --where " not in str(error):
                return
            where.append(shlex.split(str(error).rpartition(": --where ")[2])[0])
        else:
            assert {key: facts[key] for key in TRUTH} == pytest.approx(TRUTH)
            return
