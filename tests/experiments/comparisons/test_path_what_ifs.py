"""Paths of migration are always compared under the assumptions that can turn a difference."""

import json
import shlex

import pytest

import migropt

LESS = {"immigrant_participation": 0.85, "immigrant_productivity": 0.85}
USUAL = {
    "capital": {"economy": "open"},
    "immigrants' work": LESS,
    "immigrants' ages": {"migrant_ages": "20-39"},
}
OWN = {"economy": "open", "immigrant_participation": 0.8, "migrant_ages": "20-39"}
AROUND_OWN = {
    "capital": {"economy": "closed"},
    "immigrants' work": LESS | {"immigrant_participation": 0.68},
    "immigrants' ages": {"migrant_ages": None},
}


@pytest.mark.parametrize(
    ("name", "paths", "own", "cases"),
    [("people", ["340k", 0, "100k"], {}, USUAL), ("rate", [0, 0.6], OWN, AROUND_OWN)],
)
def test_each_row_is_the_difference_of_two_projections(name, paths, own, cases):
    question = {"country": "uk", "until": 2040} | own
    rows = migropt.compare(**question, **{name: paths}).tables["what_if"]
    assert set(rows["topic"]) == set(cases)
    for topic, changes in cases.items():
        first, *others = (
            migropt.project(**question | changes, **{name: path}).table.iloc[-1] for path in paths
        )
        for (_, row), other in zip(rows[rows["topic"] == topic].iterrows(), others, strict=True):
            for column in ("population", "labour_force"):
                assert row[column] == pytest.approx(other[column] - first[column])
            for column in ("output", "output_per_capita"):
                ratio = other[f"{column}_index"] / first[f"{column}_index"]
                assert row[f"{column}_pct"] == pytest.approx(100 * ratio - 100)
            for column in ("primary_balance", "share_65_plus"):
                gap = other[f"{column}_pct"] - first[f"{column}_pct"]
                assert row[f"{column}_points"] == pytest.approx(gap)


@pytest.mark.parametrize(
    "words",
    [
        "uk --people 340k --people 0",
        "uk --people un --rate 0.5 --economy open --migrant-ages 20-39",
        "us --background un --people 0 --people 1m,0 --period 5",
        "bulgaria --people 0 --people -20k",
        "cuba --rate 0 --rate 1",
        "--preset canada-2001 --rate 0 --rate 1",
    ],
)
def test_it_is_always_there_and_its_commands_repeat_it(words, cli):
    rows = json.loads(cli(f"compare {words} --years 10 --format json").out)["tables"]["what_if"]
    assert {row["topic"] for row in rows} == set(USUAL)
    for row in rows:
        again = cli(*shlex.split(row["command"])[1:], "--show", "differences", "--format", "csv")
        for name in ("population", "labour_force", "output_per_capita_pct"):
            assert again.table[name].iloc[-1] == pytest.approx(row[name]), row["command"]
