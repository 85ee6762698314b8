"""Regenerate results/ from the studies in experiments/ and from `reproduce`. Run `make results`."""

from pathlib import Path

import gallery
import pandas as pd

import migropt
from migropt.files import write_text

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "results"
DRAWN = ("hold-population", "stop-and-go", "weights", "horizons", "uncertain-fertility")


def write(name: str, table: pd.DataFrame) -> None:
    """Six digits, so that the files do not change with the processor."""
    text = table.to_csv(index=False, float_format="%.6g", lineterminator="\n")
    write_text(RESULTS / f"{name}.csv", text, overwrite=True)


def main() -> None:
    lines = [
        "# Results",
        "",
        "`make results` writes this folder from [`experiments/`](../experiments) and `migropt "
        "reproduce`. [Answers](answers.md) has the product's sentences for many kinds of question.",
        "",
    ]
    lines += ["| Study | Answer | Files |", "|---|---|---|"]
    for study in sorted((ROOT / "experiments").glob("*.toml")):
        result, name = migropt.run(study), study.stem
        write(name, result.tables["runs" if result.kind == "sweep" else result.views[0].table])
        links = f"[table]({name}.csv)"
        if name in DRAWN:
            result.plot(RESULTS / f"{name}.svg", overwrite=True)
            links += f", [chart]({name}.svg)"
        lines.append(
            f"| [{result.title}](../experiments/{study.name}) | {result.headline} | {links} |"
        )
    papers = migropt.reproduce()
    write("papers", papers.table)
    write("papers-summary", papers.tables["summary"])
    lines.append(
        f"| {papers.title} | {papers.answer} | [cells](papers.csv), [summary](papers-summary.csv) |"
    )
    write_text(RESULTS / "answers.md", gallery.page(), overwrite=True)
    write_text(RESULTS / "README.md", "\n".join(lines) + "\n", overwrite=True)


if __name__ == "__main__":
    main()
