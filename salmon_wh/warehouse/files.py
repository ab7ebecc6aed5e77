"""Open or create a warehouse file, and say plainly why when that fails."""

import logging
import os
import re
from pathlib import Path

import duckdb

from salmon_wh import drafts
from salmon_wh.errors import OutOfDate, WarehouseError
from salmon_wh.findings import Finding, finding
from salmon_wh.version import FORMAT_VERSION
from salmon_wh.warehouse import bundled, kept, models, taken_names
from salmon_wh.warehouse.rows import scalar
from salmon_wh.warehouse.transactions import transaction

IN_MEMORY = ":memory:"

# In a published copy, this table lists the others. A file or schema that lacks it was not made by publish.
MANIFEST = "salmon_wh_published"
# Each table of a published copy raises this error in any client that writes to it.
TAKES_NOTHING = "A published copy takes no new data or results. Use the warehouse, and publish again."

# DuckDB names a database after its file, and cannot tell it from a schema of the same name.
SCHEMA_NAMES = ("by_scenario", "superseded", models.SCHEMA, taken_names.SCHEMA)

# DuckDB 1.x cannot open a file in the default storage format of 2.0. Each table takes a block, and most are small.
_STORAGE = {"storage_compatibility_version": "v1.4.0", "default_block_size": "16384"}


def default_path() -> Path:
    return Path(os.environ.get("SALMON_WH_DB") or "salmon.duckdb")


def relative(path: Path, home: Path) -> str:
    """A path as a warehouse in `home` records it."""
    try:
        return Path(os.path.relpath(path.resolve(), home.resolve())).as_posix()
    except ValueError:  # On another drive.
        return path.resolve().as_posix()


