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

    def __str__(self) -> str:
        host = ":".join(str(self.settings[name]) for name in ("host", "port") if name in self.settings)
        return f"the database {self.settings.get('dbname', 'of your user')}{f' at {host}' * bool(host)}"

    def connect(self) -> psycopg.Connection[tuple[Any, ...]]:
        usual: dict[str, Any] = {"connect_timeout": _CONNECT_SECONDS, "application_name": "salmon-wh"}
        try:
            return psycopg.connect(make_conninfo(**usual | self.settings), client_encoding="UTF8")
        except (psycopg.Error, UnicodeError) as error:
            problem = " ".join(str(error).split())
        raise SalmonError(
            f"Nothing was published: {self} cannot be reached ({problem}). Check the address and the password, "
            "which may be in PGPASSWORD or in PostgreSQL's password file."
        )


def parse(text: str) -> Address:
    """An address that could be read two ways is refused: part of its password would be taken for a host, and shown."""
    rest = text.partition("://")[2]
    try:
        settings = conninfo_to_dict(text) if re.fullmatch(r"([^@/?]*@)?[^@]*", rest) else None
    except (psycopg.Error, UnicodeError):
        settings = None
    if settings is None or not re.fullmatch(r"[\d,]*", str(settings.get("port", ""))):
        raise SalmonError(
            "That address cannot be read. Write it as postgresql://USER@HOST:PORT/DATABASE, and put the password in "
            "PGPASSWORD. Within a name or a password, write @ as %40, / as %2F, ? as %3F, & as %26 and % as %25."
        )
    return Address(settings)
