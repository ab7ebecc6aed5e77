"""A stored model is never read out of date, and a refresh gives what a rebuild from nothing gives."""

import shutil
import subprocess
import sys
import time

import clients
import duckdb
import pandas as pd
import pytest
from helpers import Bench, call, run
from hypothesis import given, settings
from hypothesis import strategies as st

import salmon_wh
from salmon_wh.warehouse import catalog, files, presence, staleness
from salmon_wh.warehouse.models import SCHEMA, building, file_state, refreshing

STORED = [name for name in catalog.trunk() if building.is_stored(name)]
SOURCES = [name for name in catalog.trunk() if name in catalog.loaded_tables() and name != "name_record"]
EDIT = "UPDATE reported_estimate SET fish = fish + 100 WHERE stock = 'Kwiniuk' AND year = 1990"
SPAWNERS = "SELECT spawners FROM brood_table WHERE stock = 'Kwiniuk' AND brood_year = 1990"


def assert_as_if_rebuilt(con):
    """The script for other clients skips no model and no stock."""
    tables = [*STORED, "fingerprint", "filled_model"]
    refreshed = {name: clients.bag(con.execute(f"FROM {SCHEMA}.{name}").fetchall()) for name in tables}
    con.execute("BEGIN")
    for (statement,) in con.execute(f"SELECT statement FROM {SCHEMA}.rebuild_statement").fetchall():
        con.execute(statement)
    for name in tables:
        assert clients.bag(con.execute(f"FROM {SCHEMA}.{name}").fetchall()) == refreshed[name], name
    con.execute("ROLLBACK")


def edit(con, table, seed, how):
    """Change or delete some rows of one stock. False if that changed nothing that a model reads."""
    columns = building.columns_of(con, table)
    figures = [name for name in building._columns_read(table) if columns[name] == "DOUBLE"]
    rows = f"hash(rowid, {seed}) % 3 = 0"
    if "stock" in columns:
        stocks = con.execute(f"SELECT DISTINCT stock FROM {table} ORDER BY 1").fetchall() or [(None,)]
        rows += " AND stock IS NOT DISTINCT FROM " + (f"'{own}'" if (own := stocks[seed % len(stocks)][0]) else "NULL")
    if how == "delete" or not figures:
        return bool(con.execute(f"DELETE FROM {table} WHERE {rows}").fetchone()[0])
    name = figures[seed % len(figures)]
    return bool(con.execute(f"UPDATE {table} SET {name} = {name} * 0.9 WHERE {rows} AND {name} > 0").fetchone()[0])


seeds = st.integers(0, 1000)
steps = st.one_of(
    st.tuples(st.sampled_from(["update", "delete"]), st.sampled_from(SOURCES), seeds),
    st.tuples(st.just("load"), st.sampled_from(["escapement", "catch", "count"]), seeds),
    st.tuples(st.just("undo"), st.none(), seeds),
)


@pytest.mark.slow
@settings(max_examples=8)
@given(study=st.sampled_from(["every method", "odd cases"]), history=st.lists(steps, min_size=2, max_size=5))
def test_after_any_loads_undos_and_edits_a_refresh_equals_a_rebuild(warehouse_of, tmp_path_factory, study, history):
    wh = Bench(shutil.copy(warehouse_of(study), tmp_path_factory.mktemp("history")))
    for how, what, seed in history:
        if how == "load":
            stocks = [*wh.sql("FROM stock ORDER BY 1").column("stock"), "New"]
            row = {"stock": stocks[seed % len(stocks)], "year": 1990 + seed % 30, what: seed + 1}
            more = {"escapement": {}, "catch": {"fishery": "Net"}, "count": {"age": "1.3"}}[what]
            wh.load(pd.DataFrame([row | more]), "age-sample" if what == "count" else what, append=True)
        elif how == "undo":
            loads = wh.sql("FROM data_load WHERE status = 'active' ORDER BY 1").column("load_id")
            wh.undo(loads[seed % len(loads)])
        with files.connect(wh.path) as con:
            if is_edited := how in ("update", "delete") and edit(con, what, seed, how):
                with pytest.raises(duckdb.Error, match=f"Out of date: the table {what} "):
                    con.execute("FROM brood_table").fetchall()
            else:
                con.execute("FROM brood_table").fetchall()
        if is_edited:
            wh.refresh()
    with duckdb.connect(wh.path) as con:
        assert_as_if_rebuilt(con)


@pytest.mark.slow
@pytest.mark.parametrize("study", ["every method", "odd cases"])
def test_a_study_that_was_refreshed_as_it_grew_equals_a_rebuild(warehouse_of, study):
    with duckdb.connect(warehouse_of(study)) as con:
        assert_as_if_rebuilt(con)


