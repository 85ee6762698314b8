"""Every number and direction in an answer is read back from its text, and held to its tables.

The modules `reading_*.py` make up a table of sentence patterns, each with its check. A sentence
with a digit that fits no pattern fails. `MIGROPT_SEEDS=60 pytest test_truth.py` tries more.
"""

import math
import os
import random
import re
import traceback

import pytest
import reading_comparisons
import reading_models  # noqa: F401 (importing it enters its patterns)
from reading_goals import targets
from reading_ranges import failed_countries
from reading_words import NET, PATTERNS, Case, N, Said, is_about, says_exactly, says_settings

import migropt

COUNTRIES = {
    **{name.lower(): name for name in ("Italy", "Japan", "Germany", "Bulgaria", "Poland")},
    **{name.lower(): name for name in ("Niger", "Mexico", "Canada", "Qatar", "Netherlands")},
    "korea": "South Korea",
    "us": "United States",
}
HOLDS = [
    *("population", "population=105%", "population=95%", "population=7e7", "population-growth"),
    *("working-age", "working-age=90%", "labour-force", "old-share", "old-share=30"),
    *("support-ratio", "support-ratio=2", "output-growth=1", "output-per-capita"),
    *("contribution-rate", "primary-balance=-5"),
]
CEILINGS = ["population<=110%", "population<=9e7", "foreign-born-share=25"]
WORLDS = {
    "background": ["un", "un", "turnover"],
    "emigration": [0.3, 1],
    "immigrant_emigration": [2],
    "tfr": [1.1, 2.1],
    "life_gain": [3, -1],
    "immigrant_fertility": [1.4],
    "immigrant_participation": [0.8],
    "migrant_ages": ["20-39"],
    "retirement_shift": [3],
    "working_ages": ["20-66"],
    "economy": ["open"],
    "year": [2000, 2070],
}
LIMITS = {
    "min_rate": [0.2],
    "max_rate": [0.6, 2],
    "max_people": [400_000],
    "max_change": [0.4],
    "budget": [12_000_000],
}
TIMING = {"phase_in": [15, 60], "every_year": [True]}
PLANNERS = ["myopic", "receding-constant", "receding", "foresight", "constant"]
PATHS = {
    "people": ["0", "123456", "300000", "-20000", "250000,0", "10000,20000,40000"],
    "rate": ["0", "0.5", "3", "1,0.2"],
}


def some_of(offered, chance, often):
    return {name: chance.choice(v) for name, v in offered.items() if chance.random() < often}


def world(chance):
    period, years = chance.choice([(10, 20), (10, 30), (10, 25), (10, 40), (5, 20)])
    options = {"country": chance.choice(list(COUNTRIES)), "period": period, "years": years}
    return options | some_of(WORLDS, chance, 0.1)


def held(chance):
    holds = {hold.split("=")[0]: hold for hold in chance.sample(HOLDS, chance.choice([1, 1, 2]))}
    options = world(chance) | some_of(LIMITS, chance, 0.08) | some_of(TIMING, chance, 0.12)
    if chance.random() < 0.15:
        options["hold_from"] = options.get("year", 2025) + 15
    return options | {"hold": list(holds.values())}


def scored(chance):
    options = held(chance) if chance.random() < 0.25 else world(chance)
    return options | some_of(LIMITS, chance, 0.08) | {"w_old": chance.choice([0.5, 2])}


def aimed(chance):
    return chance.choice([held, held, scored])(chance)


def planned(chance):
    planner = chance.choice([None, None, None, *PLANNERS])
    options = {"planner": planner} if planner else {}
    if planner == "constant":
        options |= some_of({"control": ["people"]}, chance, 0.6)
    return options | ({"horizon": 2} if planner in ("receding", "receding-constant") else {})


def given(chance):
    unit = chance.choice(["people", "people", "rate", None])
    return world(chance) | ({unit: chance.choice(PATHS[unit])} if unit else {})


def job_for(options):
    return "optimize" if "w_old" in options else "target" if "hold" in options else "project"


def asking(kind, options):
    return kind, job_for(options), options


