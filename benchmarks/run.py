"""Speed and memory, as ratios within one run on one core. Run it with `make bench`."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import browser
import combinations
import numpy as np
from baseline import Baseline, yardstick
from threadpoolctl import threadpool_limits

import migropt
from migropt.data.bundled import load_record
from migropt.models.outlook import bundled_outlook

BANDS = "0-19,20-34,35-49,50-64"


def seconds(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each one's quickest time. They take turns, so that a busy spell slows all of them alike."""
    times = np.empty((repeats + 1, len(works)))
    for row in times:
        for index, work in enumerate(works):
            began = time.perf_counter()
            work()
            row[index] = time.perf_counter() - began
    return times[1:].min(axis=0).tolist()  # the first round pays for imports and builds the models


def process(*arguments: str) -> tuple[float, float]:
    """A new Python's seconds and peak megabytes."""
    began = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"This failed: python {' '.join(arguments)}")
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def show(what: str, figure: str, goal: str) -> None:
    print(f"{what:<62}{figure:>30}   {goal}", flush=True)


def cost(ours: float, baseline: float) -> str:
    return f"{ours / baseline:.3g} x"


def rates(result: migropt.Result) -> np.ndarray:
    return result.table["immigration_rate_pct"].to_numpy()[1:]


def weights(count: int) -> dict[str, str]:
    return {"w_old": "0:3:100", "w_absorb": f"0.05:2:{count // 100}"}


def processes() -> None:
    # A child starts with its parent's peak memory, so these come before the parent has grown.
    runs = [
        (
            process("-c", "import pyomo.environ, cyipopt, pandas"),
            process("-m", "migropt", "optimize", "--country", "japan"),
        )
        for _ in range(4)
    ]
    imports, (whole, memory) = min(run[0][0] for run in runs), min(run[1] for run in runs)
    show(
        "optimize as a process, over importing its libraries",
        f"{whole / imports:.2f} x, {memory:.0f} MB",
        "at most 2 x, 400 MB",
    )
    code = f"import migropt; migropt.sweep('japan', vary={weights(100_000)}, jobs=1).table"
    show(
        "100,000 plans, with their table in memory",
        f"{process('-c', code)[1]:.0f} MB",
        "under 1,000 MB",
    )
    code = "import migropt; migropt.target('japan', hold='population', confidence=90, jobs=1)"
    show(
        "a century at a confidence, with 1,000 draws",
        f"{process('-c', code)[1]:.0f} MB",
        "under 1,000 MB",
    )
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "large.csv")
        with file.open("w") as stream:
            stream.write("Location,Variant,Time,Sex,Age,Value\n")
            rows = [
                f",Medium,{y},{s},{a}{'+' * (a == 100)},{90_000 - 800 * a}\n"
                for y in range(1950, 2101)
                for s in ("Male", "Female")
                for a in range(101)
            ]
            for place in range(300_000_000 // (sum(map(len, rows)) + 9 * len(rows)) + 1):
                stream.write("".join(f"Place {place:03d}{row}" for row in rows))
        took, memory = process(
            "-m",
            "migropt",
            "data",
            "check",
            str(file),
            "--as",
            "population",
            "--where",
            "Location=Place 100",
        )
        show(
            f"reading one place from a file of {file.stat().st_size / 1e6:.0f} MB",
            f"{memory:.0f} MB, {took:.0f} s",
            "under 500 MB",
        )


ORDINARY: list[tuple[str, str, dict[str, Any]]] = [
    ("project", "japan", {}),
    ("target", "japan", {}),
    ("optimize", "japan", {}),
    ("sweep", "japan", {"vary": "w-old=0:3:31"}),
    ("compare", "japan", {}),
    ("optimize", "japan", {"draws": 1000}),
    ("target", "oecd", {}),
]


def ordinary_questions() -> None:
    """In seconds, for the manual. These may use every core."""
    for job, place, options in ORDINARY:
        flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        command = min(process("-m", "migropt", job, place, *flags)[0] for _ in range(2))
        (python,) = seconds(partial(getattr(migropt, job), place, **options), repeats=2)
        figures = f"{command:.1f} s, {python:.2f} s"
        show(f"as a command, and in Python: {' '.join([job, place, *flags])}", figures, "")


def against_a_release(commit: str = "34d0b89") -> None:
    code = (
        "import sys, timeit; sys.path.insert(0, sys.argv[1]); import migropt;"
        "print(min(timeit.repeat(lambda: migropt.target('japan').table, number=1, repeat=15)))"
    )
    root = Path(__file__).parents[1]
    archive = subprocess.run(["git", "archive", commit, "src"], cwd=root, capture_output=True)
    if archive.returncode:
        return show(f"a target's table, over {commit}", "needs the git history", "")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "x", "-C", folder], input=archive.stdout, check=True)
        times = [
            [
                float(subprocess.check_output([sys.executable, "-c", code, str(Path(at, "src"))]))
                for at in (root, folder)
            ]
            for _ in range(3)
        ]
    show(f"a target's table, over {commit}", cost(*np.min(times, axis=0)), "at most 0.8 x")


