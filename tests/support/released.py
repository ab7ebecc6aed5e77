"""What a release promises to later ones: a warehouse, and a list of public names. Run it once for each new format.

The warehouse holds the Moses Point example, from Clark 2001, and the made-up rows of every_method.py.
"""

import inspect
import json
import lzma
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import every_method
import pytest
import typer
from helpers import ROOT, Bench

import salmon_wh
from salmon_wh.analyses.fits.options import FitKeywords
from salmon_wh.analyses.goals.options import GoalKeywords
from salmon_wh.cli.app import app
from salmon_wh.ingest import scripts
from salmon_wh.version import FORMAT_VERSION
from salmon_wh.warehouse import udfs
from salmon_wh.warehouse.install import assumption_kinds

FOLDER = Path(__file__).parents[1] / "data" / "released"
COMMITS = {1: "7bb443d5b3211dc4305b15c5f3ae07851b225794"}
# Formats that files were written in between releases.
UNRELEASED = {
    2: "4642d03091cc950c2e771c8ca3153ac4ece22b19",
    3: "bd44d45deac9ac11106c0009ac86bb9250c245c1",
    4: "910526f5eab0d8bea93bdcb32d2e429e4987cf67",
    5: "af8f67ea1784eb04e18ef78791e105896944454f",
}


def warehouse(version, path):
    path.write_bytes(lzma.decompress((FOLDER / f"format_{version}.duckdb.xz").read_bytes()))
    return path


def python(version, folder):
    """The command for a Python whose salmon_wh is that format's release, which is taken from git into `folder`."""
    if not (code := Path(folder, f"release_{version}").absolute()).exists():
        code.mkdir()
        archive = subprocess.run(["git", "-C", ROOT, "archive", (COMMITS | UNRELEASED)[version]], capture_output=True)
        if archive.returncode:
            pytest.skip("The project's history is not at hand")
        subprocess.run(["tar", "-xC", code], input=archive.stdout, check=True)
    return ["env", f"PYTHONPATH={code}", f"SALMON_WH_CACHE={code / 'cache'}", sys.executable, "-P"]


def public_names():
    """Each thing that a program can call, with the names that it takes. Tables and views are in the warehouse."""
    names = {"package": salmon_wh.__all__, "formats": list(scripts.built_in())}
    for name, command in typer.main.get_command(app).commands.items():
        for part, each in getattr(command, "commands", {"": command}).items():
            names[f"salmon-wh {name} {part}".strip()] = [
                flag for own in each.params for flag in own.opts if flag[0] == "-"
            ]
    for owner in (salmon_wh, salmon_wh.Warehouse):
        for name, function in inspect.getmembers(owner, inspect.isfunction):
            if name[0] != "_":
                names[f"{owner.__name__}.{name}"] = list(inspect.signature(function).parameters)
    names |= {"fit options": list(FitKeywords.__annotations__), "goal options": list(GoalKeywords.__annotations__)}
    names |= {
        f"SQL {each.name}": [*(own.split()[0] for own in each.parameters), *each.fields] for each in udfs.FUNCTIONS
    }
    return names | {f"assumption {kind['name']}": kind["choices"] for kind in assumption_kinds()}


def keep():
    kept = FOLDER / f"format_{FORMAT_VERSION}.duckdb.xz"
    assert not kept.exists(), "A format that has been released is never made again."
    with tempfile.TemporaryDirectory() as scratch:
        (built,) = salmon_wh.demo("moses-point", scratch)
        with Bench(built.warehouse) as wh:
            every_method.add_to(wh)
            wh.put("stock,year,escapement\nCorrected,2020,5\nCorrected,2021,7\nTotal,,12", "corrected.csv")
            wh.put("stock,year,escapement\nCorrected,2020,6\nCorrected,2021,7\nTotal,,13", "corrected.csv")
            wh.fit("Kwiniuk", years="1975-1995", compare_models=True, draws=100)
            wh.fit("Tubutulik", propagate=True, draws=100)
            wh.sql("DELETE FROM result_draw WHERE draw > 100")
            wh.sql(
                "CREATE TABLE my_notes AS SELECT 'kept' AS note; CREATE VIEW my_view AS FROM "
                "escapement WHERE year = 1990"
            )
        small = Path(scratch, "small.duckdb")
        with duckdb.connect() as con:  # A copy has no freed blocks.
            con.execute(f"ATTACH '{built.warehouse}' AS built; ATTACH '{small}' AS small (STORAGE_VERSION 'v1.4.0')")
            con.execute("COPY FROM DATABASE built TO small")
        FOLDER.mkdir(exist_ok=True)
        kept.write_bytes(lzma.compress(small.read_bytes(), preset=9))
    lines = (f"{json.dumps(name)}: {json.dumps(list(own))}" for name, own in public_names().items())
    (FOLDER / f"format_{FORMAT_VERSION}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    keep()
