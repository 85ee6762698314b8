"""`migropt data`: looking at inputs, and bringing them in."""

from pathlib import Path
from typing import Annotated, Any

import typer

import migropt
from migropt.cli.options import (
    given,
    output_options,
    place_argument,
    scenario_options,
    with_options,
)
from migropt.cli.parsing import Command, Group
from migropt.cli.printing import deliver
from migropt.scenarios.options import FILE_OPTIONS, PLACE_OPTIONS
from migropt.units import listing

app = typer.Typer(
    cls=Group,
    help="Look at the data, check your own files, or fetch the UN's.",
    no_args_is_help=True,
)


@app.command("list", cls=Command)
@with_options(*scenario_options(["country", "source"]), *output_options("format"))
def list_(**options: Any) -> None:
    """List the countries with their codes."""
    deliver(options, migropt.list_countries)


@app.command(cls=Command)
@with_options(place_argument(), *scenario_options(PLACE_OPTIONS), *output_options())
def show(**options: Any) -> None:
    """Show a country's inputs and their sources."""
    deliver(options, migropt.show_data)


@app.command(cls=Command)
@with_options(place_argument(), *scenario_options(PLACE_OPTIONS), *output_options("overwrite"))
def export(
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder; without it, one named after the country."),
    ] = None,
    **options: Any,
) -> None:
    """Write a country's inputs as plain tables, to edit and read back."""
    folder = migropt.export_data(out=out, **given(options))
    print(f"Wrote {folder}. To run on these files: migropt run {folder / 'study.toml'}")


@app.command(cls=Command)
@with_options(
    *scenario_options(["where", "year", "country"]), *output_options("format", "plot", "overwrite")
)
def check(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="One file, or those that go together.")
    ],
    kind: Annotated[
        str,
        typer.Option(
            "--as",
            metavar="INPUT",
            help=f"{listing([name.replace('_', '-') for name in FILE_OPTIONS], 'or')}.",
        ),
    ],
    **options: Any,
) -> None:
    """Show how a file is read. With --country, --plot sets it beside the bundled figures."""
    deliver(options, lambda **rest: migropt.check_data(files, kind, **rest))


@app.command(cls=Command)
@with_options(*output_options("overwrite"))
def download(
    url: Annotated[
        str | None, typer.Option(metavar="URL", help="A mirror of the UN's folder.")
    ] = None,
    **options: Any,
) -> None:
    """Fetch the UN's annual, single-age WPP 2024 files (about 1.25 GB), for --source wpp2024."""
    folder = migropt.download_data(url, **given(options))
    print(f"The UN's files are in {folder}. Use them with --source wpp2024.")
