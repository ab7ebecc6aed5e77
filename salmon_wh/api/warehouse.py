"""The warehouse, with a method for each command. Each imports its own work, so that all start quickly."""

from pathlib import Path
from typing import Self

import duckdb

from salmon_wh.api.arguments import PathLike
from salmon_wh.api.assessing import Assessing
from salmon_wh.api.browsing import Browsing
from salmon_wh.api.changes import Changes
from salmon_wh.api.composing import Composing
from salmon_wh.api.loading import Loading
from salmon_wh.api.run_sizes import RunSizes
from salmon_wh.api.seasons import Seasons
from salmon_wh.api.writing import Writing
from salmon_wh.warehouse import files
from salmon_wh.warehouse.rows import Parameters, Rows
from salmon_wh.warehouse.session import Session


class Warehouse(Loading, RunSizes, Composing, Assessing, Seasons, Changes, Writing, Browsing):
    """One warehouse file. Get one from `connect`.

    The file is open only during each call, so R or a command can use it in between. Inside a `with` block it
    stays open, which is faster for many calls.
    """

    def __init__(self, path: PathLike | None = None, *, read_only: bool = False) -> None:
        chosen = files.default_path() if path is None else Path(path).expanduser()
        self.path = chosen if str(chosen) == files.IN_MEMORY else chosen.absolute()
        self._session = Session(self.path, read_only=read_only)

    def __enter__(self) -> Self:
        self._session.keep(defers=True)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the file, if it is being kept open."""
        self._session.close()

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        """The DuckDB connection itself, with the SQL functions. The file then stays open until `close`."""
        return self._session.hand_over()

    def sql(self, query: str, parameters: Parameters = None) -> Rows:
        """Run SQL, with `parameters` in the place of each ? or $name."""
        return self._session.sql(query, parameters)


def connect(path: PathLike | None = None, *, read_only: bool = False) -> Warehouse:
    """The warehouse at `path`, else at SALMON_WH_DB, else salmon.duckdb; ":memory:" for one with no file.

    It is created if it does not exist, unless `read_only`.
    """
    warehouse = Warehouse(path, read_only=read_only)
    with warehouse._session.use(writes=not read_only and not warehouse.path.exists()):
        return warehouse
