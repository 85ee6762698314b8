"""Draw the manual's pictures. Run `make pictures`."""

import sys
from pathlib import Path

import altair as alt
import pandas as pd
from selenium.webdriver.support.wait import WebDriverWait

import migropt
from migropt.results.charts.pictures import write_chart
from migropt.results.charts.style import BAND, BLUE

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


def windows() -> alt.Chart:
    """A window of three decades that moves on."""
    kinds = ["Applied", "Planned, and then planned again"]
    rows = pd.DataFrame(
        {"made": f"Plan of {now}", "from": year + 0.2, "to": year + 9.8, "kind": kinds[year > now]}
        for now in range(2025, 2065, 10)
        for year in range(now, now + 30, 10)
    )
    years = alt.Axis(title=None, format="d", values=list(range(2025, 2095, 10)))
    return (
        alt.Chart(rows, width=520, height=130)
        .mark_bar()
        .encode(
            alt.X("from:Q", axis=years, scale=alt.Scale(domain=[2025, 2085], nice=False)),
            alt.X2("to"),
            alt.Y("made:N", title=None),
            alt.Color("kind:N", title=None)
            .scale(domain=kinds, range=[BLUE, BAND])
            .legend(orient="bottom", labelLimit=300),
        )
    )


def explorer() -> None:
    """It needs Chromium."""
    sys.path.insert(0, str(PICTURES.parents[1] / "benchmarks"))
    import browser

    with browser.explorer() as (address, _), browser.chromium() as page:
        browser.set_size(page, 1366, 1060)
        page.get(f"{address}?job=target&country=Italy&hold=working-age&until=2075")
        WebDriverWait(page, 60).until(
            lambda p: p.execute_script("return document.body.dataset.whole")
        )
        page.save_screenshot(PICTURES / "explorer.png")


def main() -> None:
    plan = migropt.target("italy", hold="working-age", until=2075, what_if=True)
    weights = migropt.sweep("italy", vary="w-old=0:3:31")
    implied = migropt.sweep("italy", vary="w-old=0:3:31", implied_by="500k")
    ahead = {"years": 30, "planner": "foresight", "lookahead": 0}
    priced = migropt.target("italy", hold="old-share=32", shadow_prices=True, **ahead)
    for name, result, panel in (
        ("working-age", plan, "working"),
        ("what-if", plan, "immigrants a year under"),
        ("implied", implied, "the first period"),
        ("least", weights, "what the plans buy"),
        ("worth", priced, "one more"),
    ):
        chart = result.plot(show=panel)
        write_chart(chart, PICTURES / f"{name}.svg", overwrite=True)
    explorer()
    write_chart(windows(), PICTURES / "windows.svg", overwrite=True)


if __name__ == "__main__":
    main()
