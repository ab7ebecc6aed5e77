"""The methods that trace a figure, and write the work out."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from salmon_wh.api.arguments import Names, PathLike, several
from salmon_wh.api.base import Methods
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import catalog, scratch

if TYPE_CHECKING:
    from salmon_wh.output.export import Written
    from salmon_wh.output.publishing.targets import Published
    from salmon_wh.tracing.lineage import Lineage
    from salmon_wh.tracing.trace import Trace


class Writing(Methods):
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

    def export(
        self,
        path: PathLike,
        *,
        view: str | None = None,
        sql: str | None = None,
        stock: Names = (),
        scenario: str = "base",
    ) -> "Written":
        """Write the workbook (.xlsx); or one `view` or `sql` query as .xlsx, .csv or .parquet."""
        from salmon_wh.output import export

        with self._session.steady() as con:
            if sql:
                self._session.with_functions(con)
            return export.write(con, Path(path).expanduser(), view, sql, several(stock), scenario)

    def report(
        self,
        path: PathLike,
        *,
        stock: Names = (),
        scenario: str = "base",
        sections: Names = (),
        template: PathLike | None = None,
    ) -> "Written":
        """Write the report: one HTML file that needs no network, or a Word document in the styles of `template`."""
        from salmon_wh.output import export
        from salmon_wh.output.report import own_text

        with self._session.steady() as con:
            styles = Path(template).expanduser() if template else None
            options = export.ReportOptions(several(sections), styles, own_text.folder_of(con, self.path.parent))
            return export.write_report(con, Path(path).expanduser(), several(stock), scenario, options)

    def publish(self, target: PathLike, *, schema: str | None = None) -> "Published":
        """Copy every table and every view's rows, in place of the copy that was published there before.

        `target` is a file ending in .duckdb, a folder for Parquet files, or postgresql://USER@HOST/DATABASE.
        `schema` goes with the last, and is salmon unless given.
        """
        from salmon_wh.analyses.revisions import rerun
        from salmon_wh.output.publishing import snapshot, targets

        place = targets.choose(os.fspath(target), schema, self.path)
        place.check()
        with scratch.folder() as folder:
            with self._session.steady() as con:
                scratch.require_no_transaction(con)
                taken = snapshot.take(self._session.with_functions(con), folder / "snapshot.duckdb")
                warnings = rerun.reminder(self._session)
            place.write(taken)  # The warehouse is free again, however slow the network.
        return targets.Published(str(place), len(taken.relations) - 1, warnings)
