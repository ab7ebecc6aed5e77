"""Which kind of copy a target names."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from salmon_wh.errors import SalmonError
from salmon_wh.output.publishing.duckdb_file import DuckdbFile
from salmon_wh.output.publishing.parquet_folder import ParquetFolder
from salmon_wh.output.publishing.snapshot import Snapshot

_OTHER_FILES = (".xlsx", ".xls", ".csv", ".parquet", ".html", ".json", ".zip", ".db", ".ddb", ".sqlite")


class Target(Protocol):
    def check(self) -> None:
        """Refuse a place that cannot be reached, or that holds what publish did not make."""

    def write(self, snapshot: Snapshot) -> None:
        """Replace the copy whole, or leave it as it was."""


@dataclass(frozen=True)
class Published:
    """A copy that was made, and what its readers should know. `target` never holds a password."""

    target: str
    tables: int
    warnings: list[str]

    def __str__(self) -> str:
        lines = [f"Published {self.tables:,} tables and views to {self.target}."]
        return "\n".join(lines + [f"  Warning: {each}" for each in self.warnings])


def choose(target: str, schema: str | None, source: Path) -> Target:
    if target.startswith(("postgresql://", "postgres://")):
        try:
            from salmon_wh.output.publishing.postgres_schema import PostgresSchema
        except ImportError:
            raise SalmonError.of("postgres-driver-missing") from None
        return PostgresSchema(target, "salmon" if schema is None else schema)
    # A mistyped address may hold a password: it must be neither repeated nor made the name of a folder.
    if not target.strip() or re.search(r"^\W*[\w+]{2,}:|://|:[^/\\]*@|\b(password|host|dbname) *=", target, re.I):
        raise SalmonError.of("target-not-understood")
    if schema is not None:
        raise SalmonError.of("schema-without-postgres")
    try:
        path = Path(target).expanduser().resolve()
        is_source = path.exists() and source.exists() and path.samefile(source)
    except (OSError, RuntimeError, ValueError) as error:
        raise SalmonError.of("target-unusable", path=target, problem=str(error)) from None
    if is_source:
        raise SalmonError.of("target-is-the-warehouse", path=target)
    if path.suffix.lower() in _OTHER_FILES:
        raise SalmonError.of("target-is-another-kind-of-file", name=path.name)
    return DuckdbFile(path) if path.suffix.lower() == ".duckdb" else ParquetFolder(path)
