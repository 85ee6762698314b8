"""The reader, on small files written here in the ways that offices and spreadsheets write them."""

import gzip
import itertools
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import rates
from hypothesis import given
from hypothesis import strategies as st

import migropt
from migropt.data.reading import limits, sheets
from migropt.data.reading.labels import OPEN, TOTAL, Band, read_age
from migropt.data.reading.numbers import decimal_marks, read_number

GROUPS = [f"{age}-{age + 4}" for age in range(0, 90, 5)] + ["90+"]
MEN = [251_340 - 13_007 * i for i in range(19)]
WOMEN = [240_115 - 11_503 * i for i in range(19)]
ROWS = list(zip(GROUPS, MEN, WOMEN, strict=True))
EVERYONE = sum(MEN) + sum(WOMEN)
OLD_PCT = 100 * (sum(MEN[13:]) + sum(WOMEN[13:])) / EVERYONE


def lines(head, pattern, rows=ROWS, foot=""):
    return "\n".join([head, *(pattern.format(*row) for row in rows), foot])


def german(text):
    return text.replace(",", ".")


PLAIN = lines("Age,Male,Female", "{},{},{}")
LAYOUTS = {
    "plain": PLAIN,
    "long": lines("sex,age,value", "M,{0},{1}\nF,{0},{2}"),
    "H is a man in Spanish": lines("Edad;H;M", "{};{};{}"),
    "titles and footnotes": lines(
        'People, by age\nSource: an office\n\n"AGE","MEN","WOMEN"',
        '"{} years","{:,}","{:,}"',
        foot='\nNotes:\n1,"Provisional"',
    ),
    "German marks": german(lines("Alter;männlich;weiblich", "{} Jahre;{:,};{:,}")),
    "spaces in numbers": lines("Âge;Hommes;Femmes", "{} ans;{:_};{:_}").replace("_", "\u202f"),
    "thousands with commas": lines(
        "Population (thousands)\nage;males;females",
        "{};{};{}",
        [(g, m / 1000, w / 1000) for g, m, w in ROWS],
    ).replace(".", ","),
    "flags": lines("age\tmale\tfemale", "{}\t{} p\t{}*"),
    "aligned": lines("  Age group     Males   Females", "  ages {:<6}  {:>8}  {:>8}"),
    "ages across": (
        f"Sex,{','.join(GROUPS)}\nMen,{','.join(map(str, MEN))}\nWomen,{','.join(map(str, WOMEN))}"
    ),
    "sex and age in headings": ",".join(f"{s}_{g}" for s in "MF" for g in GROUPS)
    + "\n"
    + ",".join(map(str, MEN + WOMEN)),
    "two heading rows": lines(",2019,,2020,\nAge,Men,Women,Men,Women", "{},1500,1700,{},{}"),
    "blocks by sex": lines("Age,Persons\nMales,", "{0},{1}") + lines("Females,", "{0},{2}"),
    "labels only where they change": "Sex,Age,2020\n"
    + lines("", ",{0},{1}").replace("\n,", "Men,", 1)
    + lines("", ",{0},{2}").replace("\n,", "Women,", 1),
    "totals and overlaps": lines(
        f"Age,Total,Male,Female\nAll ages,{EVERYONE},{sum(MEN)},{sum(WOMEN)}",
        "{},{},{},{}",
        [(g, m + w, m, w) for g, m, w in [*ROWS, ("65+", sum(MEN[13:]), sum(WOMEN[13:]))]],
        "Median age,33.1,32.5,34.0",
    ),
    "shares beside counts": lines("Age,Male,Male %,Female,Female %", "{},{},5.1,{},4.9"),
    "codes": lines(
        "unit,sex,age,geo\\TIME_PERIOD\t2020 \t2021 ",
        "NR,M,Y{0},SE\t{1} e\t: \nNR,F,Y{0},SE\t{2} \t: ",
    ).replace("Y90+", "Y_GE90"),
    "first ages": lines(
        "AgeStart,Males,Females",
        "{},{},{}",
        [(g if "+" in g else g.split("-")[0], m, w) for g, m, w in ROWS],
    ),
    "spoilt by a spreadsheet": PLAIN.replace("\n5-9,", "\n05-Sep,").replace(
        "\n10-14,", "\nOct-14,"
    ),
    "empty rows and a stated separator": "sep=|\n"
    + PLAIN.replace(",", "|").replace("\n", "\r\n||\r\n"),
    "a last row of totals": lines(
        "Year,Age,Men,Women", "2020,{},{},{}", foot=f"Total,,{sum(MEN)},{sum(WOMEN)}"
    ),
    "a table for each sex, side by side": lines(
        "Males,,Females,\nAge,Number,Age,Number", "{0},{1},{0},{2}"
    ),
    "the UN's unnamed thousands": lines(
        "Variant,Time,AgeGrp,PopMale,PopFemale",
        "Medium,2024,{},{},{}",
        [(g, m / 1000, w / 1000) for g, m, w in ROWS],
    ),
    "a total category": lines(
        "Age,Nationality,Men,Women", "{0},Total,{1},{2}\n{0},Foreign,900,800"
    ),
}


