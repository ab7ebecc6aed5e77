"""A file of format 1 gives the same rows in every view once it is migrated, and is never left half migrated."""

import shutil
import subprocess
import sys
import time

import clients
import duckdb
import pytest
import released
from helpers import EXAMPLES, Bench, run

import salmon_wh
from salmon_wh.version import FORMAT_VERSION

FORMAT = "SELECT value FROM warehouse_info WHERE key = 'format_version'"


def views_of_format_1(path):
    """Its views plan slowly, unless a variable names a copy of each step beneath them."""
    with duckdb.connect(path, read_only=True) as con:
        copies = {}
        for (step,) in con.execute("SELECT step FROM installed_step ORDER BY position").fetchall():
            con.execute(f"CREATE TEMP TABLE copy_{step} AS FROM by_scenario.{step}")
            copies[step] = f"FROM temp.copy_{step}"
            con.execute(f"SET VARIABLE salmon_wh_stand_ins = MAP {copies}")
        return rows_of(con, clients.fullest_views(con))


def rows_of(con, views, moved=None):
    """`views` may give the number of columns that each had. A later release adds its own after them, and may
    reword a finding. `moved` says where a view now keeps the values of a column that has been corrected."""
    found = {}
    for view in views:
        size = len(views[view][0]) if isinstance(views, dict) else None
        replaced = "'' AS finding" if ".audit_" in view else (moved or {}).get(view)
        read = con.execute(f"SELECT * {f'REPLACE ({replaced})' if replaced else ''} FROM {view}")
        found[view] = (list(map(str, read.description[:size])), clients.bag([row[:size] for row in read.fetchall()]))
    return found


@pytest.mark.slow
@pytest.mark.parametrize("study", ["kept", *(pytest.param(name, marks=pytest.mark.slow) for name in EXAMPLES)])
def test_every_view_has_the_same_columns_and_rows(study, tmp_path):
    if study == "kept":
        path = released.warehouse(1, tmp_path / "kept.duckdb")
    else:
        subprocess.run([*released.python(1, tmp_path), "-m", "salmon_wh", "demo", study], cwd=tmp_path, check=True)
        path = tmp_path / "out" / f"{study}.duckdb"
    before = views_of_format_1(path)
    salmon_wh.connect(path)
    with duckdb.connect(path, read_only=True) as con:
        assert con.execute(FORMAT).fetchone() != ("1",)
        after = rows_of(con, before, {"by_scenario.escapement": "normal_lower AS lower, normal_upper AS upper"})
        assert not con.execute("FROM duckdb_functions() WHERE schema_name = 'by_scenario'").fetchall()
    assert len(before) > 180
    for view in before:
        assert after[view] == before[view], view


@pytest.mark.slow
def test_a_file_of_format_2_gains_the_new_columns_and_keeps_its_rows(tmp_path):
    def earlier(*arguments):
        subprocess.run([*released.python(2, tmp_path), "-m", "salmon_wh", *arguments], cwd=tmp_path, check=True)

    for fish in (5, 6):
        (tmp_path / "catch.csv").write_text(f"fishery,stock,year,catch\nBay,A,2020,{fish}")
        (tmp_path / "dam.csv").write_text("Project,Date,Chinook Run,Chin\nDam,2012-06-15,Sp,5\nDam,2012-06-18,Su,9")
        earlier("load", "catch.csv", "dam.csv")
    with Bench(tmp_path / "salmon.duckdb") as wh:
        assert wh.one(FORMAT) == str(FORMAT_VERSION) and wh.one("SELECT fish, origin FROM catch") == (6, None)
        wh.undo(3)
        assert wh.one("SELECT fish FROM fishery_catch") == 5
        assert wh.findings("outdated_load") and wh.load(tmp_path / "dam.csv").replaced == [2]
        assert wh.one("SELECT list(fish ORDER BY stock) FROM counter_total") == [5, 9]


def test_a_file_of_format_4_keeps_its_rows_and_can_gather_its_streams(tmp_path):
    (tmp_path / "fish.csv").write_text("stock,year,escapement\nA,2020,5\nB,2020,7")
    subprocess.run([*released.python(4, tmp_path), "-m", "salmon_wh", "load", "fish.csv"], cwd=tmp_path, check=True)
    with Bench(tmp_path / "salmon.duckdb") as wh:
        wh.put("unit,stream\nBoth,A\nBoth,B")
        assert wh.one(FORMAT) == str(FORMAT_VERSION)
        assert wh.rows("SELECT stock, spawners FROM escapement ORDER BY 1") == [("A", 5), ("B", 7), ("Both", 12)]


