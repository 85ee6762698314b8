"""Long jobs say what they are doing, and searches for remedies end."""

import sys
import time

import pytest

import migropt
from migropt import activity
from migropt.experiments import progress
from migropt.experiments.plans import remedies

REFUSED = {"country": "italy", "hold": "old-share", "max_rate": 1, "years": 30}


def test_a_refusal_says_what_it_is_doing():
    heard = []
    with activity.listening(heard.append), pytest.raises(migropt.InfeasibleError):
        migropt.target(**REFUSED)
    assert heard[0] == "Planning 2025-2035"
    assert "Finding why there is no plan" in heard
    assert any("least change to the cap" in what for what in heard)


@pytest.mark.parametrize(
    ("terminal", "quiet_for", "shows"), [(True, 0, True), (True, 60, False), (False, 0, False)]
)
def test_only_a_long_job_on_a_terminal_shows_it(terminal, quiet_for, shows, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "QUIET_FOR", quiet_for)
    with progress.shown("Starting"):
        activity.doing("Thinking [hard]")
        time.sleep(0.3)
    assert ("Thinking [hard]" in capsys.readouterr().err) == shows


def test_a_search_that_is_cut_short_says_so_and_offers_only_what_works(monkeypatch):
    monkeypatch.setattr(remedies, "_BUDGET", 300)
    with pytest.raises(migropt.InfeasibleError, match="cut short") as refusal:
        migropt.target(**REFUSED)
    for remedy in refusal.value.remedies:
        assert migropt.target(**REFUSED | remedy.options).answer
