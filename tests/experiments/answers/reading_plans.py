"""The sentences about one plan or projection, for one country or several."""

import re
from itertools import pairwise

import pandas as pd
from pytest import approx
from reading_goals import SOLVED, says_goal, says_side, target_named, targets
from reading_words import (
    ARRIVALS,
    NET,
    OLD,
    SLOTS,
    N,
    added_up,
    compiled,
    fit,
    flow_of,
    mean,
    number,
    period,
    read_settings,
    reads,
    says,
    says_exactly,
    says_flow,
    says_settings,
)

SLOTS["how"] = (
    r"[Ll]ooking \d+ years? ahead(?: with a rate for each [\w -]+?)?"
    r"|[Pp]lanning all years at once|[Kk]eeping immigration steady"
)
SLOTS["weighing"] = r"[Ww]eighing [a-z ]+?"
SLOTS["then"] = rf"now (?:under )?{N}(?: %)?|(?:under )?{N}(?: %)? in \d{{4}}"
MARGIN = "(?:, aiming for an? <chance:n> % chance of that in each period)?"


def says_start(case, text, value):
    assert text.startswith("now") if case.first == 2025 else text.endswith(f"in {case.first}")
    says(text.removeprefix("now "), value)


def says_planner(case, how):
    planner = case.asked("planner")
    if how and "ooking" in how:
        periods = 1 if planner == "myopic" else case.asked("horizon", 5)
        says_exactly(how, periods * case.asked("period", 10))
        assert ("with a rate" in how) == (planner == "receding")
    elif how:
        assert planner in (("constant",) if "steady" in how else ("foresight", None))


def says_given(case, text, steps, unit, rows):
    """The migration of a projection. `steps` are the numbers that were asked for."""
    if found := fit(
        r"(?:the UN's projected migration(?: \(extended past 2100\))?"
        "(?:, which averages| and further departures, which average)|an average of) <flow>",
        text,
    ) or fit("<flow>(?: in all)?", text):
        assert text.startswith("the UN's") == (not steps)
        says_flow(found.flow, *flow_of(rows))
    elif text == "the UN's projected migration":
        assert not steps
    elif text == "the UN's migration alone":
        assert case.asked("background") == "un" and not any(steps)
    else:
        listed, _, rest = text.partition(" (on average ")
        assert ("%" in listed) == (unit == "rate")
        plus = listed.startswith("the UN's migration plus a net ")
        assert (plus or "on top of the UN's" in listed) == (case.asked("background") == "un")
        spans = re.findall(SLOTS["span"], listed)
        assert [period(rows, span)["year"] for span in spans] == list(
            rows["year"][1:][: len(spans)]
        )
        amounts = re.findall(f"{N}|none", re.sub(SLOTS["span"], "", listed))
        if plus and listed.endswith(tuple(spans)):  # and nothing after those years
            amounts.append("none")
        assert [0 if one == "none" else number(one) for one in amounts] == approx(steps)
        if rest:
            says(rest, mean(rows, NET))
        elif not plus:
            assert mean(rows, NET) == approx(mean(rows, ARRIVALS), abs=0.5), "it is not net"


def says_asked_path(case, text, rows):
    unit = "rate" if "rate" in case.options else "people"
    steps = [float(step) for step in case.asked(unit, "").split(",") if step]
    says_given(case, text, steps, unit, rows)


@reads(
    "projection countries",
    "With <given:text>, <place> would have <n> people(?: between them)? in <year>, <pct> of them "
    "aged 65 or older",
)
def projection(case, said):
    says_asked_path(case, said.given, case.rows)
    says(said.n, case.rows["population"].iloc[-1])
    says(said.pct, case.rows[OLD].iloc[-1])


