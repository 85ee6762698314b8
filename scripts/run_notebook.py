"""Run the example notebook in a kernel, and store it with its outputs."""

from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "examples" / "first-steps.ipynb"


def executed() -> Any:
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    return NotebookClient(notebook, timeout=120, record_timing=False).execute()


if __name__ == "__main__":
    nbformat.write(executed(), NOTEBOOK)
