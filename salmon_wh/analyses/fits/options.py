"""What a user can ask of a spawner-recruit fit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Any, TypedDict, Unpack

from salmon_wh import defaults
from salmon_wh.analyses import presets
from salmon_wh.analyses.options import listed, require_choice, require_level
from salmon_wh.errors import SalmonError, parse_spans
from salmon_wh.ingest.values.dates import FIRST_YEAR, LAST_YEAR
from salmon_wh.phrases import spans, suggest

Years = str | int | Iterable[int] | None

STATE_SPACE, RICKER_ERRORS, HIERARCHICAL = "state-space", "ricker-errors", "hierarchical"
OF_RUNS = (STATE_SPACE, "state-space-varying")  # The models that read the years of the runs, not the brood table.
DIRECT = ("ricker", "ricker-ar1", "ricker-varying", "beverton-holt")
MODELS = (*DIRECT, RICKER_ERRORS, HIERARCHICAL, *OF_RUNS)
METHODS = ("ols", "bootstrap", "bayes")
LINES = ("even", "odd")  # Of pink salmon, by the year's remainder.
OF_YEARS = ("years", "exclude", "line")  # The options that pick the years.

# The options that only some methods or models take.
_FOR_BOOTSTRAP = ("rescale", "spawner_error")
_FOR_BAYES = ("prior", "covariates", "compare_models")
_FOR_STATE_SPACE = ("index", "catch_cv", "sample_size")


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
    preset: presets.Asked | None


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


def _priors(options: Mapping[str, Any]) -> dict[str, str]:
    return {name.strip().lower(): str(text) for name, text in options.get("prior", {}).items()}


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
    preset: presets.Preset | None = None
    other_models: tuple[str, ...] = ()  # A preset's later choices, for data that do not allow its first.
    unused: tuple[str, ...] = ()  # The preset's options that gave way to the user's.

    @classmethod
    def parse(cls, usual_method: str = "ols", /, **keywords: Unpack[FitKeywords]) -> "FitOptions":
        """With no method given, it is the one that the other options need, or else `usual_method`."""
        for name in keywords.keys() - FitKeywords.__annotations__.keys():
            raise SalmonError(f"'{name}' is not an option of a fit. {suggest(name, FitKeywords.__annotations__)}")
        given = asked_for(keywords)
        if "preset" in given:
            return cls._under(presets.of(given.pop("preset")), given, usual_method)
        given |= {name: parse_spans(given[name], flag(name)) for name in ("years", "exclude") if name in given}
        for name in given.keys() & {"covariates", "index"}:
            given[name] = list(dict.fromkeys(" ".join(each.lower().split()) for each in listed(given[name])))
        if "spawner_error" in given:
            given["spawner_error"] = _spawner_error(given["spawner_error"])
        given["prior"] = _priors(given)
        needs_bayes = given.get("model", "ricker") != "ricker" or any(map(given.get, _FOR_BAYES))
        given.setdefault("method", "bayes" if needs_bayes else "bootstrap" if given.get("propagate") else usual_method)
        if given.get("propagate") and given["method"] == "bootstrap":
            given.setdefault("draws", defaults.PROPAGATED_DRAWS)
        options = cls(**given)
        options._check(given)
        return options

    @classmethod
    def _under(cls, preset: presets.Preset, given: dict[str, Any], usual_method: str) -> "FitOptions":
        """The preset supplies each option that the user has not given, unless the user's rule it out."""
        own = asked_for({name: each for name, each in preset.options.items() if name in FitKeywords.__annotations__})
        models, has_priors = listed(own.pop("model", ())), bool(own.pop("prior", None))
        usual_method = "bayes" if has_priors and not given.keys() & _FOR_BOOTSTRAP else usual_method

        def allows(**more: Any) -> bool:
            with suppress(SalmonError):
                return bool(cls.parse(usual_method, **given | more))
            return False

        try:  # Alone, it must be sound.
            for model in models or [cls.model]:
                cls.parse(usual_method, **own, model=model, prior=preset.options.get("prior"))
        except SalmonError as error:
            raise SalmonError(f"The preset {preset.name} cannot be used. {error}") from None
        fitting = [model for model in models if "model" not in given and allows(model=model)]
        given |= {"model": fitting[0]} if fitting else {}
        unused = ["model"] * (bool(models) and given.get("model") not in models)
        for name, value in own.items():
            if given.get(name, value) == value and allows(**{name: value}):
                given[name] = value
            else:
                unused.append(name)
        options = cls.parse(usual_method, **given)
        unused += ["prior"] * (has_priors and (options.method != "bayes" or options.model == HIERARCHICAL))
        return replace(options, preset=preset, other_models=tuple(fitting[1:]), unused=tuple(unused))

    @property
    def preset_priors(self) -> dict[str, str]:
        return _priors(self.preset.options) if self.preset else {}

    @property
    def of_preset(self) -> str:
        return f", preset {self.preset.name}" if self.preset else ""

    def _check(self, given: Mapping[str, Any]) -> None:
        require_choice("model", self.model, MODELS)
        require_choice("method", self.method, METHODS)
        require_choice("line", self.line or LINES[0], LINES)
        require_level(self.level)
        if self.model != "ricker" and self.method != "bayes":
            raise SalmonError(f"--model {self.model} needs --method bayes.")
        for names, is_allowed, needs in (
            (("draws",), self.is_random, "--method bootstrap or bayes: least squares draws nothing"),
            (_FOR_BOOTSTRAP, self.method == "bootstrap", "--method bootstrap"),
            (_FOR_BAYES, self.method == "bayes", "--method bayes"),
            (("propagate",), self.is_random, "--method bootstrap or bayes"),
            (_FOR_STATE_SPACE, self.model in OF_RUNS, "--model state-space"),
            (("spawners_cv",), self.model in (*OF_RUNS, RICKER_ERRORS), "--model state-space or ricker-errors"),
            (("covariates", "compare_models", "propagate"), self.model in DIRECT, f"a model other than {self.model}"),
            (("prior",), self.model != HIERARCHICAL, "another model: in this one, the other stocks are the prior"),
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
        given = {name: value for name, value in changed(self).items() if name not in ("seed", "other_models", "unused")}
        given |= {"preset": self.preset.asked} if self.preset else {}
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
