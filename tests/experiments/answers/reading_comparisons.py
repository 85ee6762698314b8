"""The sentences about planners, shocks and paths."""

import re

from pytest import approx
from reading_goals import says_goal, target_named
from reading_plans import MARGIN, says_given
from reading_ranges import TARGET
from reading_sweeps import VERB, end
from reading_words import (
    ARRIVALS,
    NET,
    OLD,
    SLOTS,
    N,
    compiled,
    fit,
    flow_of,
    mean,
    number,
    period,
    reads,
    says,
    says_change,
    says_flow,
)


def plan_named(case, how):
    """The row of the table `plans` that words such as 'looking 30 years ahead' pick out."""
    label = "Steady" if "steady" in how else "All years at once"
    if "ooking" in how:
        label = f"{number(how):g} years ahead{', varying' if 'with a rate' in how else ''}"
    elif "before the surprise" in how or "from the start" in how:
        label = "Never revised" if "before" in how else "Surprise foreseen"
    plans = case.tables["plans"]
    return plans[plans["description"] == label].iloc[0]


def plan_made(case, how):
    return case.table[case.table["plan"] == plan_named(case, how)["plan"]]


def says_total(case, flow, rows):
    says_flow(flow, *flow_of(rows, case.years), yearly=False)


_BY = f"<flow> by <year>(?: (?:to|while) <goal:text>{MARGIN})?"


@reads(
    "planners",
    f"<place> {VERB} {_BY}, (?:however far ahead it planned|in each of the <n> ways of planning "
    "compared)",
)
def planners_agree(case, said):
    runs = case.runs("plan")
    assert not said.n or int(said.n) == len(runs)
    for rows in runs:
        totals = flow_of(rows, case.years)
        for count, total in zip(re.findall(N, said.flow), totals, strict=False):
            if "no immigration" not in said.flow and "loss" not in said.flow:
                assert number(count) == approx(total, rel=0.08), f"one plan has {total:,.0f}"
        if not re.match("about", said.flow):
            says_total(case, said.flow, rows)
    if said.goal:
        says_goal(case, said.goal, runs)


@reads("planners", f"<how>, <place> {VERB} {_BY}(?:; <other:how>, <fewest:flow>)?")
def planners_differ(case, said):
    runs = sorted(case.runs("plan"), key=lambda rows: mean(rows, NET))
    for flow, how, rows in ((said.flow, said.how, runs[-1]), (said.fewest, said.other, runs[0])):
        if flow:
            says_total(case, flow, plan_made(case, how))
            says_total(case, flow, rows)
    if said.goal:
        says_goal(case, said.goal, runs)


@reads("planners", "<how>, <flow>")
def other_plan(case, said):
    says_total(case, said.flow, plan_made(case, said.how))


@reads("planners", "<text>, no plan was found that meets the targets and limits")
def failed_planners(case, said):
    named = {plan_named(case, how)["description"] for how in re.split(", | or ", said.text)}
    assert named == set(case.tables["plans"].query("status != 'ok'")["description"])


@reads("planners shock", "(?:<how>, its|Its) population would grow to <n>")
def growth_of_a_plan(case, said):
    if said.how or case.kind == "shock":
        rows = plan_made(case, said.how or headline_planner(case))
    else:
        rows = max(case.runs("plan"), key=lambda rows: mean(rows, NET))
    says(said.n, rows["population"].max())


@reads("planners", "In <span> there would be <a:flow> <one:how>, and <b:flow> <other:how>")
def first_period(case, said):
    for flow, how in ((said.a, said.one), (said.b, said.other)):
        says_flow(flow, *period(plan_made(case, how), said.span)[[ARRIVALS, NET]])


@reads(
    "planners",
    "(?:Counting the <n> years after <year> as well, )?<text> (?P<what>scores best|needs the "
    "fewest immigrants)",
)
def best_plan(case, said):
    plans = case.tables["plans"]
    for how in re.split(", | or ", said.text):
        plan = plan_named(case, how)
        assert plan["criterion"] == approx(plans["criterion"].max(), rel=1e-6, abs=1e-6)
        if "fewest" in said.what and not said.n:
            assert plan["total_immigrants"] == approx(plans["total_immigrants"].min(), rel=1e-4)


@reads("planners", "The score also counts the <n> years after <year>")
def years_beyond(case, said):
    plans = case.tables["plans"]
    assert (plans["criterion"] != plans["criterion_within_run"]).any()


@reads(
    "planners",
    "The share aged 65 or older would end at <a:pct> <one:how>, and at <b:pct> <other:how>",
)
def ageing(case, said):
    says(said.a, end(plan_made(case, said.one), OLD))
    says(said.b, end(plan_made(case, said.other), OLD))


def headline_planner(case):
    return compiled("made by <how>\\.").search(dict(case.result.lines)["Method"])["how"]


def says_shock(case, text):
    found = fit(
        "(?P<what>fertility|emigration) (?P<way>fell to|rose to|stayed at) <n> [a-z% ]+ in <year>",
        text,
    )
    name = "tfr" if found.what == "fertility" else "emigration"
    assert case.asked("shock") == f"{found.year}:{name}={found.n}"
    before = case.asked("emigration", 0)
    if name == "tfr":
        before = case.tables["yearly"].query(f"year < {found.year}")["tfr"].iloc[-1]
    change = number(found.n) - before
    assert found.way == ("rose to" if change > 0 else "fell to" if change < 0 else "stayed at")


