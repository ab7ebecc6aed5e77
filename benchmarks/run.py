"""Speed and memory, each beside a baseline in the same run. Data are simulated, or an example's.

python benchmarks/run.py [bootstrap] [stepwise] [monte_carlo] [ar1] [state_space] [propagation] [startup] [demo]
    [scale] [tags]

Baselines need R, with the packages boot, MASS and rjags. Peak memory needs Linux or macOS.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
from estimators import bootstrap, monte_carlo, propagation, stepwise
from posteriors import ar1, state_space
from timing import row, seconds

import salmon_wh

COMMAND = [sys.executable, "-m", "salmon_wh"]

LOADING = [*COMMAND, "load", "FILE", "--db", "big.duckdb"]
READING = [
    sys.executable,
    "-c",
    """
import duckdb
with duckdb.connect("big.duckdb") as con:
    con.execute("CREATE TABLE copied AS FROM read_csv('FILE')")
""",
]

AGES = """
SELECT 'Stock ' || i * {stocks} // {rows} AS stock, 1960 + i * {stocks} * 60 // {rows} % 60 AS year,
    make_date(year::INTEGER, 6, 1) + (hash(i, 1) % 60)::INTEGER AS date, 'sockeye' AS species,
    ['1.2', '1.3', '2.2', '2.3', '1.1', NULL][1 + (hash(i, 2) % 6)::INTEGER] AS age,
    ['M', 'F'][1 + (hash(i, 3) % 2)::INTEGER] AS sex, 400 + hash(i, 4) % 300 AS length
FROM range({rows}) AS numbered (i)
"""
YEARLY = """
SELECT {columns}'Stock ' || s AS stock, y AS year, 10000 + hash(s, y, {seed}) % 50000 AS fish
FROM range(1000) AS stocks (s), range(1960, 2020) AS years (y)
"""

# The 44 columns of an RMIS download, 18 of them empty as they mostly are.
RECOVERIES = """
SELECT 'R' AS record_code, '4.1' AS format_version, 20200101 AS submission_date, 'A' || i % 9 AS reporting_agency,
    'A' || i % 9 AS sampling_agency, 'R' || i AS recovery_id, 1 AS species,
    1977 + hash(i, 1) % 50000 % 40 + hash(i, 2) % 4 AS run_year,
    run_year * 10000 + 701 + hash(i, 3) % 28 AS recovery_date,
    'R' AS recovery_date_type, 6 AS period_type, 20 + hash(i, 4) % 20 AS period,
    [10, 20, 23, 40, 45, 50, 54][1 + (hash(i, 5) % 7)::INTEGER] AS fishery, 'N' AS adclip_selective_fishery,
    4 AS estimation_level, '3M1 ' || hash(i, 6) % 3000 AS recovery_location_code, '5000' AS recorded_mark,
    400 + hash(i, 7) % 500 AS length, 'V' AS detection_method,
    [1, 1, 1, 1, 1, 2, 7][1 + (hash(i, 8) % 7)::INTEGER] AS tag_status,
    lpad((hash(i, 1) % 50000)::VARCHAR, 6, '0') AS tag_code,
    'S' || hash(i, 9) % 400000 AS catch_sample_id, 1 AS sample_type,
    1 + hash(i, 10) % 2000 / 100 AS estimated_number, 'AREA ' || hash(i, 6) % 3000 AS recovery_location_name,
    'N' AS record_origin, {empty}
FROM range(10_000_000) AS numbered (i)
"""
RELEASES = """
SELECT lpad(i::VARCHAR, 6, '0') AS tag_code, 1975 + i % 40 AS brood_year, 20000 AS tagged,
    20000 + hash(i) % 200000 AS released
FROM range(50000) AS numbered (i)
"""


def process(*command: str) -> float:
    """Run a command, and give its peak memory in GB."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def startup() -> None:
    salmon_wh.connect("empty.duckdb")
    bare = seconds(lambda: process(sys.executable, "-c", "import duckdb; duckdb.sql('select 1').fetchall()"), 11)
    own = seconds(lambda: process(*COMMAND, "sql", "select 1", "--db", "empty.duckdb"), 11)
    row('`sql "select 1"`', f"{own:.2f} s", f"{bare:.2f} s, bare Python and DuckDB", f"{own / bare:.1f}", "4 or less")