def read(text, kind="population", name="file.csv", encoding="utf-8", **options):
    Path(name).write_bytes(text.encode(encoding))
    return migropt.check_data(name, kind, **options)


def assert_everyone(result):
    assert result.facts["total"] == pytest.approx(EVERYONE)
    assert result.facts["share_65_plus_pct"] == pytest.approx(OLD_PCT)
    assert result.table.query("sex == 'male'")["persons"].sum() == pytest.approx(sum(MEN))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_everyone(read(LAYOUTS[layout]))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_encodings(encoding):
    assert_everyone(read(LAYOUTS["German marks"], encoding=encoding))


def test_a_central_european_code_page():
    assert_everyone(read(lines("Wiek;Mężczyźni;Kobiety", "{};{};{}"), encoding="cp1250"))


def test_gzip_xlsx_and_dataframes():
    Path("file.csv.gz").write_bytes(gzip.compress(PLAIN.encode()))
    book = openpyxl.Workbook()
    book.active.append(["About these figures"])
    for title, counts in (("Males", MEN), ("Females", WOMEN)):
        sheet = book.create_sheet(title)
        for row in [
            ["Population in thousands"],
            [],
            ["Age", 2020],
            *([g, n / 1000] for g, n in zip(GROUPS, counts, strict=True)),
        ]:
            sheet.append(row)
    book.save("file.xlsx")
    frame = pd.DataFrame(ROWS, columns=["age", "male", "female"])
    for source in ("file.csv.gz", Path("file.xlsx"), frame, frame.set_index("age")):
        assert_everyone(migropt.check_data(source, "population"))


def test_one_file_per_sex():
    Path("males.csv").write_text(lines("Age,Value", "{0},{1}"))
    Path("b.csv").write_text(lines("Age,Value", "{0},{2}"))
    assert_everyone(
        migropt.check_data(
            ["males.csv", {"file": "b.csv", "where": {"sex": "female"}}], "population"
        )
    )


PLACES = lines(
    "Country,Year,Age,Male,Female",
    "Italy,2019,{0},{1},{2}\nItaly,2020,{0},{2},{1}\nSpain,2019,{0},9000,9000",
)


