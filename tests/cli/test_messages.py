"""Likely mistakes are pointed to what was meant, and errors and help fit the terminal."""

import re
import shlex

import pytest

from migropt.criteria.catalogue import TARGETS
from migropt.scenarios.commands import COMMANDS


@pytest.mark.parametrize(
    ("job", "mistake", "meant"),
    [
        ("project", "--fertility 1.6", "--tfr 1.6"),
        ("project", "--migrants 200000", "--people 200000"),
        ("target", "--population 60m", "--hold population=60m"),
        ("project", "--years 2050", "--until 2050"),
        ("project", "--until 50", "--years 50"),
    ],
)
def test_a_mistaken_option_points_to_one_that_works(cli, job, mistake, meant):
    refusal = cli(f"{job} italy {mistake}")
    assert refusal.code == 2
    assert f"use {meant}" in refusal.said
    assert cli(f"{job} italy {meant} --format csv").code == 0


def test_a_yearly_discount_rate_is_pointed_to_its_factor(cli):
    words = "optimize italy --years 10 --format csv --discount"
    outcome = cli(f"{words} 0.03")
    assert outcome.code == 0
    assert f"To discount at 3 % a year, use --discount {1.03**-10:.2f}." in outcome.said
    assert "--discount" not in cli(f"{words} 0.74").said


def test_england_is_offered_the_united_kingdom(cli):
    refusal = cli("project England")
    assert refusal.code == 2
    assert "Did you mean the United Kingdom (uk)?" in refusal.said
    assert not re.search("Ireland|Iceland|Finland", refusal.said)


def test_optimise_is_optimize(cli):
    british, american = (cli(f"{job} italy --years 10") for job in ("optimise", "optimize"))
    assert british.code == 0
    assert british == american


def test_the_help_of_target_has_every_target_and_the_last_year(cli):
    text = cli("target --help").out
    assert {*TARGETS, "--until"} <= set(re.findall(r"[a-z-]+", text))


@pytest.mark.parametrize("job", ["project", "target", "optimize", "sweep", "compare"])
def test_help_is_whole_in_80_columns(cli, job):
    text = cli(f"{job} --help").out
    assert max(map(len, text.splitlines())) <= 80
    assert not re.search(r"\.\.\.(?!])", text)
    assert " ".join(COMMANDS[job].summary.split()) in " ".join(text.split())


@pytest.mark.parametrize("words", ["--help", "target --help-all", "data --help", "explore --help"])
def test_switches_take_no_value_in_the_help(cli, words):
    outcome = cli(words)
    assert outcome.code == 0
    assert "<bool>" not in outcome.out


@pytest.mark.parametrize("columns", [60, 80, 200])
@pytest.mark.parametrize(
    "words",
    [
        "target england --fertility 1.6 --years 2050",
        "target italy --hold nothing-known",
        "target italy --hold old-share --max-rate 1 --years 10",
    ],
)
def test_a_long_error_is_wrapped_and_loses_nothing(cli, monkeypatch, words, columns):
    whole = cli(words).said
    monkeypatch.setenv("COLUMNS", str(columns))
    outcome = cli(words)
    assert outcome.code and len(whole) > 100
    assert max(map(len, outcome.err.splitlines())) <= min(columns, 100)
    assert outcome.said == whole


def test_a_refusal_gives_its_remedies_in_plain_words_and_each_works(cli):
    question = "target italy --years 30 --format csv"
    own = {"--hold": "old-share", "--max-rate": "1"}
    refusal = cli(f"{question} --hold old-share --max-rate 1")
    assert refusal.code == 3
    assert (
        "Let the share aged 65 or older reach 33.5 % (--hold old-share=33.5), or raise the cap to "
        "2.49 % a year (--max-rate 2.49)." in refusal.said
    )
    assert "myopic" not in refusal.said and "whole run" not in refusal.said
    for remedy in re.findall(r"\((--[^)]*)\)", refusal.said):
        words = shlex.split(remedy)
        options = own | dict(zip(words[::2], words[1::2], strict=True))
        assert cli(*question.split(), *(w for pair in options.items() for w in pair)).code == 0
