"""The sentences about sweeps."""

import re

from pytest import approx
from reading_goals import says_goal
from reading_plans import MARGIN, says_planner
from reading_words import (
    ARRIVALS,
    NET,
    OLD,
    N,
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
)

VERB = "(?:would need|would admit|could admit)"
PURPOSE = f"(?: until <year>| (?:to|while) <goal:text>{MARGIN})"
TAIL = "(?:, <weighing>)?(?:, <how>)?"
WEIGHT = "the weight on (?P<weight>ageing|high immigration)"
WEIGHTS = {"ageing": "w_old", "high immigration": "w_absorb"}


def end(rows, column):
    return rows[column].iloc[-1]


def outcome(case, rows):
    projects = {"people", "rate"} & set(case.asked("vary"))
    return end(rows, "population") if projects else mean(rows, NET)


def ranked(case):
    return sorted(case.runs("run"), key=lambda rows: outcome(case, rows))


def run_with(case, text):
    """The one run that words such as 'in Italy with 1.2 children per woman' pick out."""
    found = fit("(?:in (?:the )?<country:text> )?with <text>", text)
    runs = case.tables["runs"]
    for name, value in read_settings(found.text).items():
        runs = runs[(runs[name] - value).abs() < 1e-9]
    (run,) = runs.loc[runs["country"] == (found.country or runs["country"]), "run"]
    return case.table[case.table["run"] == run]


@reads("sweep", "<text> has no effect on [a-z' ]+ here")
def no_effect(case, said):
    claim = f"depending on {said.text}, ".lower()
    assert not case.result.headline.lower().startswith(claim), "the headline says that it has"


def says_purpose(case, said):
    says_planner(case, said.how)
    if said.goal:
        says_goal(case, said.goal, case.runs("run"))


@reads(
    "sweep",
    f"As {WEIGHT} rises from <low:n> to <high:n>, <place>'s? best-scoring plan would (?:go from "
    f"<a:flow> to|(?P<stay>stay at)|begin and end at) <b:flow>, on average,{PURPOSE}{TAIL}",
)
def as_a_weight_rises(case, said):
    column = WEIGHTS[said.weight]
    runs = sorted(case.runs("run"), key=lambda rows: end(rows, column))
    for weight, flow, rows in ((said.low, said.a, runs[0]), (said.high, said.b, runs[-1])):
        says_exactly(weight, end(rows, column))
        says_flow(flow or said.b, *flow_of(rows))
    for rows in runs if said.stay else []:
        says_flow(said.b, *flow_of(rows))
    says_purpose(case, said)


@reads(
    "sweep",
    f"Depending on [^,]+(?:, [a-z][^,]+)*, <place> {VERB} between <a:flow> and <b:flow>"
    f"{PURPOSE}{TAIL}",
    "In between, it ranges from <a:flow> to <b:flow>",
)
def between_plans(case, said):
    assert not (said.a.startswith("no") and said.b.startswith("no")), "it is no range"
    says_flow(said.a, *flow_of(ranked(case)[0]))
    says_flow(said.b, *flow_of(ranked(case)[-1]))
    says_purpose(case, said)


@reads("sweep", f"<place> {VERB} <flow>{PURPOSE}, with every setting tried of [^,]+{TAIL}")
def all_alike(case, said):
    for rows in case.runs("run"):
        if said.flow == "no immigration":  # while departures may differ
            assert abs(flow_of(rows)[0]) < 0.5
        else:
            says_flow(said.flow, *flow_of(rows))
    says_purpose(case, said)


@reads(
    "sweep",
    f"(?:(?:To|While) <goal:text>{MARGIN}|<weighing>|Within the limits)(?:, <how>)?, <place> "
    f"{VERB} <a:flow>(?: until <year>)? (?P<one>with .+?), and <b:flow> (?P<other>with .+)",
)
def two_settings(case, said):
    for flow, setting, at in ((said.a, said.one, -1), (said.b, said.other, 0)):
        says_flow(flow, *flow_of(run_with(case, setting)))
        says_flow(flow, *flow_of(ranked(case)[at]))
    says_purpose(case, said)


@reads("sweep", f"(?P<one>(?:With|In) .+?), <place> {VERB} <flow>{PURPOSE}{TAIL}")
def one_setting(case, said):
    assert len(case.runs("run")) == 1
    says_flow(said.flow, *flow_of(run_with(case, said.one[0].lower() + said.one[1:])))
    says_purpose(case, said)


@reads(
    "sweep",
    "Depending on <text>, <place> would have (?:between <a:n> and )?<b:n> people in <year>",
    "<place> would have <a:n> people in <year> with <one:flow>, and <b:n> with <other:flow>",
)
def between_projections(case, said):
    for size, flow, at in ((said.a or said.b, said.one, 0), (said.b, said.other, -1)):
        says(size, end(ranked(case)[at], "population"))
        if flow:
            says_flow(flow, *flow_of(ranked(case)[at]))


