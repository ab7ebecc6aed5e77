"""What a user can ask of an analysis."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

from salmon_wh import defaults
from salmon_wh.errors import SalmonError

_MOST_SWEEPS = 10_000_000


def listed(given: str | Iterable[str | int]) -> list[str]:
    return [each.strip() for each in (given.split(",") if isinstance(given, str) else map(str, given)) if each.strip()]


def require_choice(option: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise SalmonError(f"--{option} cannot be '{value}'. It is one of: {', '.join(choices)}.")


def require_level(level: float) -> None:
    if not 0 < level < 1:
        raise SalmonError(f"--level cannot be {level:g}. It lies between 0 and 1: 0.9 gives 90% limits.")


@dataclass(frozen=True)
class TagOptions:
    model: str
    delayed_rate: float | None
    vary: list[str]
    draws: int
    seed: int
    level: float

    def __post_init__(self) -> None:
        require_choice("model", self.model, ("auto", "delayed", "by-area"))
        require_level(self.level)
        if self.delayed_rate is not None and (self.model == "delayed" or not 0 <= self.delayed_rate < 1):
            raise SalmonError("--delayed-rate is a loss per day, such as 0.017, and goes with --model by-area.")


@dataclass(frozen=True)
class ScaleOptions:
    stock: list[str]
    characters: list[str]
    select: bool
    f_enter: float
    f_remove: float
    from_result: int | None
    model: str | None
    method: str
    simultaneous: bool
    draws: int
    seed: int
    level: float

    def __post_init__(self) -> None:
        require_choice("method", self.method, ("corrected", "likelihood"))
        require_level(self.level)
        if not 0 <= self.f_remove <= self.f_enter:
            raise SalmonError(
                f"--f-remove lies between 0 and --f-enter, which is {self.f_enter:g}; else the steps may not end."
            )
        if self.from_result and (self.stock or self.characters or not self.select):
            raise SalmonError("--from-result takes a model as it is: leave out --stock, --characters and --no-select.")


@dataclass(frozen=True)
class ReaderOptions:
    characters: list[str]


@dataclass(frozen=True)
class GeneticOptions:
    prior: str
    weight: dict[str, float]
    least_loci: float
    draws: int
    seed: int
    level: float

    def __post_init__(self) -> None:
        from salmon_wh.stats.estimate import require_draws

        require_choice("prior", self.prior, ("rubias", "adfg"))
        require_level(self.level)
        require_draws(self.draws, self.seed, _MOST_SWEEPS)
        weights = self.weight.values()
        if weights and not (self.prior == "adfg" and all(each >= 0 for each in weights) and sum(weights) <= 1.001):
            raise SalmonError("--weight goes with --prior adfg, and takes shares that sum to 1 at most.")
        if not 0 <= self.least_loci < 1:
            raise SalmonError("--least-loci is a share under 1, such as 0.8.")

    @property
    def prior_in_words(self) -> str:
        return "rubias's prior" if self.prior == "rubias" else "ADF&G's prior" + ", weighted" * bool(self.weight)

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value or name == "seed"}


_OF_RECAPTURE_MODELS = {
    "darroch": ("pool_releases", "pool_recoveries"),
    "smooth": ("jumps", "reject_marks", "reject_catch", "draws", "seed"),
}


@dataclass(frozen=True)
class RecaptureOptions:
    year: int | None
    model: str | None
    stage: str | None
    pool_releases: str | None
    pool_recoveries: str | None
    jumps: str | None
    reject_marks: str | None
    reject_catch: str | None
    draws: int
    seed: int
    level: float

    def __post_init__(self) -> None:
        require_choice("model", self.model or "darroch", tuple(_OF_RECAPTURE_MODELS))
        require_choice("stage", self.stage or "adult", ("adult", "smolt"))
        require_level(self.level)

    def settled(self, usual: str) -> "RecaptureOptions":
        """With a model: the one asked for, else the one that the other options belong to, else the usual one."""
        given = {name: model for model, names in _OF_RECAPTURE_MODELS.items() for name in names}
        given = {name: model for name, model in given.items() if isinstance(getattr(self, name), str)}
        chosen = self.model or next(iter(given.values()), usual)
        for name in (name for name, model in given.items() if model != chosen):
            raise SalmonError(f"--{name.replace('_', '-')} goes with --model {given[name]}.")
        return replace(self, model=chosen)

    def to_dict(self) -> dict[str, Any]:
        """Those that shaped the result."""
        own = ("model", "level", *_OF_RECAPTURE_MODELS[str(self.model)])
        return {name: value for name, value in asdict(self).items() if name in own and value is not None}


FORECAST_MODELS = (
    *("ensemble", "sibling", "sibling-origin", "sibling-log", "sibling-varying", "sibling-covariates", "stepwise"),
    *("mean", "geometric-mean", "return-rate", "ricker", "arima", "smoothing", "covariates"),
)


@dataclass(frozen=True)
class ForecastOptions:
    model: str = "ensemble"
    level: float = defaults.FORECAST_LEVEL
    ages: str | None = None
    of: str | None = None
    covariates: tuple[str, ...] = ()
    window: int = defaults.RECENT_YEARS
    order: tuple[int, ...] = (1, 0, 0)
    f_enter: float = defaults.F_ENTER
    pooled: bool = False
    bias_correct: bool = False
    hindcasts: int = defaults.HINDCAST_YEARS
    goal: float | None = None

    def __post_init__(self) -> None:
        require_choice("model", self.model, FORECAST_MODELS)
        require_choice("ages", self.ages or "total", ("european", "ocean", "total"))
        require_choice("of", self.of or "run", ("run", "catch", "escapement"))
        require_level(self.level)
        for is_wrong, problem in (
            (self.of and self.ages, "--of forecasts a total with no ages, so leave out --ages."),
            (self.model.endswith("covariates") and not self.covariates, f"--model {self.model} needs --covariates."),
            (
                self.covariates
                and self.model not in ("ensemble", "sibling-covariates", "stepwise", "return-rate", "covariates"),
                f"--model {self.model} takes no covariates. Try sibling-covariates, stepwise or covariates.",
            ),
            (self.pooled and self.model != "stepwise", "--pooled goes with --model stepwise."),
            (not 1 <= self.window <= 100, "--window is a number of years, from 1 to 100."),
            (not 0 <= self.hindcasts <= 200, "--hindcasts is a number of years, from 0 to 200."),
            (
                len(self.order) != 3 or not all(0 <= each <= 5 for each in self.order),
                "--order takes three whole numbers from 0 to 5, such as 1,0,0.",
            ),
            (not 0 <= self.f_enter < float("inf"), "--f-enter cannot be negative."),
            (self.goal is not None and not 0 <= self.goal < float("inf"), "--goal is a number of spawners."),
        ):
            if is_wrong:
                raise SalmonError(problem)
