"""Whole commands, each beside the same command in 0.6.0, which is taken from the project's history."""

import shutil
import sys
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from simulated import write_runs
from timing import process, row, seconds

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))
import released
import simulated_broods

SIDES = ("0.6.0", "now")


def command(side: str, *arguments: str) -> None:
    Path(side).mkdir(exist_ok=True)
    python = released.python(6, ".") if side == "0.6.0" else [sys.executable]
    process(*python, "-m", "salmon_wh", *arguments, cwd=side)


def prepare(*commands: list[str]) -> None:
    """Each release makes its own warehouse."""
    for side in SIDES:
        Path(side, "salmon.duckdb").unlink(missing_ok=True)
        for arguments in commands:
            command(side, *arguments)
        shutil.copy(Path(side, "salmon.duckdb"), Path(side, "start.duckdb"))


def beside(job: str, arguments: list[str], turns: int, target: str) -> None:
    """The releases take turns, each from the same start."""
    taken: dict[str, list[float]] = {side: [] for side in SIDES}
    for side in SIDES * turns:
        if (start := Path(side, "start.duckdb")).exists():
            shutil.copy(start, Path(side, "salmon.duckdb"))
        taken[side].append(seconds(lambda side=side: command(side, *arguments), 1))
    old, new = (median(taken[side]) for side in SIDES)
    row(job, f"{new:.3g} s", f"{old:.3g} s, 0.6.0", f"{old / new:.1f} times as fast", target)


def _load_runs(stocks: int) -> list[str]:
    return ["load", *(f"../{name}" for name in write_runs(stocks))]


def one_stock() -> None:
    """It has 36 years of escapements, catches and ages, and a goal."""
    prepare(_load_runs(1), ["goal", "S0"], ["report", "first.html"])
    for arguments, target in (
        (["report", "report.html"], "2.5"),
        (["export", "workbook.xlsx"], "2"),
        (["goal", "S0"], "1.5"),
        (["check"], "1.5"),
    ):
        beside(f"`{arguments[0]}`, one stock", arguments, 3, f"{target} or more")


def example() -> None:
    prepare(_load_runs(1), ["goal", "S0"], ["report", "first.html"])  # The first run on a machine also fills its cache.
    beside("`demo moses-point`", ["demo", "moses-point"], 2, "2 or more")


def many_stocks() -> None:
    stocks, _, _ = simulated_broods.region(np.random.default_rng(1), [20, 30, 40, 50, 60] * 70)
    tables = (
        pd.DataFrame({"stock": f"S{n}", "brood_year": each.years, "spawners": each.spawners, "recruits": each.recruits})
        for n, each in enumerate(stocks)
    )
    pd.concat(tables).to_csv("broods.csv", index=False)
    prepare(["load", "../broods.csv"])
    beside("`goal --all`, 350 stocks", ["goal", "--all"], 1, "2 or more")
    prepare(_load_runs(100), ["goal", "--all"])
    beside("`export`, 100 stocks with their goals", ["export", "workbook.xlsx"], 1, "3 or more")
