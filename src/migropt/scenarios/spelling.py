"""Options' values as a study file and the command line spell them."""

import re
from typing import Any

from migropt.scenarios.fields import DataFile
from migropt.scenarios.names import SINGULAR, flag
from migropt.scenarios.options import FILE_OPTIONS, OPTIONS


def as_setting(name: str, value: Any) -> Any:
    if isinstance(value, DataFile):
        return {"file": str(value), "where": list(value.where)} if value.where else str(value)
    if name == "migrant_ages" and value:
        return "{}-{}".format(*value)
    if name in ("choose_ages", "band_shares", "working_ages"):
        return ["{:.12g}-{:.12g}".format(*pair) for pair in value]
    return [as_setting(name, item) for item in value] if isinstance(value, tuple) else value


def as_words(name: str, value: Any) -> list[str]:
    if name in FILE_OPTIONS:
        choices = dict.fromkeys(pick for file in value for pick in file.where)
        picks = [w for pick in choices for w in ("--where", f"{name}:{pick}")]
        return [w for file in value for w in (flag(name), str(file))] + picks
    if isinstance(value, bool):
        switched_off = ["--no-what-if"] if name == "what_if" else []
        return [flag(name)] if value else switched_off
    if name.endswith("_paths"):
        one = SINGULAR[name]
        return [w for v in value for w in ([flag(one), v] if v == "un" else as_words(one, v))]
    setting = as_setting(name, value)
    items = setting if isinstance(setting, list) else [setting]
    texts = [repr(v).removesuffix(".0") if isinstance(v, float) else str(v) for v in items]
    if name == "people":  # or 300,200 could be one number
        texts = [f"{text}.0" if re.fullmatch(r"\d{3}", text) else text for text in texts]
    if OPTIONS[name].metavar.startswith("N"):  # or 290.125 could be 290,125
        texts = [re.sub(r"^(-?\d{1,3}\.\d{3})$", r"\g<1>0", text) for text in texts]
    if name == "studies" or not texts:
        return texts
    return [
        w for t in (texts if OPTIONS[name].repeats else [",".join(texts)]) for w in (flag(name), t)
    ]
