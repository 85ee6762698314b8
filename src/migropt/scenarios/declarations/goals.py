"""What a plan is for: its targets, and the weights of its score."""

from pydantic import BaseModel

from migropt.criteria.catalogue import TARGETS
from migropt.scenarios.declarations.option import RATES, Control, Setting, Slider, group, span
from migropt.scenarios.fields import MOST_YEARS, Number, Percent, Targets, Whole
from migropt.units import a_chance, listing

targets = group("Targets")
criterion = group("Criterion")
question = group("Question")

_WEIGHT = Slider(0, 5, 0.1)


class GoalsOptions(BaseModel):
    hold: Targets = targets(
        (),
        "NAME[=LEVEL]",
        f"{listing(list(TARGETS), 'or')}. Without a level, the starting one. Repeatable. "
        "For `target` the default is population.",
        repeats=True,
        label="Target",
    )
    hold_from: Whole | None = targets(
        None,
        "YEAR",
        "Targets apply from this year.",
        label="Target applies from",
        control=Control("A year, to leave time for reaching the target.", "the start"),
        setting=Setting("when the target begins", "the target applying from {}", asked=True),
    )
    phase_in: Whole = targets(
        0,
        "YEARS",
        "Targets move from the starting level to theirs over this time.",
        ge=0,
        le=MOST_YEARS,
        label="Years to phase the target in",
        control=Control("The target moves there from today's level."),
        setting=Setting(
            "how fast the target is reached",
            lambda n: f"{span(n)} to reach the target",
            asked=True,
        ),
    )
    every_year: bool = targets(
        False,
        "",
        "Targets hold in each year, not only at periods' ends.",
        label="Meet the target in every year",
        control=Control("And not only at the end of each period."),
    )
    confidence: Number | None = targets(
        None,
        "PCT",
        "Targets hold with this probability in each period, under random fertility and mortality.",
        ge=5,
        le=99.9,
        label="Chance of meeting the target, %",
        control=Control("Adds a margin for surprises.", "no margin"),
        setting=Setting(
            "the chance of meeting the target",
            lambda n: f"{a_chance(n)} of meeting the target in each period",
            asked=True,
        ),
    )
    most: bool = question(
        False,
        "",
        "Find the most immigration that the targets and limits allow.",
        label="have room for",
    )
    w_output: Number = criterion(
        1.0,
        "X",
        "Weight on growth of output per head, as a multiple of the paper's.",
        ge=0,
        le=1e6,
        label="Weight on output",
        control=Control("Growth of output per head.", slider=_WEIGHT),
        setting=Setting("the weight on output", "a weight of {} on output"),
    )
    w_old: Number = criterion(
        1.0,
        "X",
        "Weight on the 65+ share above --old-threshold.",
        ge=0,
        le=1e6,
        label="Weight on ageing",
        control=Control(
            "The share aged 65 or older, above today's.",
            slider=_WEIGHT,
            today=("share_65_plus_pct", "It is now {:.1f} %."),
        ),
        setting=Setting("the weight on ageing", "a weight of {} on ageing"),
    )
    w_absorb: Number = criterion(
        1.0,
        "X",
        "Weight on the squared rate above --rate-threshold.",
        ge=0,
        le=1e6,
        label="Weight on high immigration",
        control=Control(
            "Immigration above the costless rate.",
            slider=Slider(0.1, 5, 0.1),
            today=("immigration_rate_pct", "Net migration is now {:.2f} %."),
        ),
        setting=Setting("the weight on high immigration", "a weight of {} on high immigration"),
    )
    discount: Number = criterion(
        0.8,
        "X",
        "What a decade counts for against the one before.",
        ge=0,
        le=1,
        label="Weight on the next decade",
        control=Control("At 1, all decades count the same.", slider=Slider(0, 1, 0.05)),
        setting=Setting(
            "the weight on the future",
            lambda n: f"each decade counting {100 * n:.4g} % as much as the one before",
        ),
    )
    old_threshold: Percent | None = criterion(
        None,
        "PCT",
        "The 65+ share that costs nothing: the starting one.",
        label="Costless share aged 65+, %",
        control=Control("The score charges for ageing above this.", "today's"),
        setting=Setting(
            "the share aged 65 or older that counts as costless",
            "no cost of ageing until {} % are 65 or older",
        ),
    )
    rate_threshold: Percent = criterion(
        0.5,
        "PCT",
        "The rate that costs nothing.",
        label="Costless immigration, % a year",
        control=Control("The score charges for immigration above this.", slider=RATES),
        setting=Setting(
            "the immigration that counts as costless", "no cost of immigration up to {} % a year"
        ),
    )
