"""Figures and claims of a plan's answer, against its tables and other runs."""

import shlex

import numpy as np
import pandas as pd
import pytest
from helpers import RATE, agrees, find, line, maybe, rates, shown
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

import migropt


def test_a_phase_in_that_outlasts_the_run():
    result = migropt.target("japan", hold="old-share=25", phase_in=100, years=50)
    assert "to 27.5 % by 2075, on the way to 25 %" in result.headline
    shares = result.table["share_65_plus_pct"]
    assert agrees("27.5", (shares[0] + 25) / 2)
    assert agrees("27.5", shares.iloc[-1])


def test_what_happens_before_a_late_target():
    result = migropt.target("japan", hold="population", hold_from=2100)
    sizes = result.table.set_index("year")["population"]
    level, half = shown(find(r"today's level \(#\) from 2105 to 2125", result.headline)[1])
    assert (sizes.loc[2105:] >= level - half).all()
    low, year = find(
        r"Before the target applies, the population is as low as #, in (\d+)", result.answer
    ).groups()
    assert agrees(low, sizes[int(year)])
    assert int(year) == sizes.loc[2026:2104].idxmin()


@pytest.mark.parametrize(("country", "planner"), [("india", None), ("japan", "receding")])
def test_a_plan_that_is_not_the_least_in_all_says_so(country, planner):
    result = migropt.target(country, hold="population", planner=planner)
    least = migropt.target(country, hold="population", planner="foresight", lookahead=0)
    assert least.facts["total_immigrants"] < 0.9 * result.facts["total_immigrants"]
    fewest = shown(find(r"no plan could do with fewer than # in all", line(result, "Method"))[1])[0]
    assert fewest <= least.facts["total_immigrants"]
    assert "least" not in result.title


def test_a_floor_that_causes_it_all():
    result = migropt.target("niger", hold="population", min_rate=0.5)
    assert "The floor of 0.5 % of the population a year decides this number." in result.headline
    assert "That target alone would need no immigration." in result.headline
    assert rates(result) == pytest.approx(0.5, abs=1e-5)
    assert not rates(migropt.target("niger", hold="population")).any()


def test_which_of_several_targets_binds():
    result = migropt.target("japan", hold=["population=50%", "old-share"], years=20)
    assert (
        line(result, "Limits") == "Only the target for the share aged 65 or older affects the plan."
    )


def test_gross_is_not_called_net():
    result = migropt.project("germany", emigration=1, years=1, period=1)
    staying = migropt.project("germany", years=1, period=1).table["population"][1]
    arrive, loss = find(
        r"# immigrants a year \(a net loss of # after departures\)", result.headline
    ).groups()
    assert agrees(arrive, result.table["immigrants_per_year"][1])
    leave = shown(arrive)[0] + shown(loss)[0]
    assert leave == pytest.approx(staying - result.table["population"][1], rel=0.01)


def test_the_users_own_emigration_is_not_put_down_to_the_un():
    result = migropt.project("germany", emigration=1, years=1, period=1)
    assert "UN" not in result.title
    assert not find(r"UN's projected migration, which averages [^)]*net loss", result.headline)


def test_a_cap_at_the_highest_year_changes_nothing():
    plan = {"country": "japan", "hold": "old-share", "years": 30}
    free = migropt.target(**plan)
    yearly = migropt.project("japan", years=30, period=1, rate=np.repeat(rates(free), 10)).table
    cap = np.ceil(1.001 * yearly["immigrants_per_year"][1:].max())
    assert rates(migropt.target(**plan, max_people=cap)) == pytest.approx(rates(free), abs=1e-7)


def test_countries_get_a_total_and_no_empty_range():
    result = migropt.project("eu", rate=0, years=20)
    totals = result.table.groupby("year")["population"].sum()
    assert agrees(find(r"# people between them in 2045", result.headline)[1], totals[2045])
    assert "Austria" not in result.answer


@pytest.mark.parametrize(
    ("draws", "words", "share"),
    [
        (1, "about # net immigrants a year until 2055, in the one random future", 1),
        (5, "a range of # to # over 5 random futures", 1),
        (25, "an 80 % chance of # to #", 0.8),
    ],
)
def test_the_share_of_draws_is_the_one_stated(draws, words, share):
    result = migropt.target("japan", hold="population", years=30, draws=draws)
    yearly = result.tables["draws"].query("period == 3")["cumulative_immigrants"] / 30
    ends = [shown(end)[0] for end in find(words, result.headline).groups()]
    true = yearly.quantile([(1 - share) / 2, (1 + share) / 2]).tolist()
    assert [ends[0], ends[-1]] == pytest.approx(true, abs=500)


