"""What the charts draw, read from their specifications."""

import json
import re
from functools import cache
from importlib.resources import files
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

import migropt
from migropt.data.outlines import outlines
from migropt.results.charts import style
from migropt.results.charts.drawing import chosen
from migropt.units import people

FORMATS = ROOT / "tests" / "formats"
OLD = "share_65_plus_pct"
HOSTILE = "</text><b>A & B</b> {{ 1 }} '\"+datum.x"
FIFTEEN = (
    "italy,spain,france,germany,poland,ukraine,russia,sweden,norway,greece,austria,romania,"
    "hungary,portugal,malta"
)
QUESTIONS = {
    "project": lambda: migropt.project("italy", people="100k", years=20),
    "the un": lambda: migropt.project("italy", years=20),
    "target": lambda: migropt.target("italy", hold="working-age", years=20, what_if=True),
    "optimize": lambda: migropt.optimize("italy", years=20),
    "planners": lambda: migropt.compare("italy", hold="working-age", years=20),
    "paths": lambda: migropt.compare("italy", people=["100k", 0, "un"], years=20),
    "draws": lambda: migropt.project("italy", people="100k", years=40, draws=40),
    "sweep": lambda: migropt.sweep("italy", vary="w-old=0,1,2", years=20),
    "projections": lambda: migropt.sweep("italy", vary="people=0,100000", years=20),
    "countries": lambda: migropt.project(FIFTEEN, rate=0.2, years=10, jobs=1),
    "replacement": lambda: migropt.replacement("italy"),
}
# The charts' titles in version 0.3, by which `show` knew them, and the titles that they have now.
_FLOW, _RATE = {"Immigrants a year": "Net immigrants a year"}, {"Immigration": "Immigration rate"}
_PEOPLE = {"Population": "Population", "Aged 65+": "Share aged 65 or older"}
_DRAWN = {"Total fertility": "Fertility", "Life expectancy": "Life expectancy at birth"}
_TRADED = {
    "Among these runs: immigrants against final 65+ share": "Immigration against ageing",
    "Among these runs: immigrants against final output per head": "Immigration against output",
}
RELEASED_NAMES = {
    "12f2aee/project": _FLOW | _PEOPLE | {"Output per head": "", "Population by age in 2045": ""},
    "12f2aee/optimize": _FLOW | _PEOPLE | {"Output per head": "", "Population by age in 2045": ""},
    "12f2aee/compare": _RATE
    | {
        "Aged 65+": "Share aged 65 or older",
        "Regret against foresight": "How far each plan is behind the best",
        "Immigrants over the run": "Immigrants in all",
        "Intended and realised": "Intended and carried out",
    },
    "12f2aee/confidence": _RATE
    | _PEOPLE
    | _DRAWN
    | {
        "Immigrants": "Net immigrants a year",
        "How often population is missed": "How often the target is missed",
    },
    "12f2aee/countries": _RATE | _PEOPLE | {"Mean rate over the run": "Net immigration, from most"},
    "12f2aee/draws": _PEOPLE | _DRAWN,
    "12f2aee/data": _DRAWN | {"Persons by age": "", "Net migration": ""},
    "12f2aee/generations": {"Income per head": "", "First generation's immigrants": ""},
    "12f2aee/replacement": {
        "Net migrants a year, on average": "Immigrants a year, on average",
        "Migrants and their descendants at the end": "",
        "Population": "",
        "Support ratio": "",
    },
    "12f2aee/reproduce": {"ds2015: indices and shares": ""},
    "12f2aee/stationary": dict.fromkeys(
        ("Population", "Dependency ratio", "The ultimate population", "Foreign-born women"), ""
    ),
    "12f2aee/sweep": _TRADED
    | {
        "Mean rate": "Immigration rate, by two settings",
        "How far each option moves the mean rate": "How far each setting moves",
    },
    "34d0b89/implied": _TRADED
    | {
        "Mean rate by weight on ageing": "Immigration rate, by weight on ageing",
        "What the plans buy, and the least that it takes": "What it takes to limit ageing",
        "The first period's immigrants, and the implied weight": "The first period's immigrants",
    },
    "34d0b89/paths": _RATE | _PEOPLE | {"Labour force": "", "Output per head": ""},
    "34d0b89/target": {
        "One more immigrant's worth by age (teeth come from scoring at periods' ends)": "One more"
    },
    "34d0b89/what-ifs": _FLOW
    | {"Labour force": "", "Immigrants a year under other assumptions": "What the answer depends"},
}


@cache
def answer(kind):
    return QUESTIONS[kind]()


def charts(result, show=None):
    return result.plot(show=show).to_dict(validate=False)["concat"][0]["concat"]


def titles(result, show=None):
    return [" ".join(chart["title"]["text"]) for chart in charts(result, show)]


def layer(panel, role):
    found = panel.drawing.spec["layer"]
    return next((one for one in found if one.get("data", {}).get("name") == role), None)


