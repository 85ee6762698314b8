"""Writing a result to the files that were asked for."""

from migropt.activity import doing
from migropt.results.result import Result
from migropt.scenarios.destinations import Output


def write_files(result: Result, output: Output, saved: bool = False) -> Result:
    """`saved` says that the run is in its folder already."""
    doing("Writing the files")
    if output.out is not None and not saved:
        result.save(output.out, overwrite=output.overwrite)
    if output.xlsx is not None:
        result.to_excel(output.xlsx, overwrite=output.overwrite)
    if output.plot is not None:
        result.plot(output.plot, overwrite=output.overwrite)
    if output.report is not None:
        result.report(output.report, overwrite=output.overwrite)
    return result
