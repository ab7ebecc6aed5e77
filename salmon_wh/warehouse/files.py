"""Open or create a warehouse file, and say plainly why when that fails."""

import os
import re
from pathlib import Path

import duckdb

from salmon_wh.errors import CannotRebuild, OutOfDate, WarehouseError
from salmon_wh.version import FORMAT_VERSION
from salmon_wh.warehouse import blank, bundled, models
from salmon_wh.warehouse.rows import scalar

IN_MEMORY = ":memory:"

# In a published copy, this table lists the others. A file or schema that lacks it was not made by publish.
MANIFEST = "salmon_wh_published"
TAKES_NOTHING = "A published copy takes no new data or results. Use the warehouse, and publish again."

# DuckDB names a database after its file, and cannot tell it from a schema of the same name.
SCHEMA_NAMES = ("by_scenario", "superseded", models.SCHEMA)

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
    if path.name.split(".")[0].lower() in SCHEMA_NAMES:
        raise WarehouseError(f"A warehouse cannot be named '{path.name}', as one of its schemas is. Rename it.")
    if not path.exists():
        if read_only:
            raise missing(path)
        _create(path)
    if path.is_dir():
        raise WarehouseError(f"{path} is a folder. Name the warehouse file in it.")
    con = connect(path, read_only=read_only)
    try:
        # A published copy holds its views as rows, which stay as they were published.
        if _stored_digest(con, path) == bundled.sql_digest() or is_published(con):
            return con
        if read_only:
            raise OutOfDate(f"{path} holds another release's views.")
        _install(con)
    except BaseException:
        con.close()
        raise
    return con


def is_published(con: duckdb.DuckDBPyConnection) -> bool:
    sql = "SELECT EXISTS (FROM duckdb_tables() WHERE database_name = current_database() AND table_name = ?)"
    return bool(scalar(con, sql, [MANIFEST]))


def missing(path: Path) -> WarehouseError:
    return WarehouseError(
        f"There is no warehouse at {path}. Load a file to create it, or name another with --db or SALMON_WH_DB."
    )


def _install(con: duckdb.DuckDBPyConnection) -> None:
    from salmon_wh.warehouse.install import install

    try:
        try:
            install(con)
        except CannotRebuild:  # The file must open, so that its tables can be mended. Its guards then fire.
            install(con, fills_models=False)
    except duckdb.CatalogException as error:
        raise WarehouseError(
            f"This release's views cannot be installed: {error}\nIf that object is yours, rename it in DuckDB."
        ) from None
    except duckdb.BinderException as error:
        raise WarehouseError(
            f"This file's tables are not those of format {FORMAT_VERSION}, so it was left untouched. "
            f"Build it again from its source files. ({str(error).splitlines()[0]})"
        ) from None


def _create(path: Path) -> None:
    """Build the file under another name, so that an interruption leaves no half-made warehouse."""
    draft = path.with_name(f"draft_{os.getpid()}.duckdb")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not blank.copy_to(draft):
            with duckdb.connect(draft, config=dict(_STORAGE)) as con:
                con.execute("SET enable_progress_bar = false")
                _install(con)
                con.execute("CHECKPOINT")
            blank.keep(draft)
        if not path.exists():
            draft.rename(path)
    except (OSError, duckdb.IOException, duckdb.FatalException) as error:
        raise WarehouseError(f"The warehouse {path} cannot be created: {error}") from None
    finally:
        if path.parent.is_dir():
            draft.unlink(missing_ok=True)
            Path(f"{draft}.wal").unlink(missing_ok=True)


def _foreign(path: Path) -> WarehouseError:
    return WarehouseError(f"{path} is not a salmon-wh warehouse. It was left untouched; name another file with --db.")


def connect(path: Path, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    # Without the prefix, DuckDB would open a CSV file as a database, or fetch an extension for SQLite.
    name = IN_MEMORY if str(path) == IN_MEMORY else f"duckdb:{path.absolute()}"
    try:
        con = duckdb.connect(name, read_only=read_only)
    except duckdb.Error as error:
        raise _explain(error, path) from None
    con.execute("SET autoinstall_known_extensions = false; SET enable_progress_bar = false")
    con.execute("SET max_vacuum_tasks = 0")  # Merging row groups would write a long load a second time.
    return con


def _explain(error: duckdb.Error, path: Path) -> WarehouseError:
    text = str(error)
    if re.search(
        r"\block\b|already open|another process|different configuration|already attached|sharing violation", text, re.I
    ):
        holder = re.search(r"PID \d+", text)
        return WarehouseError(
            f"{path} is locked: another program or connection has it open{f' ({holder[0]})' if holder else ''}. "
            "Close it there (R, DBeaver, a notebook or another salmon-wh), then try again."
        )
    if "not a valid DuckDB" in text:
        return _foreign(path)
    if re.search("Permission denied|Read-only file system|Access is denied", text):
        return WarehouseError(f"You lack permission to open {path} this way. Copy it to a folder you can write to.")
    if "Cannot open file" in text:  # Windows gives its reason in the user's language.
        return WarehouseError(f"{path} cannot be opened. Close it in any other program, then try again. ({text})")
    return damaged(path, error)


def failure(path: Path, error: duckdb.Error) -> WarehouseError:
    """An error that DuckDB raised while the warehouse was in use."""
    if re.search("corrupt|checksum|could not read (all|enough) bytes", str(error), re.IGNORECASE):
        return damaged(path, error)
    return WarehouseError(TAKES_NOTHING if TAKES_NOTHING in str(error) else str(error))


def damaged(path: Path, error: duckdb.Error) -> WarehouseError:
    return WarehouseError(
        f"{path} is damaged, or was written by a newer DuckDB. Restore a copy, or build it again from its "
        f"source files. ({str(error).splitlines()[0]})"
    )


def _stored_digest(con: duckdb.DuckDBPyConnection, path: Path) -> str | None:
    try:
        info = dict(con.execute("SELECT key, value FROM main.warehouse_info").fetchall())
        stored_format = int(info["format_version"])
    except (duckdb.CatalogException, duckdb.BinderException, KeyError, ValueError):
        raise _foreign(path) from None
    except duckdb.Error as error:
        raise damaged(path, error) from None
    if stored_format > FORMAT_VERSION:
        raise WarehouseError(
            f"{path} is in format {stored_format}, from salmon-wh {info.get('package_version')}; this release "
            f"reads up to format {FORMAT_VERSION}. Upgrade salmon-wh to open it. The file was left untouched."
        )
    digest: str | None = info.get("sql_digest")
    return digest
