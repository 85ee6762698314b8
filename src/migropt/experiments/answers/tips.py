"""How to ask for something else, as flags, as keywords and as the explorer's controls."""

from typing import Any

from migropt.results.findings import Tip
from migropt.scenarios.options import choice_words, quoted_label
from migropt.scenarios.spelling import as_setting, as_words
from migropt.shell import shell_line
from migropt.units import listing


def tip(aim: str, **options: Any) -> Tip:
    flags = shell_line(word for name, value in options.items() for word in as_words(name, value))
    keywords = ", ".join(f"{name}={as_setting(name, value)!r}" for name, value in options.items())
    controls = [
        quoted_label(name)
        if value is True
        else f"\u201c{choice_words(name, as_words(name, value)[-1])}\u201d for {quoted_label(name)}"
        for name, value in options.items()
    ]
    return Tip(aim, flags or "", keywords, listing(controls))


def table_tip(aim: str, table: str) -> Tip:
    return Tip(aim, f"--show {table}", f"result.tables[{table!r}]")
