"""Draw the manual's pictures. Run `make pictures`."""

from pathlib import Path

import altair as alt
import pandas as pd

from migropt.results.charts.drawing import write_chart
from migropt.results.charts.marks import BLUE, SKY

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
            .scale(domain=kinds, range=[BLUE, SKY])
            .legend(orient="bottom", labelLimit=300),
        )
    )


def main() -> None:
    write_chart(windows(), PICTURES / "windows.svg", overwrite=True)


if __name__ == "__main__":
    main()
