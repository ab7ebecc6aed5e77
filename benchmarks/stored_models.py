"""The stored models, each job beside the same job in format 1's release, which is taken from the project's history."""

import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from statistics import median

import duckdb
from simulated import AGES, DAILY, YEARLY, write
from timing import process, row, seconds

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))
import released

# The median of some runs of a bare client, each on a file that has just been opened.
BARE = """
import duckdb, statistics, sys, time
def once():
    with duckdb.connect(sys.argv[1], read_only=True) as con:
        start = time.perf_counter()
        for query in sys.argv[3:]:
            con.execute(query).fetchall()
        return time.perf_counter() - start
print(statistics.median(once() for _ in range(int(sys.argv[2]))))
"""

PROPAGATING = """
import salmon_wh, statistics, sys, time
def once():
    start = time.perf_counter()
    wh.fit("Tubutulik", years="1983-1995", propagate=True)
    return time.perf_counter() - start
with salmon_wh.connect(sys.argv[1], read_only=True) as wh:
    print(statistics.median(once() for _ in range(5)))
"""


def python(side: str) -> list[str]:
    return released.python(1, ".") if side == "old" else [sys.executable]


def command(side: str, *arguments: str) -> float:
    """Run a command of the old or the new release, in that side's folder, and give its peak memory."""
    Path(side).mkdir(exist_ok=True)
    return process(*python(side), "-m", "salmon_wh", *arguments, cwd=side)


def bare(path: str, times: int, *queries: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", BARE, path, str(times), *queries]).split()[-1])


def beside(job: str, taken: dict[str, float], target: str) -> None:
    new, old = taken["new"], taken["old"]
    row(job, f"{new:.3g} s", f"{old:.3g} s, format 1", f"{old / new:.1f} times as fast", target)


def both(time_of) -> dict[str, float]:
    return {side: time_of(side) for side in ("old", "new")}


def moses_point() -> None:
    db = "out/moses-point.duckdb"
    first = both(lambda side: seconds(lambda: command(side, "demo", "moses-point"), 1))
    beside("`demo moses-point`, its first run on a machine", first, "no slower")
    turns = [both(lambda side: seconds(lambda: command(side, "demo", "moses-point"), 1)) for _ in range(3)]
    beside("A later run", both(lambda side: median(each[side] for each in turns)), "no slower")
    opening = both(lambda side: seconds(lambda: duckdb.connect(f"{side}/{db}", read_only=True).close(), 9))
    beside("Opening its file", opening, "")
    for view, target in (("brood_table", "20"), ("result_status", "10")):
        taken = both(lambda side, view=view: bare(f"{side}/{db}", 3 if side == "old" else 9, f"FROM {view}"))
        beside(f"Its `{view}`, from bare DuckDB", taken, f"{target} or more")
    with duckdb.connect(f"new/{db}", read_only=True) as con:
        views = [name for (name,) in con.execute("SELECT name FROM installed_object WHERE kind = 'VIEW'").fetchall()]
    every = bare(f"new/{db}", 1, *(f"FROM {view}" for view in views))
    row(f"All its {len(views)} views, from bare DuckDB", f"{every:.0f} s", "", "", "under 30 s")
    taken = both(lambda side: float(subprocess.check_output([*python(side), "-c", PROPAGATING, db], cwd=side)))
    beside("`fit(propagate=True)`: 1,000 draws, and 400 to rank the sources", taken, "2 or more")


@cache
def _yearly(stocks: int) -> list[str]:
    fishery = "'Fishery ' || s AS fishery, "
    return [
        write(f"escapement_{stocks}.csv", YEARLY.format(columns="", seed=1, stocks=stocks)),
        write(f"catch_{stocks}.csv", YEARLY.format(columns=fishery, seed=2, stocks=stocks)),
    ]


def many_ages() -> None:
    """Escapements and catches are in first, so that the load of the ages rebuilds every brood."""
    ages = write("ages.csv", AGES.format(rows=10**7, stocks=1000))
    copying = f"import duckdb; duckdb.connect('read.duckdb').execute(\"CREATE OR REPLACE TABLE ages AS FROM '{ages}'\")"
    read, peaks = seconds(lambda: process(sys.executable, "-c", copying), 3), {}

    def load(side: str) -> float:
        def once() -> None:
            shutil.copy(f"{side}/start.duckdb", f"{side}/salmon.duckdb")
            peaks[side] = command(side, "load", ages)

        command(side, "load", *_yearly(1000), "--db", "start.duckdb")
        return seconds(once, 3)

    taken = both(load)
    row(
        "`load` of 10 million ages for 1,000 stocks x 60 years, with the refresh",
        f"{taken['new']:.1f} s, {peaks['new']:.1f} GB",
        f"{read:.1f} s, bare `read_csv` into a table; {taken['old']:.1f} s, format 1",
        f"{taken['new'] / read:.1f}",
        "4 or less",
    )
    one = "FROM brood_table WHERE stock = 'Stock 77'"
    beside(
        "One stock's broods, from bare DuckDB", both(lambda side: bare(f"{side}/salmon.duckdb", 7, one)), "7 or more"
    )
    for what, lines in (("escapement", "escapement\nStock 77,{},5000"), ("aged fish", "age\nStock 77,{},1.3")):

        def small(side: str, lines: str = lines) -> float:
            years = iter(range(2020, 2030))

            def once() -> None:
                Path(side, name := f"{lines[:3]}_{(year := next(years))}.csv").write_text(
                    f"stock,year,{lines.format(year)}"
                )
                command(side, "load", name)

            return seconds(once, 5)

        taken = both(small)
        more = f"{taken['new'] - taken['old']:.1f} s more"
        row(
            f"`load` of one more {what}",
            f"{taken['new']:.1f} s",
            f"{taken['old']:.1f} s, format 1",
            more,
            "under 1.5 s more",
        )


def many_counts() -> None:
    """Format 1 is not run: it needs 19 GB for 100 stocks."""
    taken: dict[tuple[str, int], tuple[float, float]] = {}
    for stocks in (100, 1000):
        db = f"counts_{stocks}.duckdb"
        ages = write("few_ages.csv", AGES.format(rows=stocks * 1200, stocks=stocks))
        command("new", "load", write("daily.csv", DAILY.format(stocks=stocks)), _yearly(stocks)[1], ages, "--db", db)
        for job in ("check", "export all.xlsx", "report all.html"):
            peaks: list[float] = []
            time = seconds(
                lambda job=job, db=db, peaks=peaks: peaks.append(command("new", *job.split(), "--db", db)), 1
            )
            taken[f"`{job.split()[0]}`", stocks] = time, peaks[0]
        with duckdb.connect(f"new/{db}", read_only=True) as con:
            audits = con.execute("SELECT name FROM installed_object WHERE name LIKE 'main.audit%'").fetchall()
        for (audit,) in audits:
            alone = (sys.executable, "-c", BARE, f"new/{db}", "1", f"FROM {audit}")
            taken[f"`{audit[5:]}`", stocks] = bare(f"new/{db}", 1, f"FROM {audit}"), process(*alone)
    for job in dict.fromkeys(job for job, _ in taken):
        (time, peak), (small_time, small_peak) = taken[job, 1000], taken[job, 100]
        row(
            f"{job} on 1,000 stocks x 30 years x 60 daily counts",
            f"{time:.1f} s, {peak:.2f} GB",
            f"{small_time:.1f} s, {small_peak:.2f} GB, 100 stocks",
            f"{time / small_time:.1f}; {peak / small_peak:.1f}",
            "10 or less; under 1 GB for 100",
        )
