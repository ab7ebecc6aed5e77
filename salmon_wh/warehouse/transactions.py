"""All-or-nothing changes to a warehouse."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import duckdb

from salmon_wh.errors import WarehouseError


def is_open(con: duckdb.DuckDBPyConnection) -> bool:
    return con.execute("SELECT txid_current()").fetchall() == con.execute("SELECT txid_current()").fetchall()


@contextmanager
def transaction(con: duckdb.DuckDBPyConnection, *, keep: bool = True) -> Iterator[None]:
    """Commit what the block does, or none of it if it fails or if `keep` is false."""
    con.execute("BEGIN")
    try:
        yield
        con.execute("COMMIT" if keep else "ROLLBACK")
    except BaseException as error:
        with suppress(duckdb.Error):
            con.execute("ROLLBACK")
        if isinstance(error, duckdb.InvalidInputException) and "read-only" in str(error):
            raise WarehouseError("The warehouse is open read-only, so nothing can be stored in it.") from None
        if isinstance(error, duckdb.IOException | duckdb.TransactionException | duckdb.FatalException):
            raise WarehouseError(
                f"The warehouse could not be written, and is as it was. Is the disk full? ({error})"
            ) from None
        if isinstance(error, duckdb.OutOfMemoryException):
            raise WarehouseError(
                "Memory or temporary disk space ran out; the warehouse is as it was. Free some, or split the file."
            ) from None
        raise