@reads(
    "plan countries",
    "(?:<weighing>, (?:and )?)?(?:<how>, )?<place> (?P<verb>would need|would admit|could admit) "
    f"<flow> (?:until <year>|(?:to |while |and still |(?=without))<goal:text>{MARGIN})",
)
def plan(case, said):
    most, rounded = bool(case.asked("most")), ""
    assert (said.verb == "could admit") == most
    if said.flow.startswith("a steady"):
        assert case.rows[ARRIVALS].iloc[1:].std(ddof=0) < 1, "it is not steady"
        rounded = "" if said.weighing else "down" if most else "up"
    says_flow(said.flow, *flow_of(case.rows), rounded=rounded)
    says_planner(case, said.how)
    assert bool(said.goal) == bool(targets(case))
    if said.goal:
        says_goal(case, said.goal, case.runs("country"))


@reads("plan countries confidence", "(?:Its|Their) population would grow to <n>")
def growth(case, said):
    says(said.n, case.rows["population"].max())


@reads("plan", "That target alone would need no immigration.*")
def no_need(case, said):
    for target in targets(case):
        levels = case.tables["targets"].query("column == @target.column").set_index("year")["level"]
        closed = case.tables["no_immigration"].set_index("year")[target.column]
        assert (target.side * (closed - levels) / levels.abs().clip(lower=1)).min() >= -SOLVED


@reads(
    "plan projection countries confidence",
    "(?:From|Net migration goes from) <text>",
)
def over_time(case, said):
    point = compiled("(?:(?P<way>up|down) to )?<net>(?: a year)? in <span>")
    assert re.fullmatch("( |, (and )?then )*", point.sub("", said.text)), "something else is said"
    points, nets = list(point.finditer(said.text)), case.rows[NET].iloc[1:]
    values = [period(case.rows, one["span"])[NET] for one in points]
    for one, value in zip(points, values, strict=True):
        says(one["net"], value)
    for (early, a), (late, b) in pairwise(zip(points, values, strict=True)):
        assert early["span"] < late["span"] and late["way"] == ("up" if b > a else "down")
    says(points[0]["net"], nets.iloc[0])
    assert nets.iloc[-1] == approx(values[-1], rel=0.1, abs=1), "it hides where the plan ends"
    assert (min(values), max(values)) == approx((nets.min(), nets.max()), abs=0.5)


@reads(
    "plan projection countries confidence",
    "In all, <net>(?: net immigrants)?",
    "Net migration comes to <net> in all",
)
def in_all(case, said):
    says(said.net, mean(case.rows, NET) * case.years)


@reads(
    "plan countries confidence",
    r"In <year> <place> would have <n> people \(<size:then>\), <shares:text>",
    r"In <year> they would have <n> people \(<size:then>\), <shares:text>",
)
def what_follows(case, said):
    says(said.n, case.rows["population"].iloc[-1])
    says_start(case, said.size, case.rows["population"].iloc[0])
    for share in said.shares.split(" and "):
        shares(case, fit(_SHARE, share))


_SHARE = (
    "<pct>(?: of them| of the population would have been)? (?P<what>aged 65 or older|born abroad) "
    r"\(<then>(?:, counting foreign citizens)?\)"
)


@reads("projection", f"By then {_SHARE}")
def shares(case, said):
    values = case.rows[OLD if "65" in said.what else "share_foreign_born_pct"]
    says(said.pct, values.iloc[-1])
    says_start(case, said.then, values.iloc[0])


@reads("projection", r"The labour force would be <n> \(<then>\)")
def labour_force(case, said):
    says(said.n, case.rows["labour_force"].iloc[-1])
    says_start(case, said.then, case.rows["labour_force"].iloc[0])


@reads(
    "projection projected_draws",
    "In <first:year> it has <n> people(?:, <pct> of them aged 65 or older)?",
)
def the_start(case, said):
    says(said.n, case.table["population"].iloc[0])
    if said.pct:
        says(said.pct, case.table[OLD].iloc[0])


_WITHOUT = "(?P<without>Without migration|Without immigration|With the UN's migration alone),"


