"""What each option's control is called on a page."""

import re

_LABELS = {
    "hold": "Target",
    "people": "Net migrants a year",
    "rate": "Or a rate, % a year",
    "years": "Years ahead",
    "until": "Last year",
    "period": "Years in a period",
    "year": "Base year",
    "assumptions": "Work and economy",
    "start_rate": "Today's rate, % a year",
    "outlook": "Fertility and mortality",
    "tfr": "Children per woman",
    "tfr_target": "Children per woman, later",
    "tfr_years": "Years to reach that",
    "life_gain": "Longer life, years",
    "background": "Migration beside the plan",
    "migrant_ages": "Immigrants' ages",
    "immigrant_fertility": "Immigrants' fertility, times others'",
    "emigration": "Emigration, % a year",
    "immigrant_emigration": "Immigrants who leave, % a year",
    "settle_years": "Years to settle",
    "immigrant_participation": "Their participation, times others'",
    "immigrant_productivity": "Their productivity, times others'",
    "retirement_shift": "Later retirement, years",
    "women_catch_up": "Women's gap in work closed, %",
    "benefit_ratio": "Pension, % of the mean wage",
    "economy": "Economy",
    "tech_growth": "Technical progress, % a year",
    "saving_rate": "Saving, % of output",
    "depreciation": "Depreciation, % a year",
    "fiscal_discount": "Lifetime discount, % a year",
    "min_rate": "Floor on the rate, % a year",
    "max_rate": "Cap on the rate, % a year",
    "max_people": "Cap on immigrants a year",
    "max_change": "Largest change, % of the population",
    "max_absorption": "Cap on newcomers, % of an age band",
    "budget": "Cap on immigrants in all",
    "every_year": "Hold it in every year",
    "phase_in": "Years to phase the target in",
    "confidence": "Confidence, %",
    "what_if": "Try other assumptions",
    "control": "Steady in each period",
    "horizon": "Periods looked ahead",
    "horizons": "Horizons, in periods",
    "lookahead": "Further periods looked at",
    "people_paths": "Paths, net migrants a year",
    "rate_paths": "Paths, % a year",
    "vary": "Weight to vary, as NAME=FROM:TO:COUNT",
    "implied_by": "Find the weight for so many a year",
    "w_output": "Weight on output",
    "w_old": "Weight on ageing",
    "w_absorb": "Weight on high immigration",
    "rate_threshold": "Rate without penalty, % a year",
    "old_threshold": "65+ share without penalty, %",
}
_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]*[a-z])")


def label(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def quoted_label(name: str) -> str:
    """Without its unit."""
    return f"\u201c{label(name).partition(', ')[0]}\u201d"


def with_labels(text: str) -> str:
    """An error's message, which names flags, with the label of each one's control."""
    return _FLAG.sub(lambda flag: quoted_label(flag[1].replace("-", "_")), text)
