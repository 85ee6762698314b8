"""The result that users hold: findings, with methods that show and write them.

The methods import Jinja, openpyxl and Altair only when they are called.
"""

from dataclasses import dataclass
from typing import Any

from migropt.files import File
from migropt.results import saving
from migropt.results.findings import MAIN, Findings
from migropt.results.formats import save_csv
from migropt.results.terminal import as_text


@dataclass(frozen=True, repr=False, eq=False)
class Result(Findings):
    """`table` is the main DataFrame, `tables` has the others, and printing shows the gist."""

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        from migropt.results.html_tables import as_fragment

        return as_fragment(self)

    def to_csv(self, file: File, table: str = MAIN, *, overwrite: bool = False) -> None:
        """A table at full precision."""
        save_csv(self.tables.pieces(table), file, overwrite)

    def to_excel(self, file: File, *, overwrite: bool = False) -> None:
        """A workbook with a sheet for each table, and one that says what they are."""
        from migropt.results.workbook import write_workbook

        write_workbook(self, file, overwrite)

    def save(self, folder: File, *, overwrite: bool = False) -> None:
        """Everything, in a folder that `migropt.load` and `migropt report` read."""
        saving.save(self, folder, overwrite)

    def plot(
        self, file: File | None = None, *, show: str | None = None, overwrite: bool = False
    ) -> Any:
        """The result's Altair chart, also written to `file` (PNG, SVG, PDF or HTML) if given.

        It has the result's first charts. `show` picks one, such as "population", or "all".
        """
        from migropt.results.charts.pictures import draw, write_chart

        chart = draw(self, show)
        if file is not None:
            write_chart(chart, file, overwrite)
        return chart

    def report(self, file: File, *, overwrite: bool = False) -> None:
        """One HTML page that works offline."""
        from migropt.results.report import write_report

        write_report(self, file, overwrite)


def load(folder: File) -> Result:
    """A run that `--out` or `Result.save` wrote."""
    return Result(**vars(saving.read(folder)))
