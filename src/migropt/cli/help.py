"""A job's help: examples and the ten options that most people need."""

from typing import Any

import typer

from migropt.cli.parsing import Command
from migropt.scenarios.commands import COMMANDS
from migropt.wrapping import columns, wrap

_WIDTH, _INDENT = 80, 26


class JobCommand(Command):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        job = COMMANDS[self.name or ""]
        if ctx.meta.get("all help"):
            return super().format_help(ctx, formatter)
        options: dict[Any, Any] = {param.name: param for param in self.params}
        lines = [f"Usage: migropt {self.name} [COUNTRY] [OPTIONS]", wrap(job.summary, _WIDTH)]
        lines += ["", "Examples:"]
        lines += [f"  migropt {self.name} {example}" for example in job.examples or ["japan"]]
        lines += ["", "The options that most people need:"]
        for option in map(options.pop, (*(job.main or job.options)[:8], "report", "format")):
            lines.append(_entry(f"{option.opts[0]} {option.metavar}", option.help))
        lines += ["", "--help-all describes all the others too."]
        formatter.write("\n".join(lines))


def _entry(name: str, text: str) -> str:
    indent, head = " " * _INDENT, f"  {name}"
    body = wrap(text, min(columns(), _WIDTH) - _INDENT).replace("\n", f"\n{indent}")
    return head.ljust(_INDENT) + body if len(head) < _INDENT else f"{head}\n{indent}{body}"


def show_all(ctx: typer.Context, asked: bool) -> None:
    if asked:
        ctx.meta["all help"] = True
        print(ctx.get_help())
        raise typer.Exit
