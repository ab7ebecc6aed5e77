"""What a user can ask of a spawner-recruit fit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, TypedDict, Unpack

from salmon_wh import defaults
from salmon_wh.analyses.options import listed, require_choice, require_level
from salmon_wh.errors import SalmonError, parse_spans, spans, suggest
from salmon_wh.ingest.values.dates import FIRST_YEAR, LAST_YEAR

Years = str | int | Iterable[int] | None

STATE_SPACE = "state-space"
MODELS = ("ricker", "ricker-ar1", "ricker-varying", "beverton-holt", STATE_SPACE)
METHODS = ("ols", "bootstrap", "bayes")
LINES = ("even", "odd")  # Of pink salmon, by the year's remainder.
OF_YEARS = ("years", "exclude", "line")  # The options that pick the years.

# The options that only some methods or models take.
_FOR_BOOTSTRAP = ("rescale", "spawner_error")
_FOR_BAYES = ("prior", "covariates", "compare_models")
_FOR_STATE_SPACE = ("index", "spawners_cv", "catch_cv", "sample_size")


class FitKeywords(TypedDict, total=False):
    """The options of `fit`, as the Python API and the study file take them."""

    years: Years
    exclude: Years
    line: str | None
    model: str | None
    method: str | None
    bias_correct: bool
    draws: int | None
    seed: int | None
    level: float
    rescale: bool
    spawner_error: float | str | None
    propagate: bool
    prior: Mapping[str, str] | None
    covariates: str | Sequence[str] | None
    index: str | Sequence[str] | None
    spawners_cv: float | None
    catch_cv: float | None
    sample_size: float | None
    jackknife: bool
    retrospective: bool
    compare_models: bool


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def asked_for(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that have a value, other than switches that are off."""
    return {name: value for name, value in keywords.items() if value is not None and value is not False}


def changed(options: Any) -> dict[str, Any]:
    """The fields of a dataclass that are not at their defaults."""
    usual = {
        each.name: each.default if each.default_factory is MISSING else each.default_factory()
        for each in fields(options)
    }
    return {name: value for name, value in vars(options).items() if value != usual[name]}


def _spawner_error(given: float | str) -> float | str:
    if not isinstance(given, str) or given == "cv":
        return given
    try:
        return float(given.removesuffix("%")) / (100 if given.endswith("%") else 1)
    except ValueError:
        raise SalmonError(f"--spawner-error cannot be '{given}'. Give a share such as 0.2, or cv.") from None


@dataclass(frozen=True)
class FitOptions:
    years: list[int] | None = None
    exclude: list[int] = field(default_factory=list)
    model: str = "ricker"
    method: str = "ols"
    bias_correct: bool = False
    draws: int = defaults.DRAWS
    seed: int = defaults.SEED
    level: float = defaults.LEVEL
    rescale: bool = False
    spawner_error: float | str | None = None
    propagate: bool = False
    prior: dict[str, str] = field(default_factory=dict)
    covariates: list[str] = field(default_factory=list)
    index: list[str] = field(default_factory=list)
    spawners_cv: float | None = None
    catch_cv: float | None = None
    sample_size: float | None = None
    jackknife: bool = False
    retrospective: bool = False
    compare_models: bool = False
    line: str | None = None

    @classmethod
    def parse(cls, usual_method: str = "ols", /, **keywords: Unpack[FitKeywords]) -> "FitOptions":
        """With no method given, it is the one that the other options need, or else `usual_method`."""
        for name in keywords.keys() - FitKeywords.__annotations__.keys():
            raise SalmonError(f"'{name}' is not an option of a fit. {suggest(name, FitKeywords.__annotations__)}")
        given = asked_for(keywords)
        given |= {name: parse_spans(given[name], flag(name)) for name in ("years", "exclude") if name in given}
        for name in given.keys() & {"covariates", "index"}:
            given[name] = list(dict.fromkeys(" ".join(each.lower().split()) for each in listed(given[name])))
        if "spawner_error" in given:
            given["spawner_error"] = _spawner_error(given["spawner_error"])
        given["prior"] = {name.strip().lower(): str(text) for name, text in given.get("prior", {}).items()}
        needs_bayes = given.get("model", "ricker") != "ricker" or any(map(given.get, _FOR_BAYES))
        if given.get("propagate"):
            given = {"method": "bootstrap", "draws": defaults.PROPAGATED_DRAWS} | given
        given.setdefault("method", "bayes" if needs_bayes else usual_method)
        options = cls(**given)
        options._check(given)
        return options

    def _check(self, given: Mapping[str, Any]) -> None:
        require_choice("model", self.model, MODELS)
        require_choice("method", self.method, METHODS)
        require_choice("line", self.line or LINES[0], LINES)
        require_level(self.level)
        if self.propagate and (self.model, self.method) != ("ricker", "bootstrap"):
            raise SalmonError("--propagate needs --method bootstrap, and so the plain Ricker model.")
        if self.model != "ricker" and self.method != "bayes":
            raise SalmonError(f"--model {self.model} needs --method bayes.")
        for names, is_allowed, needs in (
            (("draws",), self.is_random, "--method bootstrap or bayes: least squares draws nothing"),
            (_FOR_BOOTSTRAP, self.method == "bootstrap", "--method bootstrap"),
            (_FOR_BAYES, self.method == "bayes", "--method bayes"),
            (_FOR_STATE_SPACE, self.model == STATE_SPACE, "--model state-space"),
            (("covariates", "compare_models"), self.model != STATE_SPACE, "a model other than state-space"),
        ):
            for name in names:
                if given.get(name) and not is_allowed:
                    raise SalmonError(f"{flag(name)} needs {needs}.")
        if self.propagate and self.spawner_error:
            raise SalmonError("--propagate already draws the error in spawners: leave out --spawner-error.")
        for name, most, example in (("spawners_cv", 2, 0.1), ("catch_cv", 2, 0.2), ("sample_size", math.inf, 100)):
            if name in given and not 0 < given[name] < most:
                raise SalmonError(f"{flag(name)} cannot be {given[name]:g}. Give a number such as {example}.")

    @property
    def is_random(self) -> bool:
        return self.method != "ols"

    def to_dict(self) -> dict[str, Any]:
        """The options that shaped the result, as `parse` takes them."""
        always = ["model", "method", "bias_correct", "level", *("draws", "seed") * self.is_random]
        given = {name: value for name, value in changed(self).items() if name != "seed"}
        given |= {name: spans(given[name]) for name in ("years", "exclude") if name in given}
        return given | {name: getattr(self, name) for name in always}

    def leaves_out(self, year: int) -> bool:
        return year in self.exclude or not self.asks_for(year)

    def asks_for(self, year: int) -> bool:
        return (self.years is None or year in self.years) and self.is_of_line(year)

    def is_of_line(self, year: int) -> bool:
        return self.line in (None, LINES[year % 2])

    @property
    def selected_years(self) -> list[int] | None:
        """The years whose data, now or later, the result rests on; None for all."""
        return list(filter(self.asks_for, range(FIRST_YEAR, LAST_YEAR + 1))) if self.line else self.years

    @property
    def of_line(self) -> str:
        return f"{self.line}-year " * bool(self.line)
