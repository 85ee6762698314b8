"""Results go to standard output; notes, progress and errors to standard error."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from migropt.cli.options import given
from migropt.errors import InputError
from migropt.scenarios.destinations import Output
from migropt.wrapping import wrap

if TYPE_CHECKING:
    from migropt.results.result import Result


def deliver(options: dict[str, Any], make: Callable[..., "Result"]) -> None:
    """Check the output options, make a result from the others, and write and print it."""
    from migropt.experiments.output import write_files
    from migropt.experiments.progress import shown

    options = given(options)
    output = Output.take(options)
    if problems := output.problems():
        raise InputError(*problems)
    with shown("Working"):
        result = write_files(make(**options), output)
    show(result, output)


def show(result: "Result", output: Output) -> None:
    from migropt.results import formats, terminal
    from migropt.results.findings import MAIN

    name = result.tables.find(output.show or MAIN)
    if output.format.lower() == "csv":
        formats.write_csv(result.tables.pieces(name), sys.stdout)
    elif output.format.lower() == "json":
        formats.write_json(result, sys.stdout, name)
    else:
        views = (terminal.whole_table(result, name),) if output.show else None
        print(terminal.as_text(result, views, notes=False), flush=True)
        if result.notes or result.tips or output.written():
            print(file=sys.stderr)
    for note in [*result.notes, *(f"{tip.aim}, use {tip.flags}." for tip in result.tips)]:
        print(wrap(note), file=sys.stderr)
    for path in output.written():
        print(f"Wrote {path}", file=sys.stderr)