def most(chance):
    options = world(chance) | planned(chance) | some_of(LIMITS, chance, 0.1)
    return asking("plan", options | {"hold": [chance.choice(CEILINGS)], "most": True})


def countries(chance):
    options = chance.choice([held, held, scored, given])(chance)
    if "hold" in options:
        options |= some_of({"max_rate": [0.7]}, chance, 0.4)
    names = chance.sample(list(COUNTRIES), chance.choice([2, 3, 5]))
    return asking("countries", options | {"country": names})


def sweep(chance):
    axes = {"tfr": "1.2,1.6,2.1", "emigration": "0,0.5", "retirement_shift": "0,4"}
    vary = dict(chance.sample(sorted(axes.items()), chance.choice([1, 1, 2])))
    options = aimed(chance)
    if chance.random() < 0.25:
        options, unit = world(chance), chance.choice(["people", "rate"])
        vary = some_of({"tfr": [axes["tfr"]]}, chance, 0.5)
        vary[unit] = "0,50000,300000" if unit == "people" else "0,1"
    elif chance.random() < 0.2:
        options, vary = world(chance) | {"max_rate": 2}, {"old-share": "22,30,40"}
    if chance.random() < 0.2:
        options["country"] = chance.sample(list(COUNTRIES), 2)
    return "sweep", "sweep", {k: v for k, v in options.items() if k not in vary} | {"vary": vary}


def weights(chance):
    options = scored(chance) | some_of({"implied_by": [50_000, 500_000]}, chance, 0.6)
    vary = chance.choice([{"w_old": "0:3:4"}, {"w_old": "0:3:4"}, {"w_absorb": "0.5,1,4"}])
    return "sweep", "sweep", {k: v for k, v in options.items() if k not in vary} | {"vary": vary}


def planners(chance):
    options = aimed(chance) | {"planner": chance.sample(PLANNERS, 3), "horizon": 2}
    return "planners", "compare", options


def shock(chance):
    options = aimed(chance) | {"planner": chance.sample(PLANNERS, chance.choice([1, 2]))}
    year = options.get("year", 2025) + chance.choice([5, 10])
    event = chance.choice(["tfr=0.6", "tfr=2.5", "emigration=0.5"])
    return "shock", "compare", options | {"shock": f"{year}:{event}", "horizon": 2}


def paths(chance):
    unit = chance.choice(list(PATHS))
    offered = PATHS[unit] + (["un"] if unit == "people" else [])
    return "paths", "compare", world(chance) | {unit: chance.sample(offered, chance.choice([2, 3]))}


def other_model(job, offered):
    def question(chance):
        options = {"country": chance.choice(list(COUNTRIES))} | some_of(offered, chance, 0.35)
        return job, job, options

    return question


QUESTIONS = {
    "project": lambda c: asking("projection", given(c)),
    "target": lambda c: asking("plan", held(c)),
    "planned": lambda c: asking("plan", held(c) | planned(c)),
    "most": most,
    "optimize": lambda c: asking("plan", scored(c) | planned(c)),
    "what-if": lambda c: asking("plan", aimed(c) | {"what_if": True}),
    "prices": lambda c: asking("plan", aimed(c) | {"shadow_prices": True}),
    "countries": countries,
    "projected-draws": lambda c: asking("projected_draws", given(c) | {"draws": c.choice([5, 30])}),
    "draws": lambda c: asking("draws", aimed(c) | {"draws": c.choice([1, 4, 20])}),
    "confidence": lambda c: asking(
        "confidence", held(c) | {"confidence": c.choice([80, 90]), "draws": 20}
    ),
    "sweep": sweep,
    "weights": weights,
    "planners": planners,
    "shock": shock,
    "paths": paths,
    "replacement": other_model("replacement", {"years": [30], "year": [2000], "tfr": [2.1]}),
    "generations": other_model("generations", {"quota": [0, 20, 60], "year": [2000]}),
    "stationary": other_model("stationary", {"immigrants": [100_000], "year": [1990]}),
}
# These are sure to have something that must be said.
WARNINGS = [
    ("plan", "target", {"country": "korea", "hold": ["support-ratio"], "years": 40}),
    ("draws", "target", {"country": "japan", "hold": ["population"], "years": 20, "draws": 20}),
    (
        "confidence",
        "target",
        {"country": "italy", "hold": ["population"], "years": 30, "max_rate": 0.65}
        | {"confidence": 90, "draws": 20},
    ),
    (
        "countries",
        "target",
        {"country": ["italy", "germany", "japan"], "hold": ["population"], "years": 20}
        | {"max_rate": 0.55},
    ),
    ("sweep", "sweep", {"country": "japan", "vary": {"old-share": "25,35"}, "max_rate": 2}),
    (
        "shock",
        "compare",
        {"country": "japan", "hold": ["population"], "years": 30, "max_rate": 0.7}
        | {"planner": ["myopic"], "shock": "2035:emigration=0.5"},
    ),
    (
        "shock",
        "compare",
        {"country": "italy", "hold": ["working-age"], "years": 20}
        | {"planner": ["myopic"], "shock": "2030:emigration=0.3"},
    ),
]


