"""The part of the Python API for loading and checking data."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from salmon_wh.api.part import Names, Part, PathLike, several, texts
from salmon_wh.warehouse import loads
from salmon_wh.warehouse.loads import Undone
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import Rows
from salmon_wh.warehouse.transactions import transaction

if TYPE_CHECKING:
    import pandas as pd

    from salmon_wh.ingest.report import LoadReport


class Loading(Part):
    def load(
        self,
        data: "PathLike | pd.DataFrame",
        format: str | None = None,
        *,
        set: Mapping[str, object] | None = None,
        map: Mapping[str, str] | None = None,
        sheet: Names = (),
        where: Mapping[str, object] | None = None,
        recode: Mapping[str, Mapping[str, object]] | None = None,
        fill_down: Names = (),
        ignore: Names = (),
        missing: Names = (),
        ages: str | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        units: str | None = None,
        encoding: str | None = None,
        repeats: str | None = None,
        keep_good: bool = False,
        dry_run: bool = False,
        replaces: int | None = None,
        append: bool = False,
        name: str | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "LoadReport":
        """Load a file or a data frame. `format` is the command's --as.

        `name` stands for the source in the record of loads; a data frame loaded again under one name replaces
        the earlier one. Raises LoadRefused, whose `faults` lists all that is wrong.
        """
        from salmon_wh.ingest.load import Load
        from salmon_wh.ingest.options import ReadOptions

        options = ReadOptions(
            format=format,
            set=texts(set),
            map=texts(map),
            sheet=several(sheet),
            where=texts(where),
            recode={column: texts(pairs) for column, pairs in (recode or {}).items()},
            fill_down=several(fill_down),
            ignore=several(ignore),
            missing=several(missing),
            ages=ages,
            date_order=date_order,
            decimal=decimal,
            units=units,
            encoding=encoding,
            repeats=repeats,
            keep_good=keep_good,
        )
        with self._session.use(writes=True) as con:
            load = Load(con, options, self.path.parent, self._session.settle, name, dry_run, replaces, append)
            load.progress = progress or load.progress
            return load.run(data)

    def loads(self) -> Rows:
        """Every load, with its counts and status."""
        with self._session.use() as con:
            return loads.listing(con)

    def undo(self, load_id: int) -> Undone:
        """Take a load back, and put back the loads that it replaced."""
        with self._session.use(writes=True) as con, transaction(con):
            undone = loads.undo(con, int(load_id))
            self._session.settle(con)
        return undone

    def refresh(self) -> Rows:
        """Work out again the views that rest on a table which another client has changed, and name those that moved."""
        with self._session.use(writes=True) as con:
            return Rows(["view"], [(name,) for name in refreshing.refresh(con)])

    def check(self) -> Rows:
        """The findings of every audit, each with its source rows."""
        from salmon_wh.analyses import check

        with self._session.steady() as con:
            return check.run(con)