def lines(panel):
    """Each line's colour, with its values by year."""
    drawn = layer(panel, "lines")
    colours = drawn["encoding"]["stroke"]["scale"]["range"]
    points = pd.DataFrame(drawn["data"]["values"])
    return [(colours[i], one.set_index("x")["y"]) for i, one in points.groupby("series")]


def past(result, name):
    (panel,) = chosen(result, name)
    return [values for colour, values in lines(panel) if colour == style.PAST.colour]


def svg_text(svg):
    return " ".join(" ".join(ElementTree.fromstring(svg).itertext()).split())


@cache
def start_of(year, **options):
    return migropt.project("italy", year=year, years=10, **options).table.iloc[0]


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *((kind, name) for kind in ("target", "draws") for name in ("population", OLD)),
        ("planners", OLD),
        ("target", "working_age_population"),
        ("planners", "working_age_population"),
        ("paths", "population"),
        ("sweep", OLD),
    ],
)
def test_the_past_that_is_drawn_is_what_project_gives_for_those_years(kind, name):
    (drawn,) = past(answer(kind), name)
    years = list(range(1990, 2026, 5))
    assert drawn.index.tolist() == years
    assert drawn.tolist() == pytest.approx([start_of(year)[name] for year in years], rel=1e-5)


def test_the_past_follows_the_base_year_and_the_working_ages():
    name, ages = "working_age_population", {"working_ages": "20-66"}
    (drawn,) = past(migropt.target("italy", hold="working-age", year=1972, years=10, **ages), name)
    years = [1950, 1955, 1960, 1965, 1970, 1972]
    assert drawn.index.tolist() == years
    assert drawn.tolist() == pytest.approx([start_of(y, **ages)[name] for y in years], rel=1e-5)


def test_no_past_is_drawn_of_migration_or_of_ones_own_population():
    assert past(answer("target"), "immigrants a year") == []
    migropt.export_data("italy", out="own")
    own = migropt.project("italy", population="own/population.csv", years=10)
    assert past(own, "population") == []


@pytest.mark.parametrize("kind", QUESTIONS)
def test_at_most_four_charts_come_first_and_each_other_has_its_name(kind):
    result = answer(kind)
    first, everything = titles(result), titles(result, "all")
    assert 1 <= len(first) <= 4
    assert everything[: len(first)] == first
    assert len(set(everything)) == len(everything)
    for panel in chosen(result, "all"):
        assert [one.title for one in chosen(result, panel.title)] == [panel.title]
        assert re.match(r"Italy, \S|15 countries, \S", panel.subtitle)


def test_a_plan_opens_with_its_flow_its_target_and_what_it_depends_on():
    assert titles(answer("target")) == [
        "Net immigrants a year",
        "Working-age population",
        "Share aged 65 or older",
        "What the answer depends on",
    ]
    assert "Population by age in 2045" in titles(answer("target"), "all")
    with pytest.raises(migropt.InputError, match=r"no chart 'weather'.*Population; .* or all"):
        answer("target").plot(show="weather")


@pytest.mark.parametrize("run", RELEASED_NAMES)
def test_show_keeps_the_released_names(run):
    result = migropt.load(FORMATS / run)
    assert 1 <= len(chosen(result, None)) <= 4
    for name, today in RELEASED_NAMES[run].items():
        (panel,) = chosen(result, name)
        assert panel.title.startswith(today or name)


@pytest.mark.parametrize(
    ("kind", "name", "title"),
    [
        ("target", "working-age", "Working-age population"),
        ("target", "working_age_population", "Working-age population"),
        ("target", "immigrants_per_year", "Net immigrants a year"),
        ("target", "immigrants a year under", "What the answer depends on"),
        ("target", OLD, "Share aged 65 or older"),
        ("planners", "immigration_rate_pct", "Immigration rate"),
        ("sweep", "mean rate", "Net immigrants a year, by weight on ageing"),
        ("projections", "mean rate", "Population in the last year"),
        ("countries", "mean rate", "Net immigration, from most to least"),
    ],
)
def test_show_takes_a_column_or_the_start_of_a_released_name(kind, name, title):
    (found,) = titles(answer(kind), name)
    assert found.startswith(title)


def test_every_chart_of_every_saved_run_can_be_drawn():
    for file in FORMATS.glob("*/*/run.json"):
        assert json.dumps(charts(migropt.load(file.parent), "all"), allow_nan=False)


@pytest.mark.parametrize(("draws", "label"), [(40, "80 % of futures"), (8, "All 8 futures")])
def test_the_band_is_the_range_in_the_sentence(draws, label):
    result = migropt.project("italy", people="100k", years=70, draws=draws)
    (panel,) = chosen(result, "population")
    last = layer(panel, "band")["data"]["values"][-1]
    ranges = [f"of {people(last['y'], n)} to {people(last['top'], n)}" for n in (2, 3)]
    assert last["x"] == 2095 and any(text in result.headline for text in ranges)
    assert f"{label} " in layer(panel, "hover")["data"]["values"][-1]["tip"]


