"""Recipes: the options that read a layout, kept in a small TOML file, and remembered by the warehouse."""

import json
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Choice, Fault, SalmonError
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.ingest import limits, toml_text
from salmon_wh.ingest.cells import decoding
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.options import Keywords, ReadOptions
from salmon_wh.ingest.tables import headings, labels, proposals
from salmon_wh.warehouse.rows import query

NONE = "none"  # As a recipe's name: use none that is remembered.

_OPTIONS = {each.name: each.default for each in fields(ReadOptions)}


@dataclass(frozen=True)
class Remembered:
    name: str
    source: str
    options: dict[str, Any]


def _is_text(value: Any, depth: int) -> bool:
    if not depth:
        return type(value) in (str, int)
    return isinstance(value, dict) and all(_is_text(each, depth - 1) for each in value.values())


def read(path: Path) -> dict[str, Any]:
    try:
        given = tomllib.loads(decoding.read_text(path))
    except (OSError, ValueError) as error:
        raise SalmonError.of("recipe-unreadable", path=str(path), error=str(error)) from None
    for name, value in given.items():
        if name not in _OPTIONS:
            nearest = suggestion(name, _OPTIONS)
            raise SalmonError.of("recipe-unknown-option", path=str(path), name=name, suggestion=nearest)
        if name in ("set", "map", "where", "recode"):
            is_right, code = _is_text(value, 1 + (name == "recode")), "recipe-needs-table"
        elif _OPTIONS[name] == ():
            is_right, code = type(value) is list and all(_is_text(each, 0) for each in value), "recipe-needs-list"
        else:
            is_right, code = type(value) is (bool if name == "keep_good" else str), "recipe-needs-one-value"
        if not is_right:
            raise SalmonError.of(code, path=str(path), name=name)
    found: dict[str, Any] = json.loads(json.dumps(given), parse_int=str)
    return found


def _toml(options: Keywords, table: str = "") -> Iterator[str]:
    """The plain settings, then a table for each that is a mapping."""
    tables = {toml_text.key(name): value for name, value in options.items() if isinstance(value, Mapping)}
    for name, value in options.items():
        if not isinstance(value, Mapping):
            yield f"{toml_text.key(name)} = {toml_text.value(value)}"
    for key, pairs in tables.items():
        yield from ("", f"[{table}{key}]", *_toml(pairs, f"{table}{key}."))


def write(path: Path, options: Keywords, about: list[str]) -> None:
    """Only a recipe is written over, so that a slip cannot cost the data file."""
    if path.exists():
        try:
            read(path)
        except SalmonError:
            raise SalmonError.of("not-a-recipe", path=str(path)) from None
    try:
        path.write_text("\n".join([*map(toml_text.comment, about), "", *_toml(options)]) + "\n", encoding="utf-8")
    except OSError as error:
        raise SalmonError.of("recipe-not-written", path=str(path), error=str(error)) from None


def signature(cells: list[str]) -> str:
    """What this year's headings and next year's share: all but their years, dates and ages, and their order."""
    return "|".join(sorted({headings.key(cell) for cell in cells if not labels.is_period_or_age(cell)} - {""}))


def remember(con: DuckDBPyConnection, load_id: int, name: str, headed: set[str], options: Keywords) -> None:
    """The year is left out, as it is the one thing that next year's file does not share."""
    lasting = {key: value for key, value in options.get("set", {}).items() if key != "year" or "{" in value}
    kept = json.dumps({**options, "set": lasting}, sort_keys=True)
    con.execute("DELETE FROM load_recipe WHERE load_id = ?", [load_id])
    for each in headed - {""}:
        con.execute("INSERT INTO load_recipe VALUES (?, ?, ?, ?)", [load_id, name, each, kept])


def recall(con: DuckDBPyConnection, sheets: list[Sheet]) -> list[Remembered]:
    """Those for these headings, the latest first."""
    sql = """SELECT headings, name, source, load_recipe.options FROM load_recipe JOIN data_load USING (load_id)
        WHERE status <> 'undone' QUALIFY load_id = max(load_id) OVER (PARTITION BY name) ORDER BY load_id DESC"""
    known = query(con, sql)
    headed = {signature(cells) for sheet in sheets for _, cells in sheet.head[: limits.HEAD_ROWS] if known}
    alike = {options: (name, source) for signed, name, source, options in known if signed in headed}
    return [Remembered(name, source, json.loads(options)) for options, (name, source) in alike.items()]


def choose(found: list[Remembered], given: ReadOptions, source: str, sheets: list[Sheet]) -> Remembered | Fault:
    """A recipe that names its stock or fishery must not be taken for another's file."""
    open_names = {"stock", "fishery"} - given.set.keys()

    def named(recipe: Remembered) -> list[str]:
        return [value for name, value in recipe.options["set"].items() if name in open_names and "{" not in value]

    titles = [text for sheet in sheets for text in (sheet.name or "", *(cells[0] for _, cells in sheet.head[:3]))]
    here = headings.key(" ".join([Path(source).name, *titles]))
    fitting = [each for each in found if all(headings.key(name.split()[0]) in here for name in named(each))]
    if len(fitting) == 1 or (fitting and not any(map(named, fitting))):
        return fitting[0]
    file_name = proposals.name_in(Path(source).stem)
    alike = [each for each in found if file_name in ("", proposals.name_in(Path(each.source).stem))]
    if len(alike) == 1 and (len(found) == 1 or file_name):
        return alike[0]
    choices = [Choice(f"It is {', '.join(named(each))} again, as in {each.source}.", each.options) for each in found]
    choices.insert(0 if file_name else len(choices), Choice("It is another's.", {}))
    choices = [each._replace(options={**each.options, "recipe": NONE}) for each in choices]
    return Fault.of("recipe-of-another-stock", *choices, recipe=found[0].name, names=named(found[0]))
