"""One analysis of every stock, where one stock's failure does not stop the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from duckdb import DuckDBPyConnection
from threadpoolctl import threadpool_limits

from salmon_wh.errors import CannotEstimate
from salmon_wh.warehouse import names, results
from salmon_wh.warehouse.rows import Rows, Tabular, query

Result = TypeVar("Result", bound=Tabular)


@dataclass(frozen=True)
class EachStock(Tabular, Generic[Result]):
    """`results` and `refusals` are by stock. In the rows, a stock that was refused has only its problem."""

    results: dict[str, Result]
    refusals: dict[str, str]

    def __getitem__(self, stock: str) -> Result:
        return self.results[stock]

    def to_rows(self) -> Rows:
        records: list[dict[str, Any]] = [
            {"stock": stock} | row for stock, found in self.results.items() for row in found.to_rows().to_dicts()
        ]
        records += [{"stock": stock, "problem": problem} for stock, problem in self.refusals.items()]
        columns = [*dict.fromkeys(name for record in records for name in record if name != "problem"), "problem"]
        return Rows(columns, [tuple(map(record.get, columns)) for record in records])

    def __str__(self) -> str:
        return "\n\n".join([*map(str, self.results.values()), *self.refusals.values()])


def run(con: DuckDBPyConnection, scenario: str, analyse: Callable[[str], Result]) -> EachStock[Result]:
    """Raises CannotEstimate only if no stock has a result."""
    sql = (
        "SELECT DISTINCT stock FROM by_scenario.brood_table WHERE scenario = ? AND spawners IS NOT NULL ORDER BY stock"
    )
    found: EachStock[Result] = EachStock({}, {})
    with results.in_bulk(con), threadpool_limits(1):  # Threads make so many small fits slower.
        for (stock,) in query(con, sql, [names.find(con, "scenario", scenario)]):
            try:
                found.results[stock] = analyse(stock)
            except CannotEstimate as error:
                found.refusals[stock] = str(error)
    if not found.results:
        raise CannotEstimate("\n".join(found.refusals.values()) or "No stock has an escapement yet. Load some first.")
    return found
