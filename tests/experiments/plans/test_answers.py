"""Every figure and claim of an answer, against its table; and every remedy, followed."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from helpers import RATE, rates
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import migropt
from migropt.criteria.catalogue import TARGETS
from migropt.numerals import read_number
from migropt.scenarios.checks import make_request

NUMBER = r"(-?[\d,]+(?:\.\d+)?(?: million| billion| trillion)?)"


def shown(text):
    """A figure as it is written, and half of its last digit."""
    digits, _, word = text.partition(" ")
    value = read_number(digits.replace(",", "") + word)
    if "." in digits:
        return value, 0.5001 * read_number(f"1{word}") / 10 ** len(digits.split(".")[1])
    return value, 0.5001 * 10 ** max(len(f"{abs(value):.0f}") - 3, 0)


def agrees(text, value):
    figure, half = shown(text)
    return abs(figure - value) <= half


def find(pattern, text):
    return re.search(pattern.replace("#", NUMBER), text)


def check_intake(result, options):
    answer, table = result.answer, result.table
    if not rates(result).any():
        assert "no net immigration" in answer
        return
    mean, low, high, peak = find(
        r"# immigrants a year on average \((?:gross.*?|net); #(?: to #)? % of the population, "
        r"and at most # in any year\)",
        answer,
    ).groups()
    assert agrees(mean, table["immigrants_per_year"][1:].mean())
    assert agrees(low, rates(result).min())
    assert agrees(high or low, rates(result).max())
    same = {k: v for k, v in options.items() if k in ("country", "emigration", "years")}
    yearly = migropt.project(rate=np.repeat(rates(result), 10), period=1, **same).table
    most = yearly["immigrants_per_year"][1:].max()
    assert most * (1 - 1e-7) <= shown(peak)[0] <= most * 1.01 + 1
    assert ("gross" in answer) == bool(options.get("emigration"))


def check_target(result, name):
    answer, (column, sense, subject) = result.answer, TARGETS[name]
    subject = re.escape(subject)
    values = result.table.set_index("year")[column]
    when = re.search(r"decade up to (\d+)|decade from (\d+) to (\d+)|[a-z,)] in (\d+)\.", answer)
    first = int(when[2] or when[4] or values.index[1])
    assert int(when[1] or when[3] or when[4]) == values.index[-1]
    held = values.loc[first:]
    if flat := find(rf"{subject} at (?:.*? level \()?#", answer):
        level, half = shown(flat[1])
        assert (sense * (held - level) >= -half).all()
    else:
        line = find(rf"{subject} on or \w+ a line from #.*? to (?:[^,(]* level \()?#", answer)
        assert agrees(line[1], values.iloc[0])
        reached = re.search(r"reached by (\d+)", answer)
        level, half = shown(line[2])
        assert (
            sense * (held.loc[int(reached[1]) if reached else held.index[-1] :] - level) >= -half
        ).all()
    if before := find(r"Before then, .*? as \w+ as #.*? in (\d+)", answer):
        assert agrees(before[1], values[int(before[2])])
        assert int(before[2]) == (sense * values.loc[: first - 1].iloc[1:]).idxmin()
    elif flat:
        assert (sense * (values.iloc[1:] - level) >= -half).all()


def check_cause(result, options):
    answer = result.answer
    bare = {k: v for k, v in options.items() if k not in ("min_rate", "max_change", "planner")}
    if "needs no net immigration by itself" in answer or "no net immigration is needed" in answer:
        assert not rates(migropt.target(**bare)).any()
    if "all of this comes from --min-rate" in answer and "max-change" not in answer:
        assert rates(result) == pytest.approx(options["min_rate"], abs=1e-5)
    if "smallest total found, at one rate for each decade." in answer:
        try:
            myopic = migropt.target(**options | {"planner": "myopic"})
        except migropt.InfeasibleError:
            return
        assert result.facts["total_immigrants"] <= myopic.facts["total_immigrants"] * (1 + 1e-6)
    elif rates(result).any() and len(result.table) > 2 and "by itself" not in answer:
        assert "fewer" in answer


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
    if cap := find(r"It would take up to #", str(error)):
        assert float(cap[1]) == error.would_do["max-rate"]


def maybe(*values):
    return st.sampled_from([None, None, *values])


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


def test_each_answer_is_true_and_each_remedy_works(cli):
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
        check_intake(result, options)
        check_target(result, options["hold"].split("=")[0])
        check_cause(result, options)

    check()
    assert seen == {"answered", "refused"}


def test_a_phase_in_that_outlasts_the_run():
    result = migropt.target("japan", hold="old-share=25", phase_in=100, years=50)
    assert "to 27.5 % in 2075 (it would reach 25 % only later)" in result.answer
    check_target(result, "old-share")


def test_what_happens_before_a_late_target():
    result = migropt.target("japan", hold="population", hold_from=2100)
    assert "from 2105 to 2125. Before then, the population is as low as" in result.answer
    check_target(result, "population")


@pytest.mark.parametrize(("country", "planner"), [("india", None), ("japan", "receding")])
def test_a_plan_that_is_not_the_least_in_all_says_so(country, planner):
    result = migropt.target(country, hold="population", planner=planner)
    least = migropt.target(country, hold="population", planner="foresight", lookahead=0)
    assert least.facts["total_immigrants"] < 0.9 * result.facts["total_immigrants"]
    assert "other plans may need fewer in all" in result.answer
    assert "least" not in result.title


def test_a_floor_that_causes_it_all():
    answer = migropt.target("niger", hold="population", min_rate=0.5).answer
    assert "needs no net immigration by itself: all of this comes from --min-rate 0.5." in answer


def test_which_of_several_targets_binds():
    answer = migropt.target("japan", hold=["population=50%", "old-share"], years=20).answer
    assert "Only the target for the 65+ share binds." in answer


def test_gross_is_not_called_net():
    result = migropt.project("germany", emigration=1, years=1, period=1)
    staying = migropt.project("germany", years=1, period=1).table["population"][1]
    arrive, leave = find(r"net emigration of .* \(# arrive and # leave\)", result.answer).groups()
    assert agrees(arrive, result.table["immigrants_per_year"][1])
    assert shown(leave)[0] == pytest.approx(staying - result.table["population"][1], rel=0.01)
    assert "UN" not in result.title + result.answer


def test_a_cap_at_the_stated_peak_changes_nothing():
    plan = {"country": "japan", "hold": "old-share", "years": 30}
    free = migropt.target(**plan)
    cap = shown(find(r"at most # in any year", free.answer)[1])[0]
    assert rates(migropt.target(**plan, max_people=cap)) == pytest.approx(rates(free), abs=1e-7)


def test_countries_get_a_total_and_no_empty_range():
    result = migropt.project("eu", rate=0, years=20)
    totals = result.table.groupby("year")["population"].sum()
    first, last = find(r"goes from # in 2025 to # in 2045", result.answer).groups()
    assert agrees(first, totals[2025])
    assert agrees(last, totals[2045])
    assert "Austria" not in result.answer


@pytest.mark.parametrize(
    ("draws", "words", "share"),
    [(1, "the one draw", 1), (5, "the 5 draws", 1), (25, "nine in ten", 0.9)],
)
def test_the_share_of_draws_is_the_one_stated(draws, words, share):
    result = migropt.target("japan", hold="population", years=30, draws=draws)
    yearly = result.tables["draws"].query("period == 3")["cumulative_immigrants"] / 30
    low, high = find(r"the plan has #(?: to #)? immigrants", result.answer).groups()
    assert words in result.answer
    assert yearly.between(shown(low)[0] - 500, shown(high or low)[0] + 500).mean() >= share


def test_the_free_part_of_the_rate_is_named_where_it_decides():
    result = migropt.optimize("india", years=30)
    share = find(r"--rate-threshold\): that is # %", result.answer)[1]
    assert agrees(share, 50 / rates(result).mean())
    assert rates(migropt.optimize("india", years=30, rate_threshold=0)).max() < 0.2
    for options in (
        {"w_absorb": 0.01, "old_threshold": 0},
        {"max_rate": 0.52},
        {"rate_threshold": 0},
    ):
        assert "rate-threshold" not in migropt.optimize("japan", years=30, **options).answer


def test_the_terms_add_up_to_the_criterion():
    result = migropt.optimize("japan", years=20)
    terms = result.tables["contributions"].set_index("term")["score"]
    assert terms.sum() == pytest.approx(result.facts["criterion"])
    assert terms["absorb"] == pytest.approx(-((rates(result) - 0.5) ** 2) / 0.25 @ [1, 0.8])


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


def test_advice_says_whose_it_is_and_names_the_better():
    with pytest.raises(migropt.InfeasibleError, match="With the myopic planner") as caught:
        migropt.target("korea", hold="population", years=50, max_people="300k")
    own, better = (r.options for r in caught.value.remedies if "max_people" in r.options)
    assert better["planner"] == "foresight"
    assert better["max_people"] < 0.85 * own["max_people"]


def test_limits_that_conflict_only_after_the_run():
    result = migropt.optimize("niger", years=10, min_rate=0.5, max_people="250k")
    assert result.table[RATE][1] == 0.5
    assert any("min-rate and max-people after 2035" in note for note in result.notes)


@pytest.mark.parametrize(
    "options",
    [
        {"hold": "population>=100m", "title": "Bread & butter <2050> (50%) ^ 'so'"},
        {"hold": "population=90%", "name": "Türkiye; west", "choose_ages": []},
    ],
)
def test_the_command_is_quoted_as_sh_and_cmd_both_read_it(options, cli):
    result = migropt.target("japan", years=10, **options)
    outside_quotes = "".join(result.command.split('"')[::2])
    assert not set("<>&|^()';%") & set(outside_quotes)
    assert cli(*shlex.split(result.command)[1:], "--out", "again").code == 0
    assert migropt.load("again").settings == result.settings


def test_a_run_that_no_command_repeats_says_so():
    fertility = pd.DataFrame({"age": range(15, 50), "rate": 0.05})
    own = migropt.Indicator("mine", lambda p: p.rate)
    for options in ({"fertility": fertility}, {"indicators": [own]}):
        result = migropt.project("japan", years=10, **options)
        assert result.command == ""
        assert any("No command repeats this run" in note for note in result.notes)


WIDER = st.fixed_dictionaries(
    {
        "country": st.sampled_from(["spain", "poland", "italy,spain", "germany,poland,korea"]),
        "hold": st.sampled_from(
            [["population"], ["population>=97%", "population<=104%"], ["population<=103%"]]
        ),
        "years": st.just(30),
        "planner": st.sampled_from(["myopic", "constant", "foresight"]),
        "control": st.sampled_from(["rate", "people"]),
        "most": st.booleans(),
        "hold_from": maybe(2045, 2055),
        "phase_in": maybe(7, 25),
        "confidence": maybe(80),
        "emigration": maybe(0.2),
    }
).filter(
    lambda o: (
        (not o["most"] or ("<" in o["hold"][-1] and not o["hold_from"]))
        and not (o["confidence"] and o["planner"] == "foresight")
    )
)


def check_claims(result, options):
    """What must be true wherever the words occur, for one country or several."""
    answer, table = result.answer, result.tables.get("first_plan", result.table)
    table = table[table["status"] == "ok"]
    later = table[table["period"] > 0]
    if "steady" in answer:
        name = "immigrants_per_year" if options["control"] == "people" else RATE
        assert later.groupby("country")[name].agg(np.ptp).max() < 1e-4
    if flow := find(r"with net (im|e)migration of # a year on average", answer):
        net = later.groupby("period")["net_migrants_per_year"].sum().mean()
        assert agrees(flow[2], net if flow[1] == "im" else -net)
    if "," in options["country"] and len(later):
        assert "planned alone" in answer
        last = find(r"goes from # in 2025 to # in 2055", answer)[2]
        assert agrees(last, later.query("year == 2055")["population"].sum())
    held = later[later["year"] >= max(options.get("hold_from", 0), 2055 * ("phase_in" in options))]
    for text in options["hold"]:
        level = float(text[12:-1] or 100)
        assert ((-1 if "<" in text else 1) * (held["population_index"] - level) > -1e-4).all()
    if "misses" in result.tables:
        misses = result.tables["misses"]
        assert misses["condition"].nunique() == len(options["hold"])
        assert ("% in each decade." in answer) == (misses["year"].nunique() == 3)
        for _, rows in misses.groupby("condition"):
            assert f"{rows['missed_pct'].max():.0f} %" in answer
    if dip := find(r"population (dips|rises) to # in (\d+)", answer):
        assert agrees(dip[2], result.tables["yearly"].set_index("year")["population"][int(dip[3])])


def test_claims_under_lists_ceilings_and_confidence():
    seen = set()

    @settings(max_examples=40, phases=[Phase.generate])
    @given(WIDER)
    def check(options):
        options = {name: value for name, value in options.items() if value is not None}
        draws = 40 if "confidence" in options and "," not in options["country"] else None
        try:
            result = migropt.target(**options, draws=draws)
        except migropt.InfeasibleError:
            return
        seen.update(name for name, value in options.items() if value)
        seen.update([result.kind, len(options["hold"])])
        check_claims(result, options)

    check()
    assert seen >= {"countries", "draws", 2, "most", "hold_from", "phase_in", "confidence"}
