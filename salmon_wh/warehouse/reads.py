"""What an analysis reads from the warehouse, recorded as it runs, so that nothing it used can change unseen.

Every `query` is recorded, with a digest of its rows. A function marked `recorded` stands for the queries inside it,
with a digest of what it returns: so it can read widely and give only what the analysis uses. A result is stale when
one of its reads, made again, has another digest.
"""

import hashlib
import importlib
import json
import math
import re
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from itertools import groupby
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import duckdb
from duckdb import DuckDBPyConnection

from salmon_wh.findings import Finding
from salmon_wh.warehouse import presence, renaming
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import Parameters, Rows, holds, observer, query

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

QUERY = "query"
_OWN_STOCK = "\x00stock"  # It stands for the result's stock, which may be renamed.
_readers: dict[str, tuple[str, Callable[..., Any]]] = {}


class Read(NamedTuple):
    """A row of the table result_read."""

    reader: str  # A recorded function, with its module; or QUERY.
    arguments: str  # As JSON.
    digest: str


@dataclass
class Log:
    """The reads of one run. Each may be `about` one of several results, and otherwise serves them all."""

    stock: str | None
    entries: list[tuple[Hashable, Read]] = field(default_factory=list)
    subject: Hashable = None

    def add(self, reader: str, arguments: tuple[Any, ...], value: Any) -> None:
        written = json.dumps(_swapped(arguments, self.stock, _OWN_STOCK), default=_as_list)
        self.entries.append((self.subject, Read(reader, written, digest(value, self.stock))))

    def add_query(self, sql: str, parameters: Parameters, rows: Rows) -> None:
        if "FROM" in sql:  # Others only calculate.
            self.add(QUERY, (sql, parameters), rows)

    def of(self, subject: Hashable) -> list[Read]:
        return list(dict.fromkeys(read for about, read in self.entries if about in (None, subject)))


_log: ContextVar[Log | None] = ContextVar("log", default=None)


@contextmanager
def _logging_to(log: Log | None) -> Iterator[None]:
    tokens = _log.set(log), observer.set(log.add_query if log else None)
    try:
        yield
    finally:
        _log.reset(tokens[0])
        observer.reset(tokens[1])


@contextmanager
def recording(stock: str | None) -> Iterator[Log]:
    with _logging_to(log := Log(stock)):
        yield log


@contextmanager
def unrecorded() -> Iterator[None]:
    """For queries that only calculate, or whose rows a recorded function gives again."""
    with _logging_to(None):
        yield


@contextmanager
def about(subject: Hashable) -> Iterator[None]:
    """The reads in this block are of the result with this `subject` alone."""
    log = _log.get() or Log(None)
    log.subject = subject
    try:
        yield
    finally:
        log.subject = None


Reader = Callable[Concatenate[DuckDBPyConnection, Arguments], Value]


def recorded(what: str) -> Callable[[Reader[Arguments, Value]], Reader[Arguments, Value]]:
    """Mark a function of a connection and of plain positional arguments. `what` names it in `changed_inputs`."""

    def mark(function: Reader[Arguments, Value]) -> Reader[Arguments, Value]:
        name = f"{function.__module__}.{function.__name__}"
        _readers[name] = what, function

        @wraps(function)
        def read(con: DuckDBPyConnection, /, *arguments: Arguments.args, **none: Arguments.kwargs) -> Value:
            assert not none, "A recorded function takes its arguments by position."
            with unrecorded():
                value = function(con, *arguments, **none)
            if log := _log.get():
                log.add(name, arguments, value)
            return value

        return read

    return mark


