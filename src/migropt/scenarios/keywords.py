"""The scenario's fields as Python keywords: each with a type, a default and its help."""

import inspect
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.destinations import Output
from migropt.scenarios.fields import Takes
from migropt.scenarios.names import SINGULAR
from migropt.scenarios.options import NO_FIXED_DEFAULT
from migropt.scenarios.scenario import Scenario

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Keyword:
    name: str
    annotation: str
    default: Any
    help: str


class _Unquoted(str):
    """An annotation that `help()` prints as it is."""

    def __repr__(self) -> str:
        return str(self)


_KINDS = get_type_hints(Scenario, include_extras=True)
_EXTENSIONS = {
    "indicators": ("Indicator | Sequence[Indicator]", "Columns of your own, which can be held."),
    "terms": ("Term | Sequence[Term]", "Terms of your own in the criterion."),
    "constraints": (
        "Constraint | Sequence[Constraint]",
        "Functions from a period to a Pyomo relation, or to None.",
    ),
}


def _alternatives(kind: Any) -> list[str]:
    """The types that a field of this kind takes."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        stated = [item.text for item in arguments if isinstance(item, Takes)]
        return stated[0].split(" | ") if stated else _alternatives(arguments[0])
    if origin in (Union, UnionType):
        return [text for argument in arguments for text in _alternatives(argument)]
    if origin is Literal:
        return [f"Literal[{', '.join(map(repr, arguments))}]"]
    if origin is tuple:  # one value, text with commas, or many values
        one = _alternatives(arguments[0])
        return [*one, "str", f"Iterable[{' | '.join(one)}]"]
    return [] if kind is type(None) else [kind.__name__]


def of_options(names: Iterable[str], defaults: dict[str, Any] | None = None) -> list[Keyword]:
    keywords = []
    for name in names:
        field = Scenario.model_fields[name]
        annotation = " | ".join(dict.fromkeys(_alternatives(_KINDS[name])))
        default = None if name in NO_FIXED_DEFAULT else (defaults or {}).get(name, field.default)
        keywords.append(Keyword(name, annotation, default, field.description or ""))
    return keywords


def of_extensions(names: Iterable[str]) -> list[Keyword]:
    return [Keyword(name, _EXTENSIONS[name][0], (), _EXTENSIONS[name][1]) for name in names]


def of_command(name: str) -> list[Keyword]:
    command = COMMANDS[name]
    keywords = of_options(command.options, command.defaults)
    keywords += [replace(k, name=SINGULAR[k.name]) for k in keywords if k.name in SINGULAR]
    return keywords + of_extensions(command.extensions)


def of_study() -> list[Keyword]:
    """What may replace a study file's own options, which are therefore the defaults."""
    keywords = of_options(Scenario.model_fields) + of_extensions(_EXTENSIONS)
    for item in fields(Output):
        annotation = {"format": "str", "show": "str", "overwrite": "bool"}.get(item.name, "File")
        keywords.append(Keyword(item.name, annotation, None, item.metadata["help"]))
    return [replace(keyword, default=None) for keyword in keywords]


def with_keywords(keywords: list[Keyword]) -> Callable[[Function], Function]:
    """Show these in place of a function's `**options`, in its signature and in its help."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        added = [keyword for keyword in keywords if keyword.name not in signature.parameters]
        parameters = [
            inspect.Parameter(
                keyword.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=keyword.default,
                annotation=_Unquoted(f"{keyword.annotation} | None"),
            )
            for keyword in added
        ]
        own = [p.replace(annotation=_Unquoted(p.annotation)) for p in own]
        function.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            own + parameters, return_annotation=_Unquoted(signature.return_annotation)
        )
        lines = [
            textwrap.fill(
                f"{k.name}: {k.help}", 92, initial_indent=" " * 4, subsequent_indent=" " * 8
            )
            for k in added
        ]
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Args:", *lines])
        return function

    return decorate
