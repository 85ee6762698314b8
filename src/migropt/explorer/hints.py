"""What stands under each assumption's control, and what it shows while nothing is set."""

from typing import NamedTuple


class Slider(NamedTuple):
    """The usual stretch of an option's range. Its box takes any value that the option does."""

    low: float
    high: float
    step: float


class About(NamedTuple):
    hint: str
    unset: str = "none"  # where the option has no default number
    slider: Slider | None = None


_AS_OTHERS = "1 is like everyone else, and 0.8 is a fifth less."
_OF_ALL = "In per cent of the population."
_RATES, _FERTILITY, _WEIGHT = Slider(0, 3, 0.05), Slider(0.7, 7, 0.05), Slider(0, 5, 0.1)

ABOUT = {
    "preset": About("In place of a country."),
    "year": About("The year from which plans start.", "today"),
    "assumptions": About("Whose participation, saving and capital to use."),
    "title": About("For the report and saved pictures.", "automatic"),
    "name": About("What the answer calls it.", "the country's"),
    "years": About("Another way to set the last year."),
    "period": About("Immigration is set anew at the start of each."),
    "start_rate": About(_OF_ALL, "as the UN"),
    "outlook": About(""),
    "tfr": About("", "as the UN", _FERTILITY),
    "tfr_target": About("Fertility moves there step by step, and stays.", "as the UN", _FERTILITY),
    "tfr_years": About(""),
    "life_gain": About("Beyond what the UN expects, by the last year.", slider=Slider(-5, 10, 0.5)),
    "background": About("Arrivals and departures that the plan does not decide."),
    "migrant_ages": About("Youngest and oldest, such as 20-39.", "all ages"),
    "immigrant_fertility": About(_AS_OTHERS),
    "emigration": About("The share of residents who leave."),
    "immigrant_emigration": About("The share of new immigrants who leave again."),
    "settle_years": About("After this, immigrants are like everyone else.", "never"),
    "immigrant_participation": About(_AS_OTHERS, slider=Slider(0.5, 1.5, 0.05)),
    "immigrant_productivity": About(_AS_OTHERS),
    "retirement_shift": About("People over 50 stay in work longer.", slider=Slider(0, 10, 0.5)),
    "women_catch_up": About("At 100, women work as much as men.", slider=Slider(0, 100, 5)),
    "retirement_years": About("For later retirement, and for women's work."),
    "working_ages": About("Such as 20-64. For men and then women: 18-64, 18-59.", "15-64"),
    "benefit_ratio": About("", slider=Slider(20, 100, 1)),
    "remaining_life": About("For the prospective support ratio."),
    "economy": About("This can reverse the effect of immigration on output per head."),
    "tech_growth": About("", slider=Slider(-1, 3, 0.1)),
    "saving_rate": About("", "country's own"),
    "depreciation": About("The share of capital that wears out.", "country's own"),
    "capital_share": About("Between 0 and 0.9.", "country's own"),
    "capital_output": About("In the first year.", "country's own"),
    "fiscal_discount": About("Set it to see an immigrant's lifetime taxes less spending."),
    "hold_from": About("A year, to leave time for reaching the target.", "the start"),
    "phase_in": About("The target moves there from today's level."),
    "every_year": About("And not only at the end of each period."),
    "confidence": About("Adds a margin for surprises.", "no margin"),
    "w_output": About("Growth of output per head. 1 is Denton and Spencer's.", slider=_WEIGHT),
    "w_old": About("The share aged 65 or older, above today's.", slider=_WEIGHT),
    "w_absorb": About("Immigration above the costless rate.", slider=Slider(0.1, 5, 0.1)),
    "discount": About("At 1, all decades count the same.", slider=Slider(0, 1, 0.05)),
    "old_threshold": About("The score charges for ageing above this.", "today's"),
    "rate_threshold": About("The score charges for immigration above this.", slider=_RATES),
    "planner": About(""),
    "control": About(""),
    "horizon": About("For a way of planning that looks ahead."),
    "lookahead": About("Beyond the years that are planned.", "automatic"),
    "solver": About("They give the same plan, at different speeds."),
    "shadow_prices": About("And what an immigrant of each age is worth to the plan."),
    "what_if": About("One at a time, after each answer."),
    "min_rate": About(_OF_ALL, slider=_RATES),
    "max_rate": About(_OF_ALL, "no limit", _RATES),
    "max_people": About("A number of people.", "no limit"),
    "max_change": About("In per cent of the population a year.", "no limit", _RATES),
    "budget": About("A number of people, over all the years.", "no limit"),
    "max_absorption": About("In any one period.", "no limit"),
    "choose_ages": About("The plan picks their mix. Such as 0-19, 20-39."),
    "band_shares": About("Least and most for each band, such as 10-30, 70-90.", "any"),
    "draws": About("Try 200, to see how uncertain the answer is."),
    "seed": About("Another whole number gives other futures."),
    "fertility_spread": About("The usual size of a decade's surprise.", "as the UN"),
    "mortality_spread": About("The usual size of a decade's surprise.", "as the UN"),
    "persistence": About("The share that is left after a decade, from 0 to 1.", "as the UN"),
}
