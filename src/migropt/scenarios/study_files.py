"""Study files: a command and its options, in TOML. Paths are relative to the file."""

import codecs
import json
import tomllib
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from migropt.data.countries import find_countries
from migropt.errors import InputError, did_you_mean
from migropt.files import File, write_text
from migropt.scenarios.checks import make_request
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.destinations import Output
from migropt.scenarios.names import overridden
from migropt.scenarios.options import FILE_OPTIONS
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario

FORMAT_VERSION = 1
MOST_BYTES = 1_000_000

_OUTPUT = [item.name for item in fields(Output)]
_PATHS = (*FILE_OPTIONS, "studies", "out", "plot", "report", "xlsx")
_TEMPLATE = """\
# A migropt study. Run it with: migropt run {name}
# Any flag of the command is a key here, and paths are relative to this file.
format_version = {version}
title = "What would it take to hold the population?"
command = "target"  # or project, optimize, sweep, compare, replacement, generations, stationary

country = {country}
hold = ["population"]  # or a level: "old-share=35"
years = 100

# planner = "foresight"
# tfr_target = 1.8
# max_rate = 1.0
# population = {{ file = "population.csv", where = {{ geo = "DE" }} }}

# out = "results"
# report = "report.html"
"""


def read_study(
    file: File, overrides: dict[str, Any] | None = None, writes: bool = False
) -> tuple[Request, Output]:
    """If it `writes`, files that are in the way of its output are refused as well."""
    path = Path(file).expanduser()
    options, problems = _options(_parse(path), path.parent)
    version, job = options.pop("format_version", FORMAT_VERSION), options.pop("command", None)
    if str(version) != str(FORMAT_VERSION):
        raise InputError(
            f"{path} has format_version {version}, and this migropt reads {FORMAT_VERSION}. "
            "Upgrade migropt."
        )
    job = str(job).strip().lower().replace("optimise", "optimize") if job else ""
    if job not in COMMANDS:
        wrong = (
            f"Unknown command '{job}'.{did_you_mean(job, COMMANDS)}"
            if job
            else "It names no command."
        )
        raise InputError(
            *(
                f"{path}: {p}"
                for p in [f"{wrong} Set command to one of {', '.join(COMMANDS)}.", *problems]
            )
        )
    options = overridden(options, overrides or {})
    output = Output.take(options)
    try:
        problems += output.problems(resumes=job == "sweep") if writes else ()
        return make_request(job, options, tuple(problems)), output
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None


def _parse(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. `migropt init` writes a study."
        ) from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} is too large: a study file is limited to 1 MB.")
    try:
        return tomllib.loads(
            _decode(content).replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
        )
    except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Text goes in straight quotes, decimals take a "
            "point, and a path with backslashes goes in 'single quotes'."
        ) from None


def _decode(content: bytes) -> str:
    """As editors save it."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    if 0 in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


def _options(document: dict[str, Any], folder: Path) -> tuple[dict[str, Any], list[str]]:
    known = ["format_version", "command", *Scenario.model_fields, *_OUTPUT]
    options: dict[str, Any] = {}
    problems = []
    for key, value in document.items():
        name = key.strip().lower().replace("-", "_")
        if name not in known:
            problems.append(f"Unknown key '{key}'.{did_you_mean(name, known)}")
        elif name in options:
            problems.append(f"The key '{key}' is given twice. Keep one.")
        elif name in _OUTPUT and name != "overwrite" and not isinstance(value, str):
            problems.append(f"{key} should be text in quotes.")
        else:
            options[name] = _located(value, folder) if name in _PATHS else value
    return options, problems


def _located(value: Any, folder: Path) -> Any:
    if isinstance(value, list):
        return [_located(item, folder) for item in value]
    if isinstance(value, dict):
        return {
            key.lower(): _located(v, folder) if key.lower() == "file" else v
            for key, v in value.items()
        }
    return (
        str(folder / Path(value.replace("\\", "/")).expanduser())
        if isinstance(value, str)
        else value
    )


def study_text(options: dict[str, Any], comments: Iterable[str]) -> str:
    lines = [f"# {' '.join(comment.split())}" for comment in comments]
    pairs = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in options.items()]
    return "\n".join([*lines, f"format_version = {FORMAT_VERSION}", *pairs]) + "\n"


def write_template(file: Path, country: str = "japan", overwrite: bool = False) -> None:
    find_countries(country)
    name = " ".join(file.name.split())
    write_text(
        file,
        _TEMPLATE.format(
            name=name, version=FORMAT_VERSION, country=json.dumps(country, ensure_ascii=False)
        ),
        overwrite,
    )