def test_the_free_part_of_the_rate_is_named_where_it_decides():
    claim = "that accounts for most of the immigration"
    result = migropt.optimize("india", years=30)
    assert f"up to 0.5 % of the population a year as costless, and {claim}" in line(result, "Score")
    assert 0.5 < 0.5 / rates(result).mean() <= 1
    assert rates(migropt.optimize("india", years=30, rate_threshold=0)).max() < 0.2
    for options in (
        {"w_absorb": 0.01, "old_threshold": 0},
        {"max_rate": 0.52},
        {"rate_threshold": 0},
    ):
        assert claim not in migropt.optimize("japan", years=30, **options).answer


def test_the_terms_add_up_to_the_criterion():
    result = migropt.optimize("japan", years=20)
    terms = result.tables["contributions"].set_index("term")["score"]
    assert terms.sum() == pytest.approx(result.facts["criterion"])
    assert terms["absorb"] == pytest.approx(-((rates(result) - 0.5) ** 2) / 0.25 @ [1, 0.8])


def test_limits_that_conflict_only_after_the_run():
    result = migropt.optimize("niger", years=10, min_rate=0.5, max_people="250k")
    assert result.table[RATE][1] == 0.5
    assert (
        "could not keep to the floor of 0.5 % of the population a year and the cap of 250,000 "
        "immigrants a year after 2035"
    ) in line(result, "Method")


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
        assert any("No command repeats this result" in note for note in result.notes)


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


def check_tables(result, options):
    """For one country or several."""
    table = result.tables.get("first_plan", result.table)
    later = table[(table["status"] == "ok") & (table["period"] > 0)]
    if options["planner"] == "constant" and "confidence" not in options and len(later):
        name = "immigrants_per_year" if options["control"] == "people" else RATE
        assert later.groupby("country")[name].agg(np.ptp).max() < 1e-4
    held = later[later["year"] >= max(options.get("hold_from", 0), 2055 * ("phase_in" in options))]
    for text in options["hold"]:
        level = float(text[12:-1] or 100)
        assert ((-1 if "<" in text else 1) * (held["population_index"] - level) > -1e-4).all()
    if "misses" in result.tables:
        assert result.tables["misses"]["condition"].nunique() == len(options["hold"])


def test_targets_hold_under_lists_ceilings_and_confidence():
    seen = set()

    @settings(max_examples=40, phases=[Phase.explicit, Phase.generate])
    @given(WIDER)
    @example(
        {"country": "spain", "hold": ["population>=97%", "population<=104%"], "years": 30}
        | {"planner": "myopic", "confidence": 80}
    )
    def check(options):
        options = {name: value for name, value in options.items() if value is not None}
        draws = 40 if "confidence" in options and "," not in options["country"] else None
        try:
            result = migropt.target(**options, draws=draws)
        except migropt.InfeasibleError:
            return
        seen.update(name for name, value in options.items() if value)
        seen.update([result.kind, len(options["hold"])])
        check_tables(result, options)

    check()
    assert seen >= {"countries", "draws", 2, "most", "hold_from", "phase_in", "confidence"}


@pytest.mark.parametrize(
    "options",
    [{"emigration": 0.5}, {"tfr": 2.1}, {"life_gain": 9}, {"background": "turnover", "rate": 0}],
)
@pytest.mark.parametrize("place", [{"country": "germany"}, {"country": "mexico"}])
def test_the_first_rows_growth_is_that_of_its_own_flows(place, options):
    row = migropt.project(years=10, **place, **options).table.iloc[0]
    change = row["births_per_year"] - row["deaths_per_year"] + row["net_migrants_per_year"]
    assert row["population_growth_pct"] == pytest.approx(100 * change / row["population"])


def test_a_year_that_meets_the_stated_level_is_no_dip():
    result = migropt.target("qatar", hold="labour-force-growth=0", phase_in=7, years=30)
    assert "at 0 % a year or more" in result.answer
    assert "dips to 0." not in result.answer


def test_a_modelled_start_is_not_the_countrys_figure():
    for name in ("output-growth", "contribution-rate", "labour-force"):
        result = migropt.target("china", hold=name, years=10)
        assert "at about" in result.headline and "today" not in result.headline
        assert "are estimates, in the first row too" in result.views[0].caption
