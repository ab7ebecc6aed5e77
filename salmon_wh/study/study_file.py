"""The study file, study.toml: how to read the data, and which analyses to run."""

import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model, model_validator

from salmon_wh.analyses.fits.options import FitKeywords
from salmon_wh.analyses.goals.options import GoalKeywords
from salmon_wh.errors import SalmonError
from salmon_wh.phrases import suggest

FILE_NAME = "study.toml"


class _Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _as_flags_are_spelled(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = {"format" if name == "as" else name.replace("-", "_"): value for name, value in given.items()}
        for name in given.keys() - cls.model_fields.keys():
            raise ValueError(f"'{name}' is not a setting. {suggest(name, cls.model_fields)}")
        return given

    def keywords(self, *but: str) -> dict[str, Any]:
        return self.model_dump(exclude_unset=True, exclude=set(but))


class Load(_Settings):
    """One file, with the options of `load`."""

    file: str
    format: str | None = None
    set: dict[str, str] = {}
    map: dict[str, str] = {}
    sheet: str | list[str] = []
    where: dict[str, str] = {}
    recode: dict[str, dict[str, str]] = {}
    fill_down: str | list[str] = []
    ignore: str | list[str] = []
    missing: str | list[str] = []
    across: str | None = None
    blanks: str | None = None
    counts: str | None = None
    recipe: str | None = None
    ages: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    units: str | None = None
    encoding: str | None = None
    repeats: str | None = None
    keep_good: bool = False
    append: bool = False


def _of_keywords(name: str, keywords: Any) -> Any:
    """The settings of a command whose options the Python API lists. With no stock, it is run for each."""
    kinds = {"stock": str, "scenario": str} | keywords.__annotations__
    kinds |= dict.fromkeys(("years", "exclude"), str | list[int])
    fields: dict[str, Any] = {option: (kind, None) for option, kind in kinds.items()}
    return create_model(name, __base__=_Settings, **fields)


if TYPE_CHECKING:
    Fit = _Settings
    Goal = _Settings
else:
    Fit, Goal = _of_keywords("Fit", FitKeywords), _of_keywords("Goal", GoalKeywords)


class Forecast(_Settings):
    """The options of `forecast`."""

    stock: str
    year: int
    model: str | None = None
    level: float | None = None
    ages: str | None = None
    of: str | None = None
    covariates: str | list[str] = []
    window: int | None = None
    order: str | list[int] | None = None
    f_enter: float | None = None
    pooled: bool = False
    bias_correct: bool = False
    hindcasts: int | None = None
    goal: float | None = None
    scenario: str | None = None


class Reconstruct(_Settings):
    """The options of `reconstruct`. With no stock, it is run for each that has series."""

    stock: str | None = None
    model: str | None = None
    scenario: str | None = None


class Recapture(Reconstruct):
    """The options of `recapture`. It is run for each experiment that fits its stock, year and stage."""

    year: int | None = None
    stage: str | None = None
    pool_releases: str | None = None
    pool_recoveries: str | None = None
    jumps: str | list[int] | None = None
    reject_marks: str | list[int] | None = None
    reject_catch: str | list[int] | None = None
    draws: int | None = None
    seed: int | None = None
    level: float | None = None


class _Compose(_Settings):
    species: str | None = None
    year: int | None = None
    scenario: str | None = None


class _Drawn(_Compose):
    model: str | None = None
    draws: int | None = None
    seed: int | None = None
    level: float | None = None


class ComposeTags(_Drawn):
    """The options of `compose tags`."""

    delayed_rate: float | None = None
    vary: str | list[str] = []


class ComposeScales(_Drawn):
    """The options of `compose scales`."""

    stock: str | list[str] = []
    characters: str | list[str] = []
    no_select: bool = False
    f_enter: float | None = None
    f_remove: float | None = None
    from_result: int | None = None
    method: str | None = None
    simultaneous: bool = False

    def keywords(self, *but: str) -> dict[str, Any]:
        return super().keywords("no_select", *but) | {"select": not self.no_select}


class ComposeReaders(_Compose):
    """The options of `compose readers`."""

    characters: str | list[str] = []


class _OfGenotypes(_Settings):
    species: str | None = None
    scenario: str | None = None
    prior: str | None = None
    least_loci: float | None = None
    draws: int | None = None
    seed: int | None = None
    level: float | None = None


class ComposeGenetics(_OfGenotypes):
    """The options of `compose genetics`."""

    year: int | None = None
    weight: dict[str, float] = {}


class ComposeBaseline(_OfGenotypes):
    """The options of `compose baseline`."""

    mixtures: int | None = None
    size: int | None = None


class Compose(_Settings):
    tags: list[ComposeTags] = []
    scales: list[ComposeScales] = []
    readers: list[ComposeReaders] = []
    genetics: list[ComposeGenetics] = []
    baseline: list[ComposeBaseline] = []


class Report(_Settings):
    """The options of `report`. A template asks for Word too."""

    word: bool = False
    template: str | None = None
    sections: str | list[str] = []


class Study(_Settings):
    name: str | None = Field(None, pattern=r"^\w[\w .-]*$")
    title: str | None = None
    description: str | None = None
    load: list[Load] = []
    recapture: list[Recapture] = []
    reconstruct: list[Reconstruct] = []
    compose: Compose = Compose()
    fit: list[Fit] = []
    goal: list[Goal] = []
    forecast: list[Forecast] = []
    report: Report = Report()


def read(folder: Path) -> Study:
    path = folder / FILE_NAME
    if not path.is_file():
        raise SalmonError(f"{folder} has no {FILE_NAME}. `salmon-wh new {folder}` starts one.")
    from salmon_wh.ingest.cells.decoding import read_text

    try:
        return Study.model_validate(tomllib.loads(read_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise SalmonError(f"{path} is not valid TOML: {error}. Text goes in double quotes, and paths use /.") from None
    except ValidationError as error:
        faults = []
        for each in error.errors():
            place = " ".join(f"number {part + 1}," if isinstance(part, int) else str(part) for part in each["loc"])
            faults.append(f"  {place.rstrip(',') or 'top'}: {each['msg'].removeprefix('Value error, ')}")
        raise SalmonError("\n".join([f"{path} cannot be used:", *faults])) from None