def without_the_plan(case, said):
    closed = case.tables["no_immigration"]
    if said.without == "Without migration":
        assert abs(mean(closed, NET)) < 0.5, "people still come or go"
    elif said.without != "Without immigration":
        assert case.asked("background") == "un"
    return closed


@reads(
    "plan projection",
    f"{_WITHOUT} it would end with <n>(?: people)?, <pct> of them (?:that old|aged 65 or older)",
)
def end_without(case, said):
    end = without_the_plan(case, said).iloc[-1]
    says(said.n, end["population"])
    says(said.pct, end[OLD])


@reads("plan", f"{_WITHOUT} <text> by <year>")
def targets_without(case, said):
    closed = without_the_plan(case, said)
    for part in re.split(", | and ", said.text):
        found = fit("the <noun> would (?P<way>be|fall to|rise to) <value>", part)
        values = closed[target_named(case, found.noun).column]
        says(found.value, values.iloc[-1])
        if found.way != "be":
            assert (values.iloc[-1] > values.iloc[0]) == (found.way == "rise to")


def outlooks(case):
    """The UN's projections of the countries that the answer is about."""
    if case.kind == "replacement":
        return case.table.query("scenario == 'I'")
    table = case.tables["outlook"]
    if case.kind == "countries":
        table = table[table["country"].isin(pd.concat(case.runs("country"))["country"])]
    return table


@reads(
    "any",
    "The UN(?: expects| estimates|'s estimates and projections average) <net>(?: net "
    "immigrants)? a year(?: until <end:year>, where its projection ends)?",
)
def the_un(case, said):
    assert said.end == ("2100" if case.last > 2100 else None)
    says(said.net, mean(added_up(outlooks(case)), NET, until=2100))


@reads("plan countries confidence", "In those years this plan has <net>(?: a year)?")
def in_the_uns_years(case, said):
    says(said.net, mean(case.rows, NET, until=2100))


@reads(
    "any",
    "The UN (?:expects|estimates) net emigration from (?:<n> of these countries|this country)",
)
def losing_people(case, said):
    losing = [mean(rows, NET, until=2100) < 0 for _, rows in outlooks(case).groupby("country")]
    says_exactly(said.n or "1", sum(losing))


def at_the_limit(case, text, within=1e-4):
    """For each period, whether the plan is at this limit."""
    says_settings(case, text)
    ((name, level),) = read_settings(text).items()
    rate = case.rows["immigration_rate_pct"]
    values = {
        "max_people": case.tables["yearly"].groupby("period")[ARRIVALS].max(),
        "budget": case.rows["cumulative_immigrants"],
        "max_change": rate.diff().abs(),
    }.get(name, rate)
    return (values.iloc[1:] / level - 1).abs() < within


@reads("plan", "The <text> decides this number")
def limit_decides(case, said):
    tight = at_the_limit(case, f"the {said.text}")
    assert tight.any() if "in all" in said.text else tight.all()


@reads(
    "plan",
    "The plan never comes up against <text>",
    "The plan is at <text> in <n> of the <all:n> <period>s",
)
def limit_reached(case, said):
    tight = at_the_limit(case, said.text)
    says_exactly(said.n or "0", tight.sum())
    assert not said.all or int(said.all) == len(tight)


@reads("plan", "The plan comes close to <text>, but never reaches it")
def limit_all_but_reached(case, said):
    assert at_the_limit(case, said.text, within=0.03).any()
    assert not at_the_limit(case, said.text, within=1e-6).any()


@reads("plan", "Only <text> affects? the plan")
def deciding_targets(case, said):
    for noun in compiled("for the <noun>").findall(said.text):
        target = target_named(case, noun)
        rows = case.tables["yearly"] if case.asked("every_year") else case.rows
        levels = case.tables["targets"].query("column == @target.column").set_index("year")["level"]
        gaps = (rows.set_index("year")[target.column] - levels).abs() / levels.abs().clip(lower=1)
        assert gaps.min() < 1e-4, "the plan is never at that target"


