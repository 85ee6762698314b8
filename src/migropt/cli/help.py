"""A job's help: examples and the few options that most people need, then the names of the rest."""

import textwrap
from collections import defaultdict
from typing import Any

import typer

from migropt.cli.parsing import Command
from migropt.scenarios.commands import COMMANDS

_WIDTH, _INDENT = 100, 28
_OUTPUTS = ("report", "plot", "format")


class JobCommand(Command):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        job = COMMANDS[self.name or ""]
        if not job.main or ctx.meta.get("all help"):
            return super().format_help(ctx, formatter)
        options: dict[Any, Any] = {param.name: param for param in self.params}
        lines = [f"Usage: migropt {self.name} [OPTIONS]", "", job.summary, "", "Examples:"]
        lines += [f"  migropt {self.name} {example}" for example in job.examples]
        lines += ["", "The options that most people need:"]
        for option in map(options.pop, (*job.main, *_OUTPUTS)):
            lines.append(_entry(f"{option.opts[0]} {option.metavar}", option.help))
        groups = defaultdict(list)
        for option in options.values():
            if option.rich_help_panel:
                groups[option.rich_help_panel].append(option.opts[0])
        if studies := options.pop("studies", None):
            lines.append(_entry("STUDY.toml ...", studies.help))
        lines += ["", "The others, which --help-all describes:"]
        lines += [_entry(group, " ".join(flags)) for group, flags in groups.items()]
        formatter.write("\n".join(lines))


def _entry(name: str, text: str) -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=f"  {name}  ".ljust(_INDENT),
        subsequent_indent=" " * _INDENT,
        break_on_hyphens=False,
    )


def show_all(ctx: typer.Context, asked: bool) -> None:
    if asked:
        ctx.meta["all help"] = True
        print(ctx.get_help())
        raise typer.Exit
