"""The Python functions, as an editor sees them and as users call them."""

import inspect
import os
import pickle
import pydoc
import re
import shutil
import subprocess
import sys
from pathlib import Path

import make_stub
import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from helpers import ROOT, rates

import migropt
from migropt.experiments.plans import single
from migropt.scenarios.commands import COMMANDS


@pytest.mark.parametrize("job", COMMANDS)
def test_help_shows_every_keyword(job):
    function = getattr(migropt, job)
    parameters, text = inspect.signature(function).parameters, pydoc.render_doc(function)
    assert set(COMMANDS[job].options) <= parameters.keys()
    assert "**options" not in text
    assert all(f"    {name}: " in text for name in COMMANDS[job].options if name != "country")


def test_defaults_are_the_jobs_own():
    assert "years: int | None = 100" in str(inspect.signature(migropt.target))
    assert "years: int | None = 50" in str(inspect.signature(migropt.replacement))


def test_the_stub_is_current():
    assert make_stub.STUB.read_text("utf-8") == make_stub.stub(), "Run: make stub"


def test_mypy_flags_mistakes_and_accepts_the_manual():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
        Path(f"page_{page.stem}.py").write_text("".join(blocks), "utf-8")
    Path("wrong.py").write_text(
        'import migropt\nmigropt.optimize("japan", w_olde=2)\nmigropt.optimize("japan", years=[])\n'
        'migropt.Scenario(tfrr=2)\nmigropt.project("japan", hold="population")\n'
    )
    Path("numbers_of_numpy.py").write_text(
        "import migropt\nimport numpy as np\n"
        'migropt.project("japan", years=np.int64(20), rate=np.ones(2), tfr=np.float32(2))\n'
    )
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "."]
    said = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    assert re.findall(r"^(\S+): error", said, re.M) == [f"wrong.py:{n}" for n in (2, 3, 4, 5)], said


def test_the_import_contracts_fail_on_a_circle():
    shutil.copytree(ROOT / "src" / "migropt", "migropt")
    shutil.copy(ROOT / "pyproject.toml", ".")
    with Path("migropt/scenarios/request.py").open("a") as stream:
        stream.write("\n\ndef later():\n    import migropt.scenarios.checks\n")
    linter = shutil.which("lint-imports", path=str(Path(sys.executable).parent))
    environment = os.environ | {"PYTHONPATH": ".", "NO_COLOR": "1"}
    said = subprocess.run([linter], capture_output=True, text=True, env=environment, check=False)
    assert "No circle between files or folders BROKEN" in said.stdout


@pytest.mark.parametrize(
    "kind", ["population", "mortality", "fertility", "migrants", "participation", "unemployment"]
)
def test_a_series_for_any_input(kind):
    frame = pd.read_csv(migropt.export_data("italy", "italy") / f"{kind}.csv")
    frame = frame.drop(columns="sex_ratio_at_birth", errors="ignore")
    keys = [name for name in ("year", "sex", "age") if name in frame]
    series = frame.set_index(keys).iloc[:, 0]
    ours, theirs = (migropt.project("spain", years=10, **{kind: x}) for x in (series, frame))
    pd.testing.assert_frame_equal(ours.table, theirs.table)
    assert sum(bool(item.checksum) for item in ours.assumptions) == 1


def test_a_bare_series_is_by_age():
    series = pd.Series(0.05, index=range(15, 50))
    assert migropt.check_data(series, "fertility").facts["tfr"] == pytest.approx(1.75)


@pytest.mark.parametrize("holder", [pd.Series, pd.Index, np.array, iter])
def test_countries_in_any_collection(holder):
    result = migropt.project(holder(["japan", "italy"]), years=10)
    assert result.tables["countries"]["country"].tolist() == ["Japan", "Italy"]
    assert len(migropt.list_countries(holder(["japan", "italy"])).table) == 2


@pytest.mark.parametrize("wrap", [np.array, lambda value: np.array(value)[()]])
def test_numpy_scalars_and_arrays_without_an_axis(wrap):
    options = {"years": 20, "tfr": 1.5, "max_people": 2e6, "planner": "myopic", "title": "x"}
    options |= {"shadow_prices": True}
    plain = migropt.target("japan", hold={"old-share": 33}, **options)
    wrapped = {name: wrap(value) for name, value in options.items()}
    result = migropt.target(wrap("japan"), hold={"old-share": wrap(33)}, **wrapped)
    assert (result.command, result.answer) == (plain.command, plain.answer)
    assert rates(migropt.project("japan", years=20, rate=wrap(0.5))).tolist() == [0.5, 0.5]


def test_targets_in_a_series():
    result = migropt.target("japan", years=20, hold=pd.Series({"old-share": 33}))
    assert result.settings["hold"] == ["old-share=33"]


def test_tuples_of_ages_in_a_sweep():
    vary = {"migrant_ages": [(20, 34), np.array([25, 44])]}
    result = migropt.sweep("japan", years=10, hold="population", vary=vary)
    assert result.tables["runs"]["migrant_ages"].tolist() == ["20-34", "25-44"]


@pytest.mark.parametrize(
    "formula",
    [
        lambda p: np.log(p.end("population")),
        lambda p: pyo.log(p.end("population")),
        lambda p: np.maximum(p.rate, 1),
        lambda p: max(p.rate, 1),
        lambda p: 1 if p.rate > 1 else 0,
        lambda p: p.population,
        lambda p: None,
    ],
)
def test_an_unsupported_formula_says_what_to_use(formula):
    with pytest.raises(migropt.InputError, match=r"Term 'mine'.*Use only \+ - \* / \*\*"):
        migropt.optimize("japan", years=10, terms=[migropt.Term("mine", formula, -1)])


def test_further_tables_are_made_when_they_are_read_or_sent(monkeypatch):
    made = []
    monkeypatch.setattr(
        single, "yearly_table", lambda *_: made.append(1) or pd.DataFrame({"a": [1]})
    )
    result = migropt.target("japan", years=10)
    assert not made
    sent = pickle.loads(pickle.dumps(result))
    assert made == [1]
    assert sent.tables["outlook"].equals(result.tables["outlook"])