@reads("sweep", "The (?P<which>lowest|highest) is <text>")
def extreme(case, said):
    rows = ranked(case)[0 if said.which == "lowest" else -1]
    assert outcome(case, run_with(case, said.text)) == approx(outcome(case, rows), abs=0.5)


@reads(
    "sweep",
    "For <n> of the <all:n> settings tried, no (?:plan|result) was found",
    "No plan was found for <place> with any of the <all:n> settings tried",
)
def failed_runs(case, said):
    says_exactly(said.all, case.table["run"].nunique())
    says_exactly(said.n or said.all, case.table["run"].nunique() - len(case.runs("run")))


@reads("sweep", "(?:Its|<text>'s?) population would grow to as much as <n>")
def growth_in_a_sweep(case, said):
    rows = max(case.runs("run"), key=lambda rows: end(rows, "population_index"))
    says(said.n, end(rows, "population"))
    assert not said.text or said.text.endswith(end(rows, "country"))


@reads(
    "sweep planners",
    "The share aged 65 or older would end between <a:pct> and <b:pct>",
    "The share aged 65 or older would end at <a:pct> in every plan",
)
def range_of_ageing(case, said):
    shares = [end(rows, OLD) for rows in case.runs("run" if case.kind == "sweep" else "plan")]
    says(said.a, min(shares))
    says(said.b or said.a, max(shares))


@reads(
    "sweep",
    "The share aged 65 or older would end at <a:pct> <one:text>, and at <b:pct> <other:text>",
)
def ageing(case, said):
    says(said.a, end(run_with(case, said.one), OLD))
    says(said.b, end(run_with(case, said.other), OLD))


@reads("sweep", "Over the ranges tried, <text> moves the [a-z ]+ most")
def strongest(case, said):
    effects = case.tables["sensitivity"]
    assert effects.loc[effects["effect_points"].idxmax(), "setting"].lower() == said.text.lower()


@reads(
    "sweep",
    "The plan that ages least takes <n> immigrants in all, and even its oldest <period> ends "
    "with at most <pct> aged 65 or older",
)
def ages_least(case, said):
    rows = min(case.runs("run"), key=lambda rows: rows[OLD].iloc[1:].max())
    says(said.n, mean(rows, ARRIVALS) * case.years)
    says(said.pct, rows[OLD].iloc[1:].max(), rounded="up")


@reads("sweep", "No plan could do that with fewer than <net>", "That could be done with <net>")
def uneven(case, said):
    least = case.tables["least"].sort_values("peak_share_65_plus_pct")
    says(said.net, least["fewest_possible_immigrants"].iloc[0], rounded="down")


_WANTED = "<n> (?P<what>net immigrants|arrivals) a year in <span>"
_BEST = "<place>'s? best-scoring plan(?:, <how>)?"


@reads(
    "sweep",
    f"For {_WANTED} to be {_BEST}, {WEIGHT} would have to be <text>",
    f"No value of {WEIGHT} from <low:n> to <high:n> would make {_WANTED} {_BEST}",
)
def implied_weight(case, said):
    says(said.n, case.asked("implied_by"))
    says_planner(case, said.how)
    firsts = [period(rows, said.span) for rows in case.runs("run")]
    if said.what != "arrivals":
        assert all(row[NET] == approx(row[ARRIVALS], abs=0.5) for row in firsts), "it is not net"
    column = WEIGHTS[said.weight]
    if said.text:
        rows = case.tables["implied"].itertuples()
        for weight, row in zip(re.findall(N, said.text), rows, strict=True):
            assert number(weight) == approx(getattr(row, column), rel=0.01)
    else:
        says_exactly(said.low, case.table[column].min())
        says_exactly(said.high, case.table[column].max())
        assert len({row[ARRIVALS] > case.asked("implied_by") for row in firsts}) == 1


@reads(
    "sweep",
    "The nearest is <n> a year, at <weight:n>(?:, the (?P<end>low|high) end of that range)?",
)
def nearest(case, said):
    (column,), wanted = case.asked("vary"), case.asked("implied_by")
    firsts = {end(rows, column): rows[ARRIVALS].iloc[1] for rows in case.runs("run")}
    says(said.n, min(firsts.values(), key=lambda first: abs(first - wanted)))
    says(said.n, firsts[number(said.weight)])
    if said.end:
        says_exactly(said.weight, min(firsts) if said.end == "low" else max(firsts))


@reads(
    "sweep",
    "The first period changes quickly near that weight, from <a:n> immigrants a year at <low:n> to "
    "<b:n> at <high:n>",
)
def steep(case, said):
    (column,) = case.asked("vary")
    firsts = {end(rows, column): rows[ARRIVALS].iloc[1] for rows in case.runs("run")}
    assert number(said.low) < case.tables["implied"][column].item() < number(said.high)
    for figure, weight in ((said.a, said.low), (said.b, said.high)):
        says(figure, firsts[min(firsts, key=lambda w: abs(w - number(weight)))])
