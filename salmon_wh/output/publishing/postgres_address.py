"""The address of a PostgreSQL database. It may hold a password, so no message repeats it."""

import re
from dataclasses import dataclass, field
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from salmon_wh.errors import SalmonError

_CONNECT_SECONDS = 15


@dataclass(frozen=True)
class Address:
    settings: dict[str, Any] = field(repr=False)

    @property
    def host(self) -> str:
        return ":".join(str(self.settings[name]) for name in ("host", "port") if name in self.settings)

    def __str__(self) -> str:
        database = f"the database {self.settings.get('dbname', 'of your user')}"
        return f"{database} at {self.host}" if self.host else database

    def connect(self) -> psycopg.Connection[tuple[Any, ...]]:
        usual: dict[str, Any] = {"connect_timeout": _CONNECT_SECONDS, "application_name": "salmon-wh"}
        try:
            return psycopg.connect(make_conninfo(**usual | self.settings), client_encoding="UTF8")
        except (psycopg.Error, UnicodeError) as error:
            problem = " ".join(str(error).split())
        raise SalmonError.of(
            "postgres-unreachable", database=self.settings.get("dbname"), host=self.host, problem=problem
        )


def parse(text: str) -> Address:
    """An address that could be read two ways is refused: part of its password would be taken for a host, and shown."""
    rest = text.partition("://")[2]
    try:
        settings = conninfo_to_dict(text) if re.fullmatch(r"([^@/?]*@)?[^@]*", rest) else None
    except (psycopg.Error, UnicodeError):
        settings = None
    if settings is None or not re.fullmatch(r"[\d,]*", str(settings.get("port", ""))):
        raise SalmonError.of("postgres-address-unreadable")
    return Address(settings)