@pytest.mark.parametrize("study", [pytest.param("every method", marks=pytest.mark.slow), "odd cases"])
def test_a_model_that_is_declared_separate_for_each_stock_is(warehouse_of, study):
    with duckdb.connect(warehouse_of(study), read_only=True) as con:
        stocks = [name for (name,) in con.execute("SELECT stock FROM stock ORDER BY 1").fetchall()]
        present = presence.of(con)
        for step in refreshing.steps_of(con):
            is_tested = step.is_separate and step.query and present.is_fed(step.name)
            for some in (stocks[::2], stocks[1::2], stocks[::3]) if is_tested else ():
                con.execute("SET VARIABLE salmon_wh_stocks = ?", [some])
                alone, whole = (
                    con.execute(f"FROM {rows} WHERE list_contains(?, stock)", [some]).fetchall()
                    for rows in (f"({step.query})", f"{SCHEMA}.{step.name}")
                )
                assert alone == whole or clients.bag(alone) == clients.bag(whole), step.name


@pytest.fixture
def edited(moses_point, tmp_path):
    """Moses Point, once a bare client has added 100 fish; and the spawners that it should then give."""
    path = shutil.copy(moses_point.warehouse, tmp_path / "edited.duckdb")
    with duckdb.connect(path) as con:
        (before,) = con.execute(SPAWNERS).fetchone()
        con.execute(EDIT)
    return path, pytest.approx(before + 100)


@pytest.mark.parametrize("version", clients.VERSIONS)
def test_no_shape_of_query_gets_past_the_guard(edited, version):
    queries = [
        SPAWNERS,
        "FROM escapement LIMIT 1",
        "SELECT count(*) FROM annual_run",
        "FROM by_scenario.brood_table WHERE recruits > 0 AND stock IS NOT NULL ORDER BY recruits LIMIT 3",
        "FROM brood_table WHERE recruits IS NULL",
        "FROM brood_table WHERE is_complete AND method = 'sum of ages' AND filled_ages IS NOT NULL",
        "SELECT max(year) FROM escapement WHERE stock LIKE 'K%' AND year BETWEEN 1980 AND 1990",
        "SELECT s_msy FROM ricker_fit",
        "SELECT max(is_stale) FROM result_status",
        "SELECT EXISTS (FROM spawner_recruit WHERE brood_year = 1990)",
        "SELECT * FROM escapement JOIN other.goal USING (stock) WHERE year = 1990",
        "SELECT * FROM goal LEFT JOIN other.brood_table USING (stock)",
        "FROM goal WHERE stock IN (SELECT stock FROM escapement WHERE spawners > 5)",
    ]
    *stale, apart = clients.answers(version, edited[0], [*queries, "FROM catch_by_stratum WHERE false"])
    for query, answer in zip(queries, stale, strict=True):
        assert "Out of date: the table reported_estimate" in answer and "refresh_script" in answer, query
    assert apart == []


def test_only_the_views_that_rest_on_a_changed_table_fail(edited):
    with duckdb.connect(edited[0], read_only=True) as con:
        assert con.execute("FROM assumption_in_force").fetchall() and con.execute("FROM fishery_catch").fetchall()


@pytest.mark.slow
def test_the_remedy_needs_no_python(edited, tmp_path):
    script = f"""
        message <- tryCatch(dbGetQuery(con, "FROM brood_table"), error = conditionMessage)
        invisible(eval(parse(text = regmatches(message, regexpr("dbExecute.*?script\\\\)", message)))))
        cat(dbGetQuery(con, "{SPAWNERS}")$spawners)"""
    assert clients.in_r_with(edited[0], tmp_path, script) == [edited[1]]
    with duckdb.connect(edited[0]) as con:
        assert not refreshing.is_due(con)
        assert_as_if_rebuilt(con)


@pytest.mark.slow
@pytest.mark.parametrize("version", clients.VERSIONS[1:])
def test_older_clients_can_run_the_script(edited, version):
    script = "con = duckdb.connect(sys.argv[1]); con.execute(con.execute('FROM refresh_script').fetchone()[0])"
    command = [sys.executable, "-c", f"import duckdb, sys; {script}", edited[0]]
    subprocess.run(command, env=clients.environment(version), check=True)
    assert clients.answers(version, edited[0], [SPAWNERS]) == [[[edited[1]]]]


def test_the_script_and_the_command_both_refresh(edited, tmp_path):
    other = shutil.copy(edited[0], tmp_path / "other.duckdb")
    assert "brood_table" in call("refresh", "--db", other, "--format", "csv").stdout.split()
    assert call("refresh", "--db", other, "--format", "json").stdout.strip() == "[]"
    with duckdb.connect(edited[0]) as con:
        con.execute(con.execute("FROM refresh_script").fetchone()[0])
    for path in (edited[0], other):
        with duckdb.connect(path, read_only=True) as con:
            assert con.execute(SPAWNERS).fetchone()[0] == edited[1]


