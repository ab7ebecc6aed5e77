"""Assumptions that are given as arguments, and not in a file."""

import csv
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import source_files
from salmon_wh.warehouse.rows import query, scalar

_KEY = ("scenario", "name", "stock", "fishery", "item", "first_year", "last_year")
_COLUMNS = (*_KEY, "value", "note")


def as_file(con: DuckDBPyConnection, warehouse: Path, assumption: Mapping[str, object]) -> tuple[Path, str]:
    """Write one beside the warehouse, with any earlier values that it joins. Gives the file, and its name as a load."""
    row = {name: assumption.get(name) or None for name in _KEY} | dict(assumption)
    if unknown := row.keys() - {*_COLUMNS}:
        raise SalmonError.of("unknown-assumption-column", unknown={*unknown}, columns=_COLUMNS)
    same = " AND ".join(f"name_key({name}::VARCHAR) IS NOT DISTINCT FROM name_key(?::VARCHAR)" for name in _KEY)
    sql = f"""SELECT {", ".join(_COLUMNS)} FROM assumption
        SEMI JOIN (FROM assumption_kind WHERE takes_many) USING (name)
        WHERE {same} QUALIFY load_id = max(load_id) OVER ()"""
    key = [row[name] or ("base" if name == "scenario" else None) for name in _KEY]
    earlier = query(con, sql, key).to_dicts() if row.get("value") != "none" else []
    number = scalar(con, "SELECT coalesce(max(load_id), 0) + 1 FROM data_load")
    name = f"assumption {number}.csv"
    with TemporaryDirectory() as scratch:
        with (draft := Path(scratch, name)).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, _COLUMNS)
            writer.writeheader()
            writer.writerows([row, *(each for each in earlier if each["value"] not in ("none", str(row.get("value"))))])
            # A file with an earlier one's bytes is not loaded again, and a value could then never be set back.
            file.write("\r\n" * number)
        return source_files.keep(warehouse, draft, name), name