def demo() -> None:
    def first_run() -> None:
        shutil.rmtree(os.environ["SALMON_WH_CACHE"], ignore_errors=True)
        process(*COMMAND, "demo", "moses-point")

    first, later = seconds(first_run, 3), seconds(lambda: process(*COMMAND, "demo", "moses-point"), 3)
    row(
        "`demo moses-point`",
        f"{later:.1f} s",
        f"{first:.1f} s, its first run on a machine",
        f"{later / first:.1f}",
        "under 10 s",
    )
    every = seconds(lambda: process(*COMMAND, "demo"), 1)
    row(
        "`demo`, all five studies",
        f"{every:.0f} s",
        f"{later:.1f} s, Moses Point alone",
        f"{every / later:.1f}",
        "under 60 s",
    )


def _load(file: str, command: list[str], start: str | None, times: int = 3) -> tuple[float, float]:
    peaks = []

    def once() -> None:
        Path("big.duckdb").unlink(missing_ok=True)
        if start:
            shutil.copy(start, "big.duckdb")
        peaks.append(process(*(part.replace("FILE", file) for part in command)))

    return seconds(once, times), max(peaks)


def scale() -> None:
    for name, rows, stocks in (("small", 10**6, 100), ("large", 10**7, 1000)):
        duckdb.execute(
            f"SET enable_progress_bar = false; COPY ({AGES.format(rows=rows, stocks=stocks)}) TO '{name}.csv'"
        )
    duckdb.execute(f"COPY ({YEARLY.format(columns='', seed=1)}) TO 'escapement.csv'")
    fishery = "'Fishery ' || s AS fishery, "
    duckdb.execute(f"COPY ({YEARLY.format(columns=fishery, seed=2)}) TO 'catch.csv'")
    salmon_wh.connect("empty.duckdb")
    bare, _ = _load("large.csv", READING, None)
    small, _ = _load("small.csv", LOADING, "empty.duckdb")
    large, peak = _load("large.csv", LOADING, "empty.duckdb")
    row(
        "`load` of 10 million age samples",
        f"{large:.1f} s",
        f"{bare:.1f} s, bare `read_csv` into a table",
        f"{large / bare:.1f}",
        "3 or less",
    )
    row("Its peak memory", f"{peak:.2f} GB", "", "", "under 2 GB")
    row("Ten times the rows", f"{large:.1f} s", f"{small:.1f} s, 1 million rows", f"{large / small:.1f}", "12 or less")
    warehouse = salmon_wh.connect("big.duckdb")
    for file in ("escapement.csv", "catch.csv"):
        warehouse.load(file)
    for job, test, target in (
        ("Brood tables of 1,000 stocks x 60 years", "true", "3"),
        ("One stock's", "stock = 'Stock 77'", "0.5"),
    ):
        query = f"FROM brood_table WHERE {test}"
        own = seconds(lambda query=query: warehouse.sql(query), 5)
        with duckdb.connect("big.duckdb", read_only=True) as con:
            con.execute("SET enable_progress_bar = false")
            bare = seconds(lambda query=query: con.execute(query).fetchall(), 5)
        row(
            job,
            f"{own:.2f} s",
            f"{bare:.2f} s, the same view from bare DuckDB",
            f"{own / bare:.1f}",
            f"under {target} s",
        )


def tags() -> None:
    empty = ", ".join(f"NULL AS unused_{letter}" for letter in "abcdefghijklmnopqr")
    duckdb.execute(f"SET enable_progress_bar = false; COPY ({RECOVERIES.format(empty=empty)}) TO 'recoveries.csv'")
    duckdb.execute(f"COPY ({RELEASES}) TO 'releases.csv'")
    salmon_wh.connect("releases.duckdb").load("releases.csv")
    bare, _ = _load("recoveries.csv", READING, None, times=1)
    own, peak = _load("recoveries.csv", LOADING, "releases.duckdb", times=1)
    own += seconds(
        lambda: process(*COMMAND, "export", "found.parquet", "--view", "contribution", "--db", "big.duckdb"), 1
    )
    job = "10 million tag recoveries, loaded and expanded"
    row(
        job,
        f"{own:.0f} s, {peak:.1f} GB",
        f"{bare:.0f} s, bare `read_csv` into a table",
        f"{own / bare:.1f}",
        "4 or less",
    )


if __name__ == "__main__":
    jobs = {
        job.__name__: job
        for job in (bootstrap, stepwise, monte_carlo, ar1, state_space, propagation, startup, demo, scale, tags)
    }
    print("| Job | salmon-wh | Baseline | Ratio | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ["SALMON_WH_CACHE"] = str(Path(scratch, "cache"))
        for name in sys.argv[1:] or jobs:
            jobs[name]()
