"""Real files from statistical offices. They are not ours to ship, so these skip without them."""

import pytest
from helpers import ROOT

import migropt

FOLDER = ROOT.parent / "shared" / "data" / "formats"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the sample files are not here")
FIGURE = {
    "population": "total",
    "migrants": "total",
    "fertility": "tfr",
    "mortality": "life_expectancy",
}


@pytest.mark.parametrize(
    ("pattern", "kind", "where", "expected"),
    [
        ("destatis/*", "population", [], 83_166_711),
        ("eurostat/demo_pjan*", "population", [], 16_979_120),
        ("eurostat/*frate*", "fertility", ["geo=SE", "year=2022"], 1.5252),
        ("eurostat/estat_migr*", "migrants", ["geo=SE"], 102_436),
        ("eurostat/migr*", "migrants", [], "no ages"),
        ("hfd/*", "fertility", [], 1.57018),
        ("hmd/ESP*", "population", [], 46_449_565),
        ("hmd/PRT.Deaths*", "mortality", [], "exposures"),
        ("hmd/PRT.Exposures*", "population", [], 10_357_269),
        ("hmd/SWE*", "mortality", ["year=2019"], 83.05),
        ("insee/*", "population", [], 67_813_396),
        ("kosis/*", "population", [], 51_325_329),
        ("oecd/*fragment*", "unemployment", ["REF_AREA=ISL"], "no complete age profile"),
        ("populationpyramid_net/*", "population", [], 83_517_045),
        ("statcan/1710000501-eng*", "population", ["Geography=Ontario"], 16_258_260),
        ("statcan/*Loading*", "population", ["GEO=Canada"], 38_246_108),
        ("statcan/*single*", "population", ["GEO=Canada"], "men and women apart"),
        ("statcan/1710001401*", "migrants", ["Geography=Ontario"], 190_576),
        ("un_dataportal/*deaths*", "mortality", [], "exposures"),
        ("un_dataportal/*fert*", "fertility", [], 1.5618),
        ("un_dataportal/*uk_pop*", "population", [], 67_281_062),
        ("un_dataportal/*totals*", "population", [], "no ages"),
        ("un_wpp/*FERT*", "fertility", ["country=Canada"], 1.4680),
        ("un_wpp/*Life*", "mortality", [], 69.5989),
        ("un_wpp/*Population*", "population", [], 64_007_189),
        ("us_census/*", "population", [], 340_110_988),
    ],
)
def test_check_value_or_message(pattern, kind, where, expected):
    (file,) = FOLDER.glob(pattern)
    if isinstance(expected, str):
        with pytest.raises(migropt.InputError, match=expected):
            migropt.check_data(file, kind, where=where)
    else:
        found = migropt.check_data(file, kind, where=where).facts[FIGURE[kind]]
        assert found == pytest.approx(expected, rel=1e-6 if expected > 1000 else 1e-4)


def test_oecd_participation():
    table = migropt.check_data(
        FOLDER / "oecd/DF_LFS_INDIC_2018-2020.csv", "participation", country="canada", year=2019
    ).table
    assert table.query("sex == 'female' and age == 27")[
        "participation_percent"
    ].item() == pytest.approx(84.823, abs=1e-3)


def test_destatis_population_with_bundled_germany():
    table = migropt.target(
        "germany", population=FOLDER / "destatis/12411-0006.csv", hold="working-age"
    ).table
    assert (table["year"][0], table["population"][0]) == (2019, pytest.approx(83_166_711))
    assert table["working_age_population"].tolist() == pytest.approx(
        [table["working_age_population"][0]] * 11
    )


LAYOUTS = FOLDER.parent / "layouts"
EVERYONE = {"total": 804_150}


def men(years):
    return {"life_expectancy_men": years}


@pytest.mark.parametrize(
    ("pattern", "kind", "options", "expected"),
    [
        ("section_years.csv", "mortality", {"where": "year=2010"}, men(71.7)),
        ("percent_cells.xlsx", "unemployment", {}, {"rate_25_54_pct": 4.7}),
        ("ex_only.csv", "mortality", {}, "only life expectancies"),
        ("sheet_year*", "mortality", {"where": "sheet=2020"}, {"year": 2020} | men(76.1)),
        ("sheet_year*", "mortality", {"where": "year=2020"}, men(76.1)),
        ("age_reached*", "mortality", {}, {"life_expectancy": 81.8}),
        ("migrants_word*", "migrants", {}, "at age 0, 'about 901"),
        ("sheet_per_sex*", "population", {"country": "United Kingdom"}, EVERYONE),
        ("sheet_per_sex*", "population", {"where": "Name=UNITED KINGDOM"}, EVERYONE),
        ("sheet_name*", "population", {"where": "sheet=Table(1)"}, EVERYONE),
        ("sheet_per_sex*", "population", {}, "Choose one with --where"),
        ("AB01*", "mortality", {}, r"same year\.$"),
        ("AB01*", "mortality", {"where": "measure=rates"}, "shape"),
        ("AB0*", "mortality", {}, men(76.1)),
        *(
            (name, "population", {}, EVERYONE)
            for name in (
                "legacy*",
                "strict*",
                "one_csv*",
                "*.px",
                "*.json",
                "in_1st*",
                "korean*",
                "total_row*",
            )
        ),
        ("total_includes*", "population", {}, {"total": 807_650}),
        ("regions*", "population", {"where": "Municipality=all"}, {"total": 1_608_300}),
        ("ages_turned*", "population", {}, {"total": 2_541_000}),
        ("empty_fill*", "population", {}, {"total": 2_541_000}),
        ("formula*", "population", {}, "formula in cell B8"),
        ("commutation*", "mortality", {}, men(76.1)),
        ("dash*", "mortality", {}, men(76.1)),
        ("per_10000.csv", "fertility", {}, {"tfr": 1.8578}),
        ("ages_inside*", "fertility", {}, {"tfr": 1.5}),
        ("quarters.csv", "participation", {"year": 2023}, {"rate_25_54_pct": 85.0}),
    ],
)
def test_layouts_of_real_downloads(pattern, kind, options, expected):
    files = sorted(LAYOUTS.glob(pattern))
    if isinstance(expected, str):
        with pytest.raises(migropt.InputError, match=expected):
            migropt.check_data(files, kind, **options)
        return
    facts = migropt.check_data(files, kind, **options).facts
    within = {"mortality": 0.15, "fertility": 1e-4}.get(kind, 0.05)
    assert {name: facts[name] for name in expected} == pytest.approx(expected, abs=within)


