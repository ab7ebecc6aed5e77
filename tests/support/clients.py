"""Other programs that open a warehouse, and the comparing of rows whose sums may be in another order."""

import json
import os
import subprocess
import sys

import pytest
from helpers import in_r

_READER = """
import json, sys, duckdb
con = duckdb.connect()
con.execute("SET enable_progress_bar = false")
con.execute(f"ATTACH '{sys.argv[1]}' AS other (READ_ONLY)")

def answer(query):
    try:
        return con.execute(query.replace("FROM ", "FROM other.")).fetchall()
    except duckdb.Error as error:
        return str(error)

print(json.dumps([answer(query) for query in json.load(sys.stdin)], default=str))
assert "salmon_wh" not in sys.modules and duckdb.__version__.startswith(sys.argv[2])
"""

VERSIONS = ("2.", "1.5.1", "1.5.3")


def environment(version):
    """One in which Python imports that DuckDB."""
    env = dict(os.environ)
    if version != "2.":
        if not env.get("SALMON_WH_OLD_DUCKDB"):
            pytest.skip("SALMON_WH_OLD_DUCKDB does not name a folder of older DuckDBs")
        env["PYTHONPATH"] = os.path.join(env["SALMON_WH_OLD_DUCKDB"], version)  # noqa: PTH118
    return env


def answers(version, path, queries):
    """Each query's rows, or its error, from a bare DuckDB that has the warehouse attached under another name."""
    env = environment(version)
    command = [sys.executable, "-c", _READER, path, version]
    done = subprocess.run(command, input=json.dumps(queries), capture_output=True, text=True, env=env)
    assert not done.stderr
    return json.loads(done.stdout)


def in_r_with(path, folder, script):
    """The numbers that an R script prints, given a connection `con`."""
    if in_r(folder, "cat(1 * requireNamespace('duckdb', quietly = TRUE))") != [1]:
        pytest.skip("R lacks the package duckdb")
    opening = f"library(DBI)\ncon <- dbConnect(duckdb::duckdb(), '{path}')\n"
    return in_r(folder, f"{opening}{script}\ndbDisconnect(con, shutdown = TRUE)")


def _plain(value):
    if isinstance(value, dict):
        return _plain(sorted(value.items()))
    if isinstance(value, list | tuple):
        own = [_plain(each) for each in value]
        return (
            sorted(own, key=str) if value and isinstance(value[0], dict) else own
        )  # Sources and errors have no order.
    return f"{round(value, 8) + 0.0:.7g}" if type(value) in (int, float) else str(value)


def bag(rows):
    """Rows in no order, with numbers to seven figures."""
    assert not isinstance(rows, str), rows
    return sorted(str([_plain(each) for each in row]) for row in rows)


def fullest_views(con):
    """Each installed view's name; for one that has scenarios, the name that shows them all."""
    names = [name for (name,) in con.execute("SELECT name FROM installed_object WHERE kind = 'VIEW'").fetchall()]
    return [name for name in names if name.startswith("by_") or name.replace("main.", "by_scenario.") not in names]