def _as_list(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else sorted(value)


def _swapped(value: Any, old: str | None, new: str | None) -> Any:
    if isinstance(value, list | tuple):
        return [_swapped(each, old, new) for each in value]
    return new if isinstance(value, str) and value == old else value


def _canonical(value: Any, stock: str | None) -> str:
    """Numbers are taken to ten digits, as the order of a sum changes its last bits."""
    if isinstance(value, float):
        return f"{value + 0:.10g}" if math.isfinite(value) else "None"
    if isinstance(value, str):
        return _OWN_STOCK if value == stock else repr(value)
    if isinstance(value, Finding):
        return _canonical((value.code, value.severity, value.values), stock)
    if isinstance(value, Mapping):
        return str(sorted(_canonical(each, stock) for each in value.items()))
    if isinstance(value, Rows):
        return str(sorted(_canonical(row, stock) for row in value))
    if isinstance(value, list | tuple):
        return f"[{','.join([_canonical(each, stock) for each in value])}]"
    return _canonical(value.tolist(), stock) if hasattr(value, "tolist") else str(value)


def digest(value: Any, stock: str | None = None) -> str:
    return hashlib.sha256(_canonical(value, stock).encode()).hexdigest()[:32]


def relations(read: Read) -> list[str]:
    """The names that a recorded query selects from."""
    return re.findall(r"(?:FROM|JOIN)\s+(?:\w+\.|_copy_of_)?(\w+)", json.loads(read.arguments)[0])


def _reader(name: str) -> tuple[str, Callable[..., Any]]:
    """Only the package's own recorded functions are run, whatever a file may name."""
    if name not in _readers and name.startswith("salmon_wh.analyses."):
        importlib.import_module(name.rpartition(".")[0])
    return _readers[name]


def _select(con: DuckDBPyConnection, sql: str, parameters: Parameters) -> Rows:
    (statement,) = duckdb.extract_statements(renaming.reading(con, sql))
    return query(con, statement, parameters) if statement.type == duckdb.StatementType.SELECT else Rows([], [])


def change(con: DuckDBPyConnection, read: Read, stock: str | None) -> str | None:
    """Make a read again. If it differs, or can no longer be made, say what it was of."""
    what = "its data"
    try:
        what, function = (relations(read)[-1], _select) if read.reader == QUERY else _reader(read.reader)
        value = function(con, *_swapped(json.loads(read.arguments), _OWN_STOCK, stock))
    except Exception:  # A refusal, a table that has gone, or a function that this release lacks.
        return what
    return None if digest(value, stock) == read.digest else what


@dataclass
class _Kept:
    is_of_all: bool
    answers: dict[Hashable, Any] = field(default_factory=dict)


_kept: ContextVar[_Kept | None] = ContextVar("kept", default=None)


@contextmanager
def keeping(*, all_stocks: bool) -> Iterator[None]:
    """Ask each question once: for each stock, or for all stocks together. The views must not change meanwhile."""
    token = _kept.set(_kept.get() or _Kept(all_stocks))
    try:
        yield
    finally:
        _kept.reset(token)


def once(ask: Callable[..., Value], con: DuckDBPyConnection, *arguments: Hashable) -> Value:
    """An answer that is the same for every stock. Call it from a recorded function."""
    answers = (_kept.get() or _Kept(False)).answers
    if (ask, arguments) not in answers:
        answers[ask, arguments] = ask(con, *arguments)
    answer: Value = answers[ask, arguments]
    return answer


def _by_stock(con: DuckDBPyConnection, sql: str) -> dict[str | None, list[tuple[Any, ...]]]:
    rows = groupby(query(con, f"{sql} ORDER BY ALL"), lambda row: row[0])
    return {stock: [row[1:] for row in group] for stock, group in rows}


def of_stock(con: DuckDBPyConnection, sql: str, stock: str | None, scenario: str = "base") -> list[tuple[Any, ...]]:
    """One stock's rows of a query, in order, without its first column, `stock`. It may name `$scenario`.

    Call it from a recorded function.
    """
    rows = f"FROM ({sql.replace('$scenario', literal(scenario))})"
    if not ((kept := _kept.get()) and kept.is_of_all):
        rows += f" WHERE stock {'=' if stock else 'IS'} {literal(stock)}"
    return once(_by_stock, con, rows).get(stock, [])


def has_rows(con: DuckDBPyConnection, name: str) -> bool:
    """Whether a table or view may have any. A copy that an earlier release published may lack it altogether."""
    return once(presence.of, con).may_have_rows(name) and holds(con, name)
