"""The part of the Python API for workbooks and reports."""

from pathlib import Path
from typing import TYPE_CHECKING

from salmon_wh.api.part import Names, Part, PathLike, several

if TYPE_CHECKING:
    from salmon_wh.output.export import Written


class Writing(Part):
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

    def report(self, path: PathLike, *, stock: Names = (), scenario: str = "base") -> "Written":
        """Write the report: one HTML file that needs no network."""
        from salmon_wh.output import export

        with self._session.steady() as con:
            return export.write_report(con, Path(path).expanduser(), several(stock), scenario)
