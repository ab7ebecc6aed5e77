"""Tell from a warehouse's file that nothing has been committed to it, which is far quicker than hashing its tables.

A commit either lengthens the write-ahead log or writes to the file itself.
"""

import os
import time
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse.rows import scalar

# Another connection might be in the middle of a commit.
_PATH_IF_ALONE = """SELECT path FROM duckdb_databases(), duckdb_connection_count() AS connections (number)
    WHERE database_name = current_database() AND number = 1"""
_SECOND = 10**9


class FileState(NamedTuple):
    path: str
    written_ns: int
    log_size: int


def of(con: DuckDBPyConnection) -> FileState | None:
    """What any later commit will change; or None where that is not certain. No transaction may be open."""
    # Windows does not promise the time of writing of a file that is still open.
    if os.name != "posix" or not (path := scalar(con, _PATH_IF_ALONE)):
        return None
    log = Path(f"{path}.wal")
    try:
        written, log_size = Path(path).stat().st_mtime_ns, log.stat().st_size if log.exists() else 0
    except OSError:
        return None
    # Two writes within one tick of the file system's clock have the same time. On some it ticks every two seconds.
    tick = _SECOND // 10 if written % _SECOND else 3 * _SECOND
    return FileState(path, written, log_size) if time.time_ns() - written > tick else None
