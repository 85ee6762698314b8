"""results/answers.md: varied questions with their whole answers, to be read in one sitting."""

import contextlib
import io
import json
import os
import shlex
import sys
from typing import Any
from unittest import mock

from migropt.cli.app import main

QUESTIONS = {
    "Meeting a target": """
        target italy --hold working-age --until 2075 --what-if
        target japan --hold population --what-if
        target italy --hold population=70m --years 30
        target italy --hold population=49.96m --years 50
        target korea --hold support-ratio
        target nigeria --years 30
        target india --until 2100
        target japan --hold population-growth --years 30 --what-if
        target italy --years 30 --tfr 1.3 --what-if
        target italy --hold support-ratio --years 30 --retirement-shift 5
        target nigeria --emigration 1 --years 30
        target germany --hold labour-force --immigrant-emigration 3 --until 2060 --what-if
        target poland --hold labour-force --background un --until 2050
        target germany --hold labour-force --control people --planner constant --until 2060
        target japan --hold old-share=25 --phase-in 100 --years 50
        target portugal --hold population --hold-from 2060 --until 2070
        target spain --hold population=105% --hold old-share=32 --until 2065
        target japan --hold output-growth=1 --until 2040 --what-if
        target france --hold primary-balance=-5 --until 2045
        target italy --hold contribution-rate --retirement-shift 3 --tfr 1.5 --life-gain 2 --until 2050
        target japan --planner receding --years 60
        target italy --hold old-share=32 --years 30 --planner foresight --lookahead 0 --shadow-prices
        target mexico --hold working-age --year 2040 --until 2080
    """,
    "Limits, and the most that fits": """
        target italy --min-rate 1 --years 30
        target korea --years 50 --max-people 300k --planner foresight --lookahead 0
        target switzerland --hold population<=10m --most --control people --planner constant --until 2050
        target netherlands --hold population<=19.5m --most --years 30 --period 5
        target china --hold foreign-born-share=0.5 --most
        target italy --most --max-absorption 10 --until 2056
        target italy --hold population<=60m --years 30
    """,
    "Several countries": """
        target italy,spain,germany --until 2060
        target eu --hold working-age --until 2050 --max-rate 1
        project uk,us --until 2050
        optimize japan,korea --years 30
    """,
    "The best score": """
        optimize germany --what-if
        optimize italy --years 30 --w-old 0.5 --planner myopic
        optimize spain --hold working-age --max-rate 1.5 --years 50 --economy open
        optimize japan --max-rate 0.3 --discount 0.03 --years 30
    """,
    "Projections": """
        project germany --people 290k --until 2070
        project qatar --until 2075
        project italy --rate 0,5 --years 30
        project bulgaria --people -20k --until 2050 --retirement-shift 3
        project germany --people 500k --emigration 0.3 --until 2050
    """,
    "Chance": """
        project germany --people 290k --until 2070 --draws 200
        target japan --years 30 --draws 100
        target italy --hold working-age --years 30 --confidence 90 --draws 200
        target italy --confidence 90 --max-rate 0.7 --years 30 --draws 100
        optimize italy --years 30 --draws 5
    """,
    "Sweeps": """
        sweep italy --vary w-old=0:3:31
        sweep italy --vary w-old=0:3:31 --implied-by 500k
        sweep korea --vary w-old=0:4:5 --years 30 --planner myopic --implied-by 150k
        sweep germany --hold working-age --vary tfr=1.2:2.1:4 --years 50
        sweep korea --hold labour-force --vary women-catch-up=0,50,100 --vary retirement-shift=0,3,6 --until 2060
        sweep japan --vary old-share=25:40:4 --max-rate 2 --years 30
        sweep italy --vary people=0,100k,300k --vary tfr=1.2,1.8
    """,
    "Comparisons": """
        compare korea --horizon 1 --horizon 3 --horizon 5
        compare italy --hold working-age --years 50
        compare korea --hold population --max-people 300k --years 50 --planner myopic --planner foresight
        compare korea --hold labour-force --shock 2035:tfr=0.6 --planner myopic --planner foresight
        compare japan --hold population --years 30 --max-rate 0.7 --planner myopic --shock 2035:emigration=0.5
        compare italy --hold working-age --years 30 --planner myopic --shock 2030:emigration=0.3
        compare uk --people 340k --people 0 --until 2040
        compare australia --rate 0 --rate 0.6 --until 2060
        compare us --background un --people 0 --people 1.45m,0 --period 6 --until 2037
        compare norway --people 0 --people 26k --people un --until 2060 --name "Gov. Plan"
    """,
    "The other papers": """
        replacement japan
        replacement nigeria
        generations
        generations korea --quota 20
        stationary us --year 1977
        stationary niger
    """,
    "Refusals": """
        target italy --hold old-share --max-rate 1 --years 30
        target niger --hold population<=30m --years 20
        target italy --confidence 99 --max-rate 0.62 --years 20
        target england --fertility 1.6 --years 2050
    """,
}
INTRODUCTION = """\
# Answers

These are varied questions with their whole answers, as `make results` writes them. Each note is
shown only once in a section.
"""


def ask(command: str) -> dict[str, Any]:
    """The result as JSON has it, or else its refusal."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["migropt", *shlex.split(command), "--format", "json"]),
        mock.patch.dict(os.environ, COLUMNS="100"),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        contextlib.suppress(SystemExit),
    ):
        main()
    return json.loads(out.getvalue()) if out.getvalue() else {"refusal": err.getvalue()}


def entry(command: str, notes_so_far: set[str]) -> str:
    result = ask(command)
    words = [f'"{word}"' if set(word) & set("<> ") else word for word in shlex.split(command)]
    parts = [f"`migropt {' '.join(words)}`"]
    if "refusal" in result:
        return "\n\n".join([*parts, f"```\n{result['refusal']}```"])
    parts.append(f"**{result['headline']}**")
    parts.append("\n".join(f"- *{label}.* {text}" for label, text in result["lines"]))
    parts += [f"Note: {note}" for note in result["notes"] if note not in notes_so_far]
    notes_so_far.update(result["notes"])
    return "\n\n".join(filter(None, parts))


def section(heading: str) -> str:
    seen: set[str] = set()
    commands = [line.strip() for line in QUESTIONS[heading].strip().splitlines()]
    return "\n\n".join([f"## {heading}", *(entry(command, seen) for command in commands)]) + "\n"


def page() -> str:
    return "\n".join([INTRODUCTION, *map(section, QUESTIONS)])