def sentences(result):
    for text in (result.headline, *(text for _, text in result.lines)):
        assert text.endswith("."), text
        yield from re.split(r"(?<=\.) (?=[A-Z\d])", text)


def common_slots(case, said):
    """These mean the same in every sentence."""
    assert not said.year or int(said.year) == case.last, f"the last year is {case.last}"
    assert not said.first or not said.first.isdigit() or int(said.first) == case.first
    if count := re.search(r"(\d+) countries", said.place or ""):
        assert int(count[1]) == len(case.asked("country"))
    if said.chance:
        says_exactly(said.chance, case.asked("confidence"))
    if said.period not in (None, "period"):
        years = case.asked("period", 10)
        assert said.period == {1: "year", 10: "decade"}.get(years, f"{years}-year period")


def read(case, sentence):
    claim, _, assumed = sentence[:-1].partition(", assuming ")
    claim = claim.removesuffix(", under changed assumptions")
    says_settings(case, assumed)
    for kinds, pattern, check in PATTERNS:
        if {case.kind, "any"} & set(kinds) and (found := pattern.fullmatch(claim)):
            said = Said(found.groupdict())
            common_slots(case, said)
            check(case, said)
            return
    assert not re.search(r"\d", claim.replace("aged 65 or older", "")), "no pattern reads this"


def names_the_place_and_the_last_year(case, headline):
    asked = case.asked("country", [])
    names = [COUNTRIES[name] for name in ([asked] if isinstance(asked, str) else asked)]
    assert (
        all(name in headline for name in names)
        or f"{len(names)} countries" in headline
        or (case.kind == "sweep" and "no plan was found" in headline)
    )
    if not (case.kind == "stationary" or case.asked("implied_by") or headline.startswith("No ")):
        assert str(case.last) in headline


def names_what_failed(case, headline):
    if case.kind == "countries" and case.runs("country"):
        assert all(name in headline.partition("leaves out")[2] for name in failed_countries(case))
    if case.kind in ("countries", "sweep", "planners") and (case.table["status"] != "ok").any():
        assert "no plan was found" in headline.lower() or "is out of reach" in headline


def names_a_missed_target(case, headline):
    missed = False
    if case.kind in ("draws", "confidence"):
        table, allowed = case.tables["misses"], 0
        if case.kind == "confidence":  # by more than chance explains
            risk = 1 - case.asked("confidence") / 100
            allowed = 100 * (risk + 3 * math.sqrt(risk * (1 - risk) / case.asked("draws")))
        held = table["condition"].str.startswith(tuple(one.name for one in targets(case)))
        missed = (table.loc[held, "missed_pct"] > allowed).any()
    elif case.kind == "shock":
        plan = reading_comparisons.plan_named(case, reading_comparisons.headline_planner(case))
        missed = plan.get("largest_miss", 0) > 0
    assert not missed or "would miss" in headline


