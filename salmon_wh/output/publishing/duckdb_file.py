"""A read-only DuckDB file, in which each view is a table of its rows, so that no client has to plan it."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection, Error

from salmon_wh.errors import SalmonError, WarehouseError
from salmon_wh.output.publishing.snapshot import Relation, Snapshot
from salmon_wh.output.publishing.swapping import swapped_in
from salmon_wh.warehouse import catalog, files, scratch
from salmon_wh.warehouse.quoting import identifier


def _keep_as_view(con: DuckDBPyConnection, audit: Relation) -> None:
    """`check` and the report run the views named audit_..., and would find nothing wrong if they were tables."""
    rows = identifier(f"rows_of_{audit.name}")
    con.execute(f"ALTER TABLE {audit.sql} RENAME TO {rows}; CREATE VIEW {audit.sql} AS FROM main.{rows}")
    con.execute(audit.commenting("VIEW", audit.sql))


def _finish(snapshot: Snapshot) -> None:
    with files.connect(snapshot.path) as con:
        try:
            con.execute(";".join(f"{each.text}\n" for each in catalog.derived().values() if each.kind != "VIEW"))
            for each in snapshot.relations:
                if each.is_view and each.title.startswith("audit_"):
                    _keep_as_view(con, each)
            con.execute("CHECKPOINT")  # Closing would do this too, but would not say if it failed.
        except Error as error:
            raise SalmonError.of("copy-not-finished", problem=str(error)) from None


@dataclass(frozen=True)
class DuckdbFile:
    path: Path

    def __str__(self) -> str:
        return str(self.path)

    def check(self) -> None:
        files.require_allowed_name(self.path)
        if not self.path.exists():
            return
        try:
            with scratch.untouched(self.path) as con:
                if files.is_published(con):
                    return
        except WarehouseError as error:
            if error.code == "warehouse-locked":
                raise
        raise SalmonError.of("target-is-not-a-copy", path=self.path)

    def write(self, snapshot: Snapshot) -> None:
        _finish(snapshot)
        with swapped_in(self.path) as draft:
            shutil.copyfile(snapshot.path, draft)
            self.check()
            Path(f"{self.path}.wal").unlink(missing_ok=True)  # DuckDB would apply an earlier file's log to this one.
