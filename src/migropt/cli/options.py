"""Command-line options, made from the scenario's fields so that each is described once.

They arrive as text and are checked together, so that every problem is listed at once.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Annotated, Any

import typer

from migropt.scenarios.destinations import Output
from migropt.scenarios.names import flag
from migropt.scenarios.options import NO_FIXED_DEFAULT, OPTIONS
from migropt.scenarios.scenario import Scenario

Command = Callable[..., None]


def _parameter(name: str, kind: Any, info: Any) -> inspect.Parameter:
    annotation = Annotated[kind | None, info]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _option(
    name: str, metavar: str, text: str, default: Any, group: str, repeats: bool = False
) -> inspect.Parameter:
    if default not in (None, (), False) or type(default) in (int, float):
        values = default if isinstance(default, tuple) else [default]
        text += (
            f" Default: {','.join(v if isinstance(v, str) else format(v, 'g') for v in values)}."
        )
    kind: Any = list[str] if repeats else str
    if not metavar:
        kind = bool
    spelling = "--what-if/--no-what-if" if name == "what_if" else flag(name)
    info = typer.Option(
        spelling, metavar=metavar or "", help=text, rich_help_panel=group, show_default=False
    )
    return _parameter(name, kind, info)


def scenario_options(
    names: Iterable[str], defaults: dict[str, Any] | None = None
) -> list[inspect.Parameter]:
    parameters = []
    for name in names:
        field, about = Scenario.model_fields[name], OPTIONS[name]
        default = None if name in NO_FIXED_DEFAULT else (defaults or {}).get(name, field.default)
        if name == "studies":
            argument = typer.Argument(
                metavar="[STUDY.toml]...", help=field.description, show_default=False
            )
            parameters.append(_parameter(name, list[str], argument))
        else:
            parameters.append(
                _option(
                    name,
                    about.metavar,
                    field.description or "",
                    default,
                    about.group,
                    about.repeats,
                )
            )
    return parameters


def output_options(*names: str) -> list[inspect.Parameter]:
    """The output options of these names, or all of them, and --debug."""
    chosen = [item for item in fields(Output) if item.name in names or not names]
    options = [
        _option(f.name, f.metadata["metavar"], f.metadata["help"], f.default, "Output")
        for f in chosen
    ]
    return [*options, _option("debug", "", "Show the traceback of an error.", False, "Output")]


def with_options(*parameters: inspect.Parameter) -> Callable[[Command], Command]:
    """Let Typer see these parameters in place of a function's `**options`."""

    def decorate(command: Command) -> Command:
        own = [p for p in inspect.signature(command).parameters.values() if p.kind != p.VAR_KEYWORD]
        signature = inspect.Signature([*own, *parameters])
        command.__signature__ = signature  # type: ignore[attr-defined]
        command.__annotations__ = {p.name: p.annotation for p in signature.parameters.values()}
        return command

    return decorate


def given(options: dict[str, Any]) -> dict[str, Any]:
    found = {k: v for k, v in options.items() if v is not None and v != [] and k != "debug"}
    countries = [*found.pop("place", ()), *found.pop("country", ())]
    return found | ({"country": ",".join(countries)} if countries else {})


def place_argument() -> inspect.Parameter:
    about = typer.Argument(metavar="[COUNTRY]", help="The same as --country.", show_default=False)
    return _parameter("place", list[str], about)


def hidden_switch(name: str) -> inspect.Parameter:
    """A flag that a command takes only to say which commands it is for."""
    return _parameter(name, bool, typer.Option(flag(name), hidden=True))
