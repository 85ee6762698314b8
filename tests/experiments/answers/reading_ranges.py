"""The sentences about lists of countries, what-ifs and random futures."""

import re

from reading_goals import says_goal, target_named
from reading_plans import says_asked_path, says_start
from reading_words import (
    ARRIVALS,
    NET,
    OLD,
    SLOTS,
    compiled,
    fit,
    flow_of,
    is_about,
    mean,
    number,
    period,
    reads,
    says,
    says_change,
    says_exactly,
    says_flow,
)

MEAN_NET = "mean_net_migrants_per_year"


def by_country(case, column):
    return {rows["country"].iloc[0]: mean(rows, column) for rows in case.runs("country")}


def failed_countries(case):
    return set(case.table["country"]) - set(by_country(case, NET))


GROSS = r"(?: \(<n> arrivals less those who leave\))?"


@reads("countries", "(?P<which>Net|The most net) immigrants a year: <text>")
def each_country(case, said):
    nets, named = by_country(case, NET), []
    for part in re.split(", | and ", said.text):
        found = fit("(?:the )?(?P<name>[A-Z][A-Za-z ]+?) <net>", part)
        says(found.net, nets[found.name])
        named.append(nets.pop(found.name))
    assert named == sorted(named, reverse=True)
    assert all(net <= named[-1] + 0.5 for net in nets.values())
    assert bool(nets) == (said.which != "Net")


@reads("countries", "For its size, (?:the )?<text> has the most, at <n> % of its population a year")
def highest_rate(case, said):
    rates = by_country(case, "immigration_rate_pct")
    says(said.n, rates[said.text])
    says(said.n, max(rates.values()))


@reads("countries", "<n> (?:country has|countries have) no immigration")
def without_any(case, said):
    says_exactly(said.n, sum(abs(one) < 0.5 for one in by_country(case, ARRIVALS).values()))


@reads(
    "countries",
    "That leaves out <text>, for which (?:no (?:plan|result) was found|the target is out of reach)",
)
def left_out(case, said):
    names = {name.removeprefix("the ") for name in re.split(", | and ", said.text)}
    assert names == failed_countries(case)


@reads("countries", "No plan was found for (?:either|any) of the <n> countries")
def none_planned(case, said):
    assert not case.runs("country")
    says_exactly(said.n, len(case.asked("country")))


@reads(
    "plan countries draws confidence",
    "(?P<first>[A-Za-z]+ most of all|Most of all, [a-z' ]+|Of the assumptions tried, [a-z' ]+ "
    "matters most): <text>",
    "Next, [a-z' ]+: <text>",
)
def depends_on(case, said):
    table = case.tables["what_if"].set_index("assumption")
    effects, named = (table[MEAN_NET] - mean(case.rows, NET)).abs(), []
    for part in re.split(r", and (?=\d|none|net emigration)", said.text):
        found = fit("<net>(?: net immigrants)?(?: a year)?" + GROSS + " if <text>", part)
        if found.n:
            says(found.n, table.loc[found.text, "mean_immigrants_per_year"])
        says(found.net, table.loc[found.text, MEAN_NET])
        named.append(found.text)
    if said.first:
        assert effects[named].max() >= effects.max() - 0.5, "something else matters more"
        assert "tried" in said.first or (table["status"] == "ok").all()


@reads("any", "These are net numbers, to set against <net> here")
def set_against(case, said):
    says(said.net, mean(case.rows, NET))


@reads("any", "There would be no (?P<what>plan|upper limit) if <text>")
def no_plan_if(case, said):
    table, status = case.tables["what_if"], "infeasible" if said.what == "plan" else "unbounded"
    assert said.text.split(", or if ") == list(table.loc[table["status"] == status, "assumption"])


SLOTS["end"] = rf"{SLOTS['net']}(?: %)?"
SPREAD = (
    "(?:in the one random future that was tried|with almost no spread over <count:n> random "
    "futures|with (?P<kind>a range|an 80 % chance) of <low:end> to <high:end>(?: arrivals)?"
    "(?: over <tried:n> random futures)?)"
)


def says_spread(case, said, values, digits=3):
    says_exactly(said.count or said.tried or str(len(values)), case.asked("draws"))
    low, high = values.quantile([0, 1] if len(values) < 20 else [0.1, 0.9])
    if said.kind:
        assert (said.kind == "a range") == (len(values) < 20)
        says(said.low, low, digits)
        says(said.high, high, digits)
    else:
        assert high - low <= max(0.02 * abs(high), 0.1), f"it runs from {low} to {high}"


def final_draws(case):
    return case.tables["draws"].query("year == @case.last")


@reads(
    "projected_draws", f"With <given:text>, <place> would have about <n> people in <year>, {SPREAD}"
)
def projected_draws(case, said):
    # How many leave differs from draw to draw, and no table has the run without surprises.
    if not {"emigration", "immigrant_emigration"} & set(case.options):
        given = {"people", "rate"} & set(case.options)
        says_asked_path(case, said.given, case.table if given else case.tables["outlook"])
    says(said.n, final_draws(case)["population"].median(), digits=2)
    says_spread(case, said, final_draws(case)["population"], digits=2)


@reads("projected_draws", rf"About <pct> would be 65 or older \(<then>\), {SPREAD}")
def old_in_draws(case, said):
    says(said.pct, final_draws(case)[OLD].median())
    says_start(case, said.then, case.table[OLD].iloc[0])
    says_spread(case, said, final_draws(case)[OLD])


