"""Every surface carries the same answer, and spells its tips in its own way."""

import json
import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pytest

import migropt

FLAG, KEYWORD = re.compile(r"--[a-z]"), re.compile(r"\b[a-z_]+=|result\.tables")
QUESTIONS = [
    "project germany --people 290k --years 20 --draws 20",
    "project italy --rate 0,5 --years 20",
    "target poland --hold working-age --years 20 --retirement-shift 2 --what-if",
    "target japan,niger --max-rate 0.1 --years 20",
    "target switzerland --hold population<=10m --years 20 --what-if",
    "optimize japan --years 20 --discount 0.03 --what-if",
    "sweep italy --vary w-old=0,1,2 --years 20",
    "compare korea --hold population --years 20 --planner myopic --shock 2035:tfr=0.6",
    "compare uk --people 340k --people 0 --until 2040",
    "replacement japan",
    "generations",
    "stationary us --year 1977",
]


def flat(text):
    return " ".join(text.split())


class Page(HTMLParser):
    """What a reader sees of some HTML, and the elements that it has."""

    def __init__(self, source):
        super().__init__()
        self.texts, self.tags, self._inside = [], set(), ""
        self.feed(source)
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self._inside = tag

    def handle_data(self, data):
        if data.strip() and self._inside not in ("script", "style"):
            self.texts.append(flat(data))


class Surfaces:
    """One run of a command with all its files, and the same question asked from Python."""

    def __init__(self, cli, *words):
        self.terminal = cli(*words, "--out", "run", "--report", "report.html")
        assert self.terminal.code == 0, self.terminal.err
        self.json = json.loads(cli(*words, "--format", "json").out)
        self.saved = migropt.load("run")
        self.saved.to_excel("book.xlsx")
        self.sheet = openpyxl.load_workbook("book.xlsx").active
        self.report = Page(Path("report.html").read_text("utf-8"))
        self.notebook = Page(self.saved._repr_html_())

    def check(self):
        headline, lines = self.saved.headline, self.saved.lines
        assert headline.endswith(".") and lines
        assert self.saved.answer == " ".join([headline, *(f"{a}: {b}" for a, b in lines)])
        assert self.json["headline"] == headline
        assert self.json["lines"] == [list(pair) for pair in lines]
        assert self.json["answer"] == self.saved.answer
        whole = " ".join([headline, *(text for pair in lines for text in pair)])
        assert flat(self.terminal.out).startswith(whole)
        assert flat(str(self.saved)).startswith(whole)
        assert whole in self.report.text
        assert self.notebook.text.startswith(whole)
        assert self.sheet["A1"].value == headline
        rows = self.sheet.iter_rows(2, len(lines) + 1, max_col=2, values_only=True)
        assert list(rows) == lines


@pytest.mark.parametrize("words", QUESTIONS)
def test_all_have_the_same_answer_and_each_its_own_tips(words, cli):
    shown = Surfaces(cli, *shlex.split(words))
    shown.check()
    result = shown.saved
    prose = [result.title, result.answer, *result.notes, *(view.caption for view in result.views)]
    prose += [tip.aim for tip in result.tips]
    assert [text for text in prose if FLAG.search(text) or KEYWORD.search(text)] == []
    assert not FLAG.search(shown.terminal.out)
    for tip in result.tips:
        assert tip.flags.startswith("--") and KEYWORD.match(tip.keywords)
        assert f"{tip.aim}, use {tip.flags}." in shown.terminal.said
        assert tip.keywords not in flat(shown.terminal.out) + shown.terminal.said
        assert f"{tip.aim}, use {tip.keywords}." in flat(str(result))
        assert tip.keywords in shown.notebook.texts
        assert tip.keywords not in shown.report.text
        assert f"use {tip.flags}" not in shown.report.text
    assert not FLAG.search(str(result) + shown.notebook.text)


def test_python_has_the_terminals_answer_and_its_tip_works(cli):
    result = migropt.target("poland", years=20, what_if=True)
    shown = Surfaces(cli, "target", "poland", "--years", "20", "--what-if")
    for name in ("headline", "lines", "tips"):
        assert getattr(result, name) == getattr(shown.saved, name)
    assert ("--background un", "background='un'") in [(t.flags, t.keywords) for t in result.tips]


def test_a_flows_row_is_a_period_for_readers_and_a_year_for_programs(cli):
    shown = Surfaces(cli, "target", "japan", "--until", "2050")
    spans = ["2025", "2025-35", "2035-45", "2045-50"]
    rows = [row for row in shown.sheet.iter_rows() if row[0].value in spans]
    assert [row[0].value for row in rows] == spans
    assert ["(UN)" in row[1].number_format for row in rows] == [True, False, False, False]
    for page in (shown.report, shown.notebook):
        assert [text for text in page.texts if text in spans][:4] == spans
    assert re.findall(r"(?m)^(20\d\d\S*)  ", shown.terminal.out)[:4] == spans
    for text in (shown.terminal.out, shown.report.text, shown.notebook.text):
        assert re.search(r"2025 +[\d.]+ \(UN\)", text)
    years = [2025, 2035, 2045, 2050]
    assert [row["year"] for row in shown.json["table"]] == years
    assert cli("target japan --until 2050 --format csv").table["year"].tolist() == years
    assert shown.saved.table["year"].tolist() == years


@pytest.mark.parametrize(
    "name", ["<marquee>A & B</marquee>", "[bold]Red[/bold] {{ 1 + 1 }} {0}", "=1+1. For scale: x"]
)
@pytest.mark.parametrize(
    "words", ["target japan --years 10 --what-if", "compare uk --rate 0 --rate 1 --years 10"]
)
def test_a_name_with_markup_stays_text(words, name, cli):
    shown = Surfaces(cli, *words.split(), "--name", name)
    shown.check()
    assert f"{name} would" in shown.saved.headline
    assert "marquee" not in shown.report.tags | shown.notebook.tags
    assert all(cell.data_type != "f" for row in shown.sheet.iter_rows() for cell in row)
