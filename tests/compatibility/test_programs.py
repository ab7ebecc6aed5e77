"""Programs written against a release still find what they name, and their calls and their SQL mean the same."""

import importlib
import inspect

import public_names
import pytest
import released
from helpers import Bench, call

from salmon_wh import WarehouseError

FORMATS = list(released.COMMITS)


@pytest.mark.parametrize("version", FORMATS)
def test_no_command_flag_function_or_argument_has_gone(version):
    present = public_names.names()
    for name, taken in released.listed(version).items():
        # Format 1 lists the names of *scenarios and **options, which no caller gives.
        assert name in present and {*taken} - {"scenarios", "options"} <= {*present[name]}, name


@pytest.mark.parametrize("version", FORMATS)
def test_arguments_keep_their_places_and_their_defaults(version):
    present = public_names.signatures()
    for name, old in released.listed(version, "signatures").items():
        new = present[name]
        assert new["positional"][: len(old["positional"])] == old["positional"], name
        assert {each: new["defaults"].get(each, "required") for each in old["defaults"]} == old["defaults"], name
        were_required = {*old["positional"], *old["keywords"]} - old["defaults"].keys()
        parameters = inspect.signature(public_names.functions()[name]).parameters.values()
        are_required = {each.name for each in parameters if each.default is each.empty and str(each)[0] != "*"}
        assert are_required <= were_required, name


@pytest.mark.parametrize("version", FORMATS)
def test_modules_that_have_moved_are_found_by_their_old_names(version):
    for name in (released.FOLDER / f"format_{version}.modules.txt").read_text().split():
        module = importlib.import_module(name)
        assert module is importlib.import_module(module.__name__)
    from salmon_wh.analyses import forecast
    from salmon_wh.analyses.forecasts.forecast import Forecast

    assert forecast.Forecast is Forecast


NOTE = "1, 2, true, 'a (note), with; marks'"
ROW = (1, 2, True, "a (note), with; marks")


def test_rows_may_be_given_by_position_in_the_columns_of_any_format(wh, tmp_path):
    wh.sql(f"COPY (SELECT {NOTE}) TO '{tmp_path}/old.csv'; CREATE TEMP TABLE old AS SELECT {NOTE}")
    wh.sql(f"COPY (SELECT {NOTE}, 'note', NULL, 3, NULL, 'code') TO '{tmp_path}/new.csv'")
    of_format_1, of_format_6, of_today = (
        (*ROW, *[None] * 5),
        (*ROW, "note", None, 3, None, None),
        (*ROW, "note", None, 3, None, "code"),
    )
    cases = [
        (f"INSERT INTO result_note VALUES ({NOTE})", None, of_format_1),
        (
            f'-- INTO catch é\ninsert into main . "Result_Note" /* (a, b) */ by position values ({NOTE},);',
            None,
            of_format_1,
        ),
        ("INSERT INTO result_note AS n VALUES (?, len([?, 0]), ?, ?) RETURNING note", [1, 0, *ROW[2:]], of_format_1),
        ("INSERT INTO result_note FROM old", None, of_format_1),
        ("INSERT INTO result_note (SELECT * FROM old WHERE 1 = ?) RETURNING note", [1], of_format_1),
        ("WITH given AS (FROM old WHERE $all) INSERT INTO result_note SELECT * FROM given", {"all": True}, of_format_1),
        (f"INSERT INTO result_note WITH given AS (SELECT {NOTE}) FROM given -- the end", None, of_format_1),
        (f"COPY result_note FROM '{tmp_path}/old.csv' (HEADER)", None, of_format_1),
        (f"INSERT INTO result_note VALUES ({NOTE}, 'note', DEFAULT, 3, NULL)", None, of_format_6),
        ("INSERT INTO result_note SELECT *, 'note', NULL, 3, NULL FROM old", None, of_format_6),
        (f"INSERT INTO result_note VALUES ({NOTE}, 'note', NULL, 3, NULL, 'code')", None, of_today),
        (f"COPY result_note FROM '{tmp_path}/new.csv' (HEADER)", None, of_today),
        (
            f"INSERT INTO result_note (position, result_id, is_warning, note) VALUES (2, 1, true, '{ROW[3]}')",
            None,
            of_format_1,
        ),
    ]
    wh.sql("BEGIN")
    for sql, parameters, row in cases:
        wh.sql(sql, parameters)
        assert wh.rows("DELETE FROM result_note RETURNING *") == [row], sql
    with pytest.raises(WarehouseError, match="5 values"):
        wh.sql(f"INSERT INTO result_note VALUES ({NOTE}, 'of no format')")


def test_the_command_takes_a_catch_of_format_1(db):
    sql = "INSERT INTO catch VALUES ('Bay', NULL, NULL, 2020, NULL, NULL, NULL, NULL, NULL, 5, NULL, NULL, 0, NULL, 1)"
    call("sql", sql, "--db", db)
    assert Bench(db).one("SELECT fishery, year, fish FROM fishery_catch") == ("Bay", 2020, 5)