def test_where_and_country_pick_rows():
    assert_everyone(read(PLACES, where=["country=italy", "Year=2019"]))
    assert_everyone(read(PLACES, country="ITA", year=2019))
    assert read(PLACES, where="geo=IT").facts["year"] == 2020


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            PLACES,
            {},
            "several places under Country: Italy, Spain. .*Choose one with --where Country=",
        ),
        (PLACES, {"where": "Country=Itly"}, "It has Italy, Spain"),
        (PLACES, {"where": "Country=Italy", "year": 2001}, "nothing for 2001"),
        (PLAIN, {"where": "Colour=red"}, "no file has a column 'Colour'"),
        ("Year,Male,Female\n2019,100,110\n2020,101,111", {}, "no ages were found.*\n  Year . Male"),
        (lines("Age,Male", "{0},{1}"), {}, "men and women apart"),
        (
            lines("Age,Male,Female", "{},{},{}", ROWS[:6] + ROWS[7:]),
            {},
            "gap in the ages: nothing for 30-34",
        ),
        (lines("Age,Male,Female", "{},{},{}", ROWS[1:]), {}, "nothing for 0-4"),
        (lines("Age,Male,Female", "{},{},{}", ROWS[:-3]), {}, "stop at 79"),
        (PLAIN.replace(str(MEN[3]), ":"), {}, "nothing for 15-19"),
        (PLAIN.replace(str(MEN[3]), "21O319"), {}, "at age 15-19, '21O319' is not a number"),
        (PLAIN.replace(str(MEN[3]), "-5"), {}, "negative"),
        (PLAIN + f"Total,{sum(MEN) + 50_000},{sum(WOMEN)}", {}, "its own total is"),
        (PLAIN + "20-24,5,6", {}, "several values for age 20-24"),
        (lines("Age,Male,Female", "{},{:,},{:,}"), {}, "more cells than the headings"),
        (lines("Age,Male,Female", "{},2.6,2.7"), {}, "--where unit=..., as persons, thousands"),
        (
            "Age,Male,Female\n0-14,9000,9000\n15-64,30000,30000\n65+,7000,9000",
            {},
            "15-64 is too broad",
        ),
        ("Deaths by age\n" + PLAIN, {}, "seems to hold mortality"),
        ("", {}, "empty"),
    ],
)
def test_what_is_ambiguous_or_lacking_is_named(text, options, message):
    with pytest.raises(migropt.InputError, match=message):
        read(text, **options)


def test_a_stated_unit_settles_it():
    assert read(lines("Age,Male,Female", "{},2.6,2.7"), where="unit=thousands").facts[
        "total"
    ] == pytest.approx(19 * 5300)


def test_a_file_past_the_limit_is_refused_at_once(monkeypatch):
    with Path("huge.csv").open("wb") as stream:
        stream.truncate(limits.MOST_BYTES + 1)
    Path("packed.gz").write_bytes(gzip.compress(PLAIN.encode() * 50))
    for name, limit in (("huge.csv", limits.MOST_BYTES), ("packed.gz", 5000)):
        monkeypatch.setattr(limits, "MOST_BYTES", limit)
        with pytest.raises(migropt.InputError, match="limited to 2 GB"):
            migropt.check_data(name, "population")


@pytest.mark.parametrize(
    ("band", "texts"),
    [
        (
            Band(0, 0),
            ["0", "Y_LT1", "unter 1 Jahr", "Less than 1 year", "<1", "moins de 1 an", "0 år"],
        ),
        (
            Band(5, 9),
            [
                "5 to 9 years",
                "Y5T9",
                "5 bis unter 10 Jahre",
                "De 5 à 9 ans",
                "5\u20139",
                "5 tot 10 jaar",
                "5 to 9 years 3",
            ],
        ),
        (
            Band(85, OPEN),
            [
                "85+",
                "Y_GE85",
                "85 Jahre und mehr",
                "85 y más años",
                "85 anni e più",
                "85 jaar of ouder",
                "85 and over",
            ],
        ),
        (TOTAL, ["Total", "_T", "Insgesamt", "All ages", "999", "Ensemble"]),
    ],
)
def test_age_labels(band, texts):
    assert {text: read_age(text) for text in texts} == dict.fromkeys(texts, band)


@given(st.integers(0, 10**11), st.sampled_from([",.", ".,", " ,", "'.", "\u00a0,"]))
def test_numbers_in_any_convention(hundredths, marks):
    text = sheets.clean(f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks)))
    assert decimal_marks([text])[0] == {marks[1]}
    assert read_number(text, marks[1]) == hundredths / 100


