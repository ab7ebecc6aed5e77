"""Recipes: the options that read a layout, kept in a small TOML file, and remembered by the warehouse."""

import json
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Choice, Fault, SalmonError
from salmon_wh.ingest import limits
from salmon_wh.ingest.cells import decoding
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.options import Keywords, ReadOptions
from salmon_wh.ingest.tables import headings, labels, proposals
from salmon_wh.phrases import suggest
from salmon_wh.warehouse.rows import query

NONE = "none"  # As a recipe's name: use none that is remembered.

_OPTIONS = {each.name: each.default for each in fields(ReadOptions)}


@dataclass(frozen=True)
class Remembered:
    name: str
    source: str
    options: dict[str, Any]


def _is_text(value: Any, depth: int) -> bool:
    return (
        isinstance(value, dict) and all(_is_text(each, depth - 1) for each in value.values())
        if depth
        else type(value) in (str, int)
    )


def read(path: Path) -> dict[str, Any]:
    try:
        given = tomllib.loads(decoding.read_text(path))
    except (OSError, ValueError) as error:
        raise SalmonError(f"The recipe {path} cannot be read: {error}. --save-recipe writes one.") from None
    for name, value in given.items():
        if name not in _OPTIONS:
            raise SalmonError(f"The recipe {path} names '{name}', which is no option. {suggest(name, _OPTIONS)}")
        if name in ("set", "map", "where", "recode"):
            is_right, form = _is_text(value, 1 + (name == "recode")), f'a table under [{name}], of name = "text"'
        elif _OPTIONS[name] == ():
            is_right, form = type(value) is list and all(_is_text(each, 0) for each in value), 'a list: ["text"]'
        else:
            is_right, form = type(value) is (bool if name == "keep_good" else str), "one value"
        if not is_right:
            raise SalmonError(f"In the recipe {path}, {name} must be {form}.")
    found: dict[str, Any] = json.loads(json.dumps(given), parse_int=str)
    return found


def _toml(options: Keywords, table: str = "") -> Iterator[str]:
    def text(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    keys = {name: name if name.isidentifier() and name.isascii() else text(name) for name in options}
    yield from (f"{keys[name]} = {text(own)}" for name, own in options.items() if not isinstance(own, Mapping))
    for name, own in options.items():
        if isinstance(own, Mapping):
            yield from ("", f"[{table}{keys[name]}]", *_toml(own, f"{table}{keys[name]}."))


def write(path: Path, options: Keywords, about: list[str]) -> None:
    """Only a recipe is written over, so that a slip cannot cost the data file."""
    if path.exists():
        try:
            read(path)
        except SalmonError:
            raise SalmonError(f"{path} is not a recipe, so it was left alone. Name a new .toml file.") from None
    remarks = [f"# {line}".rstrip() for each in about for line in each.splitlines()]
    try:
        path.write_text("\n".join([*remarks, "", *_toml(options)]) + "\n", encoding="utf-8")
    except OSError as error:
        raise SalmonError(f"The recipe {path} cannot be written ({error}), so nothing was loaded.") from None


def signature(cells: list[str]) -> str:
    """What this year's headings and next year's share: all but their years, dates and ages, and their order."""
    return "|".join(sorted({headings.key(cell) for cell in cells if not labels.is_period_or_age(cell)} - {""}))


def remember(con: DuckDBPyConnection, load_id: int, name: str, headed: set[str], options: Keywords) -> None:
    """The year is left out, as it is the one thing that next year's file does not share."""
    kept = {
        **options,
        "set": {key: value for key, value in options.get("set", {}).items() if key != "year" or "{" in value},
    }
    con.execute("DELETE FROM load_recipe WHERE load_id = ?", [load_id])
    for each in headed - {""}:
        con.execute(
            "INSERT INTO load_recipe VALUES (?, ?, ?, ?)", [load_id, name, each, json.dumps(kept, sort_keys=True)]
        )


def recall(con: DuckDBPyConnection, sheets: list[Sheet]) -> list[Remembered]:
    """Those for these headings, the latest first."""
    known = query(
        con,
        """SELECT headings, name, source, load_recipe.options FROM load_recipe JOIN data_load USING (load_id)
        WHERE status <> 'undone' QUALIFY load_id = max(load_id) OVER (PARTITION BY name) ORDER BY load_id DESC""",
    )
    headed = {signature(cells) for sheet in sheets for _, cells in sheet.head[: limits.HEAD_ROWS] if known}
    found = {
        options: Remembered(name, source, json.loads(options)) for own, name, source, options in known if own in headed
    }
    return list(found.values())


def choose(found: list[Remembered], given: ReadOptions, source: str, texts: list[str]) -> Remembered | Fault:
    """A recipe that names its stock or fishery must not be taken for another's file. `texts` are the file's titles."""

    def named(recipe: Remembered) -> list[str]:
        sets = recipe.options["set"].items()
        return [
            value for name, value in sets if name in ("stock", "fishery") and "{" not in value and name not in given.set
        ]

    def is_in(name: str, text: str) -> bool:
        return headings.key(name.split()[0]) in headings.key(text)

    here = " ".join([Path(source).name, *texts])
    fitting = [each for each in found if all(is_in(name, here) for name in named(each))]
    if len(fitting) == 1 or (fitting and not any(map(named, fitting))):
        return fitting[0]
    alike = [
        each
        for each in found
        if proposals.name_in(Path(source).stem) in ("", proposals.name_in(Path(each.source).stem))
    ]
    if len(alike) == 1 and (len(found) == 1 or proposals.name_in(Path(source).stem)):
        return alike[0]
    choices = [Choice(f"It is {', '.join(named(each))} again, as in {each.source}.", each.options) for each in found]
    choices.insert(0 if proposals.name_in(Path(source).stem) else len(choices), Choice("It is another's.", {}))
    return Fault(
        f"has the headings of the recipe {found[0].name}, which is for {', '.join(named(found[0]))}",
        "Say whose fish these are with --set, or name the recipe with --recipe.",
        choices=tuple(each._replace(options={**each.options, "recipe": NONE}) for each in choices),
    )
