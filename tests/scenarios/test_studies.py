"""Study files and saved runs."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, rates

import migropt
from migropt.scenarios.options import SURPRISES
from migropt.scenarios.study_files import read_study

STUDY = (
    'title = "Über"\ncommand = "target"\ncountry = "japan"\nyears = 20\nTFR-Target = '
    "1.6\n[hold]\nold-share = 31\n"
)


def test_init_writes_a_study_that_runs_and_is_not_overwritten(cli):
    assert cli("init --country italy").code == 0
    assert "keep its population at about 59.1 million" in " ".join(
        cli("run study.toml").out.split()
    )
    assert cli("init").code == 2
    assert '"italy"' in Path("study.toml").read_text()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_study_says_what_the_flags_say(encoding):
    Path("s.toml").write_bytes(STUDY.replace("\n", "\r\n").encode(encoding))
    result = migropt.run("s.toml")
    assert result.title == "Über"
    assert (
        rates(result).tolist()
        == rates(migropt.target("japan", years=20, tfr_target=1.6, hold="old-share=31")).tolist()
    )


def test_paths_are_relative_to_the_study():
    folder = migropt.export_data("italy", "far/away")
    (folder / "own.toml").write_text(
        'command = "project"\ncountry = "spain"\nyears = 10\npopulation = { file = '
        '"population.csv", where = { year = 2025 } }\nout = "saved"'
    )
    assert migropt.run(folder / "own.toml").table["population"][0] == pytest.approx(
        migropt.show_data("italy").facts["total"]
    )
    assert (folder / "saved" / "run.json").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "contry = 'japan'\ncommand = 'optimize'\nyears = -1",
            "(?s)Unknown key 'contry'. Did you mean country.*--years -1",
        ),
        ("command = 'targt'", "Did you mean target"),
        ("format_version = 2\ncommand = 'optimize'", "Upgrade migropt"),
        ("command = 'project'\ncountry = 'japan'\nw_old = 2", "does not apply to project"),
        ("command = optimize", "not valid TOML"),
        ("#" * 1_000_001, "limited to 1 MB"),
    ],
    ids=range(6),
)
def test_bad_studies(text, message):
    Path("s.toml").write_text(text)
    with pytest.raises(migropt.InputError, match=message):
        migropt.run("s.toml")


@pytest.mark.parametrize(
    "study", sorted((ROOT / "experiments").glob("*.toml")), ids=lambda path: path.stem
)
def test_each_shipped_study_gives_its_saved_table(study):
    result = migropt.run(study)
    saved = pd.read_csv(ROOT / "results" / f"{study.stem}.csv")
    table = result.tables[result.views[0].table if result.kind != "sweep" else "runs"][
        saved.columns
    ]
    numbers = saved.select_dtypes("number").columns
    assert table[numbers].to_numpy(float) == pytest.approx(
        saved[numbers].to_numpy(float), rel=1e-4, abs=1e-3, nan_ok=True
    )


@pytest.mark.parametrize(
    "study", sorted((ROOT / "experiments").glob("*.toml")), ids=lambda path: path.stem
)
def test_the_stated_command_repeats_a_study(study, cli, monkeypatch):
    request, asked = read_study(study)[0], []
    monkeypatch.setattr("migropt.experiments.jobs.answer", lambda r, _: asked.append(r.scenario))
    cli(*shlex.split(request.command())[1:])
    assert [scenario.model_dump() for scenario in asked] == [request.scenario.model_dump()]


def test_a_saved_run_loads_whole():
    result = migropt.target("japan", hold="old-share", years=20, shadow_prices=True)
    result.save("saved")
    loaded = migropt.load("saved")
    assert vars(loaded) | {"tables": None} == vars(result) | {"tables": None}
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(loaded.tables[name], table, check_exact=True)
    manifest = json.loads(Path("saved/run.json").read_text())
    assert (manifest["format_version"], manifest["facts"]["solver"]["status"]) == (1, "optimal")
    assert (manifest["settings"]["planner"], manifest["settings"]["year"]) == ("myopic", 2025)
    assert {"migropt", "pyomo", "ipopt"} <= manifest["versions"].keys()


def test_saving_overwrites_only_when_asked_and_only_its_own_files():
    migropt.target("japan", hold="population", years=10).save("saved")
    Path("saved/mine.txt").write_text("keep")
    other = migropt.project("italy", years=10)
    with pytest.raises(migropt.InputError, match="--overwrite"):
        other.save("saved")
    other.save("saved", overwrite=True)
    assert {path.stem for path in Path("saved").iterdir()} == {"mine", "run", *other.tables}


def test_a_failed_save_leaves_the_earlier_run(monkeypatch):
    migropt.project("japan", years=10).save("saved")
    before = {path: path.read_bytes() for path in Path("saved").iterdir()}

    def full_disk(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("migropt.results.formats.write_csv", full_disk)
    with pytest.raises(migropt.InputError, match="No space left"):
        migropt.project("italy", years=10).save("saved", overwrite=True)
    assert {path: path.read_bytes() for path in Path("saved").iterdir()} == before


def test_format_version_1_still_opens():
    folder = ROOT / "tests" / "formats" / "v1"
    saved = migropt.load(folder / "run")
    assert list(saved.tables) == ["table", "no_immigration", "ages", "targets", "intentions"]
    again = migropt.run(folder / "study.toml", assumptions="generic")
    # Its rates cannot be had again: they rest on a population, fertility and mortality that the
    # next release corrected, and that the run does not hold. tests/release/ repeats later runs'.
    saved.settings.update(dict.fromkeys(SURPRISES))  # they had no part in it, and are now fitted
    assert {name: again.settings[name] for name in saved.settings} | {
        "old_threshold": 0
    } == saved.settings | {"old_threshold": 0}
    assert saved.answer[:40] in repr(saved)


def test_options_replace_a_studys_other_way_to_say_them():
    Path("s.toml").write_text('command = "project"\ncountry = "japan"\nyears = 50\nrate = 1')
    table = migropt.run("s.toml", until=2045, people=1000).table
    assert table[["year", "immigrants_per_year"]].iloc[-1].tolist() == pytest.approx([2045, 1000])
    base = migropt.Scenario(country="japan", years=50)
    assert migropt.project(base, until=2045).table["year"].max() == 2045
