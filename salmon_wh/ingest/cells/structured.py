"""JSON, Parquet and data frames as text cells. The header counts as line 1, and each record as one more."""

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from salmon_wh.ingest.cells import delimited
from salmon_wh.ingest.cells.sheet import Sheet, Unreadable
from salmon_wh.warehouse.quoting import literal, one_file

if TYPE_CHECKING:
    import pandas as pd


def open_json(path: Path, name: str | None) -> Sheet | None:
    """A list of records, or an object of COLUMNS and DATA; None if the text does not start as JSON does."""
    with path.open(encoding="utf-8-sig") as file:
        if "".join(file.read(200).split())[:2] not in ('{"', "[{"):
            return None
    try:
        content = json.loads(path.read_text("utf-8-sig"), parse_float=str, parse_int=str)
    except json.JSONDecodeError as error:
        raise Unreadable.of("invalid-json", name, error.lineno, error=error.msg) from None
    grid: list[Any]
    if isinstance(content, list) and all(isinstance(record, dict) for record in content):
        header = list(dict.fromkeys(key for record in content for key in record))
        grid = [header, *([record.get(key) for key in header] for record in content)]
    else:
        parts = {key.lower(): part for key, part in content.items()} if isinstance(content, dict) else {}
        grid = [parts.get("columns"), *(parts["data"] if isinstance(parts.get("data"), list) else [None])]
    if not all(isinstance(cells, list) for cells in grid):
        raise Unreadable.of("json-not-a-table", name)
    rows = [(line, ["" if cell is None else str(cell) for cell in cells]) for line, cells in enumerate(grid, start=1)]
    return Sheet(name, lambda: iter(rows), has_native_numbers=True)


def open_parquet(path: Path, target: Path, name: str | None) -> Sheet:
    try:
        with duckdb.connect() as con:
            con.execute("SET enable_progress_bar = false")
            return _through_text(con, f"read_parquet({one_file(path)})", target, name)
    except duckdb.Error as error:
        raise Unreadable.of("invalid-parquet", name, error=str(error).splitlines()[0]) from None


def open_frame(frame: "pd.DataFrame", target: Path) -> Sheet:
    if not len(frame.columns):
        raise Unreadable.of("frame-without-columns")
    frame = frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    if repeated := {name for name in header if header.count(name) > 1}:
        raise Unreadable.of("frame-repeats-a-column", heading=min(repeated))
    frame = frame.set_axis(header, axis="columns")
    for name in header:
        if str(frame[name].dtype).startswith(("period", "interval", "object")):
            frame[name] = frame[name].astype("string")
        elif getattr(frame[name].dtype, "tz", None):
            frame[name] = frame[name].dt.tz_localize(None)  # The local day, not the day in UTC.
    with duckdb.connect() as con:
        con.register("frame", frame)
        return _through_text(con, "frame", target, None)


def _through_text(con: duckdb.DuckDBPyConnection, table: str, target: Path, name: str | None) -> Sheet:
    con.execute(f"SET enable_progress_bar = false; COPY (FROM {table}) TO {literal(str(target))} (FORMAT csv, HEADER)")
    return replace(delimited.open_text(target, name, delimiter=","), has_native_numbers=True)
