"""The manual's examples run, and print what it shows. Blocks marked `sh` are not run."""

import json
import re
import shlex
from pathlib import Path

import pytest
import run_notebook
from helpers import ROOT

import migropt
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.names import flag

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.stem)
def test_commands(page, cli):
    for example in "".join(blocks(page, "console")).split("$ migropt ")[1:]:
        command, *shown = example.splitlines()
        outcome = cli(*shlex.split(command))
        assert outcome.code == (3 if "Cannot hold" in example else 0), command
        assert set(shown) - {"..."} <= set((outcome.out + outcome.err).splitlines()), command


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.stem)
def test_python(page, capsys):
    exec(compile("".join(blocks(page, "python")), page.name, "exec"), {})
    assert capsys.readouterr().out


def test_the_study_in_the_reference():
    (study,) = blocks(ROOT / "docs" / "reference.md", "toml")
    Path("study.toml").write_text(study)
    assert len(migropt.run("study.toml").tables["runs"]) == 4


def test_the_manual_names_every_option_and_public_name():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    options = {flag(name) for job in COMMANDS.values() for name in job.options} - {"--studies"}
    names = set(migropt.__all__) - {"__version__"}
    assert [word for word in sorted(options | names) if word not in manual] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_notebook_runs_in_a_kernel_and_is_stored_with_what_it_shows():
    def shown(notebook):
        outputs = [cell["outputs"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
        return [
            [(set(o["data"]), "".join(o["data"]["text/plain"])) for o in some] for some in outputs
        ]

    stored = shown(json.loads(run_notebook.NOTEBOOK.read_text("utf-8")))
    assert shown(run_notebook.executed()) == stored
    assert all(kinds & {"text/html", "image/svg+xml"} for ((kinds, _),) in stored)