def test_a_file_of_format_5_keeps_its_rows_and_can_take_the_new_methods(tmp_path):
    (tmp_path / "fish.csv").write_text("stock,year,escapement\nA,2019,5\nA,2020,7")
    subprocess.run([*released.python(5, tmp_path), "-m", "salmon_wh", "load", "fish.csv"], cwd=tmp_path, check=True)
    with Bench(tmp_path / "salmon.duckdb") as wh:
        wh.put("10,90\n190,0", set={"stock": "A", "year": 2020})
        wh.recapture("A")
        wh.assume(("escapement_method", "darroch"), year=2020)
        assert wh.one(FORMAT) == str(FORMAT_VERSION)
        assert wh.sql("FROM escapement ORDER BY year").column("spawners") == pytest.approx([5, 2000])


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 3, 5])
def test_an_earlier_formats_notes_are_kept_and_its_published_copy_still_serves(version, tmp_path):
    rows = (
        f"A,{2000 + at},{fish},{round(fish * 4 * 0.5 ** (fish / 500))}" for at, fish in enumerate(range(100, 900, 100))
    )
    (tmp_path / "broods.csv").write_text("\n".join(["stock,brood year,spawners,recruits", *rows]))
    (tmp_path / "low.csv").write_text("scenario,assumption,value\nlow,missing_catch,zero")
    for command in ("load broods.csv low.csv", "goal A", "publish copy.duckdb"):
        subprocess.run(
            [*released.python(version, tmp_path), "-m", "salmon_wh", *command.split()], cwd=tmp_path, check=True
        )
    with duckdb.connect(tmp_path / "salmon.duckdb") as con:
        added = ", NULL" * 4 * (version < 4)
        notes = con.execute(f"SELECT *{added} FROM result_note ORDER BY position").fetchall()
    with Bench(tmp_path / "salmon.duckdb") as wh:
        assert wh.rows("FROM result_note ORDER BY position") == notes
        goal = wh.goal("A")
        assert ["Only 8 broods" in each for each in wh.results().column("warnings")] == [True, True]
    copy = salmon_wh.connect(tmp_path / "copy.duckdb", read_only=True)
    assert copy.goal("A").warnings == copy.goal("A", scenario="low").warnings == goal.warnings
    assert any("is of base, and not of low" in each for each in copy.check(scenario="low").column("finding"))
    traced = copy.trace("escapement", {"stock": "A", "year": 2001})
    assert traced.value == 200 and (traced.is_complete or (version < 4 and traced.warnings))
    copy.report(tmp_path / "report.html")
    assert "Only 8 broods" in (tmp_path / "report.html").read_text("utf-8") and copy.export(tmp_path / "book.xlsx")


def state(path):
    with duckdb.connect(path) as con:
        objects = con.execute("SELECT table_schema, table_name FROM information_schema.tables ORDER BY ALL").fetchall()
        return con.execute(FORMAT).fetchone(), objects, clients.bag(con.execute("FROM reported_total").fetchall())


@pytest.mark.slow
def test_a_migration_that_is_killed_leaves_the_file_as_it_was(tmp_path):
    old, copy = released.warehouse(1, tmp_path / "old.duckdb"), tmp_path / "copy.duckdb"
    command = [sys.executable, "-m", "salmon_wh", "loads", "--db", shutil.copy(old, copy)]
    start = time.monotonic()
    subprocess.run(command, check=True, capture_output=True)
    whole, before, after, outcomes = time.monotonic() - start, state(old), state(copy), []
    for share in (0.3, 0.6, 0.9):
        shutil.copy(old, copy)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            time.sleep(share * whole)
            process.kill()
        outcomes.append(state(copy))
    assert before != after and before in outcomes
    assert all(each in (before, after) for each in outcomes)


@pytest.mark.slow
def test_a_file_that_is_opened_only_to_read_is_not_migrated(tmp_path):
    path = released.warehouse(1, tmp_path / "old.duckdb")
    before = path.read_bytes()
    wh = salmon_wh.connect(path, read_only=True)
    assert wh.fit("Kwiniuk", years="1980-1995", bias_correct=True)["s_msy"].estimate == pytest.approx(12_842, abs=1)
    assert path.read_bytes() == before


@pytest.mark.slow
def test_the_users_names_come_before_those_that_are_new(tmp_path):
    path = released.warehouse(1, tmp_path / "model.duckdb")
    with duckdb.connect(path) as con:
        con.execute("CREATE TABLE guide AS SELECT 'mine' AS name; CREATE VIEW yearly_rule AS SELECT 'mine too'")
    assert "Kwiniuk" in run("sql", "FROM ricker_fit", "--db", path).stdout
    assert Bench(path).one("FROM guide, yearly_rule") == ("mine", "mine too")
