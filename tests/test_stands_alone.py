"""Every view answers from a bare DuckDB client, and gives what salmon-wh's own connections give."""

import json
import os
import shutil
import subprocess
import sys

import duckdb
import every_method
import pytest
from helpers import Bench

from salmon_wh.warehouse import catalog, files, stand_ins

# Numbers are compared to nine figures, since the order of a sum changes its last bits.
BARE = """
import json, sys, duckdb
con = duckdb.connect()
con.execute("SET enable_progress_bar = false")
con.execute(f"ATTACH '{sys.argv[1]}' AS other (READ_ONLY)")
found = {query: con.execute(query.replace("FROM ", "FROM other.")).fetchall() for query in json.load(sys.stdin)}
print(json.dumps(found, default=str))
assert "salmon_wh" not in sys.modules and duckdb.__version__.startswith(sys.argv[2])
"""


def comparable(value):
    if isinstance(value, dict):
        return comparable(sorted(value.items()))
    if isinstance(value, list | tuple):
        return [comparable(each) for each in value]
    return f"{round(value, 9) + 0.0:.8g}" if type(value) in (int, float) else str(value)


def reading(view):
    name = f"{'by_scenario' if view.is_by_scenario else 'main'}.{view.name}"
    return f"SELECT * EXCLUDE (sources) FROM {name}" if view.name.startswith("audit_") else f"FROM {name}"


@pytest.fixture(scope="module")
def study(moses_point, tmp_path_factory):
    path = shutil.copy(moses_point.warehouse, tmp_path_factory.mktemp("study") / "study.duckdb")
    with Bench(path) as wh:
        every_method.add_to(wh)
        # A plain name only picks the base scenario from its view, so two of them stand for the rest.
        views = [each for each in catalog.derived().values() if each.kind == "VIEW"]
        queries = [*map(reading, views), "FROM main.escapement", "FROM main.brood_table"]
        with stand_ins.for_all_steps(wh.connection):
            return path, {query: wh.connection.execute(query).fetchall() for query in queries}


@pytest.mark.parametrize("version", ["2.", "1.5"])
def test_bare_duckdb_gives_the_same_rows(study, version):
    python = sys.executable if version == "2." else os.environ.get("SALMON_WH_OLD_DUCKDB")
    if not python:
        pytest.skip("SALMON_WH_OLD_DUCKDB does not name a Python with DuckDB 1.5")
    path, expected = study
    done = subprocess.run(
        [python, "-c", BARE, path, version], input=json.dumps(list(expected)), capture_output=True, text=True
    )
    assert not done.stderr
    for query, rows in json.loads(done.stdout).items():
        assert sorted(comparable(rows), key=str) == sorted(comparable(expected[query]), key=str), query
    assert {query for query, rows in expected.items() if not rows and "audit_" not in query} <= {
        "FROM main.changed_brood",
        "FROM main.similar_name",
        "FROM by_scenario.changed_input",
        "FROM by_scenario.changed_predictor",
        "FROM by_scenario.changed_series",
        "FROM by_scenario.stale_share",
    }


def test_a_view_that_is_declared_empty_without_something_is(study, tmp_path):
    by_need, filled = {}, []
    for view in catalog.derived().values():
        by_need.setdefault(view.empty_without, []).append(view.name)
    with files.connect(shutil.copy(study[0], tmp_path / "copy.duckdb")) as con:
        known = {
            *catalog.loaded_tables(),
            "result_composition",
            "result_season",
            "result_series",
            "result_fit",
            *(name for (name,) in con.execute("SELECT name FROM assumption_kind").fetchall()),
        }
        for needs, views in by_need.items():
            assert set(needs) <= known
            con.execute("BEGIN")
            for name in needs:
                con.execute(
                    f"DELETE FROM {name}"
                    if name in catalog.tables()
                    else f"DELETE FROM assumption WHERE name = '{name}'"
                )
            filled += [view for view in views if needs and con.execute(f"FROM by_scenario.{view}").fetchall()]
            con.execute("ROLLBACK")
    assert not filled


def test_each_views_key_is_unique(study):
    with duckdb.connect(study[0], read_only=True) as con, stand_ins.for_all_steps(con):
        for view in catalog.derived().values():
            if view.key:
                name = f"by_scenario.{view.name}" if view.is_by_scenario else view.name
                twice = f"SELECT 1 FROM {name} GROUP BY {', '.join(view.key)} HAVING count(*) > 1"
                assert not con.execute(twice).fetchall(), name
