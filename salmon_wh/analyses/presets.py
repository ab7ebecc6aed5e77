"""An agency's priors, corrections and rules under one name. Each is a TOML file of the options of `fit` and `goal`."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from salmon_wh.errors import SalmonError
from salmon_wh.phrases import suggest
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
    from salmon_wh.ingest.cells.decoding import read_text

    try:
        return {**tomllib.loads(read_text(path)), "name": path.stem}
    except tomllib.TOMLDecodeError as error:
        raise SalmonError(f"{path} is not valid TOML: {error}. Text goes in double quotes.") from None


def with_own(keywords: Mapping[str, Any], beside: Path, start: Path = Path()) -> Any:
    """The keywords, with a user's preset read in: a .toml file from `start`, or a name in `beside`/presets."""
    if not isinstance(name := keywords.get("preset"), str | Path):
        return keywords
    own, built_in = _files(beside), _files(bundled.folder("schema"))
    if (key := str(name).strip().lower()) in built_in.keys() - own.keys():
        return {**keywords, "preset": key}
    if not (path := own.get(key, start / Path(name).expanduser())).is_file() or path.suffix.lower() != ".toml":
        raise SalmonError(f"There is no preset '{name}'. {suggest(key, built_in | own)} Or name a .toml file.")
    return {**keywords, "preset": _read(path)}


def _typed(preset: str, name: str, value: Any) -> Any:
    from pydantic import TypeAdapter, ValidationError

    from salmon_wh.analyses.goals.options import GoalKeywords

    kinds = {each: kind for each, kind in GoalKeywords.__annotations__.items() if each != "preset"}
    kinds |= dict.fromkeys(("years", "exclude"), str | int | list[int]) | {"model": str | list[str]}
    if name not in kinds:
        raise SalmonError(f"The preset {preset} has '{name}', which is not an option. {suggest(name, kinds)}")
    try:
        return TypeAdapter(kinds[name]).validate_python(value)
    except ValidationError as error:
        advice = 'Priors go under a line [prior], as s_max = "uniform(0.1x, 3x)"' if name == "prior" else None
        raise SalmonError(
            f"The preset {preset} cannot have {name} = {value!r}. {advice or error.errors()[0]['msg']}."
        ) from None


def of(asked: Asked) -> Preset:
    if isinstance(asked, str) and asked not in (built_in := _files(bundled.folder("schema"))):
        raise SalmonError(f"There is no preset '{asked}'. {suggest(asked, built_in)}")
    whole = _read(built_in[asked]) if isinstance(asked, str) else asked
    options = {name.replace("-", "_"): value for name, value in whole.items()}
    called, description = str(options.pop("name", "own")), str(options.pop("description", ""))
    return Preset(called, description, {name: _typed(called, name, each) for name, each in options.items()}, asked)
