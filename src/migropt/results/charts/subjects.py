"""What a result's charts share: their titles and units, and the lines that stand beside a plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from migropt.data.years import LAST_PROJECTED
from migropt.results.charts import style
from migropt.results.charts.lines import Marker, Series, line_chart
from migropt.results.charts.panel import Panel
from migropt.results.columns import column
from migropt.results.findings import MAIN, Findings
from migropt.units import listing

RATE, ARRIVALS, NET = "immigration_rate_pct", "immigrants_per_year", "net_migrants_per_year"
OLD, OUTPUT = "share_65_plus_pct", "output_per_capita_index"

# A column's title and unit, where its heading is too terse.
_WORDS = {
    NET: ("Net immigrants a year", "average of each period"),
    ARRIVALS: ("Immigrants a year", "average of each period"),
    RATE: ("Immigration rate", "% of the population a year"),
    OLD: ("Share aged 65 or older", "% of the population"),
    OUTPUT: ("Output per head", "first year = 100"),
    "working_age_population": ("Working-age population", "people aged {ages}"),
    "support_ratio": ("Support ratio", "people aged {ages} for each older person"),
    "share_foreign_born_pct": ("Foreign-born share", "% of the population"),
    "population_index": ("Population", "first year = 100"),
    "tfr": ("Fertility", "children per woman"),
    "life_expectancy": ("Life expectancy at birth", "years"),
    "net_migration_pct": ("Net migration", "% of the population a year"),
}
_AS_THE_UN = {"outlook": "medium", "life_gain": 0, "immigrant_fertility": 1}
_AS_THE_UN |= dict.fromkeys(("tfr", "tfr_target"))
_AS_THE_UN |= {name: [] for name in ("population", "mortality", "fertility", "migrants")}
# The UN publishes people by age, and no figures on work or output.
_PUBLISHED = {"population", OLD, "working_age_population", "support_ratio", "share_under_20_pct"}
_PUBLISHED |= {RATE, ARRIVALS, NET, "population_growth_pct"}


def is_stepped(name: str) -> bool:
    return name in (RATE, ARRIVALS, NET)


@dataclass(frozen=True)
class Subject:
    result: Findings

    @cached_property
    def place(self) -> str:
        table = self.result.tables["runs" if "runs" in self.result.tables else MAIN]
        names = table["country"].unique().tolist() if "country" in table else []
        return listing(names) if len(names) <= 3 else f"{len(names)} countries"

    @cached_property
    def flow(self) -> str:
        """The column of migration. The first release saved no net one."""
        return NET if NET in next(self.result.tables.pieces(MAIN)) else ARRIVALS

    def subtitle(self, unit: str) -> str:
        return ", ".join(filter(None, [self.place, unit]))

    @property
    def economy(self) -> str:
        """For a chart that sets output per head against immigration."""
        if (
            "economy" in self.result.facts.get("varied", ())
            or "economy" not in self.result.settings
        ):
            return ""
        own, other = "is saved at home", "follows the workers"
        if self.result.settings["economy"] == "open":
            own, other = other, own
        return f". Capital {own}; if it {other}, the effect of immigration can reverse"

    def panel(
        self,
        name: str,
        series: Sequence[Series],
        first: bool = False,
        known_as: str = "",
        **more: Any,
    ) -> Panel:
        """A column over the years, after its past if the result has that."""
        title, unit = _WORDS.get(name, (column(name).label, column(name).unit))
        ages = self.result.settings.get("working_ages") or ["15-64"]
        unit = (
            unit.format(ages=ages[0] if len(ages) == 1 else "{} (men) or {} (women)".format(*ages))
            if name in _WORDS
            else unit
        )
        markers = list(more.pop("markers", ()))
        if "past" in self.result.tables and name in (past := self.result.tables["past"]):
            series = [*series, Series.of("Past", past, name, style.PAST, labelled=False)]
            markers.insert(0, Marker(past["year"].iloc[-1]))
        drawing = line_chart(name, series, steps=is_stepped(name), markers=markers, **more)
        subtitle = self.subtitle(unit) + (self.economy if name == OUTPUT else "")
        return Panel(title, subtitle, drawing, known_as or column(name).label, first)

    def beside(self, path: str, name: str) -> pd.DataFrame:
        """Every year of `outlook` or `no_immigration`, if that was kept, and else its periods."""
        yearly = self.result.tables.get("yearly_beside")
        if yearly is None or name not in yearly or is_stepped(name):
            return self.result.tables[path]
        return yearly[yearly["path"] == path]

    def the_un(self, name: str) -> list[Series]:
        """Unless the result is that line. It is called the UN's only where the UN publishes it."""
        outlook, settings = self.result.tables.get("outlook"), self.result.settings
        if outlook is None or name not in outlook or self.is_the_uns:
            return []
        changed = any(settings.get(option, usual) != usual for option, usual in _AS_THE_UN.items())
        theirs = name in _PUBLISHED and (is_stepped(name) or not changed)
        label = "UN projection" if theirs else "With the UN's migration"
        if theirs and outlook["year"].max() > LAST_PROJECTED:
            label += f" to {LAST_PROJECTED}, then extended"
        return [Series.of(label, self.beside("outlook", name), name, style.THE_UN)]

    @cached_property
    def is_the_uns(self) -> bool:
        settings = self.result.settings
        return (
            "rate" in settings
            and not (settings["rate"] or settings.get("people"))
            and self.result.kind != "sweep"
        )

    def pinned(self, name: str) -> list[Series]:
        """Another plan, which the explorer sets beside this one."""
        table = self.result.tables.get("pinned_periods" if is_stepped(name) else "pinned")
        return (
            []
            if table is None or name not in table
            else [Series.of("Kept plan", table, name, style.PINNED)]
        )

    @cached_property
    def targets(self) -> dict[str, list[Series]]:
        """By the column that they hold."""
        table, found = (
            self.result.tables.get("targets", pd.DataFrame(columns=["column", "year"])),
            {},
        )
        for name, rows in table.groupby("column", sort=False):
            each = rows.groupby(
                rows.groupby("year").cumcount()
            )  # a year recurs for a second target
            parts = sorted((part for _, part in each), key=lambda part: part["level"].mean())
            labels = ["Target"] if len(parts) == 1 else ["Lower target", "Upper target"]
            found[str(name)] = [
                Series.of(label, part, "level", style.TARGET, is_rule=True)
                for label, part in zip(labels, parts, strict=False)
            ]
        return found