@pytest.mark.parametrize(
    ("pattern", "kind", "options", "expected"),
    [
        *(
            (pattern, "population", {}, 34_618_000)
            for pattern in ("units_1000_*", "units_1000s*", "*content.px", "mul*", "two*", "semi*")
        ),
        ("title*", "population", {}, 32_700_000),
        ("*content2.px", "population", {"where": "contents=Population"}, 3_461_800),
        ("scaled*", "population", {}, 3_496_418),
        ("hidden*", "population", {}, 3_461_800),
        ("cp1253*", "population", {}, 1_730_900),
        ("cp1257*", "population", {}, 1_730_900),
        ("nil*", "migrants", {}, 332_660),
        ("err*", "fertility", {}, "cell B8"),
        ("formula*", "fertility", {}, 1.605),
        ("01*", "spending", {}, "totals in millions"),
        ("02*", "migrants", {"where": ["column=Immigrants IN"]}, 12_650),
        ("03a*", "migrants", {}, 12_650),
        ("03b*", "population", {}, 6_810_051),
        ("03c*", "population", {}, 6_743_287),
        ("04*", "participation", {}, [92, 80]),
        ("05a*", "fertility", {}, 1.602),
        ("05b*", "fertility", {}, 1.602),
        *((f"0{number}*", "mortality", {}, 78.1) for number in (6, 7, 8)),
        ("09*", "population", {"where": "Code=K01"}, 6_676_532),
        ("10*", "population", {}, "both sexes"),
        ("11*", "population", {}, 6_543_001),
        ("12*", "fertility", {"year": 2010}, 5.2),
        ("13*", "population", {"year": 2015}, 6_676_532),
        ("14*", "participation", {}, [95, 80]),
    ],
)
def test_scales_blocks_and_odd_sheets(pattern, kind, options, expected):
    files = sorted((FOLDER.parent / "failing").glob(pattern))
    if isinstance(expected, str):
        with pytest.raises(migropt.InputError, match=expected):
            migropt.check_data(files, kind, **options)
    elif kind == "participation":
        table = migropt.check_data(files, kind, **options).table
        assert table.query("age == 40").iloc[:, 2].tolist() == pytest.approx(expected)
    else:
        found = migropt.check_data(files, kind, **options).facts[FIGURE[kind]]
        assert found == pytest.approx(expected, rel=1e-3 if kind == "mortality" else 1e-6)


@pytest.mark.parametrize(
    ("pattern", "kind", "options", "expected"),
    [
        ("01*", "migrants", {}, 5_050),
        ("01*", "migrants", {"where": "District=Corran"}, "no file has a column 'District'"),
        ("02*", "population", {}, 7_833_600),
        ("02*", "population", {"where": "column=all", "country": "Austria"}, 7_833_600),
        ("03*", "population", {}, 7_833_600),
        ("05*", "population", {"where": ["Language=Upland", "block=2"]}, 2_007_360),
        ("05*", "population", {"where": "Language=all"}, 2_944_128),
        ("05*", "population", {"where": "cells=G3:J37"}, 2_944_128),
        ("06*", "fertility", {}, 1.335),
        ("07*", "participation", {}, [92, 80]),
        ("08*", "fertility", {}, "several places under Country"),
        *(("08*", "fertility", {"country": c}, 1.335) for c in ("Austria", "Belgium", "Chile")),
        ("09*", "mortality", {"year": 2000}, [74.5, 79.6]),
        ("10*", "population", {}, 2_244_936),
        ("11*", "unemployment", {}, [6, 6]),
        ("12*", "foreign-born", {"country": "Austria"}, 837_760),
        ("description_thousands.px", "population", {}, 84_352_000),
        ("unquoted_units.px", "population", {}, 84_352_000),
    ],
)
def test_tables_side_by_side_gaps_in_headings_and_codes(pattern, kind, options, expected):
    (file,) = (FOLDER.parent / "unread").glob(pattern)
    if isinstance(expected, str):
        with pytest.raises(migropt.InputError, match=expected):
            migropt.check_data(file, kind, **options)
        return
    result = migropt.check_data(file, kind, **options)
    if kind == "mortality":
        found = [result.facts[f"life_expectancy_{sex}"] for sex in ("men", "women")]
        assert found == pytest.approx(expected, abs=0.1)
    elif isinstance(expected, list):
        assert result.table.query("age == 30").iloc[:, 2].tolist() == pytest.approx(expected)
    else:
        assert result.facts[FIGURE.get(kind, "total")] == pytest.approx(expected)
