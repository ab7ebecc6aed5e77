"""What the commands share: their common options, and how they print."""

import csv
import inspect
import json
import math
import re
import sys
from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

import typer

from salmon_wh.api import Warehouse
from salmon_wh.api.arguments import Method, Names
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import files
from salmon_wh.warehouse.rows import Rows, Tabular


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


Db = Annotated[Path | None, typer.Option("--db", help="The warehouse file; else SALMON_WH_DB, else salmon.duckdb.")]
AsFormat = Annotated[Format, typer.Option("--format", help="How to print rows.")]

# The warehouse that --db names ahead of the command.
named_first: dict[str, Path | None] = {"db": None}


def _for_typer(parameter: inspect.Parameter, help: str, metavar: str | None) -> inspect.Parameter:
    """An argument if the method takes it by position, and otherwise a flag."""
    types = (parameter.annotation, *get_args(parameter.annotation))
    kind: Any = next((each for each in (bool, int, float) if each in types), str)
    if parameter.annotation == Names or any(get_origin(each) is Mapping for each in types):
        kind, help = list[str], f"{help} Repeat for several."
    if parameter.kind is parameter.KEYWORD_ONLY:
        typed = typer.Option(f"--{parameter.name.replace('_', '-')}", metavar=metavar, help=help)
    else:
        typed = typer.Argument(metavar=metavar or parameter.name.upper(), help=help)
    return parameter.replace(annotation=Annotated[kind, typed])


def options_of(method: Callable[..., Any], *omitted: str, **metavars: str) -> Callable[[Method], Method]:
    """Give a command the parameters of a function of the API, with their defaults and their help under "Args:".

    One that the command declares itself takes the place of the function's. The others arrive in its `**options`.
    """

    def decorate(command: Method) -> Method:
        documented = str(inspect.getdoc(method)).partition("\nArgs:")[2].replace("\n" + " " * 8, " ")
        helps = dict(re.findall(r"^    (\w+): (.+)", documented, re.MULTILINE))
        parameters = {
            name: _for_typer(parameter, helps.get(name, ""), metavars.get(name))
            for name, parameter in inspect.signature(method).parameters.items()
            if name not in ("self", "progress", "say", *omitted)
        }
        parameters |= inspect.signature(command).parameters
        named = [each.replace(kind=each.KEYWORD_ONLY) for each in parameters.values() if each.name != "options"]
        command.__signature__ = inspect.Signature(named)  # type: ignore[attr-defined]
        return command

    return decorate


def path_of(db: Path | None) -> Path:
    return db or named_first["db"] or files.default_path()


def existing(db: Path | None) -> Warehouse:
    if not (path := path_of(db)).exists() and str(path) != files.IN_MEMORY:
        raise files.missing(path)
    return Warehouse(path)


def pairs(option: str, given: list[str] | None) -> dict[str, str]:
    by_name = {}
    for each in given or ():
        name, equals, value = each.partition("=")
        if not equals or not name.strip() or name.strip() in by_name:
            raise SalmonError.of("bad-pair", option=option, given=each)
        by_name[name.strip()] = value
    return by_name


def say(message: object) -> None:
    print(message, file=sys.stderr)


def _for_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(name): _for_json(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(each) for each in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(value)  # JSON has no NaN.
    return value


def show(rows: Rows, as_format: Format) -> None:
    if as_format == Format.json:
        names = [
            f"{name}_{earlier}" if (earlier := rows.columns[:place].count(name)) else name
            for place, name in enumerate(rows.columns)
        ]
        records = (json.dumps(_for_json(dict(zip(names, row, strict=True))), default=str) for row in rows)
        print("[" + ",\n ".join(records) + "]")
    elif as_format == Format.csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows([rows.columns, *rows])
    elif rows.columns:
        print(rows)


def show_result(result: Tabular, as_format: Format, messages: list[Any]) -> None:
    """As a table, a result is printed with its own words; otherwise these go to standard error."""
    if as_format == Format.table:
        print(result)
        return
    for message in messages:
        say(message)
    show(result.to_printed_rows(), as_format)