def peer(optimize: Callable[[], migropt.Result]) -> None:
    try:
        from peer import Peer
    except ImportError:
        return show("the same in CasADi", "needs the extra [bench]", "")
    theirs = Peer(country="japan").receding_constant
    ours, casadi = seconds(optimize, theirs, repeats=10)
    gap = np.abs(rates(optimize()) - theirs()).max()
    show(
        "the same in CasADi, over ours", f"{cost(casadi, ours)}, within {gap:.0e}", "at least 3.5 x"
    )


def every_country() -> None:
    bundled_outlook.cache_clear()  # so that each country's data are read again
    load_record.cache_clear()
    migropt.sweep("all", hold="working-age", vary="phase-in=0", jobs=1)


def plans() -> None:
    japan = Baseline(country="japan")
    optimize, sweep = partial(migropt.optimize, "japan"), partial(migropt.sweep, "japan", jobs=1)
    generic, ours, small, draws = seconds(
        yardstick(),
        optimize,
        partial(sweep, vary=weights(10_000)),
        partial(optimize, draws=1000, jobs=1),
        repeats=3,
    )
    gap = np.abs(rates(optimize()) - japan.receding_constant()).max()
    show(
        "baseline: a century of planning",
        f"{1000 * generic:.0f} ms",
        "",
    )
    show(
        "the same through Pyomo and Ipopt, over the baseline",
        f"{cost(ours, generic)}, within {gap:.0e}",
        "at most 1.6 x",
    )
    peer(optimize)
    show(
        "10,000 plans in a sweep: times faster per plan",
        f"{10_000 * generic / small:.0f} x, {small:.1f} s",
        "at least 500 x",
    )
    show("1,000 draws, over one run of the baseline", cost(draws, generic), "at most 100 x")
    small, large = seconds(
        *(partial(sweep, vary=weights(count)) for count in (10_000, 100_000)), repeats=1
    )
    show("100,000 plans, over 10,000", f"{large / small:.1f} x", "at most 12 x")

    # On Japan's own figures SLSQP stalls short of the optimum at any tolerance.
    japan = Baseline(country="japan", assumptions="generic")
    ten_rates = partial(optimize, planner="foresight", lookahead=0, assumptions="generic")
    best = rates(ten_rates())
    tolerance = next(
        t for t in 10.0 ** -np.arange(6, 14) if np.abs(japan.foresight(t) - best).max() < 1e-4
    )
    ours, base = seconds(ten_rates, partial(japan.foresight, tolerance))
    show("ten free rates, over SLSQP to within 1e-4 of them", f"{ours / base:.2f} x", "at most 1 x")
    hold = partial(migropt.target, "japan", hold={"old-share": 33})
    for name, job in (
        ("optimize, same look-ahead", partial(optimize, lookahead=10)),
        ("optimize, default look-aheads", optimize),
        ("target, same look-ahead", partial(hold, lookahead=20)),
        ("target, default look-aheads", hold),
    ):
        fixed, chosen = seconds(
            *(partial(job, planner="foresight", choose_ages=ages) for ages in (None, BANDS)),
            repeats=3,
        )
        show(f"four age bands over one: {name}", f"{chosen / fixed:.1f} x", "at most 10 x")


def refused(**options: Any) -> None:
    with suppress(migropt.InfeasibleError):
        migropt.target(**options)
        sys.exit(f"This should have been refused: {options}")


def other_jobs() -> None:
    sweep = partial(migropt.sweep, "japan", jobs=1)
    italy = partial(refused, country="italy", hold="old-share", max_rate=1, planner="foresight")
    bulgaria = {"period": 20, "years": 60, "year": 1975, "hold": "support-ratio=2.5", "w_old": 0.5}
    bulgaria |= {"discount": 0.3, "horizon": 8, "max_people": "50k", "emigration": 0.3}
    everywhere = partial(migropt.target, "all", hold="population", solver="batch", jobs=1)
    sure = partial(migropt.target, "japan", hold="population", confidence=90, draws=1000, jobs=1)
    for name, job, count, goal in (
        ("a sweep over fertility, per plan", partial(sweep, vary="tfr=1:2.2:128"), 128, 0.15),
        (
            "a sweep over retirement, per plan",
            partial(sweep, vary="retirement-shift=0:8:128"),
            128,
            0.15,
        ),
        ("a target for all countries by the batch solver, each", everywhere, 187, 0.25),
        ("a sweep over all countries, reading their data, each", every_country, 187, 0.25),
        (
            "a sweep with the receding planner, per plan",
            partial(sweep, vary="w-old=0:3:8", planner="receding"),
            8,
            4,
        ),
        ("Italy's 65+ share under a cap, refused by foresight", italy, 1, 20),
        (
            "the same for 30 years with three age bands",
            partial(italy, years=30, choose_ages="0-19,20-34,35-64"),
            1,
            40,
        ),
        (
            "Bulgaria, 160 years ahead and heavily discounted",
            partial(migropt.optimize, "bulgaria", planner="receding", **bulgaria),
            1,
            100,
        ),
        ("a century at a confidence, with 1,000 draws", sure, 1, 300),
        (
            "four planners under a shock",
            partial(migropt.compare, "japan", shock="2035:tfr=1"),
            1,
            15,
        ),
    ):
        generic, ours = seconds(yardstick(), job, repeats=2)
        show(name, cost(ours / count, generic), f"at most {goal} x")
    statuses, costs = combinations.run()
    show(
        "300 combinations: failures, and the slowest",
        f"{statuses['failed']}, {max(costs):.0f} x",
        "0, at most 100 x",
    )


