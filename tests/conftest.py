import gc
import io
import sys
from dataclasses import dataclass

import pandas as pd
import pytest
from hypothesis import settings

from migropt.cli.app import main

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def pytest_collection_finish():
    """Looking for garbage among the libraries' objects would take a tenth of the tests' time."""
    gc.freeze()
    gc.set_threshold(50_000)


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def table(self):
        return pd.read_csv(io.StringIO(self.out))

    @property
    def said(self):
        """Standard error, however it was wrapped."""
        return " ".join(self.err.split())


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Every test works in an empty folder, with an empty cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MIGROPT_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command in this process."""

    def run(*words):
        arguments = words[0].split() if len(words) == 1 else list(words)
        monkeypatch.setattr(sys, "argv", ["migropt", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return Finished(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(params=["cyipopt", "pounce"])
def library(request, monkeypatch):
    """Run a test on each of the libraries that can stand behind the adapter."""
    pytest.importorskip(request.param)
    monkeypatch.setenv("MIGROPT_IPOPT", request.param)
    return request.param


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
