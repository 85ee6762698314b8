"""What every command does with its words before they are parsed."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

from migropt.errors import InputError


class _PlainHelpFlag:
    def get_help_option(self, ctx: Any) -> Any:
        option = super().get_help_option(ctx)  # type: ignore[misc]
        option.metavar = ""  # or Typer prints <bool> after it
        return option


class Group(_PlainHelpFlag, TyperGroup):
    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        return super().get_command(ctx, "optimize" if cmd_name == "optimise" else cmd_name)


class Command(_PlainHelpFlag, TyperCommand):
    """A flag that takes one value is refused if it is given two, since one would be lost."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not any("--help-all" in param.opts for param in self.params):  # --help has it all
            args = ["--help" if word == "--help-all" else word for word in args]
        options: list[Any] = [p for p in self.params if p.param_type_name == "option"]
        valued = {flag: option for option in options if not option.is_flag for flag in option.opts}
        seen: dict[str, str] = {}
        words = iter(args)
        for word in words:
            flag, joined, value = word.partition("=")
            if flag not in valued:
                continue
            value = value if joined else next(words, "")
            if not valued[flag].multiple and seen.setdefault(flag, value) != value:
                raise InputError(
                    f"{flag} is given twice, as {seen[flag]} and as {value}. Keep one."
                    + _SEVERAL.get(flag, "")
                )
        return super().parse_args(ctx, args)


_SEVERAL = dict.fromkeys(
    ("--rate", "--people", "--choose-ages", "--band-shares", "--working-ages"),
    " A list has commas between its items.",
)
