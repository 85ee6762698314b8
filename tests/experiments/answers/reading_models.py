"""The sentences of `replacement`, `generations` and `stationary`."""

import math
import re

from reading_words import ARRIVALS, fit, flow_of, number, reads, says, says_change, says_flow

SCENARIOS = {
    "population": ("III", "population"),
    "working-age population": ("IV", "working_age_population"),
    "support ratio": ("VI", "support_ratio"),
}


def scenario(case, name):
    return case.table[case.table["scenario"] == name]


@reads(
    "replacement", "From <first:year> to <year>, <place> would need <text>", "It would need <text>"
)
def replacement(case, said):
    for part in said.text.split(", and "):
        found = fit(
            "<flow> to keep its <text>(?P<falling> from falling(?: after its peak in <year>)?)?",
            part,
        )
        name, column = SCENARIOS[found.text]
        says_flow(found.flow, *flow_of(scenario(case, name)))
        values = scenario(case, name).set_index("year")[column]
        since = int(found.year or case.first)
        assert values.loc[since:].min() >= values[since] * (1 - 1e-6), "it is not kept"
        if found.falling:
            assert values.loc[since:].pct_change().min() >= -1e-3, "it falls"
        if found.year:
            assert scenario(case, "II").set_index("year")[column].idxmax() == since


@reads("replacement", "Keeping the support ratio would bring its population to <n>")
def size_with_the_ratio(case, said):
    says(said.n, scenario(case, "VI")["population"].iloc[-1])


@reads("replacement", "The support ratio is the number of people aged <text> for each older one")
def working_ages(case, said):
    assert said.text == case.asked("working_ages", "15-64")


KEEP = "keep income per head at or above its level of <first:year> until <year>"


@reads(
    "generations",
    f"<place> would need <flow> to {KEEP}",
    "With <flow>, <place>'s? income per head would be <text> in <year> (?:than|as) in <first:year>",
)
def generations(case, said):
    says_flow(said.flow, *[case.table[ARRIVALS].iloc[1:].mean()] * 2)
    income = case.table["income_per_capita_index"]
    if said.text:
        says_change(said.text, income.iloc[-1] - 100)
    else:
        assert income.min() >= 100 - 1e-4


@reads(
    "generations",
    f"With immigrants of these ages, <place> could not {KEEP}",
    f"Even immigration of <n> % of the population in each generation would not {KEEP}",
)
def no_quota(case, said):
    assert not case.facts.get("least_quota_pct")


@reads("generations", "Its population would grow to <n> times its size")
def times_its_size(case, said):
    says(said.n, case.table["population"].max() / case.table["population"].iloc[0])


@reads("generations", "Without immigration, income per head would end up <text>")
def closed_income(case, said):
    says_change(said.text, case.table["closed_income_per_capita_index"].iloc[-1] - 100)


@reads(
    "generations",
    "Keeping income per head takes immigration of at least <pct> of the population in each "
    "generation of 20 years",
)
def least_quota(case, said):
    says(said.pct, case.facts["least_quota_pct"], rounded="up")


@reads("generations", "The immigrants are <text>")
def mix(case, said):
    assert sum(map(number, re.findall(r"[\d.]+ %", said.text))) == 100


@reads("generations", r"Alpha is the imaginary country of Denton and Spencer \(2015\)")
def alpha(case, said):
    assert "country" not in case.options


STAYED = "If fertility and mortality stayed as in <first:year>"


@reads(
    "stationary",
    f"{STAYED}, <flow> would in the long run give <place> a steady population of <n>",
)
def stationary(case, said):
    says_flow(said.flow, *[case.asked("immigrants", case.facts["immigrants_per_year"])] * 2)
    says(said.n, ultimate(case)["population"])


def ultimate(case):
    return case.tables["ultimate"].set_index("scenario").loc["constant immigration"]


@reads(
    "stationary",
    f"{STAYED}, <place>'s? population would grow without end under any steady immigration, since "
    "women would have <n> daughters each",
)
def endless(case, said):
    says(said.n, case.facts["net_reproduction_rate"])
    assert number(said.n) >= 1


@reads("stationary", "In the end <pct> of its people would have been born abroad")
def born_abroad(case, said):
    says(said.pct, ultimate(case)["share_foreign_born_pct"])


@reads("stationary", "It would take about <n> years to come close to that state")
def settling(case, said):
    says(said.n, case.facts["years_to_settle"], digits=2)


@reads("stationary", "Keeping its present size would take <n> a year")
def present_size(case, said):
    share = case.table["population"].iloc[0] / ultimate(case)["population"]
    says(said.n, share * case.facts["immigrants_per_year"])


@reads("stationary", "Without migration, the population would in time halve every <n> years")
def halving(case, said):
    says(said.n, 100 * math.log(0.5) / case.facts["intrinsic_growth_pct"], digits=2)