@reads(
    "plan",
    "In between, the (?:figure|<noun>) (?P<side>dips|rises) to <value> in <when:year>",
    "Before the target applies, the <noun> is as (?P<side>low|high) as <value>, in <when:year>",
)
def worst_year(case, said):
    target = target_named(case, said.noun)
    says_side(said.side, target)
    between = said.side in ("dips", "rises")
    rows = case.tables["yearly"] if between or case.asked("every_year") else case.rows
    values = rows.set_index("year")[target.column]
    says(said.value, values[int(said.when)])
    if between:
        then = target.side * values[int(said.when)]
        assert then == approx((target.side * values.loc[int(said.when) - 1 :]).min())
        assert then < target.side * target.level(case.rows)


@reads(
    "plan",
    "Even with the best timing, no plan (?:that keeps to the limits in every year )?could do "
    "with fewer than <n> "
    "(?:in all|arrivals in all, against <here:n> here)",
)
def the_fewest(case, said):
    arrivals, net = flow_of(case.rows, case.years)
    says(said.n, case.facts["fewest_possible_immigrants"], rounded="down")
    assert number(said.n) <= arrivals * (1 + SOLVED), "this plan does with fewer"
    if said.here:
        says(said.here, arrivals)
    else:
        assert arrivals == approx(net, abs=case.years), "arrivals stand beside net numbers"


@reads(
    "plan",
    "Planning one <period> at a time would take <other:n> immigrants in all, where this plan "
    "takes <n>",
)
def one_period_at_a_time(case, said):
    says(said.n, mean(case.rows, ARRIVALS) * case.years)
    assert number(said.other) < number(said.n)


@reads(
    "plan countries sweep",
    "Each <period> (?:admits|takes|finds) [a-z ]+?(?: the next <n> years)?"
    r"(?:, the last \d+ of them at one rate)?(?:, and carries out its first [\w -]+)?",
)
def method(case, said):
    if said.n:
        periods = number(said.n) / case.asked("period", 10)
        assert periods == case.asked("horizon", 5) or case.asked("planner") == "receding"


@reads(
    "any",
    "The target is checked at the end of each <period>",
    "Admitting the most in each <period> in turn would leave no room later on",
    "Each <period> is planned anew, with a margin for that <same:period> alone",
    "Planners learn of a surprise at the start of the next <period>, or at once if it comes as "
    "one begins",
    "It could not keep to <text> after <year>, so it does not try",
    "Each plan aims beyond its target, for an? <chance:n> % chance of meeting it in each period",
)
def only_common_slots(case, said):
    """Its period, last year or chance is checked as in every sentence."""


@reads("any", "This is the plan .* that was found, planning all years to <end:year> at once")
def foresight(case, said):
    assert int(said.end) >= case.last


@reads("any", "It assumes <text>", "Assuming <text> has no effect on [a-z' ]+ here")
def assumed(case, said):
    says_settings(case, said.text)


@reads(
    "any",
    "The score treats immigration up to 0.5 % of the population a year as costless"
    "(?P<most>, and that accounts for most of the immigration(?: in <n> of the <all:n> plans)?)?",
)
def costless(case, said):
    if said.most:
        keys = ["run"] if case.kind == "sweep" else ["country"]
        rates = [mean(rows, "immigration_rate_pct") for rows in case.runs(*keys)]
        says_exactly(said.all or "1", len(rates))
        says_exactly(said.n or "1", sum(0.5 - 1e-6 <= rate <= 1 for rate in rates))


@reads("any", "It is what pensions of <n> % of the mean wage would cost")
def pensions(case, said):
    says_exactly(said.n, case.asked("benefit_ratio", 50))


@reads("any", "New capital comes from (?P<own>saving at home|abroad with the workers) .*")
def economy(case, said):
    assert ("abroad" in said.own) == (case.asked("economy") == "open")
