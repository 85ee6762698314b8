"""Where a result goes: the options that every command has, in flags and in study files."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from migropt.errors import InputError
from migropt.files import File, check_folder, check_free

FORMATS = ("table", "csv", "json")
_SUFFIXES = {
    "plot": (".png", ".svg", ".pdf", ".html"),
    "report": (".html", ".htm"),
    "xlsx": (".xlsx",),
}


def _option(default: Any, metavar: str, text: str) -> Any:
    return field(default=default, metadata={"metavar": metavar, "help": text})


@dataclass(frozen=True)
class Output:
    format: str = _option("table", "NAME", "table, csv or json, on standard output.")
    show: str | None = _option(None, "TABLE", "Print another of the result's tables.")
    out: File | None = _option(None, "DIR", "Save the run in this folder.")  # noqa: RUF009
    plot: str | None = _option(None, "FILE", "Draw the result: PNG, SVG, PDF or HTML.")
    report: str | None = _option(None, "FILE.html", "Write a page to hand on.")
    xlsx: str | None = _option(None, "FILE.xlsx", "Write the tables as a workbook.")
    overwrite: bool = _option(False, "", "Replace files that exist.")

    @classmethod
    def take(cls, options: dict[str, Any]) -> "Output":
        """Remove the output options from `options`."""
        given = {item.name: options.pop(item.name, None) for item in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value is not None})

    def problems(self, resumes: bool = False) -> tuple[str, ...]:
        """What would stop the result from being written, so that no work is done in vain."""
        found = []
        if str(self.format).lower() not in FORMATS:
            found.append(f"--format {self.format}: should be table, csv or json.")
        if not isinstance(self.overwrite, bool):
            found.append("overwrite should be true or false.")
        for name, suffixes in _SUFFIXES.items():
            if (file := getattr(self, name)) is None:
                continue
            if Path(file).suffix.lower() not in suffixes:
                found.append(f"--{name} {file}: the name should end in {' or '.join(suffixes)}.")
            found += _refusal(check_free, file, self.overwrite)
        if self.plot and self.report and Path(self.plot).resolve() == Path(self.report).resolve():
            found.append("--plot and --report name the same file. Give them one each.")
        if self.out is not None and not resumes:
            found += _refusal(check_folder, self.out, self.overwrite)
        return tuple(found)

    def written(self) -> list[Path]:
        files = (self.out, self.xlsx, self.plot, self.report)
        return [Path(file).expanduser().resolve() for file in files if file is not None]


def _refusal(check: Any, *arguments: Any) -> tuple[str, ...]:
    try:
        check(*arguments)
    except InputError as error:
        return error.problems
    return ()
