"""Questions whose answers were once untrue when quoted, each against a table or another run."""

import json

import pytest
from helpers import agrees, find, line, rates, shown

import migropt

NET = "mean_net_migrants_per_year"


def net(result):
    """A year, on average, over periods of equal length."""
    return result.table["net_migrants_per_year"][1:].mean()


def chart_text(result):
    return json.dumps(result.plot().to_dict(validate=False), ensure_ascii=False)


def test_immigrants_who_leave_lower_the_net_number():
    question = {"country": "italy", "hold": "working-age", "until": 2075}
    result = migropt.target(**question, what_if=True)
    leaving = migropt.target(**question, immigrant_emigration=2)
    assert "440,000 net immigrants" in result.headline and agrees("440,000", net(result))
    assert "619,000 immigrants a year (393,000 net of departures)" in leaving.headline
    assert agrees("619,000", leaving.table["immigrants_per_year"][1:].mean())
    assert agrees("393,000", net(leaving))
    row = result.tables["what_if"].set_index("topic").loc["immigrants' leaving"]
    assert row[NET] == pytest.approx(net(leaving))
    assert round(row["change_pct"]) == -11
    assert "619,000" not in result.answer


def test_other_fertility_is_tried_at_the_same_growth_rate():
    result = migropt.target("japan", hold="population-growth", years=30, what_if=True)
    level = result.table["population_growth_pct"][0]
    rows = result.tables["what_if"].set_index("assumption")
    for word, figure in (("more", "38,700"), ("fewer", "503,000")):
        assumption = f"women have half a child {word}"
        assert find(rf"{figure}[a-z ]* if {assumption}", line(result, "Depends on"))
        words = rows["options"][assumption].split()
        options = {
            flag[2:].replace("-", "_"): value
            for flag, value in zip(words[::2], words[1::2], strict=True)
        }
        options["hold"] = {"population-growth": level}
        assert agrees(figure, net(migropt.target("japan", years=30, **options)))


def test_fertility_still_matters_most_when_the_user_has_set_it():
    result = migropt.target("italy", years=30, tfr=1.3, what_if=True)
    said = find(r"Fertility most of all: # .* more, and # .* fewer", line(result, "Depends on"))
    more, fewer = (net(migropt.target("italy", years=30, tfr=tfr)) for tfr in (1.8, 0.8))
    assert agrees(said[1], more) and agrees(said[2], fewer)
    longer = net(migropt.target("italy", years=30, tfr=1.3, life_gain=2))
    assert abs(fewer - net(result)) > 3 * abs(longer - net(result))


def test_later_retirement_is_not_claimed_for_a_target_on_ages():
    question = {"country": "italy", "hold": "support-ratio", "years": 30}
    plain, later = migropt.target(**question), migropt.target(**question, retirement_shift=5)
    assert rates(later) == pytest.approx(rates(plain), abs=1e-9)
    assert later.headline == plain.headline
    assert "retirement 5 years later has no effect" in line(later, "Assumes")
    assert "would have one for a target on the labour force" in line(later, "Assumes")


@pytest.mark.parametrize("economy", ["closed", "open"])
def test_output_per_head_has_both_its_signs(economy):
    def output(rate, economy):
        table = migropt.project("australia", rate=rate, until=2060, economy=economy).table
        return table["output_per_capita_index"].iloc[-1]

    result = migropt.compare("australia", rate=[0, 0.6], until=2060, economy=economy)
    assert (
        "Output per head in 2060 would be 4.4 % lower if capital must be saved at home, and 4.9 % "
        "higher if capital comes from abroad with the workers." in line(result, "Output")
    )
    for kind, figure in (("closed", "-4.4"), ("open", "4.9")):
        assert agrees(figure, 100 * output(0.6, kind) / output(0, kind) - 100)
    assert "output" not in result.headline.lower()


