"""Run the audits in sql/audits/, and name the source rows behind each finding."""

from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.errors import locate, plural, shorten, spans
from salmon_wh.warehouse.rows import Rows, query

COLUMNS = ("audit", "severity", "subject", "year", "finding", "sources")


def _where(sources: list[dict[str, Any]] | None, files: dict[int, str]) -> str:
    lines: dict[tuple[int, str], list[int]] = {}
    for source in sources or ():
        if source and source["load_id"] is not None:
            lines.setdefault((source["load_id"], source["sheet"] or ""), []).append(source["line"])
    return "; ".join(
        f"{locate(files[load_id], sheet, None)}, line{'s' * (len(set(own)) > 1)} {shorten(spans(own), 120)}"
        for (load_id, sheet), own in sorted(lines.items())
    )


def run(con: DuckDBPyConnection, pattern: str = r"\w+") -> Rows:
    """Every view whose name starts with audit_ is an audit, the user's own among them. Errors come first."""
    files = dict(query(con, "SELECT load_id, source FROM data_load").rows)
    audits = query(
        con,
        """SELECT view_name FROM duckdb_views()
        WHERE database_name = current_database() AND schema_name = 'main'
            AND regexp_matches(view_name, ?)""",
        [f"^audit_{pattern}$"],
    )
    found = [
        (name.removeprefix("audit_"), *row[:-1], _where(row[-1], files))
        for (name,) in audits
        for row in query(con, f"SELECT {', '.join(COLUMNS[1:])} FROM main.{name}")
    ]
    found.sort(key=lambda row: (row[1], row[0], row[2] or "", row[3] or 0, row[4], row[5]))
    return Rows(COLUMNS, found)


def count(findings: Rows) -> str:
    errors = findings.column("severity").count("error")
    return f"{plural(errors, 'error')} and {plural(len(findings) - errors, 'warning')}"
