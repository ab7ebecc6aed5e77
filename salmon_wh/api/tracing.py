"""The part of the Python API for where a figure came from."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from salmon_wh.api.part import Part
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import catalog

if TYPE_CHECKING:
    from salmon_wh.tracing.lineage import Lineage
    from salmon_wh.tracing.trace import Trace


class Tracing(Part):
    def trace(
        self,
        view: str,
        where: Mapping[str, object] | None = None,
        *,
        column: str | None = None,
        scenario: str | None = None,
        depth: int | None = None,
    ) -> "Trace | Lineage":
        """The values behind one row of a view or table, down to the assumptions and the lines of the source files.

        `where` gives the row's values by column, with None for empty. The result has `value`, `sources`, `warnings`
        and `is_complete`. With no `where`, it is the views and tables that the view or its `column` is made from.
        """
        from salmon_wh.tracing import choosing, lineage, trace

        if depth is not None and (not isinstance(depth, int) or depth < 1):
            raise SalmonError("--depth takes a number of levels, 1 or more.")
        if where is not None and not isinstance(where, Mapping):
            raise SalmonError('where takes a dictionary of columns and values, such as {"stock": "NAME"}.')
        others: dict[str, str] = {}
        if not catalog.built_in(choosing.plain_name(view)) and (where or self.path.exists()):
            with self._session.use() as con:
                others = choosing.users_views(con)
        name = choosing.view(view, others)
        if not where:
            return lineage.compute(name, column, depth, others)
        values = {str(each): None if value is None else str(value) for each, value in where.items()}
        with self._session.steady() as con:
            return trace.compute(con, name, values, column, scenario, depth)
