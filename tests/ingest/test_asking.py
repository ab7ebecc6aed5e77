"""A load says how it read a file; in doubt it asks, or refuses with commands that work. Data are made up."""

import json
import os
import shlex
import subprocess
import sys

import pytest
from helpers import Bench, call

DOUBTFUL = "Elm Creek\nYear,Escapement,Comments\n2020,125,fine\n2021,130,\nNote: in thousands\n"


def test_a_load_gives_a_figure_to_check(wh):
    report = wh.put("Year,Sex,1.2,1.3\n2010,F,2,10\n2011,M,45,50", format="age-sample", set={"stock": "Elm"})
    assert report.summary == "107 fish aged, 2010-2011, one stock (Elm)." and report.summary in str(report)


def test_a_refusal_lists_all_that_is_lacking_and_each_of_its_commands_works(db):
    (db.parent / "it's data.csv").write_text(DOUBTFUL)
    db = db.rename(db.with_name("other one.duckdb"))
    said = call("load", "it's data.csv", "--db", db.name, cwd=db.parent, ok=False).stderr
    commands = [line for line in said.splitlines() if line.startswith("salmon-wh load")]
    assert "lacks stock" in said and "units" in said and said.strip().endswith(commands[-1])
    for command, fish in zip(commands, (255000, 255), strict=True):
        call(*shlex.split(command)[1:], cwd=db.parent)
        assert Bench(db).one("SELECT stock, sum(spawners) FROM escapement GROUP BY stock") == ("Elm Creek", fish)


@pytest.mark.slow
def test_a_dry_run_gives_the_reading_or_the_offers_as_json(tmp_path):
    (tmp_path / "a.csv").write_text("River,2010,2011,Comments\nElm,1,2,fine\nTotal,1,2,")
    (tmp_path / "b.csv").write_text(DOUBTFUL)
    done = call("load", "a.csv", "b.csv", "--dry-run", "--format", "json", cwd=tmp_path, ok=False)
    read, refused = json.loads(done.stdout)
    (reading,) = read["readings"]
    roles = {each["heading"]: each["role"] for each in reading["columns"]}
    assert roles == {"River": "stock", "fish": "fish", "year": "year", "Comments": "note"}
    assert (reading["shape"], reading["set_aside"][0]["lines"]) == ("a column for each year", [3])
    assert refused["code"] == refused["faults"][0]["code"] == "lacks-columns"
    assert refused["offers"][0]["options"] == {"set": {"stock": "Elm Creek"}, "units": "thousands"}
    assert not list(tmp_path.glob("*.duckdb"))


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("typed", "rows"), [("x\n1\nElm\n", [("Elm", 255000)]), ("\n", [])])
def test_at_a_terminal_it_asks_and_goes_on(db, typed, rows):
    (db.parent / "data.csv").write_text(DOUBTFUL)
    keyboard, terminal = os.openpty()
    os.write(keyboard, typed.encode())
    command = [sys.executable, "-m", "salmon_wh", "load", "data.csv"]
    with subprocess.Popen(command, stdin=terminal, stderr=terminal, cwd=db.parent) as child:
        os.close(terminal)
        shown = b""
        with pytest.raises(OSError, match="Input/output"):  # The terminal closes when the command ends.
            while True:
                shown += os.read(keyboard, 4096)
    assert b"The figures are in thousands" in shown and child.returncode == (not rows)
    assert Bench(db).rows("SELECT stock, sum(spawners) FROM escapement GROUP BY stock") == rows
