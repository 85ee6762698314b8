"""Countries' outlines for maps: Natural Earth at 1:110 million, from `scripts/build_data.py`."""

import json
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def outlines() -> dict[str, Any]:
    """TopoJSON. A country's `id` is its ISO code, and its `box` the degrees that a map shows."""
    return json.loads(files("migropt.data").joinpath("outlines.json").read_text("utf-8"))