def test_a_target_that_a_shock_puts_out_of_reach_is_in_the_headline():
    options = {"hold": "population", "years": 30, "max_rate": 0.7, "planner": "myopic"}
    result = migropt.compare("japan", **options, shock="2035:emigration=0.5")
    sizes = result.table.query("plan == 'myopic'").set_index("year")["population"]
    assert "Japan could not keep its population" in result.headline
    assert "miss the target by up to 6.19 million, in 2055" in result.headline
    assert agrees("6.19 million", sizes[2025] - sizes.min()) and sizes.idxmin() == 2055


def test_a_ranking_says_that_it_counts_years_that_are_not_shown():
    result = migropt.compare("italy", hold="working-age", years=50)
    plans = result.tables["plans"].set_index("plan")
    assert "about 22 million net immigrants by 2075" in result.headline
    assert "however far ahead it planned" in result.headline and "fewest" not in result.headline
    assert plans["total_immigrants"].between(21.5e6, 22.5e6).all()
    assert plans["total_immigrants"].idxmin() != "foresight" == plans["regret"].idxmin()
    assert line(result, "Score") == (
        "Counting the 60 years after 2075 as well, planning all years at once needs the fewest "
        "immigrants."
    )


def test_a_level_that_is_not_met_today_is_reached_and_not_kept():
    result = migropt.target("italy", hold="population=70m", years=30)
    assert "to reach 70 million people by 2035 and stay there until 2055" in result.headline
    sizes = result.tables["yearly"].set_index("year")["population"]
    assert sizes.loc[:2034].max() < 69.95e6 < sizes.loc[2035:].min()


def test_a_chance_that_the_cap_does_not_allow_is_not_promised():
    result = migropt.target("italy", confidence=90, max_rate=0.7, years=30, draws=100)
    sizes = result.tables["draws"].query("year == 2055")["population"]
    assert (sizes < result.table["population"][0] * (1 - 1e-7)).sum() == 28
    assert result.headline.startswith("Aiming for a 90 % chance")
    assert "miss its target for 2055 in 28 % of the futures" in result.headline


def test_a_short_sighted_plan_is_not_called_the_best():
    question = {"country": "italy", "years": 30, "w_old": 0.5}
    result = migropt.optimize(**question, planner="myopic")
    plans = migropt.compare(**question).tables["plans"].set_index("plan")
    assert plans["criterion"].idxmin() == "myopic"
    assert "looking 10 years ahead" in result.headline
    assert "best" not in result.headline + result.title
    assert "A plan that looked further ahead could score higher." in line(result, "Method")


def test_net_emigration_is_not_called_no_net_immigration():
    result = migropt.target("nigeria", emigration=1, years=30)
    assert not rates(result).any()
    assert "no net immigration" not in result.answer.lower()
    leaving = find(r"no immigration \(while # people a year leave\)", result.headline)[1]
    assert agrees(leaving, -net(result))


def test_a_level_is_repeated_as_it_was_given():
    result = migropt.target("italy", hold="population=49.96m", years=50)
    assert "49.96 million or more" in result.headline
    assert result.table["population"].min() == pytest.approx(49.96e6)


def test_a_floor_that_decides_is_not_called_just_enough():
    result = migropt.target("italy", min_rate=1, years=30)
    assert rates(result) == pytest.approx(1, abs=1e-6)
    assert rates(migropt.target("italy", years=30)).max() < 1
    assert "The floor of 1 % of the population a year decides this number." in result.headline
    assert "just enough" not in result.answer and "would need" not in result.headline


def test_an_implied_weight_gives_its_number_when_it_is_typed():
    question = {"country": "korea", "years": 30, "planner": "myopic"}
    result = migropt.sweep(**question, vary="w-old=0:4:5", implied_by="150k")
    weight = float(find(r"would have to be #", result.headline)[1])
    first = migropt.optimize(**question, w_old=weight).table["net_migrants_per_year"][1]
    assert first == pytest.approx(150_000, rel=0.01)


