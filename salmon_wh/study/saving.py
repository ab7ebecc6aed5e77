"""Write a warehouse's loads and analyses as a study folder, which `build` runs again."""

import json
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.analyses.revisions import steps
from salmon_wh.commands import Step
from salmon_wh.errors import SalmonError
from salmon_wh.ingest import scripts
from salmon_wh.output.report import own_text
from salmon_wh.study.study_file import FILE_NAME
from salmon_wh.warehouse import catalog, source_files
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import query, scalar


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_toml(name)} = {_toml(each)}" for name, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _entry(heading: str, options: Mapping[str, Any]) -> str:
    return "\n".join([f"[[{heading}]]", *(f"{name} = {_toml(value)}" for name, value in options.items())])


def _free(folder: Path, name: str, load_id: int) -> Path:
    """Its own name, which an option may refer to; in a folder of its own if that is taken."""
    path = folder / "data" / source_files.plain_name(name)
    if path.exists():
        path = folder / "data" / f"load {load_id}" / path.name
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _as_stored(con: DuckDBPyConnection, folder: Path, load_id: int, source: str) -> Iterator[str]:
    """For a load whose file is gone or has changed, or that had none: the rows that it gave."""
    for table in catalog.tables().values():
        own = f"main.{table.name} WHERE load_id = {load_id}"
        if table.name == "genotype" and scalar(con, f"SELECT EXISTS (FROM {own})"):
            raise SalmonError(
                f"The genotypes of {source} need their file, as it was loaded. Put it back, or load it anew."
            )
        if table.loads_as and scalar(con, f"SELECT EXISTS (FROM {own})"):
            path = _free(folder, f"{Path(source_files.plain_name(source)).stem}, {table.loads_as}.csv", load_id)
            con.execute(
                f"COPY (SELECT * EXCLUDE (load_id, sheet, line) FROM {own} ORDER BY sheet, line) TO "
                f"{literal(str(path))}"
            )
            yield _entry(
                "load", {"file": path.relative_to(folder).as_posix(), "format": table.loads_as, "append": True}
            )


def _loads(con: DuckDBPyConnection, warehouse: Path, folder: Path, warnings: list[str]) -> Iterator[str]:
    known, done = steps.of_loads(con), dict[tuple[str, str], Path]()
    sql = "SELECT load_id, source, sha256, format FROM data_load WHERE status = 'active' ORDER BY load_id"
    for load_id, source, sha256, formats in query(con, sql):
        is_built_in = all(each in scripts.built_in() for each in formats.split(", "))
        if load_id in known and is_built_in and (found := source_files.find(warehouse, source, sha256)):
            if (source, sha256) not in done:
                done[source, sha256] = Path(shutil.copyfile(found, _free(folder, source, load_id)))
            yield _entry(
                "load", {"file": done[source, sha256].relative_to(folder).as_posix(), **known[load_id].options}
            )
            continue
        yield from _as_stored(con, folder, load_id, source)
        if load_id in known:
            warnings.append(f"{source} is not to be had as it was loaded, so its rows are saved in its place.")


def _analysis(folder: Path, step: Step, stored: Mapping[str, Any]) -> str:
    options = ({"stock": step.subject} if step.subject else {}) | dict(step.options)
    if "select" in options:
        options["no_select"] = not options.pop("select")
    if "from_result" in options:
        raise SalmonError("A composition here applies another result's model, and a study cannot repeat that.")
    if isinstance(preset := stored.get("preset"), dict):
        (folder / "presets").mkdir(exist_ok=True)
        lines = (f"{name} = {_toml(value)}\n" for name, value in preset.items() if name != "name")
        (folder / "presets" / f"{source_files.plain_name(options['preset'])}.toml").write_text("".join(lines), "utf-8")
    return _entry(step.name.replace(" ", "."), options)


def write(con: DuckDBPyConnection, warehouse: Path, folder: Path) -> list[str]:
    """Gives the warnings. A folder that holds anything is refused, and one that cannot be finished is removed."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise SalmonError(f"{folder} is there already, and was left as it is. Choose another name.")
    about = dict(query(con, "SELECT key, value FROM warehouse_info").rows)
    stored, warnings = dict(query(con, "SELECT result_id, options FROM result").rows), list[str]()
    try:
        (folder / "data").mkdir(parents=True)
        parts = ["\n".join(f"{name} = {_toml(about[name])}" for name in ("title", "description") if about.get(name))]
        parts += _loads(con, warehouse, folder, warnings)
        parts += [_analysis(folder, step, json.loads(stored[number])) for number, step in steps.of_results(con).items()]
        (folder / FILE_NAME).write_text("\n\n".join([*parts, "[report]\nword = true\n"]).lstrip(), "utf-8")
        if (text := own_text.folder_of(con, warehouse.parent)) and text.is_dir():
            shutil.copytree(text, folder / own_text.FOLDER)
    except (OSError, SalmonError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise SalmonError(f"The study cannot be saved in {folder}: {error}") from None
    return warnings