def names_a_doubling(case, headline):
    """Of a plan. The headline of a projection is its population."""
    if case.kind == "countries":
        runs = [case.rows] if case.runs("country") else []
    elif case.kind == "sweep":
        runs = [] if {"people", "rate"} & set(case.asked("vary")) else case.runs("run")
    elif case.kind == "shock":
        runs = [reading_comparisons.plan_made(case, reading_comparisons.headline_planner(case))]
    elif case.kind == "replacement":
        runs = [case.table.query("scenario == 'VI'")]
    elif case.kind == "planners":
        runs = case.runs("plan")
    else:
        runs = {"plan": [case.table], "draws": [case.table], "confidence": [case.rows]}
        runs = runs.get(case.kind, [])
    sizes = [rows["population"] for rows in runs]
    doubled = [one.max() for one in sizes if one.max() > 2 * one.iloc[0]]
    numbers = re.findall(N, headline)
    assert not doubled or any(is_about(text, size) for text in numbers for size in doubled)
    if case.kind == "generations" and case.table["population_index"].max() > 200:
        assert "times its size" in headline


def counts_net_as_arrivals_less_departures(case, headline):
    """The column that net numbers are held to is all that births and deaths leave unexplained."""
    if case.kind in ("generations", "stationary", "replacement"):
        return
    table = case.tables.get("draws", case.table)
    change = table["population"].diff() / table["year"].diff()
    rest = change - table["births_per_year"] + table["deaths_per_year"]
    assert (rest - table[NET])[table["period"] > 0].abs().fillna(0).le(1).all()


GARBLED = [
    r"\b(nan|inf|None)\b|\de[+-]\d|-0(\.0+)? |[{}]",
    r"  | [,.]|[,.][,.]|\b([a-z]+) \1\b",
    r"\b[Aa] (8\d?|11|18)\b",
    r"\bhav(e|ing) (its|their) [a-z -]+ from (shrinking|falling|growing|rising)",
]


def is_plain_text(case, headline):
    for text in (headline, *(text for _, text in case.result.lines), *case.result.notes):
        assert not re.search(r"(?<![\w-])--[a-z]", text), f"a flag in: {text}"
        for garbled in GARBLED:
            assert not re.search(garbled, text), f"{garbled} in: {text}"


MUST = [
    names_the_place_and_the_last_year,
    names_what_failed,
    names_a_missed_target,
    names_a_doubling,
    counts_net_as_arrivals_less_departures,
    is_plain_text,
]


def ask(kind, job, options):
    rest = {name: value for name, value in options.items() if name != "country"}
    return Case(kind, options, getattr(migropt, job)(options["country"], **rest))


def hold_to_its_tables(case, job):
    headline, faults = case.result.headline, []
    checks = [(read, sentence) for sentence in sentences(case.result)]
    for check, text in [*checks, *((must, headline) for must in MUST)]:
        try:
            check(case, text)
        except Exception as error:  # a lookup that fails is a sentence that the tables do not bear
            frames = traceback.extract_tb(error.__traceback__)
            where = [frame for frame in frames if "answers" in frame.filename][-1]
            faults.append(f"{text}\n    {where.name}, line {where.lineno}: {error!r}")
    assert not faults, "\n".join([f"migropt.{job}(**{case.options})", *faults])


@pytest.mark.parametrize("seed", range(int(os.environ.get("MIGROPT_SEEDS", 3))))
@pytest.mark.parametrize("name", QUESTIONS)
def test_every_sentence_is_true(name, seed):
    chance = random.Random(f"{name} {seed}")
    for _ in range(20):
        kind, job, options = QUESTIONS[name](chance)
        try:
            case = ask(kind, job, options)
        except (migropt.InfeasibleError, migropt.InputError) as error:
            assert "does not apply to" not in str(error), f"migropt.{job}(**{options})"
            continue
        return hold_to_its_tables(case, job)
    pytest.fail("twenty questions in a row were refused")


@pytest.mark.parametrize(("kind", "job", "options"), WARNINGS)
def test_a_warning_is_in_the_headline(kind, job, options):
    case = ask(kind, job, options)
    hold_to_its_tables(case, job)
    assert ". " in case.result.headline
