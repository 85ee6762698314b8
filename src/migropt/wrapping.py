"""Text as wide as the terminal, up to 100 characters."""

import re
import shutil
import textwrap

WIDTH = 100
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # users' text must not steer the terminal

_JOINED = re.compile(r" (?=%)|(?<=\d) (?=[mbt]r?illion)")
_FLAG_AND_VALUE = re.compile(r"(--[a-z-]+) (?=[^\s-]*[\d=])")


def columns() -> int:
    return min(max(shutil.get_terminal_size((WIDTH, 24)).columns, 40), WIDTH)


def wrap(text: str, width: int = 0) -> str:
    """A number stays with its unit, and a flag with its value."""
    joined = _JOINED.sub("\N{NO-BREAK SPACE}", CONTROL.sub(" ", text))
    wrapped = (
        textwrap.fill(line, width or columns(), break_on_hyphens=False, break_long_words=False)
        for line in _FLAG_AND_VALUE.sub("\\1\N{NO-BREAK SPACE}", joined).splitlines()
    )
    return "\n".join(wrapped).replace("\N{NO-BREAK SPACE}", " ")
