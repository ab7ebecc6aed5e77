"""Which of the package's tables and views can have rows, so that the others need not be planned.

Most warehouses hold data for few of the methods, and DuckDB takes longer to plan a view than to find it empty.
"""

from collections.abc import Collection, Mapping, Sequence

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse.models import ASSUMED, SCHEMA
from salmon_wh.warehouse.quoting import identifier, literal
from salmon_wh.warehouse.rows import query
from salmon_wh.warehouse.transactions import is_open

Needs = Mapping[str, Sequence[Sequence[str]]]  # For each model, the ways in which it may get a row.

# In a published copy the views are tables, and the plain name of one in by_scenario has some of its rows.
_SIZES = f"""SELECT table_name, schema_name, estimated_size FROM duckdb_tables()
    WHERE database_name = current_database() AND schema_name IN ('main', 'by_scenario', '{SCHEMA}')"""


class Presence:
    """What a warehouse held when it was asked. Ask again after a change."""

    def __init__(self, has_rows: Mapping[str, bool], assumed: set[str], needs: Needs) -> None:
        self._has_rows, self._assumed, self._needs = dict(has_rows), assumed, needs
        self._is_fed: dict[str, bool] = {}

    def may_have_rows(self, name: str) -> bool:
        """False only if the table or view of this plain name has no rows in any scenario. True of an unknown name."""
        return self._has_rows[name] if name in self._has_rows else self.is_fed(name)

    def assumes(self, kind: str) -> bool:
        """Whether an assumption of this kind is made, of any stock and in any scenario."""
        return kind in self._assumed

    def is_fed(self, model: str) -> bool:
        """Whether a model's inputs could give it a row, whatever it now stores."""
        if model not in self._is_fed:
            self._is_fed[model] = self.allows(self._needs.get(model, [[]]))
        return self._is_fed[model]

    def allows(self, ways: Sequence[Sequence[str]]) -> bool:
        """Whether a query with these needs, as `models.needs.of` gives them, can have rows."""
        return any(all(map(self._has, way)) for way in ways)

    def record(self, model: str, *, has_rows: bool) -> None:
        """Take note that a stored model has been rebuilt."""
        self._has_rows[model] = has_rows
        self._is_fed.clear()

    def _has(self, need: str) -> bool:
        return self.assumes(need.removeprefix(ASSUMED)) if need.startswith(ASSUMED) else self.may_have_rows(need)


def _filled(con: DuckDBPyConnection, sizes: list[tuple[str, str, int]]) -> set[str]:
    """A table's size is never under the rows that are committed, but leaves out those that are not."""
    filled = {name for name, _, size in sizes if size}
    first_rows = [
        f"(SELECT {literal(name)} FROM {schema}.{identifier(name)} LIMIT 1)" for name, schema, size in sizes if not size
    ]
    if first_rows and is_open(con):
        filled |= {name for (name,) in query(con, " UNION ALL ".join(first_rows))}
    return filled


def filled_tables(con: DuckDBPyConnection, tables: Collection[str]) -> set[str]:
    """These, without the tables that are known to be empty."""
    sizes = [(name, schema, size) for name, schema, size in query(con, _SIZES) if name in tables]
    return set(tables) - ({name for name, _, _ in sizes} - _filled(con, sizes))


def kinds_assumed(con: DuckDBPyConnection) -> set[str]:
    return {kind for (kind,) in query(con, "SELECT DISTINCT name FROM main.assumption")}


def of(con: DuckDBPyConnection) -> Presence:
    """It reads the stored models as they stand, so they must be up to date."""
    sizes = query(con, _SIZES).fetchall()
    filled = _filled(con, sizes)
    has_rows = {name: name in filled for name, _, _ in sizes}
    needs = dict(query(con, f"FROM {SCHEMA}.model_need").rows) if "model_need" in has_rows else {}
    return Presence(has_rows, kinds_assumed(con) if "assumption" in filled else set(), needs)
