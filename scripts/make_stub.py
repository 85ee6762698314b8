"""Write migropt/__init__.pyi from the jobs' signatures, which come from the scenario's fields."""

import inspect
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path

import migropt
from migropt.scenarios import keywords

STUB = Path(__file__).parents[1] / "src" / "migropt" / "__init__.pyi"
HEAD = """\
# Written by `make stub`. Do not edit it: the source is scenarios/declarations/.
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Protocol, Self, SupportsFloat, SupportsIndex, TypeAlias

from migropt._version import __version__ as __version__
from migropt.files import File
from migropt.scenarios.scenario import Scenario as _Scenario
"""
ALIASES = """
class _Frame(Protocol):  # a DataFrame or a Series
    def to_csv(self, *args: Any, **kwargs: Any) -> Any: ...

Number: TypeAlias = SupportsFloat  # a float, or one of NumPy's
Whole: TypeAlias = SupportsIndex
Data: TypeAlias = File | _Frame | Mapping[str, Any]
Place: TypeAlias = str | Iterable[str] | Scenario | None
Constraint: TypeAlias = Callable[[Any], Any]
"""


def declaration(name: str, parameters: Iterable[inspect.Parameter], returns: str, doc: str) -> str:
    lines, starred = [f"def {name}("], False
    for parameter in parameters:
        if parameter.kind == parameter.KEYWORD_ONLY and not starred:
            lines.append("    *,")
            starred = True
        text = re.sub(r"\bint\b", "Whole", re.sub(r"\bfloat\b", "Number", str(parameter)))
        lines.append(f"    {text},")
    body = textwrap.indent(f'"""{doc}\n"""', "    ")
    return "\n".join([*lines, f") -> {returns}:", body, ""])


def scenario() -> str:
    @keywords.with_keywords(keywords.of_options(migropt.Scenario.model_fields))
    def create(**options: object) -> None:
        """Options that several jobs can share."""

    itself = inspect.Parameter("self", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    parameters = [itself, *inspect.signature(create).parameters.values()]
    methods = [
        declaration("__init__", parameters, "None", create.__doc__ or ""),
        "def replace(self, **changes: Any) -> Self: ...\n",
    ]
    return "class Scenario(_Scenario):\n" + textwrap.indent("\n".join(methods), "    ")


def stub() -> str:
    imports, declarations = [], [scenario()]
    for name in sorted(set(migropt.__all__) - {"__version__", "Scenario"}):
        thing = getattr(migropt, name)
        if thing.__module__ == "migropt.api":
            signature = inspect.signature(thing)
            parameters, returns = signature.parameters.values(), signature.return_annotation
            declarations.append(declaration(name, parameters, returns, thing.__doc__))
        else:
            imports.append(f"from {thing.__module__} import {name} as {name}\n")
    names = "__all__ = [\n" + "".join(f'    "{name}",\n' for name in migropt.__all__) + "]\n"
    return "\n".join([HEAD + "".join(imports), names + ALIASES, *declarations])


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8", newline="\n")
