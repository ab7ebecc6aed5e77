"""An agency's priors, corrections and rules under one name. Each is a TOML file of the options of `fit` and `goal`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from salmon_wh import toml_files
from salmon_wh.analyses import analysis
from salmon_wh.errors import SalmonError
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.warehouse import bundled

Asked = str | Mapping[str, Any]  # The name of one of the package's; or a user's own, in full.


@dataclass(frozen=True)
class Preset:
    name: str
    description: str
    options: Mapping[str, Any]
    asked: Asked  # What a result stores, so that it can be run again without the user's file.


def _files(folder: Path) -> dict[str, Path]:
    return {path.stem.lower(): path for path in sorted((folder / "presets").glob("*.toml"))}


def _read(path: Path) -> dict[str, Any]:
    return {**toml_files.read(path), "name": path.stem}


def with_own(keywords: Mapping[str, Any], beside: Path, start: Path) -> Mapping[str, Any]:
    """The keywords, with a user's preset read in: a .toml file from `start`, or a name in `beside`/presets."""
    if not isinstance(name := keywords.get("preset"), str | Path):
        return keywords
    own, built_in = _files(beside), _files(bundled.folder("schema"))
    if (key := str(name).strip().lower()) in built_in.keys() - own.keys():
        return {**keywords, "preset": key}
    if not (path := own.get(key, start / Path(name).expanduser())).is_file() or path.suffix.lower() != ".toml":
        raise SalmonError.of("no-such-preset", name=name, suggestion=suggestion(key, built_in | own))
    return {**keywords, "preset": _read(path)}


def of(asked: Asked) -> Preset:
    """Each of its options is checked as the goal's, which has them all. Its model may be a list."""
    if isinstance(asked, str) and asked not in (built_in := _files(bundled.folder("schema"))):
        raise SalmonError.of("no-such-preset", name=asked, suggestion=suggestion(asked, built_in))
    declared = analysis.named("goal").options
    options = declared.from_toml(_read(built_in[asked]) if isinstance(asked, str) else asked)
    name, description = str(options.pop("name", "own")), str(options.pop("description", ""))
    try:
        for key in options.keys() & {"preset", "stock", "scenario"}:
            raise SalmonError.of("unknown-option", name=key, suggestion=[])
        declared.validated(declared.given(options | {"model": None}))
    except SalmonError as error:
        raise SalmonError.of("unusable-preset", preset=name, reason=error) from None
    return Preset(name, description, options, asked)
