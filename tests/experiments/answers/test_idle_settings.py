"""A setting that is said to have no effect has none, and one that the headline names has one."""

import numpy as np
import pytest
from helpers import line

import migropt
from migropt.criteria.catalogue import TARGETS

# Each option's value, and the words by which an answer names it
SETTINGS = {
    "tfr": (1.7, "1.7 children"),
    "tfr_target": (1.8, "moves to 1.8"),
    "outlook": ("constant", "unchanging fertility"),
    "life_gain": (3, "3 years longer"),
    "migrant_ages": ("20-39", "aged 20-39"),
    "immigrant_fertility": (1.5, "1.5 times as many children"),
    "emigration": (0.1, "0.1 % of residents"),
    "immigrant_emigration": (1, "1 % of immigrants"),
    "background": ("turnover", "others also coming and going in equal numbers"),
    "settle_years": (5, "like others in 5 years"),
    "immigrant_participation": (0.9, "work 10 % less"),
    "immigrant_productivity": (0.9, "earn 10 % less"),
    "retirement_shift": (1, "retirement 1 year later"),
    "women_catch_up": (10, "women closing 10 %"),
    "working_ages": ("20-69", "working ages of 20-69"),
    "benefit_ratio": (40, "pensions of 40 %"),
    "remaining_life": (10, "last 10 years"),
    "economy": ("open", "capital that follows"),
    "tech_growth": (0.3, "progress of 0.3 %"),
    "saving_rate": (20, "saving of 20 %"),
    "depreciation": (6, "depreciation of 6 %"),
    "capital_share": (0.3, "capital share of 0.3"),
    "capital_output": (3.5, "capital of 3.5 years"),
    "assumptions": ("generic", "typical rich country"),
    "start_rate": (0.8, "0.8 % of the population today"),
}
QUESTIONS = {name: ("target", {"hold": name}) for name in TARGETS} | {
    "output-growth": ("target", {"hold": "output-growth=1"}),
    "output-per-capita": ("target", {"hold": "output-per-capita=112", "economy": "open"}),
    "contribution-rate": ("target", {"hold": "contribution-rate=35"}),
    "foreign-born-share": ("target", {"hold": "foreign-born-share=20", "most": True}),
    "score": ("optimize", {}),
    "projection": ("project", {"people": "200k"}),
}


def ask(job, options):
    """The result, and the figures that its headline rests on."""
    result = getattr(migropt, job)("italy", years=20, **options)
    names = ["immigrants_per_year", "net_migrants_per_year", "population", "share_65_plus_pct"]
    return result, result.table[names].to_numpy()[1:]


def untrue_claims(job, question, settings):
    plain = ask(job, question)[1]
    assert plain[:, 0].any()
    for name, (value, words) in settings.items():
        try:
            result, figures = ask(job, question | {name: value})
        except migropt.InfeasibleError:
            continue
        said = [sentence for sentence in line(result, "Assumes").split(". ") if words in sentence]
        idle = any("has no effect" in sentence for sentence in said)
        claimed = words in result.headline or any("It assumes" in sentence for sentence in said)
        same = np.allclose(figures, plain, rtol=1e-6, atol=0.01)
        if idle == claimed:
            yield f"{name} is named {'twice' if idle else 'nowhere'}"
        elif idle != same:
            yield f"{name} is {'called idle, but matters' if idle else 'claimed, but idle'}"


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_setting_alone(name):
    job, question = QUESTIONS[name]
    settings = {option: about for option, about in SETTINGS.items() if option not in question}
    assert list(untrue_claims(job, question, settings)) == []


@pytest.mark.parametrize(
    ("job", "question", "name"),
    [
        ("target", {"hold": "population", "immigrant_emigration": 2}, "settle_years"),
        ("target", {"hold": "population", "immigrant_participation": 0.5}, "settle_years"),
        ("target", {"hold": "labour-force", "immigrant_participation": 0.5}, "settle_years"),
        ("target", {"hold": "population", "emigration": 0.2}, "settle_years"),
        ("target", {"hold": "population", "max_change": 0.3, "start_rate": 0.5}, "start_rate"),
        ("target", {"hold": "labour-force", "retirement_shift": 2}, "retirement_years"),
        ("target", {"hold": "population", "tfr_target": 1.8}, "tfr_years"),
        ("optimize", {"economy": "open"}, "saving_rate"),
        ("optimize", {"planner": "myopic"}, "discount"),
        ("optimize", {}, "discount"),
    ],
)
def test_a_setting_that_matters_only_with_another(job, question, name):
    more = {
        "retirement_years": (20, "20 years for work"),
        "tfr_years": (5, "5 years for fertility"),
        "discount": (0.5, "counting 50 %"),
    }
    assert list(untrue_claims(job, question, {name: (SETTINGS | more)[name]})) == []