@pytest.mark.parametrize(
    "kind", ["project", "the un", "target", "optimize", "planners", "paths", "draws"]
)
def test_the_uns_line_has_one_colour_which_no_other_line_has(kind):
    drawn = [panel for panel in chosen(answer(kind), "all") if layer(panel, "labels")]
    seen = 0
    for panel in drawn:
        labels = layer(panel, "labels")["data"]["values"]
        the_uns = ["UN" in " ".join(label["text"]) for label in labels]
        assert [label["colour"] == style.ORANGE for label in labels] == the_uns
        assert [colour for colour, _ in lines(panel)].count(style.ORANGE) == sum(the_uns)
        seen += sum(the_uns)
    assert seen >= 2


def test_counts_start_at_zero_and_labels_of_coinciding_lines_stand_apart():
    (panel,) = chosen(answer("planners"), "working-age")
    low, high = (corner["y"] for corner in layer(panel, "frame")["data"]["values"])
    assert low == 0
    labels = layer(panel, "labels")["data"]["values"]
    tops = np.array([(high - label["y"]) / high * panel.drawing.height for label in labels])
    heights = np.array([style.LINE_HEIGHT * len(label["text"]) for label in labels])
    assert len(labels) >= 3 and (np.diff(tops) >= heights[:-1]).all()


def test_a_map_is_drawn_from_fifteen_countries():
    fourteen = migropt.project(FIFTEEN.rpartition(",")[0], rate=0.2, years=10, jobs=1)
    assert titles(fourteen, "all") == ["Net immigration, from most to least"]
    drawn, in_order = charts(answer("countries"))
    assert "borders imply no opinion" in " ".join(drawn["title"]["subtitle"])
    assert "Malta" in json.dumps(in_order)  # too small for the map
    corners = np.array(drawn["projection"]["fit"]["geometry"]["coordinates"])
    assert (corners >= [-15, 30]).all() and (corners <= [50, 75]).all()


def test_the_outlines_are_small_and_count_crimea_as_the_uns_figures_do():
    assert len(files("migropt.data").joinpath("outlines.json").read_bytes()) <= 150_000
    world = outlines()
    scale, shift = (np.array(world["transform"][key]) for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in world["arcs"]]
    owners = []
    for shape in world["objects"]["countries"]["geometries"]:
        for polygon in [shape["arcs"]] if shape["type"] == "Polygon" else shape["arcs"]:
            ring = np.concatenate([arcs[i if i >= 0 else ~i] for i in polygon[0]])
            if (np.abs(ring - [33.9, 44.4]).max(axis=1) < 0.3).any():  # Crimea's southern tip
                owners.append(shape["id"])
    assert owners == ["UKR"]


@pytest.mark.parametrize("kind", ["target", "countries"])
def test_a_notebook_gets_an_altair_chart_that_needs_no_network(kind):
    result = answer(kind)
    chart = result.plot()
    assert isinstance(chart, alt.TopLevelMixin)
    bundle = chart.properties(padding=5)._repr_mimebundle_()
    assert set(bundle) == {"image/svg+xml", "text/plain"}
    svg = bundle["image/svg+xml"]
    assert not re.search(r"href|<script|https?:", re.sub(r'xmlns(:\w+)?="[^"]*"', "", svg))
    assert result.headline in svg_text(svg)
    assert "not a forecast. Source: migropt, from UN World Population Prospects" in svg_text(svg)


@pytest.mark.parametrize("job", ["project", "compare"])
def test_names_and_titles_stay_text_in_a_picture(job, tmp_path):
    rate = 0.5 if job == "project" else [0, 0.5]
    result = getattr(migropt, job)("italy", rate=rate, years=10, name=HOSTILE, title=f"{HOSTILE}!")
    result.plot("chart.svg", show="population")
    svg = (tmp_path / "chart.svg").read_text("utf-8")
    assert f"{HOSTILE}!" in svg_text(svg) and f"{HOSTILE}, " in svg_text(svg)
    assert "<b>" not in svg


def labels(result, show=None):
    return json.dumps(result.plot(show=show).to_dict(validate=False))


def test_only_the_uns_own_line_is_called_its_outlook():
    usual = labels(migropt.target("japan", hold="population", years=20), "population")
    assert "UN projection" in usual and "With the UN's migration" not in usual
    changed = labels(migropt.target("japan", hold="population", years=20, tfr=2.1), "population")
    assert "UN projection" not in changed and "With the UN's migration" in changed


@pytest.mark.parametrize("kind", QUESTIONS)
def test_altair_accepts_every_chart(kind):
    """Its own `to_json` and `save` check a chart against Vega-Lite's schema."""
    assert json.loads(answer(kind).plot(show="all").to_json())["concat"]
