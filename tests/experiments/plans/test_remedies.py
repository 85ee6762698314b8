"""A question is either answered with its target met, or refused with remedies that work."""

import re
import shlex

import numpy as np
import pytest
from helpers import find, maybe
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import migropt
from migropt.criteria.catalogue import TARGETS
from migropt.scenarios.checks import make_request


def follow(job, options, error, cli):
    """As keywords, and as the flags in the message."""
    assert error.remedies or "No single change" in str(error)
    for remedy in error.remedies:
        assert remedy.words in str(error)
        words = shlex.split(remedy.words)
        kept = {k: v for k, v in options.items() if "--" + k.replace("_", "-") not in words}
        command = make_request(job, kept | {"hold": options["hold"]}).command()
        if "--hold" in words:
            command = re.sub(r"--hold \S+", "", command)
        assert cli(*shlex.split(command)[1:], *words).code == 0, remedy.words
    if cap := find(r"(?:, or r|\nR)aise the cap to # % a year", str(error).split("\nA smaller")[0]):
        assert float(cap[1]) == error.would_do["max-rate"]


QUESTIONS = st.fixed_dictionaries(
    {
        "country": st.sampled_from(["japan", "italy", "niger", "india", "korea"]),
        "hold": st.sampled_from(
            [
                *("population", "population=105%", "working-age=90%", "labour-force"),
                *("old-share", "old-share=25", "support-ratio=2.5", "population-growth=0.2"),
            ]
        ),
        "years": st.sampled_from([30, 10, 40]),
        "planner": st.sampled_from(["myopic", "receding-constant", "receding", "foresight"]),
        "horizon": st.just(2),
        "lookahead": st.sampled_from([0, 1]),
        "phase_in": maybe(15, 100),
        "hold_from": maybe(2035, 2050),
        "min_rate": maybe(0.3),
        "max_rate": maybe(0.6),
        "max_people": maybe("400k"),
        "max_change": maybe(0.2),
        "emigration": maybe(0.3),
    }
).filter(lambda options: (options["hold_from"] or 0) <= 2025 + options["years"])


def check_target(result, options):
    name, _, written = options["hold"].partition("=")
    target = TARGETS[name]
    values = result.table.set_index("year")[target.column]
    start = level = values[2025]
    if written:
        level = start * float(written[:-1]) / 100 if "%" in written else float(written)
    held = values.loc[options.get("hold_from", 2026) :]
    levels = np.interp(held.index, [2025, 2025 + options.get("phase_in", 1)], [start, level])
    assert (target.sense * (held - levels) >= -1e-6 * max(abs(level), 1)).all()


def check_least(result, options):
    """Foresight over just these years takes no more than one period at a time does."""
    if (options["planner"], options["lookahead"]) != ("foresight", 0):
        return
    try:
        myopic = migropt.target(**options | {"planner": "myopic"})
    except migropt.InfeasibleError:
        return
    assert result.facts["total_immigrants"] <= myopic.facts["total_immigrants"] * (1 + 1e-6)


def test_each_target_holds_and_each_remedy_works(cli):
    seen = set()

    @settings(max_examples=40, phases=[Phase.generate])  # shrinking would take minutes
    @given(QUESTIONS)
    def check(options):
        options = {name: value for name, value in options.items() if value is not None}
        try:
            result = migropt.target(**options)
        except migropt.InfeasibleError as error:
            seen.add("refused")
            follow("target", options, error, cli)
            return
        seen.add("answered")
        check_target(result, options)
        check_least(result, options)

    check()
    assert seen == {"answered", "refused"}


@pytest.mark.parametrize(
    "options",
    [
        {"country": "italy", "hold": "old-share", "max_rate": 1, "years": 30},
        {
            "country": "italy",
            "hold": "support-ratio=4",
            "max_rate": 0.1,
            "phase_in": 100,
            "years": 30,
        },
        {
            "country": "italy",
            "hold": "old-share=20",
            "max_people": 1000,
            "phase_in": 300,
            "years": 20,
        },
        {"country": "niger", "hold": "population<=30m", "years": 20},
        {
            "country": "korea",
            "hold": "population",
            "years": 50,
            "max_people": "350k",
            "solver": "batch",
        },
    ],
)
def test_remedies_work_when_followed(options, cli):
    with pytest.raises(migropt.InfeasibleError) as caught:
        migropt.target(**options)
    assert caught.value.remedies
    follow("target", options, caught.value, cli)


def test_advice_names_the_planner_that_needs_a_smaller_change():
    with pytest.raises(
        migropt.InfeasibleError,
        match="A smaller change would do with other planning",
    ) as caught:
        migropt.target("korea", hold="population", years=50, max_people="300k")
    own, better = (r.options for r in caught.value.remedies if "max_people" in r.options)
    assert better["planner"] == "foresight"
    assert better["max_people"] < 0.85 * own["max_people"]


def test_the_advice_for_a_ceiling_works(cli):
    words = "target switzerland --hold population<=10m --until 2050"
    advice = cli(words).said.split("allows, use ")[1].split(".")[0]
    assert cli(*words.split(), *shlex.split(advice)).code == 0


def test_a_ceiling_that_the_population_passes_by_itself_has_a_remedy_under_most(cli):
    options = {"country": "nigeria", "hold": "population<=110%", "most": True, "years": 20}
    with pytest.raises(migropt.InfeasibleError) as refusal:
        migropt.target(**options)
    by_itself = migropt.project("nigeria", people=0, years=20).table["population"].max()
    assert refusal.value.would_do["population"] == pytest.approx(by_itself, abs=1e6)
    follow("target", options, refusal.value, cli)
