"""Made-up figures in the layouts of further offices, and each kind of misreading."""

import csv
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from tables import (
    MEN,
    STARTS,
    TRUTH,
    WOMEN,
    WRITERS,
    Percent,
    ages,
    chances,
    json_stat,
    ods,
    packed,
    pc_axis,
    saved,
    text,
    xlsx,
)

import migropt
from migropt.data.reading.labels import OPEN, Band, read_age

BOTH = [m + w for m, w in zip(MEN, WOMEN, strict=True)]
PLAIN = [["Age", "Male", "Female"], *map(list, zip(ages(), MEN, WOMEN, strict=True))]
QUOTED = csv.QUOTE_NONNUMERIC


def by_sex(names, labels):
    """Sex, age and count, with everyone first if there are three names."""
    counts = [BOTH, MEN, WOMEN][-len(names) :]
    return [
        (name, age, n)
        for name, own in zip(names, counts, strict=True)
        for age, n in zip(labels, own, strict=True)
    ]


def with_totals(*series):
    return [n for counts in series for n in (sum(counts), *counts)]


NORWEGIAN = ages("F{0:02d}-{1:02d} {0}-{1} år", "F85+ {} år eller eldre")
FINNISH, SWISS = ages("{} - {}", "{} -"), ages("{}-{} Jahre", "{} Jahre und mehr")
POLISH, BRAZILIAN = ages(last="{} i więcej"), ages("{} a {} anos", "{} anos ou mais")
POLISH_ROWS = by_sex(["ogółem", "mężczyźni", "kobiety"], POLISH)
OFFICES = {
    "Norway, codes with text": text(
        [
            ["07459: Befolkning, etter region, kjønn, alder, statistikkvariabel og år"],
            [],
            ["region", "kjønn", "alder", "Personer 2023"],
            *(["0 Hele landet", *row] for row in by_sex(["1 Menn", "2 Kvinner"], NORWEGIAN)),
            *(
                ["0301 Oslo", s, a, n // 7]
                for s, a, n in by_sex(["1 Menn", "2 Kvinner"], NORWEGIAN)
            ),
        ],
        ";",
        QUOTED,
    ).encode("cp1252"),
    "Norway, JSON-stat": json_stat(
        {
            "Kjonn": {"2": "Kvinner", "1": "Menn"},
            "Alder": dict(label.split(" ", 1) for label in NORWEGIAN),
            "ContentsCode": {"Personer1": "Personer"},
            "Tid": {"2023": "2023"},
        },
        WOMEN + MEN,
    ),
    "Finland, everything in the headings": text(
        [
            ["Population by Area, Sex, Age and Information"],
            [],
            [
                "Area",
                *(
                    f"2023 {s} {a} Population 31 Dec"
                    for s, a, _ in by_sex(["Males", "Females"], FINNISH)
                ),
            ],
            ["WHOLE COUNTRY", *MEN, *WOMEN],
            ["Akaa", *(n // 300 for n in MEN + WOMEN)],
        ],
        quoting=QUOTED,
    ),
    "Finland, PC-Axis": pc_axis(
        {
            "Vuosi": ["2023"],
            "Sukupuoli": ["Yhteensä", "Miehet", "Naiset"],
            "Ikä": ["Yhteensä", *FINNISH],
        },
        with_totals(BOTH, MEN, WOMEN),
        "Väestö 31.12.",
    ).encode("cp1252"),
    "Poland, wide": text(
        [
            ["Kod", "Nazwa", *(f"{a};{s};2023;[osoba]" for s, a, _ in POLISH_ROWS), ""],
            ["0000000", "POLSKA", *(n for _, _, n in POLISH_ROWS), ""],
        ],
        ";",
        QUOTED,
    ),
    "Poland, relational": text(
        [
            ["Kod", "Nazwa", "Płeć", "Wiek", "Rok", "Wartosc", "Jednostka miary", "Atrybut"],
            *(["0000000", "POLSKA", s, a, 2023, n, "osoba", " "] for s, a, n in POLISH_ROWS),
        ],
        ";",
        QUOTED,
    ),
    "Switzerland, PC-Axis": pc_axis(
        {
            "Jahr": ["2023"],
            "Staatsangehörigkeit (Kategorie)": [
                "Staatsangehörigkeit (Kategorie) - Total",
                "Ausland",
            ],
            "Geschlecht": ["Geschlecht - Total", "Mann", "Frau"],
            "Alter": ["Alter - Total", *SWISS],
        },
        with_totals(BOTH, MEN, WOMEN) + [n // 4 for n in with_totals(BOTH, MEN, WOMEN)],
    ).encode("iso-8859-15"),
    "Brazil, SIDRA": text(
        [
            ["Tabela 9514 - População residente, por sexo, idade e forma de declaração da idade"],
            ["Variável - População residente (Pessoas)"],
            ["Brasil", "Forma de declaração da idade", "Idade", "Ano x Sexo", "", ""],
            ["Brasil", "Forma de declaração da idade", "Idade", "2022", "", ""],
            ["Brasil", "Forma de declaração da idade", "Idade", "Total", "Homens", "Mulheres"],
            ["Brasil", "Total", "Menos de 1 mês", 900, 500, 400],
            ["Brasil", "Total", "1 mês", 910, 505, 405],
            *(["Brasil", "Total", *row] for row in zip(BRAZILIAN, BOTH, MEN, WOMEN, strict=True)),
            ["Fonte: IBGE - Censo Demográfico"],
        ],
        ";",
        csv.QUOTE_ALL,
    ),
    "Eurostat, codes joined to labels": text(
        [
            [
                "sex: Sex",
                "age: Age class",
                "geo: Geopolitical entity",
                "TIME_PERIOD: Time",
                "OBS_VALUE: Observation value",
            ],
            *(
                [s, a, "SE: Sweden", 2023, n]
                for s, a, n in by_sex(
                    ["M: Males", "F: Females"],
                    ages("Y{0}-{1}: From {0} to {1} years", "Y_GE85: {} years or over"),
                )
            ),
        ]
    ),
    "Japan": text(
        [
            ["年齢", "男女計", "男", "女"],
            *zip(ages("{}\uff5e{}歳", "{}歳以上"), BOTH, MEN, WOMEN, strict=True),
        ]
    ).encode("cp932"),
    "China": text(
        [
            ["年龄", "合计", "男", "女"],
            *zip(ages("{}-{}岁", "{}岁及以上"), BOTH, MEN, WOMEN, strict=True),
        ]
    ).encode("gbk"),
    "R's numbered rows": text(
        [PLAIN[0], *([str(i), *row] for i, row in enumerate(PLAIN[1:], 1))], " ", QUOTED
    ),
    "counts beside percentages": text(
        [
            ["", "Men", "", "Women", ""],
            ["Age", "Number", "Per cent", "Number", "Per cent"],
            *([a, m, 5.5, w, 5.6] for a, m, w in PLAIN[1:]),
        ]
    ),
    "three blocks side by side": text(
        [
            ["Males", "", "Females", "", "Both sexes", ""],
            ["Age", "Number"] * 3,
            *([a, m, a, w, a, m + w] for a, m, w in PLAIN[1:]),
        ]
    ),
    "stacked tables": text(
        [
            ["Table 1. Resident males by age"],
            ["Age", "Number"],
            *zip(ages(), MEN, strict=True),
            [],
            ["Table 2. Resident females by age"],
            ["Age", "Number"],
            *zip(ages(), WOMEN, strict=True),
        ]
    ),
    "a sheet per sex, by its title": xlsx(
        {
            name: [[title], ["Age", "Number"], *zip(ages(), counts, strict=True)]
            for name, title, counts in (("A", "Males", MEN), ("B", "Females", WOMEN))
        }
    ),
    "a sheet per year": xlsx(
        {"2023": PLAIN, "2010": [PLAIN[0], *([a, m // 2, w // 2] for a, m, w in PLAIN[1:])]}
    ),
    "a zip with a letter for each sex": packed(
        {
            f"pop_{s}.csv": text([["Age", "Value"], *zip(ages(), n, strict=True)])
            for s, n in (("m", MEN), ("f", WOMEN))
        }
    ),
}


def facts(content, kind="population", **options):
    return migropt.check_data(saved(content), kind, **options).facts


def assert_true(found):
    assert {name: found[name] for name in TRUTH} == pytest.approx(TRUTH)


@pytest.mark.parametrize("office", OFFICES)
def test_populations(office):
    assert_true(facts(OFFICES[office]))


WORK = [("15-24", 45, 40), ("25-54", 90, 78), ("55-64", 70, 55), ("65+", 14, 8)]


@pytest.mark.parametrize("labelled", [True, False])
def test_ilostat(labelled):
    rows = [
        ["ref_area", "source", "indicator", "sex", "classif1", "time", "obs_value", "obs_status"]
    ]
    for place, name, less in (("NOR", "Norway", 0), ("POL", "Poland", 5)):
        for age, *rates in [("Total", 70, 60), *WORK]:
            for sex, rate in zip(("Male", "Female"), rates, strict=True):
                code = "TOTAL" if age == "Total" else "YGE65" if "+" in age else f"Y{age}"
                coded = [
                    place,
                    "BA:1",
                    "EAP_DWAP_SEX_AGE_RT",
                    f"SEX_{sex[0]}",
                    f"AGE_AGGREGATE_{code}",
                ]
                worded = [
                    name,
                    "LFS",
                    "Labour force participation rate (%)",
                    f"Sex: {sex}",
                    f"Age (Aggregate bands): {age}",
                ]
                rows.append([*(worded if labelled else coded), 2023, rate - less, ""])
    if labelled:
        rows[0][:5] = [f"{name}.label" for name in rows[0][:5]]
    assert facts(text(rows), "participation", country="poland")["rate_25_54_pct"] == pytest.approx(
        79
    )


@pytest.mark.parametrize("writer", ["xlsx", "indented", "xls", "ods"])
def test_cells_in_per_cent_are_read_as_shown(writer):
    rows = [
        ["Rate (%)"],
        ["Age", "Men", "Women"],
        *([a, Percent(m / 1000), Percent(w / 1000)] for a, m, w in WORK),
    ]
    assert facts(WRITERS[writer](rows), "unemployment")["rate_25_54_pct"] == pytest.approx(8.4)


@pytest.mark.parametrize("scale", [1, 100, 1000, 10_000, 100_000])
@pytest.mark.parametrize("stated", [True, False])
def test_every_unit_of_probabilities(scale, stated):
    q, expectancy = chances()
    title = (
        [[f"Life table, per {scale:,}".replace("per 100", "per cent", scale == 100)]]
        if stated and scale > 1
        else []
    )
    rows = [*title, ["Age", "qx"], *enumerate(scale * q)]
    if scale == 100 and not stated:
        with pytest.raises(migropt.InputError):
            facts(text(rows), "mortality")
    else:
        assert facts(text(rows), "mortality")["life_expectancy"] == pytest.approx(
            expectancy, abs=0.05
        )


def test_the_age_reached_in_the_year_is_half_a_year_ahead():
    q, expectancy = chances()
    hazard = -np.log1p(-q)
    reached = -np.expm1(-(hazard + np.append(0, hazard[:-1])) / 2)
    rows = [["Age reached during the year", "qx"], *enumerate(reached)]
    assert facts(text(rows), "mortality")["life_expectancy"] == pytest.approx(expectancy, abs=0.05)


def test_sex_as_a_letter_in_each_files_name():
    tables = {"lt_m.csv": chances(1.5), "lt_f.csv": chances()}
    files = [saved(text([["x", "qx"], *enumerate(q)]), name) for name, (q, _) in tables.items()]
    found = migropt.check_data(files, "mortality").facts
    assert [found["life_expectancy_men"], found["life_expectancy_women"]] == pytest.approx(
        [e for _, e in tables.values()], abs=0.05
    )


def regions(**sizes):
    return text(
        [
            ["Region", "Code", *PLAIN[0]],
            *([n, n[0], a, k * m, k * w] for n, k in sizes.items() for a, m, w in PLAIN[1:]),
        ]
    )


def test_regions_are_added_up_but_never_with_their_total():
    for table in (regions(North=1, South=2, East=3.5), regions(Total=6.5, North=1)):
        assert facts(table, where="Region=all")["total"] == pytest.approx(6.5 * TRUTH["total"])
    with pytest.raises(migropt.InputError, match="Norge seems to be the total"):
        facts(regions(Norge=3, North=1, South=2), where="Region=all")
    with pytest.raises(migropt.InputError, match="same ages"):
        facts(regions(North=1, South=2).replace(str(2 * MEN[3]), ".."), where="Region=all")


def test_a_zip_of_several_tables_asks_which():
    archive = packed(
        {
            "a.csv": text(PLAIN),
            "b.xlsx": xlsx({"S": [PLAIN[0], *([a, m + 1, w] for a, m, w in PLAIN[1:])]}),
        }
    )
    with pytest.raises(
        migropt.InputError,
        match=r"a\.csv, b\.xlsx\. If they are parts of a whole, the value all adds them up\. "
        "Choose one with --where file=",
    ):
        facts(archive)
    assert_true(facts(archive, where="file=a.csv"))


LIFE = text([["Life table 2019"], ["Age", "qx"], *enumerate(chances()[0])])
RATES = [["Age", "Men", "Women"], *WORK]


@pytest.mark.parametrize(
    ("content", "kind", "options", "message"),
    [
        (
            text([PLAIN[0], ["0-4", "n/a", "n/a"], *PLAIN[2:]]),
            "migrants",
            {},
            "no value at age 0-4",
        ),
        (text([["sex", "age", "value"], *by_sex("MF", ages())[1:]]), "migrants", {}, "0-4 for men"),
        (LIFE, "mortality", {"where": "year=2010"}, "no year '2010'"),
        (LIFE, "mortality", {"year": 2010}, "nothing for 2010"),
        (LIFE, "mortality", {"where": "sheet=2"}, "no file has a column 'sheet'"),
        (LIFE, "mortality", {"where": "measure=heights"}, "it can be rates"),
        (text(PLAIN), "migrants", {"where": "unit=thousands"}, "no file has a column 'unit'"),
        (text(PLAIN), "population", {"where": "block=2"}, "only one block"),
        (
            text([["Age", "Value"], *enumerate(np.linspace(80, 1, 100))]),
            "mortality",
            {"where": "unit=per-1000"},
            "shape",
        ),
        (text([RATES[0], *([a, 0, 0] for a, _, _ in WORK)]), "unemployment", {}, "no place has"),
        (
            text([["Rate (%)"], RATES[0], *([a, m / 1000, w / 1000] for a, m, w in WORK)]),
            "unemployment",
            {},
            "unit=fraction",
        ),
        (
            text(
                [
                    ["Age", "Births"],
                    *zip(ages()[3:10], [80, 400, 950, 1050, 500, 110, 10], strict=True),
                ]
            ),
            "fertility",
            {},
            "not counts",
        ),
        (
            text([["Age", "Rate"], *zip(ages()[3:10], [4, 40, 210, 700, 430, 80, 2], strict=True)]),
            "fertility",
            {},
            "as per-1000, per-10000",
        ),
        ("<!DOCTYPE html><p>Not found", "population", {}, "web page"),
        ('{"error": 404}', "population", {}, "not JSON-stat"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_would_be_misread_is_refused(content, kind, options, message):
    with pytest.raises(migropt.InputError, match=message):
        facts(content, kind, **options)


@pytest.mark.parametrize("sex", ["male", "female"])
@pytest.mark.parametrize("age", [0, 40, 85])
def test_a_word_among_the_numbers_is_refused_anywhere(sex, age):
    word = "not yet published by the office"
    rows = [
        [s, a, word if (s, a) == (sex, age) else n]
        for s, a, n in by_sex(["male", "female"], STARTS)
    ]
    with pytest.raises(migropt.InputError, match=f"at age {age}, '{word}'"):
        facts(text([["sex", "age", "immigrants"], *rows]), "migrants")


@pytest.mark.parametrize(
    ("band", "texts"),
    [
        (
            Band(0, 0),
            [
                "In 1st year",
                "Under one year",
                "Infants",
                "im 1. Lebensjahr",
                "moins d'un an",
                "Menos de un año",
                "0세",
                "1歳未満",
                "000 0 år",
            ],
        ),
        (Band(10, 14), ["2014-10-01", "14/10/2021", "Oct-14", "10 - 14세", "AGE_5YRBANDS_Y10-14"]),
        (Band(85, OPEN), ["85세 이상", "85歳以上", "85岁及以上", "85 -"]),
    ],
)
def test_more_age_labels(band, texts):
    assert {text: read_age(text, strict=True) for text in texts} == dict.fromkeys(texts, band)


def bomb(member, others):
    with zipfile.ZipFile("bomb.dat", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in others.items():
            archive.writestr(name, content)
        with archive.open(member, "w", force_zip64=True) as stream:
            for _ in range(70):
                stream.write(bytes(10**7))
    return "bomb.dat"


FAR_ROW = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
    '<table:table-row><table:table-cell table:number-columns-repeated="16000"/>'
    '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
)


@pytest.mark.skipif(sys.platform != "linux", reason="it caps memory as Linux does")
@pytest.mark.parametrize(
    "make",
    [
        lambda: saved(xlsx({"S": [["x"]]}, corner=(1_048_576, 16_384))),
        lambda: saved(ods({"S": PLAIN}, after=FAR_ROW)),
        lambda: bomb("xl/worksheets/sheet1.xml", {"xl/workbook.xml": "<a/>"}),
        lambda: bomb("table.csv", {}),
    ],
    ids=["xlsx corner", "ods corner", "workbook", "zip"],
)
def test_what_would_exhaust_memory_is_refused(make):
    code = (
        "import resource; resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9));"
        "from migropt.cli.app import main; main()"
    )
    command = [sys.executable, "-c", code, "data", "check", make(), "--as", "population"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "is limited to" in done.stderr) == (2, True)
