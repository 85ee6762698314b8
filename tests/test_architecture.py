"""A planner, a target, a limit and a solver, added to a copy of the package as the manual says."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import RATE, ROOT, rates

import migropt

ASKING = """
import json, sys
import migropt
from migropt.explorer.forms import Form
from migropt.explorer.questions import Question
from migropt.explorer.today import Today

found = {}
for name, (job, options) in json.loads(sys.argv[1]).items():
    try:
        result = getattr(migropt, job)(**{"country": "japan", "years": 40} | options)
        found[name] = {"said": result.answer, "facts": result.facts}
        found[name]["table"] = result.table.to_dict("list")
    except migropt.MigroptError as error:
        found[name] = {"said": str(error), "error": type(error).__name__}
form = Form.of(Question.read("job=target&country=japan&hold=population"), Today())
found["controls"] = {control.id: [control.label, control.choices] for control in form.controls}
print(json.dumps(found))
"""
HOLD = {"hold": "population"}
QUESTIONS = {
    "planner": ("target", {"planner": "in-pairs"}),
    "planner mistyped": ("target", {"planner": "in-pair"}),
    "planner swept": ("sweep", HOLD | {"vary": "planner=myopic,in-pairs"}),
    "planner compared": ("compare", HOLD | {"planner": ["myopic", "in-pairs"], "lookahead": 0}),
    "target": ("target", {"hold": "young-share=15"}),
    "target as a fraction": ("target", {"hold": "young-share=0.15"}),
    "target too high": ("target", {"hold": "young-share=150"}),
    "target swept": ("sweep", {"vary": "young-share=14,15"}),
    "limit": ("target", {"min_people": "1m"}),
    "limit below zero": ("target", {"min_people": -1}),
    "limit in conflict": ("target", {"min_people": "2m", "max_rate": 1, "years": 10}),
    "limit swept": ("sweep", HOLD | {"vary": "min-people=0,1m"}),
    "solver": ("target", {"solver": "grid"}),
    "solver unfit": ("target", {"solver": "grid", "planner": "foresight"}),
    "solver swept": ("sweep", HOLD | {"solver": "grid", "vary": "tfr=1,1.5"}),
    "solver in a list": ("target", {"solver": "grid", "country": "japan,italy"}),
    "solver in draws": ("target", {"solver": "grid", "draws": 2}),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    package = shutil.copytree(Path(migropt.__file__).parent, folder / "migropt")
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    for code, file in re.findall(r"^```py\n(# (\S+\.py).*?)^```", page, re.S | re.M):
        with (package / file).open("a", encoding="utf-8") as stream:
            stream.write(f"\n{code}")
    command = [sys.executable, "-c", ASKING, json.dumps(QUESTIONS)]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, cwd=folder)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def planned(answer):
    return pd.DataFrame(answer["table"]).query("period > 0")


def test_a_planner(answers):
    table = planned(answers["planner"])
    first, second, third, fourth = table[RATE]
    assert first == second != third == fourth
    steady = migropt.target("japan", planner="constant", years=20)
    assert first == pytest.approx(rates(steady)[0], abs=1e-6)
    said = answers["planner"]["said"]
    assert said.startswith("Setting two periods at a time, Japan would need")
    assert "Every second period takes the lowest rate that would do for both." in said
    assert "years ahead" not in said
    assert "in-pairs" in answers["planner mistyped"]["said"]
    swept = planned(answers["planner swept"]).query("planner == 'in-pairs'")
    assert swept[RATE].tolist() == pytest.approx(table[RATE].tolist(), abs=1e-6)
    for name in ("planner swept", "planner compared"):
        assert "setting two periods at a time" in answers[name]["said"].lower()
    assert answers["controls"]["planner"][1]["in-pairs"] == "one rate for two periods"


def test_a_target(answers):
    shares = planned(answers["target"])["share_under_20_pct"]
    assert shares.min() == pytest.approx(15)
    assert re.search("to keep its share aged under 20 at .*15 %", answers["target"]["said"])
    assert "For 15 %, write 15." in answers["target as a fraction"]["said"]
    assert "up to 100" in answers["target too high"]["said"]
    lowest = planned(answers["target swept"]).groupby("run")["share_under_20_pct"].min()
    assert lowest.tolist() == pytest.approx([14, 15])
    assert answers["controls"]["hold-1"][1]["young-share"] == "share aged under 20"


def test_a_limit(answers):
    assert planned(answers["limit"])["immigrants_per_year"].tolist() == pytest.approx([1e6] * 4)
    said = answers["limit"]["said"]
    assert "Japan would admit" in said
    assert "The floor of 1 million immigrants a year decides this number." in said
    assert "--min-people" in answers["limit below zero"]["said"]
    assert re.search(
        r"[Ll]ower the floor to .* \(--min-people ", answers["limit in conflict"]["said"]
    )
    fewest = planned(answers["limit swept"]).groupby("run")["immigrants_per_year"].min()
    assert fewest[0] < 9e5 < fewest[1] == pytest.approx(1e6)
    assert "would need" not in answers["limit swept"]["said"]
    assert answers["controls"]["min-people"][0] == "Fewest immigrants a year"


def test_a_solver(answers):
    for name in ("solver", "solver swept", "solver in a list", "solver in draws"):
        assert answers[name]["facts"]["solver"]["name"] == "grid", name
    for name in ("solver", "solver swept", "solver in a list"):
        thousandths = 1000 * planned(answers[name])[RATE]
        assert np.allclose(thousandths, thousandths.round()), name
    exact = rates(migropt.target("japan", years=40))
    assert planned(answers["solver"])[RATE].tolist() == pytest.approx(exact, abs=1.5e-3)
    assert answers["solver swept"]["facts"]["solver"]["grid_runs"] == 2
    assert answers["solver unfit"]["said"].startswith("--solver grid finds one rate at a time.")
