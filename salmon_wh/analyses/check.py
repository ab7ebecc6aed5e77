"""Run the audits in sql/audits/, and name the source rows behind each finding."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from duckdb import BinderException, CatalogException, DuckDBPyConnection

from salmon_wh.phrases import locate, plural, shorten, spans
from salmon_wh.warehouse import bundled, catalog, renaming
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.quoting import literal, reading
from salmon_wh.warehouse.rows import Rows, query


class Finding(NamedTuple):
    audit: str
    severity: str
    subject: str | None
    year: int | None
    finding: str
    sources: str


Place = tuple[int, str | None, int]  # A load, a sheet and a line.

COLUMNS = Finding._fields
# The audits take a second, and each fit and goal asks for them. So the last answer is kept until the data change.
_kept: dict[object, tuple[dict[str | None, list[Finding]], dict[str, list[str]]]] = {}


def _where(places: list[Place], files: dict[int, str]) -> str:
    lines: dict[tuple[int, str], list[int]] = {}
    for load_id, sheet, line in places:
        lines.setdefault((load_id, sheet or ""), []).append(line)
    return "; ".join(
        f"{locate(files[load_id], sheet, None)}, line{'s' * (len(set(own)) > 1)} {shorten(spans(own), 120)}"
        for (load_id, sheet), own in sorted(lines.items())
    )


def _places(sources: list[dict[str, Any]] | None) -> list[Place]:
    return [
        (each["load_id"], each["sheet"], each["line"]) for each in sources or () if each and each["load_id"] is not None
    ]


def run(con: DuckDBPyConnection, pattern: str = r"\w+", scenario: str = "base") -> Rows:
    return Rows(COLUMNS, [row[:-1] for row in with_places(con, pattern, scenario)])


def _findings(con: DuckDBPyConnection, audit: str, scenario: str) -> Sequence[tuple[Any, ...]]:
    """An audit's view stands for base. The package's can be run on another scenario; a user's is as they wrote it."""
    select = f"SELECT {', '.join(COLUMNS[1:])} FROM"
    if not (own := catalog.models().get(audit) if scenario != "base" else None):
        return query(con, f"{select} main.{audit}").rows
    rows = f"SELECT * EXCLUDE (scenario) FROM {catalog.SCENARIO_SCHEMA}.{{name}} WHERE scenario = "
    bound = {
        name: rows.format(name=name) + literal(scenario) for name in own.inputs if catalog.relation(name).is_by_scenario
    }
    try:
        return query(con, f"{select} ({renaming.reading(con, reading(bound, own.text))}\n)").rows
    except (BinderException, CatalogException):  # An earlier release's copy may lack a view or a column.
        if refreshing.steps_of(con):
            raise
        told = f"This copy is of an earlier release, so this audit is of base, and not of {scenario}."
        return [*_findings(con, audit, "base"), ("warning", None, None, told, None)]


def with_places(con: DuckDBPyConnection, pattern: str = r"\w+", scenario: str = "base") -> Rows:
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
        (name.removeprefix("audit_"), *row[:-1], _where(places := _places(row[-1]), files), places)
        for (name,) in audits
        for row in _findings(con, name, scenario)
    ]
    found.sort(key=lambda row: (row[1], row[0], row[2] or "", row[3] or 0, row[4], row[5]))
    return Rows([*COLUMNS, "places"], found)


def of_stock(
    con: DuckDBPyConnection, stock: str, scenario: str, but: tuple[str, ...], *, with_fisheries: bool
) -> list[Finding]:
    """What the package's audits find about a stock, and about the fisheries that catch it. Errors come first."""
    state = refreshing.state_of_data(con)
    if state is None or (state, scenario, but) not in _kept:
        by_subject: dict[str | None, list[Finding]] = {}
        own = {path.stem.removeprefix("audit_") for path in (bundled.folder("sql") / "audits").glob("*.sql")}
        for row in map(Finding._make, run(con, f"({'|'.join(own - {*but})})", scenario)):
            by_subject.setdefault(row.subject, []).append(row)
        sql = """SELECT stock, list(DISTINCT fishery) FROM by_scenario.catch_by_stock
            WHERE scenario = ? AND fishery <> stock GROUP BY stock"""
        _kept.clear()
        _kept[state, scenario, but] = by_subject, dict(query(con, sql, [scenario]).rows)
    by_subject, fisheries = _kept[state, scenario, but]
    found = by_subject.get(stock, []) + [
        row._replace(finding=f"{fishery}: {row.finding}")
        for fishery in sorted(fisheries.get(stock, ()) if with_fisheries else ())
        for row in by_subject.get(fishery, ())
    ]
    return sorted(found, key=lambda row: row.severity)


def count(findings: Rows) -> str:
    errors = findings.column("severity").count("error")
    return f"{plural(errors, 'error')} and {plural(len(findings) - errors, 'warning')}"