def additions() -> None:
    """What a feature adds to the question without it."""
    optimize = partial(migropt.optimize, "japan")
    sweep = partial(migropt.sweep, "japan", vary="w-old=0:3:31", jobs=1)
    generic, plain, more = seconds(yardstick(), optimize, partial(optimize, what_if=True))
    show("the default what-ifs add", cost(more - plain, generic), "at most 3 x")
    with mock.patch("migropt.experiments.sweeps.sweep.least_table", return_value=None):
        (plain,) = seconds(sweep, repeats=3)
    generic, more = seconds(yardstick(), partial(sweep, implied_by="800k"), repeats=3)
    show("least and implied add to a sweep", cost(more - plain, generic), "at most 10 x")
    hold = partial(migropt.target, "germany", hold="labour-force")
    everything = {"settle_years": 7, "immigrant_productivity": 0.8, "immigrant_emigration": 3}
    targets = ["labour-force", "foreign-born-share=60", "primary-balance=-9"]
    plain, more = seconds(hold, lambda: hold(hold=targets, **everything).tables["lifetime"])
    show("settling, foreign-born and finances, over none", cost(more, plain), "at most 2 x")


def workbook() -> None:
    from openpyxl import Workbook
    from python_calamine import CalamineWorkbook

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sheets.xlsx")
        book = Workbook(write_only=True)
        for number in range(20):
            sheet = book.create_sheet(f"{('Men', 'Women')[number % 2]} {2010 + number // 2}")
            sheet.append(["Region", *map(str, range(100)), "100+"])
            for row in range(490):
                sheet.append([f"Place {row}", *(9000 + row - 88 * age for age in range(101))])
        book.save(file)

        def parse() -> None:
            book = CalamineWorkbook.from_path(str(file))
            for name in book.sheet_names:
                book.get_sheet_by_name(name).to_python()

        read = partial(migropt.check_data, file, "population", where=["Region=Place 7"])
        alone, ours = seconds(parse, read, repeats=2)
    show("a million cells in 20 sheets, over calamine alone", cost(ours, alone), "at most 3 x")


def old_encoding() -> None:
    rows = [["Ålder", "Kön", *range(1860, 2021)]]
    for sex in ("män", "kvinnor"):
        rows += [[age, sex, *range(90_000 - 880 * age, 90_161 - 880 * age)] for age in range(101)]
    text = "\n".join(";".join(map(str, row)) for row in rows)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{encoding}.csv") for encoding in ("cp1252", "utf-8")]
        for file in files:
            file.write_text(text, file.stem)
        old, new = seconds(*(partial(migropt.check_data, file, "population") for file in files))
    show("a table in an old encoding, over the same in UTF-8", cost(old, new), "at most 2 x")


def sliders() -> None:
    if not (browser.BROWSER and browser.DRIVER):
        return show("the explorer", "needs chromium", "")
    baseline = yardstick()
    with browser.explorer() as (address, _), browser.chromium() as page:
        browser.set_size(page, 1440)
        for job, more, slider in (("target", "&hold=population", "tfr"), ("optimize", "", "w-old")):
            page.get(f"{address}?job={job}&country=japan{more}")
            times = [
                [
                    browser.seconds_to_redraw(page, f"{slider}-slider", value),
                    *seconds(baseline, repeats=1),
                ]
                for value in np.arange(1.2, 2.05, 0.1).round(1).tolist()
            ]
            show(
                f"from a moved slider to the redrawn page: {job}",
                cost(*np.median(times, axis=0)),
                "at most 3 x" if job == "target" else "at most 4 x",
            )


if __name__ == "__main__":
    print(
        f"{platform.processor() or platform.machine()}, Python {platform.python_version()}, "
        f"migropt {migropt.__version__}"
    )
    processes()
    ordinary_questions()
    against_a_release()
    with threadpool_limits(1):
        plans()
        sliders()
        additions()
        workbook()
        old_encoding()
        other_jobs()
