"""The public names of the models. Each fails, and names the remedy, if a table beneath it has changed.

DuckDB reads the text of every view when it opens a file, and writes it again when it closes one, so these are brief.
"""

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse.models import NO_CHANGES, OUT_OF_DATE, SCHEMA, building
from salmon_wh.warehouse.quoting import literal

_REMEDY = (
    " has changed since the views were last worked out. Run `salmon-wh refresh`; or, on a connection that can write,"
    ' run the SQL that `FROM refresh_script` gives. In R: dbExecute(con, dbGetQuery(con, "FROM refresh_script")$script)'
)


class Guards:
    """Models that rest on the same tables share one view of those that have changed."""

    def __init__(self, con: DuckDBPyConnection, shapes: building.Shapes) -> None:
        self._con, self._shapes = con, shapes
        self._views: dict[frozenset[str], str] = {}

    def _changes(self, tables: frozenset[str]) -> str:
        if tables not in self._views:
            self._views[tables] = f"{SCHEMA}.changes_{len(self._views) + 1}"
            self._con.execute(
                f"""CREATE VIEW {self._views[tables]} AS
                SELECT '{OUT_OF_DATE}the table ' || source || {literal(_REMEDY)} AS message
                FROM query_table({[f"{SCHEMA}.digest_of_{table}" for table in sorted(tables)]}) AS now
                LEFT JOIN (SELECT source, sum(digest) AS built FROM {SCHEMA}.fingerprint GROUP BY source) USING (source)
                WHERE digest <> coalesce(built, 0)"""
            )
        return self._views[tables]

    def guarded(self, name: str) -> str:
        """A query for a model's rows, in a shape that no optimiser can take the guard out of.

        In a join, DuckDB 1.5.1 can drop a guard that is a WHERE. And a guard's columns must not be constants: if
        they were NULL, a filter such as `stock IS NOT NULL` would prune it.
        """
        rows = f"SELECT * FROM {SCHEMA}.{name}"
        if not (tables := building.sources_of(name)):
            return rows
        return f"""(
            SELECT unnest(TRY_CAST(message AS STRUCT({building.declared(self._shapes[name])})))
            FROM query_table(coalesce(getvariable('{NO_CHANGES}'), '{self._changes(tables)}'))
            WHERE CASE WHEN message IS NOT NULL THEN error(message) END LIMIT 1
        ) UNION ALL {rows}"""
