"""Programs, study files and saved runs of a release keep working."""

import html
import json
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from helpers import RATE, ROOT
from interface import offered

import migropt

RELEASED = {
    path.stem: json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("*.json")
}
# The solver's devices for conditions that cannot be met, which did nothing in a model of one's own
# and which the manual never showed.
SOLVERS_OWN = {"give", "give_cost", "rate_cost", "leeway"}
FORMATS = ROOT / "tests" / "formats"
SAVED = sorted(path.parent for path in FORMATS.glob("*/*/run.json"))


@cache
def today():
    return offered()


@pytest.mark.parametrize(
    ("release", "part"), [(name, part) for name in sorted(RELEASED) for part in RELEASED[name]]
)
def test_all_that_was_released_is_still_offered(release, part):
    lost = {name for name in RELEASED[release][part] if name not in today()[part]}
    assert lost <= (SOLVERS_OWN if part == "components of pyomo_model" else set())


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("project --country japan --years 10", 0),
        ("target --country japan,italy --hold old-share --max-rate 0.1 --years 10", 0),
        ("project --country nowhere", 2),
        ("optimize --country japan --w-absorb 0 --w-old 1000 --old-threshold 0 --years 10", 2),
        ("target --country japan --hold old-share --max-rate 0.1 --years 10", 3),
    ],
)
def test_exit_codes(cli, command, code):
    assert cli(command).code == code


@pytest.mark.parametrize("folder", SAVED, ids=lambda path: f"{path.parent.name}-{path.name}")
def test_a_saved_run_of_a_release_opens_whole(folder):
    manifest = json.loads((folder / "run.json").read_text("utf-8"))
    result = migropt.load(folder)
    assert list(result.tables) == list(manifest["tables"])
    for name, files in manifest["tables"].items():
        stored = pd.concat([pd.read_parquet(folder / file) for file in files], ignore_index=True)
        pd.testing.assert_frame_equal(result.tables[name], stored)
    for name in ("title", "answer", "facts", "settings", "command"):
        assert getattr(result, name) == manifest[name]
    assert result.lines == []
    whole = " ".join(result.answer.split())
    assert " ".join(repr(result).split("\n\n")[0].split()) == whole
    result.report("report.html")
    for page in (Path("report.html").read_text("utf-8"), result._repr_html_()):
        assert f">{result.answer}<" in html.unescape(page)
    result.plot("chart.svg")
    result.to_excel("book.xlsx")
    assert openpyxl.load_workbook("book.xlsx").active["A1"].value == result.answer
    result.save("again")
    assert (migropt.load("again").answer, migropt.load("again").lines) == (result.answer, [])
    assert migropt.load("again").table.equals(result.table)


@pytest.mark.parametrize(
    "kind", ["project", "target", "optimize", "confidence", "countries", "sweep", "compare"]
)
def test_a_study_of_12f2aee_gives_its_saved_rates_but_for_the_corrections(kind):
    folder = FORMATS / "12f2aee"
    saved = migropt.load(folder / kind)
    economy = {name: saved.settings[name] for name in ("saving_rate", "capital_output")}
    if kind == "compare":  # it did not record them. These were Korea's.
        economy = {"saving_rate": 33.9, "capital_output": 5.13}
    again = migropt.run(folder / f"{kind}.toml", background="turnover", **economy)
    assert again.table[RATE].tolist() == pytest.approx(saved.table[RATE].tolist(), abs=1e-6)