@pytest.mark.slow
def test_salmon_wh_reads_an_edit_unasked_and_writes_nothing_if_it_may_not(edited):
    path, spawners = edited
    before = path.read_bytes()
    assert Bench(path, read_only=True).one(SPAWNERS) == spawners
    with duckdb.connect(path, read_only=True):  # An open reader locks out the writer.
        assert float(run("sql", SPAWNERS, "--db", path, "--format", "csv").stdout.split()[1]) == spawners
    assert path.read_bytes() == before
    assert Bench(path).one(SPAWNERS) == spawners
    with duckdb.connect(path, read_only=True) as con:
        assert con.execute(SPAWNERS).fetchone()[0] == spawners


@pytest.mark.slow
def test_a_write_through_salmon_wh_shows_at_once(moses_point, tmp_path):
    wh = Bench(shutil.copy(moses_point.warehouse, tmp_path))
    start = wh.one(SPAWNERS)
    assert wh.one(f"{EDIT}; {SPAWNERS}") == pytest.approx(start + 100)
    with wh:
        wh.sql(EDIT)
        wh.sql(f"CREATE TABLE mine AS {SPAWNERS}")
        assert wh.one("FROM mine") == pytest.approx(start + 200)
        wh.sql(EDIT)
    with duckdb.connect(wh.path, read_only=True) as con:
        assert con.execute(SPAWNERS).fetchone()[0] == pytest.approx(start + 300)
    wh.connection.execute(EDIT)
    assert wh.connection.execute(SPAWNERS).fetchone()[0] == pytest.approx(start + 400)
    held = wh.connection
    wh.put("stock,year,spawners\nOther,1990,5")
    assert held.execute("SELECT spawners FROM escapement WHERE stock = 'Other'").fetchall() == [(5,)]
    wh.close()


@pytest.mark.parametrize("ending", ["", "CHECKPOINT"])
def test_a_write_by_another_connection_shows_in_a_file_that_was_found_current(moses, ending):
    con, start = moses._session.keep(), moses.one(SPAWNERS)
    for added in (100, 200):
        time.sleep(0.15)  # A file that has only just been written is always hashed.
        assert moses.one(SPAWNERS) == pytest.approx(start + added - 100)
        assert staleness._last_found_current[con] == file_state.of(con)
        with files.connect(moses.path) as other:
            assert file_state.of(con) is None
            other.execute(f"{EDIT}; {ending}")
        assert moses.one(SPAWNERS) == pytest.approx(start + added)
        con.execute(ending or "SELECT 1")


def test_a_model_is_emptied_and_filled_again_with_its_inputs_in_one_transaction(wh):
    wh.put("stock,year,spawners\nA,1990,5")
    with wh._session.steady() as con:
        con.execute("BEGIN; CREATE TEMP TABLE held AS FROM reported_estimate")
        for change, spawners in (
            ("DELETE FROM reported_estimate", []),
            ("INSERT INTO reported_estimate FROM held", [5]),
        ):
            con.execute(change)
            assert "escapement" in refreshing.refresh(con)
            assert [fish for (fish,) in con.execute("SELECT spawners FROM escapement").fetchall()] == spawners
        con.execute("COMMIT")
        assert_as_if_rebuilt(con)


def test_a_users_temporary_table_does_not_stand_in_for_a_model(moses):
    start = moses.one(SPAWNERS)
    moses.sql("CREATE TEMP TABLE inriver_run AS SELECT 'base' AS scenario, * FROM inriver_run WHERE false")
    moses.sql(EDIT)
    assert moses.one(SPAWNERS) == pytest.approx(start + 100)


def test_tables_that_give_no_models_can_still_be_read_and_mended(db):
    wh = Bench(db)
    wh.put("stock,year,spawners\nA,1990,5")
    with duckdb.connect(db) as con:
        con.execute("ALTER TABLE reported_estimate RENAME quality TO rank; UPDATE reported_estimate SET fish = 6")
    assert wh.one("SELECT fish FROM reported_estimate") == 6
    for attempt in (wh.refresh, lambda: wh.sql("FROM escapement")):
        with pytest.raises(salmon_wh.WarehouseError, match="quality"):
            attempt()
    wh.sql("ALTER TABLE reported_estimate RENAME rank TO quality")
    assert wh.one("SELECT spawners FROM escapement") == 6


def test_a_users_import_script_reads_current_views(wh):
    script = """
        /*
        extends = "escapement"
        */
        -- Prepare:
        SELECT source.* REPLACE (source.fish + earlier.spawners AS fish)
        FROM source JOIN escapement AS earlier USING (stock) WHERE earlier.year = source.year - 1"""
    wh.put("stock,year,spawners\nA,1990,5")
    wh.put("stock,year,escapement\nA,1991,2", format=str(wh.write(script, "increase.sql")))
    assert wh.one("SELECT spawners FROM escapement WHERE year = 1991") == 7
