"""A warehouse file that is open only while it is in use, since one open connection locks out other programs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from salmon_wh.errors import WarehouseError
from salmon_wh.warehouse import files, stand_ins, udfs
from salmon_wh.warehouse.rows import Parameters, Rows, query, scalar

_READS = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)
_OWN_STATE = ("TRANSACTION", "SET", "VARIABLE_SET", "PREPARE", "ATTACH", "LOAD")


class Session:
    def __init__(self, path: Path, *, read_only: bool) -> None:
        self.path = path
        self.read_only = read_only
        self._held: duckdb.DuckDBPyConnection | None = None
        self._has_functions = False
        self._is_kept = False
        self._is_steady = False
        self._has_own_state = False  # The user may have a transaction open on it.
        if str(path) == files.IN_MEMORY:
            self.keep()

    def keep(self) -> duckdb.DuckDBPyConnection:
        """Stay open until `close`."""
        self._held = self._held or files.open_file(self.path, read_only=self.read_only)
        self._is_kept = True
        return self._held

    def close(self) -> None:
        if self._held:
            self._held.close()
        self._held = None
        self._is_kept = self._has_functions = self._has_own_state = False

    @contextmanager
    def use(self, *, writes: bool = False) -> Iterator[duckdb.DuckDBPyConnection]:
        """The connection, for one piece of work. Reading does not lock out other readers."""
        if writes and self.read_only:
            raise WarehouseError("The warehouse is open read-only, so nothing can be stored in it.")
        is_outermost = self._held is None
        self._held = self._held or files.open_file(self.path, read_only=not writes)
        try:
            yield self._held
        except duckdb.Error as error:
            raise files.failure(self.path, error) from None
        finally:
            if is_outermost and not self._is_kept:
                self.close()

    @contextmanager
    def steady(self, *, stores: bool = False, reads_many: bool = False) -> Iterator[duckdb.DuckDBPyConnection]:
        """The connection, for work that leaves the data and assumptions as they are. It may store results."""
        with self.use(writes=stores and not self.read_only) as con:
            if self._is_steady or self._has_own_state:
                yield con
                return
            self._is_steady = True
            try:
                with (stand_ins.for_all_steps if reads_many else stand_ins.for_idle_steps)(con):
                    yield con
            finally:
                self._is_steady = False

    def hand_over(self) -> duckdb.DuckDBPyConnection:
        """The connection, for a user who may do anything with it."""
        self._has_own_state = True
        return self.with_functions(self.keep())

    def with_functions(self, con: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
        if not self._has_functions:
            udfs.register(con)
            self._has_functions = True
        return con

    def sql(self, text: str, parameters: Parameters) -> Rows:
        """Run a user's SQL. A statement that gives the connection a state of its own keeps it open."""
        try:
            kinds = [statement.type for statement in duckdb.extract_statements(text)]
        except duckdb.Error as error:
            raise files.failure(self.path, error) from None
        writes = any(kind not in _READS for kind in kinds)
        with self.use(writes=not self.read_only) if writes else self.steady() as con:
            if _names_a_function(text):
                self.with_functions(con)
            try:
                rows = query(con, text, parameters)
            except duckdb.CatalogException as error:
                # The user's own view or macro may call a function that the query does not name.
                if writes or not _names_a_function(str(error)):
                    raise
                rows = query(self.with_functions(con), text, parameters)
            self._has_own_state |= any(kind.name in _OWN_STATE for kind in kinds)
            if writes and (self._has_own_state or _has_temporary_objects(con)):
                self._is_kept = True
            return rows


def _has_temporary_objects(con: duckdb.DuckDBPyConnection) -> bool:
    own = ", ".join(f"'{each.name}'" for each in udfs.FUNCTIONS)
    return bool(
        scalar(
            con,
            f"""SELECT EXISTS (FROM duckdb_tables() WHERE temporary)
                OR EXISTS (FROM duckdb_views() WHERE temporary AND NOT internal)
                OR EXISTS (FROM duckdb_functions() WHERE database_name = 'temp' AND function_name NOT IN ({own}))""",
        )
    )


def query_without_file(path: Path, text: str) -> Rows:
    """Answer a query that needs no warehouse, such as one on a CSV file; any other is told that there is none."""
    try:
        if any(statement.type not in _READS for statement in duckdb.extract_statements(text)):
            raise files.missing(path)
        with files.connect(Path(files.IN_MEMORY)) as con:
            if _names_a_function(text):
                udfs.register(con)
            return query(con, text)
    except duckdb.CatalogException:
        raise files.missing(path) from None
    except duckdb.Error as error:
        raise files.failure(path, error) from None


def _names_a_function(text: str) -> bool:
    return any(each.name in text.lower() for each in udfs.FUNCTIONS)
