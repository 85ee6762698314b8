"""Words as a user would type them in a shell."""

import os
import re
import shlex
from collections.abc import Iterable

_BARE = re.compile(r"[\w+=:,./-]+")
_BEYOND_CMD = re.compile(r'["\r\n]|%\w+%')
_UNPORTABLE = re.compile(r"[$`!]|\\\\|\\$|" + _BEYOND_CMD.pattern)


def shell_line(words: Iterable[str]) -> str | None:
    """Words quoted so that sh and cmd.exe read them alike, or else for this machine's shell.

    None if that cannot take them.
    """
    words = list(words)
    if not any(map(_UNPORTABLE.search, words)):
        return " ".join(word if _BARE.fullmatch(word) else f'"{word}"' for word in words)
    if os.name != "nt":
        return shlex.join(words)
    if any(map(_BEYOND_CMD.search, words)):
        return None
    return " ".join('"' + re.sub(r"(\\+)$", r"\1\1", word) + '"' for word in words)


def shell_word(word: str) -> str:
    """For advice, which shows a word bare if the shell cannot take it."""
    return shell_line([word]) or word