@reads(
    "projected_draws draws",
    "This comes from <n> random futures? of fertility and mortality",
    "The plan is made again each <period>, in <n> random futures? of fertility and mortality",
)
def futures(case, said):
    says_exactly(said.n, case.tables["draws"]["draw"].nunique())


@reads(
    "draws",
    "(?:<weighing>, |Trying to <goal:text>, )?<place> (?:would|could) admit <flow> until <year>, "
    + SPREAD,
)
def replanning(case, said):
    draws = case.tables["draws"].groupby("draw")
    arrivals, net = (draws.apply(mean, column) for column in (ARRIVALS, NET))
    says_flow(said.flow, arrivals.median(), net.median())
    says_spread(case, said, arrivals if "(" in said.flow else net)
    if said.goal:
        says_goal(case, said.goal, [case.rows], met=False)


@reads("draws", "Its population would grow to <n>")
def growth_in_draws(case, said):
    says(said.n, case.tables["draws"].groupby("year")["population"].median().max())


def misses(case, noun):
    """The rows of a target in the table of misses, which must agree with the draws."""
    target = target_named(case, noun)
    rows = case.tables["misses"]
    rows = rows[rows["condition"].str.startswith(target.name)].set_index("year")
    if not (case.asked("phase_in") or case.asked("every_year")):
        draws, level = case.tables["draws"], target.level(case.rows)
        short = target.side * (level - draws[target.column]) / max(abs(level), 1)
        surely, maybe = (100 * (short > x).groupby(draws["year"]).mean() for x in (1e-4, 0))
        for year, share in rows["missed_pct"].items():
            assert surely[year] - 1e-9 <= share <= maybe[year] + 1e-9
    return rows


TARGET = "(?:its target|the target|the (?:target|ceiling|floor) (?:for|on) the <noun>)"


@reads("draws confidence", f"It would miss {TARGET} for <when:year> in <pct> of the futures tried")
def worst_miss(case, said):
    shares = misses(case, said.noun)["missed_pct"]
    says(said.pct, shares[int(said.when)])
    says(said.pct, shares.max())


@reads("draws", f"On average over all futures and <period>s, the plan misses {TARGET} by <gap>")
def mean_miss(case, said):
    says(said.gap, misses(case, said.noun)["mean_miss"].mean(), digits=2)


@reads("draws", "Never revising the first plan would miss it by <gap>")
def mean_miss_if_kept(case, said):
    sizes = case.tables["misses"].groupby("condition")["mean_miss_if_kept"].mean()
    assert any(is_about(said.gap, size, digits=2) for size in sizes)


@reads("draws", "Planning again scores <text> than never revising, on average")
def gain(case, said):
    says_change(said.text, case.facts["replanning"]["criterion_gain"])


@reads(
    "confidence",
    "(?P<aim>For|Aiming for) an? <chance:n> % chance(?: in each <period>)? of <goal:text>"
    "(?:, taking each target alone)?, <place> (?:would need|would admit|could admit) <flow>",
)
def confidence(case, said):
    says_flow(said.flow, *flow_of(case.rows))
    says_goal(case, said.goal, [case.rows], met=said.aim == "For")


@reads(
    "confidence",
    f"Tried in <n> random futures?, the plan misses {TARGET} in (?:<low:pct> to )?<high:pct> of "
    "them(?:, depending on the <period>)?",
)
def risk(case, said):
    says_exactly(said.n, case.asked("draws"))
    shares = misses(case, said.noun)["missed_pct"]
    says(said.low or said.high, shares.min())
    says(said.high, shares.max())


@reads("confidence", "In <pct> of them, the limits leave too little room for that chance in <span>")
def out_of_reach(case, said):
    period(case.rows, said.span)
    usual = case.facts["confidence"]["out_of_reach_pct"]  # the mean over all periods
    assert usual - 0.5 <= number(said.pct) <= usual * (len(case.rows) - 1) + 0.5


@reads("confidence", "The safety margin takes <text> immigrants a year in <span>")
def margin(case, said):
    safe, plain = (period(case.tables[name], said.span) for name in ("first_plan", "plain_plan"))
    says_change(said.text, safe[ARRIVALS] - plain[ARRIVALS])


@reads("confidence", "Without any margin, the average would be <flow>")
def without_margin(case, said):
    says_flow(said.flow, *flow_of(case.tables["plain_plan"]))


@reads("plan", "Counting the years up to <end:year>, one more immigrant now would <text>")
def worth(case, said):
    by_age = case.tables["worth_by_age"].groupby("age")["worth"].mean()
    if "no difference" in said.text:
        assert not by_age.any()
        return
    if "not help" in said.text:
        assert by_age.max() <= 0
        return
    ages, effect = said.text.split(", and would then ")
    says(effect, -by_age.max() if "take the place" in effect else by_age.max(), digits=2)
    assert by_age.max() > 0 or "take the place" in effect, "it would not help at any age"
    spans = compiled(r"(\d+)(?: to (\d+))?").findall(ages)
    assert any(int(low) <= by_age.idxmax() <= int(high or low) for low, high in spans)


@reads("plan", "One who came aged <n> would (?:add to the number needed|lower the score)")
def harmful(case, said):
    by_age = case.tables["worth_by_age"].groupby("age")["worth"].mean()
    assert by_age[int(said.n)] < 0


@reads("plan", "(?P<share>All|Most) of them would come in <span>")
def mostly_at_once(case, said):
    arrivals = case.rows[ARRIVALS] * case.rows["year"].diff()
    then = arrivals[period(case.rows, said.span).name]
    assert then > (arrivals.sum() - 1 if said.share == "All" else arrivals.sum() / 2)
