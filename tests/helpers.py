import re
from pathlib import Path

from hypothesis import strategies as st

from migropt.numerals import read_number
from migropt.scenarios.build import build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.places import one_place

ROOT = Path(__file__).parents[1]
RATE = "immigration_rate_pct"
NUMBER = r"(-?[\d,]+(?:\.\d+)?(?: million| billion| trillion)?)"


def rates(result):
    """A single plan's rates, without period 0."""
    return result.table[RATE].to_numpy()[1:]


def problem(job="optimize", **options):
    request = make_request(job, options)
    return build_problem(request, one_place(request.scenario, job))


def opening_window(case):
    return case.system.window(case.periods)


def shown(text):
    """A figure as it is written, and half of its last digit."""
    digits, _, word = text.partition(" ")
    value = read_number(digits.replace(",", "") + word)
    if "." in digits:
        return value, 0.5001 * read_number(f"1{word}") / 10 ** len(digits.split(".")[1])
    return value, 0.5001 * 10 ** max(len(f"{abs(value):.0f}") - 3, 0)


def agrees(text, value):
    figure, half = shown(text)
    return abs(figure - value) <= half


def find(pattern, text):
    return re.search(pattern.replace("#", NUMBER), text)


def line(result, label):
    """The text of an answer's line, or nothing."""
    return dict(result.lines).get(label, "")


def tip_flags(result):
    return " ".join(tip.flags for tip in result.tips)


def maybe(*values):
    return st.sampled_from([None, None, *values])
