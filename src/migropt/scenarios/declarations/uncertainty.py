"""Random futures, and the machines that share the work."""

from pydantic import BaseModel

from migropt.scenarios.declarations.option import Control, Setting, group
from migropt.scenarios.fields import Number, Whole

chance = group("Uncertainty")
machines = group("Machines")


def _fitted(text: str) -> str:
    return f"{text}. Default: fitted to the UN's intervals."


class UncertaintyOptions(BaseModel):
    draws: Whole = chance(
        0,
        "N",
        "Run under so many random paths of fertility and mortality; 1,000 with --confidence.",
        ge=0,
        le=100_000,
        label="Random futures",
        control=Control("Try 200, to see how uncertain the answer is."),
    )
    seed: Whole = chance(
        0,
        "N",
        "The same seed gives the same draws.",
        ge=0,
        label="Set of random futures",
        control=Control("Another whole number gives other futures."),
    )
    fertility_spread: Number = chance(
        10.0,
        "PCT",
        _fitted("Standard deviation of a decade's surprise in fertility"),
        ge=0,
        le=30,
        label="Surprise in fertility, %",
        control=Control("The usual size of a decade's surprise.", "as the UN"),
        setting=Setting("the uncertainty of fertility", "surprises of {} % a decade in fertility"),
    )
    mortality_spread: Number = chance(
        5.0,
        "PCT",
        _fitted("The same for death rates"),
        ge=0,
        le=30,
        label="Surprise in mortality, %",
        control=Control("The usual size of a decade's surprise.", "as the UN"),
        setting=Setting("the uncertainty of mortality", "surprises of {} % a decade in mortality"),
    )
    persistence: Number = chance(
        0.8,
        "X",
        "The share of a surprise that is left a decade later. Default: as fitted, or 0.8 with a "
        "spread of your own.",
        ge=0,
        le=1,
        label="How long surprises last",
        control=Control("The share that is left after a decade, from 0 to 1.", "as the UN"),
        setting=Setting(
            "how long surprises last", lambda n: f"{100 * n:.4g} % of a surprise lasting a decade"
        ),
    )
    jobs: Whole | None = machines(
        None, "N", "Processes to use: all cores, if the work is long enough.", ge=1, le=1024
    )
    scheduler: str | None = machines(None, "ADDRESS", "Run on the Dask cluster at this address.")
