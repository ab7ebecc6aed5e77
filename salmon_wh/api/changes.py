"""The part of the Python API for what differs, and what has changed."""

from typing import TYPE_CHECKING

from salmon_wh.api.part import Names, Part, several
from salmon_wh.warehouse.rows import Rows, query

if TYPE_CHECKING:
    from salmon_wh.analyses.compare import Comparison


class Changes(Part):
    def compare(self, *scenarios: str, stock: Names = ()) -> "Comparison":
        """The assumptions in which scenarios differ, and their results side by side; with none named, all."""
        from salmon_wh.analyses import compare

        with self._session.steady(reads_many=True) as con:
            return compare.scenarios(con, scenarios, several(stock))

    def results(self) -> Rows:
        """Every stored analysis, and whether it is stale."""
        with self._session.steady() as con:
            return query(con, "FROM result_status ORDER BY result_id")