@reads(
    "shock",
    f"If <event:text>, <place>(?:, <how>,)? {VERB} {_BY}, instead of "
    "(?:<calm:flow>|having no plan)",
    "It would admit <flow> by <year>, instead of (?:<calm:flow>|having no plan) without the "
    "surprise",
)
def after_a_shock(case, said):
    how = headline_planner(case)
    assert said.how in (None, "", how)
    says_total(case, said.flow, plan_made(case, how))
    if said.calm:
        says_total(case, said.calm, case.tables["without_shock"])
    if said.event:
        says_shock(case, said.event)
    if said.goal:
        met = "Before it could react" not in case.result.headline
        says_goal(case, said.goal, [plan_made(case, how)], met)


@reads("shock", "If <event:text>, <place>(?:, <how>,)? could not <goal:text>")
def beyond_reach(case, said):
    says_shock(case, said.event)
    says_goal(case, said.goal, [plan_made(case, headline_planner(case))], met=False)
    assert plan_named(case, headline_planner(case))["largest_miss"] > 0


_MISS = f"miss {TARGET} by up to <gap>, in <when:year>"


@reads(
    "shock",
    f"(?:At best|With the most immigration allowed|Before it could react), it would {_MISS}",
)
def miss(case, said):
    how = said.how or headline_planner(case)
    plan, rows, target = plan_named(case, how), plan_made(case, how), target_named(case, said.noun)
    says(said.gap, plan["largest_miss"], digits=2)
    assert int(said.when) == plan["missed_in"]
    if not (case.asked("phase_in") or case.asked("every_year")):
        short = target.side * (target.level(rows) - rows.set_index("year")[target.column])
        says(said.gap, short[int(said.when)], digits=2)


@reads(
    "shock",
    "(?P<how>Looking [^,]+|Planning [^,]+|Keeping [^,]+|Knowing [^,]+), it would (?:find no plan|"
    f"admit <flow> and (?:{_MISS}|(?P<meets>meet the targets?)|score <score:text> (?:as|than) the "
    "headline's plan))",
)
def other_outcome(case, said):
    plan = plan_named(case, said.how)
    assert (plan["status"] == "ok") == bool(said.flow)
    if said.flow:
        says_total(case, said.flow, plan_made(case, said.how))
        assert bool(said.gap) == (plan.get("largest_miss", 0) > 0)
    if said.gap:
        miss(case, said)
    if said.score:
        gain = plan["criterion"] - plan_named(case, headline_planner(case))["criterion"]
        says_change(said.score, gain)


SLOTS["reason"] = "[a-z, ]+"


@reads("any", "<how> takes more immigrants than <other:how>, because it <why:reason>")
def further_takes_more(case, said):
    more, fewer = plan_named(case, said.how), plan_named(case, said.other)
    assert more["total_immigrants"] > fewer["total_immigrants"]
    assert ("one rate" in said.why) == ("varying" not in more["description"])


@reads("shock", "The headline's plan is made by <how>")
def made_by(case, said):
    assert plan_named(case, said.how)["status"] == "ok"


SLOTS["more"] = rf"as many|{N} (?:more|fewer)"
SLOTS["higher"] = (
    rf"about the same on both paths|{N} (?:%|% of output|percentage points) (?:higher|lower)"
)


def difference(case, column, path=1):
    """Of a path from the first, in the last year."""
    first, other = (end(case.runs("plan")[at], column) for at in (0, path))
    return 100 * (other / first - 1) if column.endswith("_index") else other - first


@reads(
    "paths",
    "With <one:text> instead of <other:text>, (?:it|<place>) would have <size:more> people"
    "(?: in <year>)?, and <force:more> in its labour force",
)
def paths(case, said):
    path, unit = 1 if said.place else 2, "rate" if "rate" in case.options else "people"
    for text, at in ((said.one, path), (said.other, 0)):
        steps = [float(step) for step in case.asked(unit)[at].split(",") if step != "un"]
        says_given(case, text, steps, unit, case.runs("plan")[at])
    says_change(said.size, difference(case, "population", path))
    says_change(said.force, difference(case, "labour_force", path))


@reads("paths", "The share aged 65 or older would be <higher>")
def older(case, said):
    says_change(said.higher, difference(case, OLD))


def what_if(case, key, value):
    table = case.tables["what_if"]
    return table[(table[key] == value) & (table["plan"] == end(case.runs("plan")[1], "plan"))].iloc[
        0
    ]


@reads(
    "paths",
    "(?P<what>Output per head) in <year> would be <closed:higher> if capital must be saved at "
    "home, and <open:higher> if capital comes from abroad with the workers",
    "Total output would be <closed:higher> in the first case, and <open:higher> in the second",
)
def output(case, said):
    name = "output_per_capita" if said.what else "output"
    own, other = (said.open, said.closed) if case.asked("economy") else (said.closed, said.open)
    says_change(own, difference(case, f"{name}_index"))
    says_change(other, what_if(case, "topic", "capital")[f"{name}_pct"])


@reads(
    "paths",
    "With <text>, the budget balance before interest in <year> would be <a:higher> if "
    "immigrants work and earn "
    "(?P<alike>like everyone else|as you have set), and <b:higher> if they work and earn 15 % "
    "less(?: than that)?",
)
def budget(case, said):
    assert ("like" in said.alike) == ("immigrant_participation" not in case.options)
    says_change(said.a, difference(case, "primary_balance_pct"))
    says_change(said.b, what_if(case, "topic", "immigrants' work")["primary_balance_points"])


@reads("paths", "(?P<what>Output per head|It) would be <higher> if <text>")
def turned(case, said):
    column = "primary_balance_points" if said.what == "It" else "output_per_capita_pct"
    says_change(said.higher, what_if(case, "assumption", said.text)[column])