@pytest.fixture(scope="module")
def futures():
    return migropt.project("germany", people="290k", until=2070, draws=200)


def test_a_range_of_futures_is_the_tables(futures):
    said = find(r"about # people in 2070, with an 80 % chance of # to #", futures.headline)
    last = futures.table.iloc[-1]
    sizes = futures.tables["draws"].query("year == 2070")["population"]
    for figure, suffix, share in zip(
        said.groups(), ("", "_p10", "_p90"), (0.5, 0.1, 0.9), strict=True
    ):
        assert last[f"population{suffix}"] == pytest.approx(sizes.quantile(share))
        assert shown(figure)[0] == round(last[f"population{suffix}"], -6)


def test_the_chart_of_futures_has_the_headlines_range(futures):
    assert bool(find(r'"80 % of [a-z ]+"', chart_text(futures)))


def test_the_uns_mean_is_set_beside_the_plans_for_the_same_years():
    result = migropt.target("japan", hold="population")
    said = find(
        r"The UN expects # net immigrants a year until 2100, where its projection ends\. "
        r"In those years this plan has # a year",
        line(result, "For scale"),
    )
    uns = migropt.project("japan", until=2100, period=5)
    ours = result.tables["yearly"].query("2025 < year <= 2100")["net_migrants_per_year"]
    assert agrees(said[1], net(uns)) and agrees(said[2], ours.mean())


def test_a_name_with_a_full_stop_does_not_end_the_headline():
    plain = migropt.compare("uk", people=["340k", 0])
    named = migropt.compare("uk", people=["340k", 0], name="Gov. Plan")
    assert named.headline == plain.headline.replace("the United Kingdom", "Gov. Plan")
    assert named.lines == plain.lines
    first, second = (
        migropt.project("uk", people=n).table["population"].iloc[-1] for n in ("340k", 0)
    )
    assert agrees(find("Gov. Plan would have # fewer people", named.headline)[1], first - second)


def test_replacement_leads_with_its_numbers():
    result = migropt.replacement("japan")
    said = find(
        r"From 2025 to 2075, Japan would need # net immigrants a year to keep its population, "
        r"and # to keep its support ratio",
        result.headline,
    )
    totals = result.table.query("year == 2075").set_index("scenario")["cumulative_migrants"]
    assert agrees(said[1], totals["III"] / 50) and agrees(said[2], totals["VI"] / 50)


def test_the_fertility_of_another_year_is_not_called_todays():
    result = migropt.stationary("us", year=1977)
    assert "If fertility and mortality stayed as in 1977" in result.headline
    assert "today" not in " ".join([result.title, result.answer]).lower()


def test_the_pyramid_counts_immigrants_descendants_as_born_here():
    result = migropt.project("italy", rate=1, years=30)
    text = chart_text(result)
    assert "Native-born" not in text
    assert "Born here: today's residents and their descendants" in text
    assert "Born here: descendants of new immigrants" in text
    people = result.tables["groups"].query("year == 2055").iloc[:, 3:].sum()
    born_here = 100 * people[["native_born", "descendants"]].sum() / people.sum()
    assert people["descendants"] > 0
    assert born_here == pytest.approx(100 - result.table["share_foreign_born_pct"].iloc[-1])


def test_a_contribution_rate_is_not_passed_off_as_the_legal_one():
    result = migropt.target("italy", hold="contribution-rate", years=10)
    assert "pensions of 50 % of the mean wage" in line(result, "Assumes")


def test_the_reason_why_looking_further_takes_more_is_that_planners_own():
    def reason(planner):
        result = migropt.compare("japan", hold="population", planner=["myopic", planner])
        return line(result, "Method")

    assert "ahead takes more immigrants than looking 10" in reason("receding-constant")
    assert "picks one rate" in reason("receding-constant")
    assert "seeks the fewest for the years that it sees" in reason("receding")
