"""Large simulated files, as the SQL that makes them."""

import os
from pathlib import Path

import duckdb

AGES = """
SELECT 'Stock ' || i * {stocks} // {rows} AS stock, 1960 + i * {stocks} * 60 // {rows} % 60 AS year,
    make_date(year::INTEGER, 6, 1) + (hash(i, 1) % 60)::INTEGER AS date, 'sockeye' AS species,
    ['1.2', '1.3', '2.2', '2.3', '1.1', NULL][1 + (hash(i, 2) % 6)::INTEGER] AS age,
    ['M', 'F'][1 + (hash(i, 3) % 2)::INTEGER] AS sex, 400 + hash(i, 4) % 300 AS length
FROM range({rows}) AS numbered (i)
"""
YEARLY = """
SELECT {columns}'Stock ' || s AS stock, y AS year, 10000 + hash(s, y, {seed}) % 50000 AS fish
FROM range({stocks}) AS stocks (s), range(1960, 2020) AS years (y)
"""
DAILY = """
SELECT 'Stock ' || s AS stock, make_date(y::INTEGER, 6, 1) + d::INTEGER AS date,
    round((200 + hash(s, y) % 2000) * exp(-power((d - 30) / 10, 2))) + hash(s, y, d) % 20 AS daily_count
FROM range({stocks}) AS stocks (s), range(1990, 2020) AS years (y), range(60) AS days (d)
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


def write(name: str, rows: str) -> str:
    duckdb.execute(f"SET enable_progress_bar = false; COPY ({rows}) TO '{name}'")
    return str(Path(name).absolute())


def method_data() -> Path | None:
    """The folder of published data sets, if it is at hand."""
    folder = Path(os.environ.get("SALMON_WH_SAMPLES", "none")).absolute().with_name("method-data")
    return folder if folder.is_dir() else None


def write_runs(stocks: int) -> list[str]:
    """Files of 36 years of escapements, catches and ages for each stock."""
    years = f"FROM range({stocks}) AS stocks (number), range(1985, 2021) AS years (year)"
    columns = {
        "runs.csv": f"round(2000 * exp(hash(number, year) % 250 / 100)) AS escapement {years}",
        "catches.csv": f"8000 + hash(year, number) % 9000 AS catch {years}",
        "ages.csv": f"'1.' || 1 + hash(year, number, fish) % 3 AS age {years}, range(100) AS sample (fish)",
    }
    for name, rest in columns.items():
        write(name, f"SELECT 'S' || number AS stock, year, {rest}")
    return list(columns)
