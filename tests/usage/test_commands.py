"""The commands and study folders, as a user meets them."""

import json
import os
import shutil

import openpyxl
import pytest
from helpers import ROOT, Bench, call, run

import salmon_wh

BROODS = "stock,brood_year,spawners,recruits\n" + "".join(
    f"A,{2000 + year},{100 * year},{400 + 37 * year % 90}\n" for year in range(1, 9)
)


def test_a_first_load_creates_the_warehouse_and_a_refused_one_does_not(tmp_path):
    (tmp_path / "bad.csv").write_text(BROODS + "A,2020,x,1")
    (tmp_path / "good.csv").write_text(BROODS)
    assert "line 10" in call("load", "bad.csv", cwd=tmp_path, ok=False).stderr
    assert "no warehouse" in call("sql", "FROM stock", cwd=tmp_path, ok=False).stderr
    assert json.loads(call("sql", "SELECT 1 AS one", "--format", "json", cwd=tmp_path).stdout) == [{"one": 1}]
    assert not list(tmp_path.glob("*.duckdb*"))
    done = run("load", "g*.csv", "--format", "json", cwd=tmp_path, env=os.environ | {"SALMON_WH_DB": "mine.duckdb"})
    assert json.loads(done.stdout)[0]["rows_loaded"] == 8
    assert (
        call("--db", "mine.duckdb", "sql", "SELECT n FROM ricker_fit", "--format", "csv", cwd=tmp_path).stdout
        == "n\n8\n"
    )


@pytest.mark.slow
def test_rows_go_to_standard_output_and_messages_to_standard_error(db):
    Bench(db).put(BROODS)
    done = call("fit", "a", "--exclude", "2003", "--db", db, "--format", "json")
    rows = json.loads(done.stdout)
    assert list(rows[0])[:5] == ["quantity", "estimate", "sd", "lower", "upper"]
    assert {"ln_alpha", "alpha", "beta", "sigma", "phi", "s_msy", "s_max", "s_eq", "s_gen", "u_msy", "msy"} <= {
        row["quantity"] for row in rows
    }
    assert "(excluded on request): 2003" in done.stderr
    assert "0.8 to 1.6 times S_MSY" in call("goal", "A", "--db", db).stdout
    for command in ("loads", "check", "results"):
        assert json.loads(call(command, "--db", db, "--format", "json").stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sql", "SELEC 1"], "syntax error"),
        (["sql", "FROM brood_tabel"], "brood_table"),
        (["load", "absent.csv"], "no file"),
        (["load", "absent.csv", "--set", "stock"], "name=value"),
        (["fit", "Nowhere"], "no stock named"),
        (["export", "out.txt"], "must end in"),
        (["export", "out.csv", "--view", "nothing"], "no table or view"),
        (["report", "out.pdf"], "For a PDF, print either"),
        (["build", "."], "has no study.toml"),
        (["demo", "moses"], "moses-point"),
    ],
)
def test_a_refusal_is_a_message_and_never_a_traceback(db, arguments, message):
    assert message in call(*arguments, cwd=db.parent, ok=False).stderr


@pytest.mark.slow
def test_a_new_studys_template_has_drop_down_lists_and_loads_back(tmp_path):
    call("new", study := tmp_path / "my study")
    assert "no data" in call("build", study, ok=False).stderr
    book = openpyxl.load_workbook(study / "data" / "template.xlsx")
    assert any(rule.type == "list" for rule in book["escapement"].data_validations.dataValidation)
    for year in range(8):
        book["escapement"].append(["Odd", "pink", 2001 + 2 * year, 100 * (year % 4 + 1)])
    book.save(study / "data" / "template.xlsx")
    with (study / "data" / "catch.csv").open("a") as file:
        file.writelines(f"Seine,Odd,,{2001 + 2 * year},{500 + 10 * year},,\n" for year in range(8))
    assert "S_MSY" in call("build", study).stdout
    assert sorted(path.name for path in (study / "out").iterdir()) == [
        "my study.docx",
        "my study.duckdb",
        "my study.html",
        "my study.xlsx",
    ]
    assert "already" in call("new", study, ok=False).stderr


@pytest.mark.slow
def test_the_same_folder_gives_the_same_numbers_and_a_failed_build_loses_nothing(moses_point, tmp_path):
    study = shutil.copytree(ROOT / "examples" / "moses-point", tmp_path / "copy")
    built = salmon_wh.build(study)
    for again, first in zip(built.goals, moses_point.goals, strict=True):
        assert again.fit["s_msy"][:2] == pytest.approx(first.fit["s_msy"][:2], rel=1e-10)
    before = built.warehouse.read_bytes()
    (study / "data" / "more.csv").write_text("stock,year,fish\nKwiniuk,2001,many")
    with pytest.raises(salmon_wh.SalmonError, match="Nothing was built"):
        salmon_wh.build(study)
    assert built.warehouse.read_bytes() == before
    Bench(built.warehouse).put(BROODS)
    with pytest.raises(salmon_wh.SalmonError, match="would lose them"):
        salmon_wh.build(study)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[goal]]\nstock = "A"\nbias_corect = true', "Did you mean 'bias_correct'"),
        ("title = My", "not valid TOML"),
        ("[[forecast]]\nyear = 2000", "stock"),
    ],
)
def test_a_faulty_study_file_is_explained(tmp_path, text, message):
    (tmp_path / "study.toml").write_text(text, encoding="utf-16")
    with pytest.raises(salmon_wh.SalmonError, match=message):
        salmon_wh.build(tmp_path)
