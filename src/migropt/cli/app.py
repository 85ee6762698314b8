"""The `migropt` command. Models and pandas are imported only once a command runs."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from migropt._version import __version__
from migropt.cli import data
from migropt.cli.help import JobCommand, show_all
from migropt.cli.options import (
    given,
    hidden_switch,
    output_options,
    place_argument,
    scenario_options,
    with_options,
)
from migropt.cli.parsing import Command, Group
from migropt.cli.printing import deliver, show
from migropt.errors import InputError, MigroptError
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.destinations import Output
from migropt.wrapping import wrap

if TYPE_CHECKING:
    from migropt.scenarios.request import Request

app = typer.Typer(
    cls=Group,
    help=(
        "Immigration policy by optimal control. Try: migropt explore, or: migropt target --country "
        "japan --hold population"
    ),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_PLANS, _PAPERS, _FILES = "Plans", "The other papers", "Studies and data"


def _print_version(asked: bool) -> None:
    if asked:
        print(f"migropt {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool,
        typer.Option("--version", metavar="", callback=_print_version, help="Show the version."),
    ] = False,
    debug: Annotated[
        bool, typer.Option("--debug", metavar="", help="Show the traceback of an error.")
    ] = False,
) -> None:
    pass


_HelpAll = Annotated[
    bool,
    typer.Option(
        "--help-all", metavar="", callback=show_all, is_eager=True, help="Describe every option."
    ),
]


def _countries_among_studies(options: dict[str, Any]) -> dict[str, Any]:
    """`compare korea`: a word that names a country and no file is that country."""
    from migropt.data.countries import lookup

    words = options.pop("studies", [])
    places = [word for word in words if not Path(word).is_file() and lookup(word)]
    country = [options["country"]] if "country" in options else []
    studies = [word for word in words if word not in places]
    return given(options | {"place": places, "country": country, "studies": studies})


def _for_its_reader(request: "Request", output: Output) -> "Request":
    asked = str(output.show).lower().replace("-", "_") == "what_if"
    return replace(
        request, for_a_reader=asked or output.format.lower() == "table" or bool(output.report)
    )


def _add_job(name: str) -> None:
    job = COMMANDS[name]
    panel = _PAPERS if name in ("replacement", "generations", "stationary") else _PLANS
    place = [] if "studies" in job.options else [place_argument()]
    refused = [] if "what_if" in job.options else [hidden_switch("what_if")]

    @app.command(name, help=job.summary, rich_help_panel=panel, cls=JobCommand)
    @with_options(*place, *scenario_options(job.options, job.defaults), *output_options(), *refused)
    def command(ctx: typer.Context, help_all: _HelpAll = False, **options: Any) -> None:
        from migropt.experiments.jobs import answer
        from migropt.scenarios.checks import make_request

        options = given({key: options[key] for key in ctx.params if key in options})  # as typed
        if name == "compare":
            options = _countries_among_studies(options)
        output = Output.take(options)
        if "what_if" not in job.options and options.pop("what_if", False):
            raise InputError(f"--what-if is for target and optimize, and not {name}. Leave it out.")
        request = make_request(name, options, output.problems(resumes=name == "sweep"))
        show(answer(_for_its_reader(request, output), output), output)


@app.command(rich_help_panel=_PLANS, cls=Command)
def explore(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The port on this machine: 8642, or a free one."),
    ] = None,
    browser: Annotated[
        bool, typer.Option("--browser/--no-browser", metavar="", help="Open the page.")
    ] = True,
) -> None:
    """Ask questions in the browser, on a page that this machine serves to itself."""
    from migropt.explorer.server import serve

    serve(port, browser)


for _name in COMMANDS:
    _add_job(_name)


@app.command(rich_help_panel=_PAPERS, cls=Command)
@with_options(*output_options())
def reproduce(
    paper: Annotated[
        str | None,
        typer.Argument(help="ds2005, ds2015, un2000, ryder1997 or mitra; without it, all."),
    ] = None,
    table: Annotated[str | None, typer.Option(metavar="N", help="One table only.")] = None,
    **options: Any,
) -> None:
    """Compute the papers' tables, beside their printed values."""
    from migropt.experiments.papers.reproduce import reproduce

    deliver(options, lambda: reproduce(paper, table))


@app.command(rich_help_panel=_FILES, cls=Command)
@with_options(*scenario_options(["country"]), *output_options("overwrite"))
def init(
    file: Annotated[Path, typer.Argument(help="Where to write it.")] = Path("study.toml"),
    **options: Any,
) -> None:
    """Write a study file to edit."""
    from migropt.scenarios.study_files import write_template

    write_template(file, **given(options))
    print(f"Wrote {file}. Edit it, then: migropt run {file}")


@app.command(rich_help_panel=_FILES, cls=Command)
@with_options(*scenario_options(["jobs", "scheduler"]), *output_options())
def run(study: Annotated[Path, typer.Argument(metavar="STUDY.toml")], **options: Any) -> None:
    """Run a study file."""
    from migropt.experiments.jobs import answer
    from migropt.scenarios.study_files import read_study

    request, output = read_study(study, given(options), writes=True)
    show(answer(_for_its_reader(request, output), output), output)


@app.command(rich_help_panel=_FILES, cls=Command)
@with_options(*output_options("plot", "report", "xlsx", "overwrite"))
def report(folder: Annotated[Path, typer.Argument(metavar="DIR")], **options: Any) -> None:
    """Write the report of a saved run: DIR/report.html, unless another file is named."""
    from migropt.experiments.output import write_files
    from migropt.experiments.progress import shown
    from migropt.results.result import load

    result, output = load(folder), Output.take(given(options))
    if not output.written():
        output = Output(report=str(folder / "report.html"), overwrite=output.overwrite)
    if problems := output.problems():
        raise InputError(*problems)
    with shown("Writing the files"):
        write_files(result, output)
    for path in output.written():
        print(f"Wrote {path}")


app.add_typer(data.app, name="data", rich_help_panel=_FILES)


def main() -> None:
    """Exit with 0 when done, 2 on bad input, 3 if a target cannot be met, 4 if the solver fails."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads only slow the start
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a pipe on Windows would not take every place's name
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="migropt")
    except Exception as error:
        if "--debug" in sys.argv:
            raise
        if isinstance(error, MigroptError):
            print(wrap(str(error)), file=sys.stderr)
            sys.exit(error.exit_code)
        print(f"migropt failed: {error!r}\nRun again with --debug to see where.", file=sys.stderr)
        sys.exit(1)
