"""What each option is called where there are no flags: on a page, and in a sentence."""

import re

# Each with its label, and for a sentence the words around its value.
_WORDS = {
    "hold": ("Target", ""),
    "people": ("Net migrants a year", ""),
    "rate": ("Or a rate, % a year", ""),
    "years": ("Years ahead", ""),
    "until": ("Last year", ""),
    "period": ("Years in a period", ""),
    "year": ("Base year", "a start in {}"),
    "assumptions": ("Work and economy", "{} work and economy"),
    "start_rate": ("Today's rate, % a year", "a rate of {} % today"),
    "outlook": ("Fertility and mortality", "{} fertility and mortality"),
    "tfr": ("Children per woman", "{} children per woman"),
    "tfr_target": ("Children per woman, later", "fertility moving to {}"),
    "tfr_years": ("Years to reach that", "{} years of fertility change"),
    "life_gain": ("Longer life, years", "{} more years of life"),
    "background": ("Migration beside the plan", "background migration '{}'"),
    "migrant_ages": ("Immigrants' ages", "immigrants aged {}"),
    "immigrant_fertility": ("Immigrants' fertility, times others'", "immigrant fertility times {}"),
    "emigration": ("Emigration, % a year", "{} % yearly emigration"),
    "immigrant_emigration": ("Immigrants who leave, % a year", "{} % of immigrants leaving yearly"),
    "settle_years": ("Years to settle", "settling in {} years"),
    "immigrant_participation": (
        "Their participation, times others'",
        "immigrant participation times {}",
    ),
    "immigrant_productivity": (
        "Their productivity, times others'",
        "immigrant productivity times {}",
    ),
    "retirement_shift": ("Later retirement, years", "retirement {} years later"),
    "women_catch_up": ("Women's gap in work closed, %", "women's work gap {} % closed"),
    "benefit_ratio": ("Pension, % of the mean wage", "pensions at {} % of wages"),
    "economy": ("Economy", "the economy {}"),
    "tech_growth": ("Technical progress, % a year", "{} % technical progress"),
    "saving_rate": ("Saving, % of output", "{} % saving"),
    "depreciation": ("Depreciation, % a year", "{} % depreciation"),
    "fiscal_discount": ("Lifetime discount, % a year", "a {} % lifetime discount"),
    "min_rate": ("Floor on the rate, % a year", "a {} % floor"),
    "max_rate": ("Cap on the rate, % a year", "a {} % cap"),
    "max_people": ("Cap on immigrants a year", "a cap of {}"),
    "max_change": ("Largest change, % of the population", "changes of {} points at most"),
    "max_absorption": ("Cap on newcomers, % of an age band", "newcomers under {} % of any age"),
    "budget": ("Cap on immigrants in all", "at most {} in all"),
    "every_year": ("Hold it in every year", ""),
    "phase_in": ("Years to phase the target in", ""),
    "confidence": ("Confidence, %", ""),
    "what_if": ("Try other assumptions", ""),
    "control": ("Steady in each period", ""),
    "horizon": ("Periods looked ahead", ""),
    "horizons": ("Horizons, in periods", ""),
    "lookahead": ("Further periods looked at", ""),
    "people_paths": ("Paths, net migrants a year", ""),
    "rate_paths": ("Paths, % a year", ""),
    "vary": ("Weight to vary, as NAME=FROM:TO:COUNT", ""),
    "implied_by": ("Find the weight for so many a year", ""),
    "w_output": ("Weight on output", "output weight {}"),
    "w_old": ("Weight on ageing", "ageing weight {}"),
    "w_absorb": ("Weight on absorption", "absorption weight {}"),
    "rate_threshold": ("Rate without penalty, % a year", "no penalty below {} %"),
    "old_threshold": ("65+ share without penalty, %", "no ageing penalty below {} %"),
}
_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]*[a-z])")


def label(name: str) -> str:
    return _WORDS[name][0] if name in _WORDS else name.replace("_", " ").capitalize()


def phrase(name: str, value: str) -> str:
    return (_WORDS.get(name, ("", ""))[1] or f"{name.replace('_', ' ')} {{}}").format(value)


def with_labels(text: str) -> str:
    """With each flag as the label of its control."""
    return _FLAG.sub(lambda m: f"\u201c{label(m[1].replace('-', '_')).split(', ')[0]}\u201d", text)