def open_file(path: Path, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    """A connection to the warehouse at `path`, created if need be, with this release's views in it."""
    if str(path) == IN_MEMORY:
        con = connect(path)
        _install(con)
        return con
    require_allowed_name(path)
    if not path.exists():
        if read_only:
            raise missing(path)
        _create(path)
    if path.is_dir():
        raise WarehouseError.of("warehouse-is-a-folder", path=path)
    con = connect(path, read_only=read_only)
    try:
        about = stored_facts(con, path)
        # A published copy holds its views as rows, which stay as they were published.
        if about.get("sql_digest") != bundled.sql_digest() and not is_published(con):
            if read_only:
                raise OutOfDate.of("upgrade-due", path=path)
            from salmon_wh.warehouse.upgrading import upgrade

            _tell(*upgrade(con, path))
            about = stored_facts(con, path)
        if about.get(taken_names.KEY):
            taken_names.watch(con)
    except BaseException:
        con.close()
        raise
    return con


def require_allowed_name(path: Path) -> None:
    if path.name.split(".")[0].lower() in SCHEMA_NAMES:
        raise WarehouseError.of("warehouse-named-as-schema", name=path.name)


def _tell(*notes: Finding) -> None:
    """Python prints a warning to standard error, unless the program has set up logging of its own."""
    for note in notes:
        logging.getLogger("salmon_wh").log(logging.WARNING if note.is_warning else logging.INFO, note)


def is_published(con: duckdb.DuckDBPyConnection) -> bool:
    sql = "SELECT EXISTS (FROM duckdb_tables() WHERE database_name = current_database() AND table_name = ?)"
    return bool(scalar(con, sql, [MANIFEST]))


def missing(path: Path) -> WarehouseError:
    return WarehouseError.of("no-warehouse", path=path)


def _install(con: duckdb.DuckDBPyConnection) -> None:
    from salmon_wh.warehouse.install import install

    with transaction(con):
        install(con)


def _set_aside_log(path: Path) -> None:
    """DuckDB would apply the log of a file that is gone to a new file of its name. That file may only have moved."""
    if (log := Path(f"{path}.wal")).exists():
        old = log.replace(f"{log}.{log.stat().st_mtime:.0f}.old")
        _tell(finding("log-set-aside", path=path, log=old.name))


def _empty_warehouse(path: Path) -> bytes:
    with duckdb.connect(path, config=dict(_STORAGE)) as con:
        con.execute("SET enable_progress_bar = false")
        _install(con)
        con.execute("CHECKPOINT")
    return path.read_bytes()


def _create(path: Path) -> None:
    """Build the file under another name, so that an interruption leaves no half-made warehouse."""
    try:
        with drafts.folder(path.parent) as folder:
            draft = folder / "draft.duckdb"
            draft.write_bytes(kept.data("empty_warehouse", lambda: _empty_warehouse(draft)))
            if not path.exists():
                _set_aside_log(path)
                draft.rename(path)
    except (OSError, duckdb.IOException, duckdb.FatalException) as error:
        raise WarehouseError.of("warehouse-not-created", path=path, problem=str(error)) from None


def connect(path: Path, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    # Without the prefix, DuckDB would open a CSV file as a database, or fetch an extension for SQLite.
    name = IN_MEMORY if str(path) == IN_MEMORY else f"duckdb:{path.absolute()}"
    try:
        con = duckdb.connect(name, read_only=read_only)
    except duckdb.Error as error:
        raise _explain(error, path) from None
    con.execute("SET autoinstall_known_extensions = false; SET enable_progress_bar = false")
    con.execute("SET max_vacuum_tasks = 0")  # Merging row groups would write a long load a second time.
    con.execute("SET disabled_optimizers = 'projection_pullup'")  # It doubles the time to plan a deep view.
    return con


def _explain(error: duckdb.Error, path: Path) -> WarehouseError:
    text = str(error)
    if re.search(
        r"\block\b|already open|another process|different configuration|already attached|sharing violation", text, re.I
    ):
        holder = re.search(r"PID (\d+)", text)
        return WarehouseError.of("warehouse-locked", path=path, process=int(holder[1]) if holder else None)
    if "not a valid DuckDB" in text:
        return WarehouseError.of("not-a-warehouse", path=path)
    if re.search("Permission denied|Read-only file system|Access is denied", text):
        return WarehouseError.of("warehouse-not-permitted", path=path)
    if "Cannot open file" in text:  # Windows gives its reason in the user's language.
        return WarehouseError.of("warehouse-not-opened", path=path, problem=text)
    if re.search(r"\bWAL\b", text):
        return WarehouseError.of("log-of-another-file", path=path, problem=text.splitlines()[0])
    return _damaged(path, error)


def failure(path: Path, error: duckdb.Error) -> WarehouseError:
    """An error that DuckDB raised while the warehouse was in use."""
    if re.search("corrupt|checksum|could not read (all|enough) bytes", str(error), re.IGNORECASE):
        return _damaged(path, error)
    if TAKES_NOTHING in str(error):
        return WarehouseError.of("published-copy-takes-nothing")
    return WarehouseError.of("sql-failed", problem=str(error))


def _damaged(path: Path, error: duckdb.Error) -> WarehouseError:
    return WarehouseError.of("warehouse-damaged", path=path, problem=str(error).splitlines()[0])


def stored_facts(con: duckdb.DuckDBPyConnection, path: Path) -> dict[str, str]:
    """The rows of warehouse_info. A file that is no warehouse, or is of a newer format, is refused."""
    try:
        about = dict(con.execute("SELECT key, value FROM main.warehouse_info").fetchall())
        stored_format = int(about["format_version"])
    except (duckdb.CatalogException, duckdb.BinderException, KeyError, ValueError):
        raise WarehouseError.of("not-a-warehouse", path=path) from None
    except duckdb.Error as error:
        raise _damaged(path, error) from None
    if stored_format > FORMAT_VERSION:
        release = about.get("package_version")
        raise WarehouseError.of("newer-format", path=path, format=stored_format, release=release, newest=FORMAT_VERSION)
    return about
