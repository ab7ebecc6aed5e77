"""The methods that put data in, take them back and check them."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from salmon_wh.api.arguments import Names, PathLike, several, texts
from salmon_wh.api.base import Methods
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import loads, names
from salmon_wh.warehouse.loads import Undone
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import Rows
from salmon_wh.warehouse.transactions import transaction

if TYPE_CHECKING:
    import pandas as pd

    from salmon_wh.ingest.report import LoadReport


class Loading(Methods):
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
        across: str | None = None,
        ages: str | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        units: str | None = None,
        blanks: str | None = None,
        counts: str | None = None,
        encoding: str | None = None,
        repeats: str | None = None,
        keep_good: bool = False,
        dry_run: bool = False,
        replaces: int | None = None,
        append: bool = False,
        recipe: PathLike | None = None,
        save_recipe: PathLike | None = None,
        name: str | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "LoadReport":
        """Load a file or a data frame. `format` is the command's --as.

        `name` stands for the source in the record of loads; a data frame loaded again under one name replaces
        the earlier one. Raises LoadRefused, whose `faults` lists all that is wrong. Its `offers` are ways
        to load the file that have been tried, each with the `options` to add. The report has a `summary`, and a
        `readings` with one for each table.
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
            across=across,
            blanks=blanks,
            counts=counts,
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
            load.recipe, load.save_recipe = (
                str(Path(each).expanduser()) if each else None for each in (recipe, save_recipe)
            )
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

    def rename(self, kind: str, old: str, new: str) -> "LoadReport":
        """Show a stock or a fishery under another name, which may be that of another. `undo` takes it back."""
        import pandas as pd

        from salmon_wh.warehouse import names, renaming

        if kind not in ("stock", "fishery"):
            raise SalmonError(f"A stock or a fishery can be renamed, but not a {kind}.")
        with self._session.steady() as con:
            old, new = names.find(con, kind, old), names.spelled(con, kind, new)
            rows = renaming.with_another(con, kind, old, new)
        frame = pd.DataFrame(rows, columns=["kind", "old_name", "new_name"])
        return self.load(frame, "renaming", name=renaming.SOURCE)

    def refresh(self) -> Rows:
        """Work out again the views that rest on a table which another client has changed, and name those that moved."""
        with self._session.use(writes=True) as con:
            return Rows(["view"], [(name,) for name in refreshing.refresh(con)])

    def check(self, *, scenario: str = "base") -> Rows:
        """The findings of every audit, each with its source rows."""
        from salmon_wh.analyses import check

        with self._session.steady() as con:
            return check.run(con, scenario=names.find(con, "scenario", scenario))
