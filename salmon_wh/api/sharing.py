"""The part of the Python API for copies that others read."""

import os
from typing import TYPE_CHECKING

from salmon_wh.api.part import Part, PathLike
from salmon_wh.warehouse import scratch

if TYPE_CHECKING:
    from salmon_wh.output.publishing.targets import Published


class Sharing(Part):
    def publish(self, target: PathLike, *, schema: str | None = None) -> "Published":
        """Copy every table and every view's rows, in place of the copy that was published there before.

        `target` is a file ending in .duckdb, a folder for Parquet files, or postgresql://USER@HOST/DATABASE.
        `schema` goes with the last, and is salmon unless given.
        """
        from salmon_wh.analyses import rerun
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
