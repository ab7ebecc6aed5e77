"""Each released format opens whole in this release, and programs written against it still find what they name."""

import importlib
import json
from contextlib import ExitStack

import duckdb
import pytest
import released
from helpers import Bench
from pytest import approx

FORMATS = list(released.COMMITS)
OWN = "database_name = current_database() AND NOT internal"
# These say which release's views are installed, and so are rewritten.
OF_INSTALLING = ("warehouse_info", "installed_object", "installed_step", "assumption_kind")
FIGURES = (
    "SELECT stock, year, spawners, se FROM escapement",
    "SELECT stock, brood_year, spawners, recruits FROM brood_table",
    "SELECT fishery, year, stock, fish FROM catch_by_stock",
    "SELECT result_id, is_stale FROM result_status",
)


def names_in(con):
    columns = con.sql(f"SELECT schema_name, table_name, column_name, data_type FROM duckdb_columns() WHERE {OWN}")
    macros = con.sql(
        f"SELECT function_name, parameters::VARCHAR FROM duckdb_functions() WHERE {OWN} AND schema_name = 'main'"
    )
    return {*columns.fetchall(), *macros.fetchall()}


@pytest.fixture(scope="module", params=FORMATS)
def upgraded(request, tmp_path_factory):
    """The warehouse once this release has opened it; and its names, rows and figures as its own release left them."""
    path = released.warehouse(request.param, tmp_path_factory.mktemp("released") / "released.duckdb")
    with duckdb.connect(path) as con:
        tables = con.sql(
            f"""SELECT 'SELECT ' || string_agg('"' || column_name || '"', ', ') || ' FROM ' || schema_name || '.'
                || table_name
            FROM duckdb_columns() WHERE {OWN} AND table_oid IN (SELECT table_oid FROM duckdb_tables())
                AND table_name NOT IN {OF_INSTALLING} GROUP BY schema_name, table_name"""
        ).fetchall()
        before = (
            names_in(con),
            *(
                {sql: con.sql(f"{sql} ORDER BY ALL").fetchall() for sql in own}
                for own in ([sql for (sql,) in tables], FIGURES)
            ),
        )
    with ExitStack() as stack:
        yield stack.enter_context(Bench(path)), *before


@pytest.mark.slow
def test_it_opens_with_every_table_view_column_and_row(upgraded):
    wh, names, rows, figures = upgraded
    assert names <= names_in(wh.connection)
    assert [sql for sql, own in rows.items() if not own and "superseded" not in sql] == []
    for sql, own in rows.items():
        assert wh.rows(f"{sql} ORDER BY ALL") == own, sql
    for sql, own in figures.items():
        assert wh.rows(f"{sql} ORDER BY ALL") == [approx(row) for row in own], sql
    assert wh.one("SELECT count(*) FROM my_view") == 2


@pytest.mark.slow
def test_its_work_can_be_carried_on(upgraded):
    wh = upgraded[0]
    load = wh.put("stock,year,escapement\nKwiniuk,1990,20000")
    stale = wh.rerun(stock="Kwiniuk").outcomes
    assert {each.analysis for each in stale} == {"fit", "goal", "forecast"} and {each.status for each in stale} == {
        "rerun"
    }
    wh.undo(load.load_id)
    wh.undo(wh.one("SELECT max(load_id) FROM data_load WHERE source = 'corrected.csv'"))
    assert wh.one("SELECT spawners FROM escapement WHERE stock = 'Corrected' AND year = 2020") == 5
    assert wh.fit("Kwiniuk", years="1980-1995", bias_correct=True)["s_msy"].estimate == approx(12_842, abs=1)


@pytest.mark.parametrize("version", FORMATS)
def test_no_command_flag_function_or_argument_has_gone(version):
    present = released.public_names()
    for name, own in json.loads((released.FOLDER / f"format_{version}.json").read_text()).items():
        assert name in present and set(own) <= set(present[name]), name


@pytest.mark.parametrize("version", FORMATS)
def test_modules_that_have_moved_are_found_by_their_old_names(version):
    for name in (released.FOLDER / f"format_{version}.modules.txt").read_text().split():
        module = importlib.import_module(name)
        assert module is importlib.import_module(module.__name__)
    from salmon_wh.analyses import forecast
    from salmon_wh.analyses.forecasts.forecast import Forecast

    assert forecast.Forecast is Forecast
