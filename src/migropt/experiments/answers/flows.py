"""A flow of migrants in words. "Net" means arrivals less departures, everywhere."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from migropt.data.years import LAST_PROJECTED
from migropt.scenarios.request import Request
from migropt.units import exactly, listing, people, years_span

_MOST_STEPS = 3  # of a given path, which a sentence lists


@dataclass(frozen=True)
class Flow:
    """A year, on average, unless it is `in_all`."""

    arriving: float  # those whom the plan or the user brings
    net: float  # all migration: with the UN's if it goes on too, and less those who leave
    on_top: bool = False  # of the UN's migration
    in_all: bool = False

    @classmethod
    def of(cls, request: Request, table: pd.DataFrame, until: int | None = None) -> "Flow":
        """Over the rows of one run, which begin with period 0."""
        years = np.diff(np.minimum(table["year"].to_numpy(), until or np.inf))
        arriving, net = (
            float(table[name].to_numpy()[1:] @ years / years.sum())
            for name in ("immigrants_per_year", "net_migrants_per_year")
        )
        return cls(arriving, net, comes_on_top(request))

    @classmethod
    def of_summary(cls, request: Request, run: Any) -> "Flow":
        """From a run's row in a summary, or from the sum of several."""
        on_top = run["background"] == "un" if "background" in run else comes_on_top(request)
        return cls(run["mean_immigrants_per_year"], run["mean_net_migrants_per_year"], on_top)

    def over(self, years: int) -> "Flow":
        return replace(self, arriving=self.arriving * years, net=self.net * years, in_all=True)

    @property
    def is_net(self) -> bool:
        """Whether nobody else comes or goes."""
        return abs(self.arriving - self.net) < 0.5 and not self.on_top

    @property
    def is_none(self) -> bool:
        return abs(self.arriving) < 0.5


def comes_on_top(request: Request) -> bool:
    return request.scenario.background == "un" and not request.is_outlook


def flow_words(
    flow: Flow, count: str = "", brief: bool = False, none: str = "no immigration"
) -> str:
    """As in '440,000 net immigrants a year'. Where others come or go too, both numbers are given.

    `count` is the number, if it is rounded in a way of its own. A `brief` flow follows another
    in its sentence, and leaves out the words that they share.
    """
    count, a_year = count or people(abs(flow.arriving)), "" if flow.in_all else " a year"
    if flow.is_net or (flow.arriving < 0 and not flow.on_top):
        if abs(flow.net) < 0.5:
            return "none" if brief else none
        if flow.net < 0:
            return f"net emigration of {count if flow.is_net else people(-flow.net)}{a_year}"
        return count if brief else f"{count} net immigrants{a_year}"
    if flow.on_top:
        rest = f"{people(flow.net)} net" if flow.net >= 0 else _loss(flow)
        if flow.is_none:
            return f"no immigration beyond the UN's projection (making {rest}{a_year})"
        side = "more" if flow.arriving > 0 else "fewer"
        what = (
            f"{count} {side}" if brief else f"{count} {side} immigrants{a_year} than the UN expects"
        )
        return f"{what} (making {rest})"
    if flow.is_none:
        return f"no immigration (while {people(-flow.net)} people{a_year} leave)"
    rest = (
        f"{people(flow.net)} net of departures"
        if flow.net >= 0
        else f"{_loss(flow)} after departures"
    )
    return f"{count} ({rest})" if brief else f"{count} immigrants{a_year} ({rest})"


def flow_after(first: Flow, second: Flow) -> str:
    """The words for a second flow in a sentence: brief, if the first has said what is counted."""
    if second.is_net and second.net >= 0.5 and not (first.is_net or first.on_top):
        return f"{people(second.net)} (with no departures)"
    alike = first.is_net == second.is_net and first.arriving >= 0.5
    return flow_words(second, brief=alike)


def _loss(flow: Flow) -> str:
    return f"a net loss of {people(-flow.net)}"


def net_words(net: float) -> str:
    """A net number alone, where the sentence has said what it counts."""
    if abs(net) < 0.5:
        return "none"
    return people(net) if net > 0 else f"net emigration of {people(-net)}"


def on_average(flow: Flow, words: str, periods: int, goes_on: bool = True) -> str:
    """The words, and that they are a mean. With a comma, if the sentence `goes_on`."""
    if flow.is_none or periods == 1:
        return words
    return f"{words}, on average{',' if goes_on else ''}"


def given_words(request: Request, table: pd.DataFrame, brief: bool = False) -> str:
    """The migration of a projection, with the numbers as the user gave them."""
    s, flow = request.scenario, Flow.of(request, table)
    steps = list(s.people or s.rate)
    while len(steps) > 1 and steps[-1] == steps[-2]:
        steps.pop()
    if not steps:
        what = "the UN's projected migration"
        what += f" (extended past {LAST_PROJECTED})" if table["year"].max() > LAST_PROJECTED else ""
        what += "" if flow.is_net else " and further departures"
        return f"{what}, which average{'s' if flow.is_net else ''} {flow_words(flow)}"
    if len(steps) > _MOST_STEPS:
        return f"an average of {flow_words(flow)}"
    if flow.on_top and not any(steps):
        return "the UN's migration alone"
    if len(steps) == 1 and (s.people or not steps[0]):
        words = flow_words(flow, exactly(abs(steps[0]), "people"), brief, "no net immigration")
        return f"{words} a year" if brief and flow.is_net and steps[0] > 0 else words
    amounts = [exactly(step, "people" if s.people else "%") for step in steps]
    amounts[1:] = [
        amount if step else "none" for amount, step in zip(amounts[1:], steps[1:], strict=True)
    ]
    amounts[0] += " a year" if s.people else " of the population a year"
    years = table["year"].tolist()
    if len(steps) > 1:
        dated = [f"{a} in {years_span(*years[i : i + 2])}" for i, a in enumerate(amounts[:-1])]
        amounts = [*dated, f"then {amounts[-1]}"]
    if flow.is_net:
        return listing(amounts) if brief else f"net immigration of {listing(amounts)}"
    if flow.on_top and not (s.emigration or s.immigrant_emigration):
        extra = amounts if steps[-1] else amounts[:-1]
        return f"the UN's migration plus a net {listing(extra)}"
    net = f"{people(flow.net)} a year net" if flow.net >= 0 else f"{_loss(flow)} a year"
    beside = " on top of the UN's" if flow.on_top else ""
    return f"immigration of {listing(amounts)}{beside} (on average {net} after departures)"