FERTILITY = [
    ("15-19", 8),
    ("20-24", 40),
    ("25-29", 95),
    ("30-34", 105),
    ("35-39", 50),
    ("40-44", 11),
    ("45-49", 1),
]


@pytest.mark.parametrize(
    "text",
    [
        lines("Age,Births per 1000 women", "{},{}", FERTILITY),
        lines("Alter;Wert", "{};0,{:03d}", FERTILITY, "Insgesamt;1,55"),
        lines("Age of mother,2020", "{},{}", FERTILITY)
        .replace("15-19", "Under 20")
        .replace("45-49", "45 and over"),
    ],
)
def test_fertility(text):
    assert read(text, "fertility").facts["tfr"] == pytest.approx(1.55)


SINGLE_AGES = [(age, round(110 * np.exp(-(((age - 31) / 8) ** 2)))) for age in range(15, 50)]
SINGLE_TOTAL = sum(rate for _, rate in SINGLE_AGES)
DATED = lines("Date,Age,Rate", "2022-07-01,{},{}", SINGLE_AGES)


@pytest.mark.parametrize(
    "text",
    [
        DATED + f"Total,{sum(range(15, 50))},{SINGLE_TOTAL}",
        DATED.replace("2022-07-01", "44743"),
        DATED.translate({ord(str(digit)): 0xFF10 + digit for digit in range(10)}),
    ],
    ids=["every column summed", "serial dates", "full-width digits"],
)
def test_fertility_from_a_spreadsheet(text):
    facts = read(text, "fertility").facts
    assert (facts["year"], facts["tfr"]) == (2022, pytest.approx(SINGLE_TOTAL / 1000))


def test_a_spreadsheets_total_is_checked():
    with pytest.raises(migropt.InputError, match="its own total is 1900"):
        read(DATED + "Total,1120,1900", "fertility")


@pytest.mark.parametrize("blank", ["", "NaN", ":"])
def test_a_missing_value_where_fertility_is_low_is_named(blank):
    rows = [(15, blank), *SINGLE_AGES[1:-1], (49, blank)]
    result = read(lines("Age,Rate", "{},{}", rows), "fertility")
    assert result.facts["tfr"] == pytest.approx(sum(r for _, r in SINGLE_AGES[1:-1]) / 1000)
    assert "values missing at age 15, 49" in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("rows", "ages"),
    [([("15-19", ""), *FERTILITY[1:]], "15-19"), (FERTILITY[:-2], "40-44")],
)
def test_fertility_that_is_cut_short_is_refused(rows, ages):
    with pytest.raises(migropt.InputError, match=f"no rate for age {ages}"):
        read(lines("Age,Rate", "{},{}", rows), "fertility")


def test_participation_that_starts_late_says_what_it_assumes():
    text = "Age,Men,Women\n15-19,,25\n20-24,70,60\n25-54,92,75\n55-64,70,55\n"
    said = " ".join(str(read(text, "participation")).split())
    assert "values missing at age 15-19" in said
    assert "a rate of zero below age 20" in said


def test_a_spoilt_number_at_the_first_age_is_not_skipped():
    with pytest.raises(migropt.InputError, match="'about 8' is not a number"):
        read(lines("Age,Rate", "{},{}", FERTILITY).replace(",8", ",about 8"), "fertility")


def test_counts_of_births_are_not_fertility():
    with pytest.raises(migropt.InputError, match="not counts"):
        read(lines("Age,Births", "{},{}00", FERTILITY), "fertility")


