"""What a user can ask of a spawner-recruit fit and of a goal."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from salmon_wh import defaults
from salmon_wh.errors import SalmonError, parse_spans, spans

Years = str | int | Iterable[int] | None

MODELS = ("ricker",)
METHODS = ("ols", "bootstrap")


def require_choice(option: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise SalmonError(f"--{option} cannot be '{value}'. It is one of: {', '.join(choices)}.")


@dataclass(frozen=True)
class FitOptions:
    years: list[int] | None
    exclude: list[int]
    model: str
    method: str
    bias_correct: bool
    draws: int
    seed: int
    level: float

    @classmethod
    def parse(
        cls,
        *,
        years: Years = None,
        exclude: Years = None,
        model: str = "ricker",
        method: str = "ols",
        bias_correct: bool = False,
        draws: int | None = None,
        seed: int | None = None,
        level: float = defaults.LEVEL,
    ) -> "FitOptions":
        require_choice("model", model, MODELS)
        require_choice("method", method, METHODS)
        if not 0 < level < 1:
            raise SalmonError(f"--level cannot be {level:g}. It lies between 0 and 1: 0.9 gives 90% limits.")
        if method == "ols" and draws is not None:
            raise SalmonError("--draws needs --method bootstrap: least squares draws nothing.")
        return cls(
            years=None if years is None else parse_spans(years, "--years"),
            exclude=[] if exclude is None else parse_spans(exclude, "--exclude"),
            model=model,
            method=method,
            bias_correct=bool(bias_correct),
            draws=defaults.DRAWS if draws is None else draws,
            seed=defaults.SEED if seed is None else seed,
            level=level,
        )

    @property
    def is_random(self) -> bool:
        return self.method != "ols"

    def to_dict(self) -> dict[str, Any]:
        """The options that shaped the result, as `parse` takes them."""
        given = vars(self) | {"years": self.years and spans(self.years), "exclude": spans(self.exclude) or None}
        return {name: value for name, value in given.items() if self.is_random or name not in ("draws", "seed")}
