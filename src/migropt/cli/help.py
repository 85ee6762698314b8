"""A job's help: examples and the ten options that most people need, on one screen."""

import shutil
import textwrap
from typing import Any

import typer

from migropt.cli.parsing import Command
from migropt.scenarios.commands import COMMANDS

_WIDTH, _INDENT = 100, 28


class JobCommand(Command):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        job = COMMANDS[self.name or ""]
        if ctx.meta.get("all help"):
            return super().format_help(ctx, formatter)
        options: dict[Any, Any] = {param.name: param for param in self.params}
        lines = [f"Usage: migropt {self.name} [COUNTRY] [OPTIONS]", job.summary, "", "Examples:"]
        lines += [
            f"  migropt {self.name} {example}" for example in job.examples or ["--country japan"]
        ]
        lines += ["", "The options that most people need:"]
        for option in map(options.pop, (*(job.main or job.options)[:8], "report", "format")):
            lines.append(_entry(f"{option.opts[0]} {option.metavar}", option.help))
        lines += ["", "--help-all describes these in full, and all the others."]
        formatter.write("\n".join(lines))


def _entry(name: str, text: str) -> str:
    room = min(shutil.get_terminal_size((_WIDTH, 24)).columns, _WIDTH) - _INDENT
    return (
        f"  {name}".ljust(_INDENT - 1)
        + " "
        + textwrap.shorten(text, max(room, 20), placeholder=" ...")
    )


def show_all(ctx: typer.Context, asked: bool) -> None:
    if asked:
        ctx.meta["all help"] = True
        print(ctx.get_help())
        raise typer.Exit