def gompertz_table(starts):
    """Exact figures for the hazard 0.00005 exp(0.09 x), and its life expectancy."""
    fine = np.arange(0, 140, 0.001)
    alive = np.exp(-5e-5 / 0.09 * np.expm1(0.09 * fine))
    cuts = [1000 * age for age in starts]
    lx, lived = alive[cuts], np.add.reduceat(alive, cuts) / 1000
    deaths = lx - np.append(lx[1:], 0)
    labels = [f"{a}-{b - 1}" if b > a + 1 else str(a) for a, b in itertools.pairwise(starts)] + [
        f"{starts[-1]}+"
    ]
    columns = {
        "mx": deaths / lived,
        "qx": deaths / lx,
        "lx": 1e5 * lx,
        "Deaths": 1e6 * deaths,
        "Exposure": 1e6 * lived,
        "Death rate per 1000": 1e3 * deaths / lived,
    }
    return pd.DataFrame(columns, pd.Index(labels, name="Age")), lived.sum()


@pytest.mark.parametrize(
    "starts", [list(range(111)), [0, 1, *range(5, 101, 5)], [0, 1, *range(5, 86, 5)]], ids=len
)
@pytest.mark.parametrize(
    "columns", [["mx"], ["qx"], ["lx"], ["Deaths", "Exposure"], ["Death rate per 1000"]], ids=str
)
def test_every_form_of_mortality_gives_the_life_expectancy(starts, columns):
    table, expectancy = gompertz_table(starts)
    assert read(table[columns].to_csv(), "mortality").facts["life_expectancy"] == pytest.approx(
        expectancy, abs=0.05
    )


def test_mortality_that_lacks_something():
    table = gompertz_table(list(range(101)))[0]
    with pytest.raises(migropt.InputError, match="file of exposures"):
        read(table[["Deaths"]].to_csv(), "mortality")
    with pytest.raises(migropt.InputError, match="nothing for men"):
        migropt.project("japan", mortality=table[["mx"]].assign(sex="female"))


def test_participation_tapers_an_open_group():
    work = [
        ("15-24", 45, 40),
        ("25-54", 90, 78),
        ("55-64", 70, 55),
        ("15-64", 80, 68),
        ("65+", 14, 8),
    ]
    men = read(lines("Age,Men,Women", "{},{},{}", work), "participation").table.query(
        "sex == 'male'"
    )["participation_percent"]
    assert men[[14, 15, 40, 64, 100]].tolist() == pytest.approx([0, 45, 90, 70, 0])
    assert men[65] > 14 > men[80]


@pytest.mark.parametrize(
    "place", [{"country": "germany"}, {"country": "niger", "year": 1987}, {"preset": "canada-2001"}]
)
def test_exported_files_give_the_same_plan(place):
    folder = migropt.export_data(out="export", **place)
    original, again = migropt.optimize(**place).table, migropt.run(folder / "study.toml").table
    pd.testing.assert_frame_equal(again, original, rtol=1e-9, atol=1e-9)


def test_a_region_needs_only_three_files():
    folder = migropt.export_data("japan")
    files = {name: folder / f"{name}.csv" for name in ("population", "mortality", "fertility")}
    own = migropt.target(hold="population", name="Somewhere", **files)
    assert rates(own) == pytest.approx(
        rates(migropt.target("japan", hold="population", assumptions="generic")), abs=1e-8
    )
    assert own.table["country"][0] == "Somewhere"
    assert sum(item.checksum.startswith("sha256:") for item in own.assumptions) == 3
    with pytest.raises(migropt.InputError, match="add --fertility and --mortality"):
        migropt.target(hold="population", population=files["population"])


def test_one_input_is_replaced_and_sets_the_base_year(cli):
    Path("people.csv").write_text(PLACES)
    outcome = cli(
        "target --country italy --population people.csv --hold working-age --years 20 --format csv"
    )
    assert outcome.table.loc[0, ["year", "population"]].tolist() == pytest.approx([2020, EVERYONE])
    assert "people.csv, read as" in outcome.err


@pytest.mark.parametrize("kind", ["taxes", "spending"])
def test_a_blank_amount_at_the_youngest_ages_is_not_zero(kind):
    Path("amounts.csv").write_text("Age,Amount\n0-4,\n5-19,30\n20-64,25\n65-79,70\n80+,77\n")
    with pytest.raises(migropt.InputError, match="no value at age 0-4"):
        migropt.check_data("amounts.csv", kind)
