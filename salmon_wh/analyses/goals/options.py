"""What a user can ask of an escapement goal."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypedDict, Unpack

from salmon_wh import defaults
from salmon_wh.analyses import presets
from salmon_wh.analyses.fits.options import OF_YEARS, FitKeywords, FitOptions, asked_for, flag
from salmon_wh.analyses.options import listed, require_choice
from salmon_wh.errors import SalmonError
from salmon_wh.phrases import suggest

Numbers = str | Sequence[float] | None

# Each rule's own options, and the method of fit that it takes unless told; the last two fit no curve.
RULES: dict[str, tuple[tuple[str, ...], str | None]] = {
    "multiples": (("multiples",), "ols"),
    "bootstrap": ((), "bootstrap"),
    "limits": ((), "bayes"),
    "greater": (("multiples",), "bootstrap"),
    "profile": (("profile", "chance"), "bayes"),
    "proposed": (("range",), "bayes"),
    "benchmarks": ((), "ols"),
    "percentile": (("count_error",), None),
    "risk": (("consecutive", "decline", "risk"), None),
}
_OF_SIMULATION = ("harvest_rates", "assessment_cv", "implementation_cv", "horizon")


class _OwnKeywords(TypedDict, total=False):
    rule: str | None
    multiples: Numbers
    range: Numbers | float
    profile: str | None
    target: float | None
    chance: float | None
    count_error: str | None
    consecutive: int | None
    decline: float | None
    risk: float | None
    simulate: bool
    harvest_rates: Numbers
    assessment_cv: float | None
    implementation_cv: float | None
    horizon: int | None
    calibrate: bool


class GoalKeywords(FitKeywords, _OwnKeywords, total=False):
    """The options of `goal`, as the Python API and the study file take them."""


_FISH = r"\s*(\d+|\d{1,3}(?:,\d{3})+)\s*"


def _numbers(name: str, given: Any) -> tuple[float, ...]:
    if name == "range" and (span := re.fullmatch(rf"{_FISH}(?:-|–|to){_FISH}", str(given))):
        given = [each.replace(",", "") for each in span.groups()]
    try:
        return (float(given),) if isinstance(given, int | float) else tuple(map(float, listed(given)))
    except ValueError:
        return (math.nan,) * (1 + (name == "multiples"))


@dataclass(frozen=True)
class GoalOptions:
    fit: FitOptions
    rule: str
    multiples: tuple[float, ...] = defaults.GOAL_MULTIPLES
    range: tuple[float, ...] = ()
    profile: str = "yield"
    target: float = defaults.TARGET
    chance: float | None = None
    count_error: str | None = None
    consecutive: int = 3
    decline: float = 0.5
    risk: float | None = None
    simulate: bool = False
    harvest_rates: tuple[float, ...] = ()
    assessment_cv: float = 0.2
    implementation_cv: float = 0.1
    horizon: int = 50
    calibrate: bool = False

    @classmethod
    def parse(cls, **keywords: Unpack[GoalKeywords]) -> "GoalOptions":
        """With no rule given, it is the one that the other options belong to, or else the method's own."""
        for name in keywords.keys() - GoalKeywords.__annotations__.keys():
            raise SalmonError(f"'{name}' is not an option of a goal. {suggest(name, GoalKeywords.__annotations__)}")
        of_fit = asked_for(keywords)
        given = {name: of_fit.pop(name) for name in _OwnKeywords.__annotations__ if name in of_fit}
        preset = presets.of(of_fit["preset"]) if "preset" in of_fit else None
        of_preset = asked_for(
            {name: preset.options.get(name) for name in _OwnKeywords.__annotations__} if preset else {}
        )
        rule = given.pop("rule", None) or next((rule for rule, (own, _) in RULES.items() if given.keys() & own), None)
        rule = rule or of_preset.get("rule")
        if rule is None:
            method = FitOptions.parse("bayes" if given.keys() - {"calibrate"} else "ols", **of_fit).method
            rule = {"ols": "multiples", "bootstrap": "bootstrap", "bayes": "profile"}[method]
        require_choice("rule", rule, tuple(RULES))
        own, usual = RULES[rule]
        simulates = "simulate" in given | of_preset
        allowed = {*own, "calibrate", *(("target", "simulate", *_OF_SIMULATION * simulates) if usual else ())}
        for name in sorted(given.keys() - allowed | (set() if usual else of_fit.keys() - {*OF_YEARS, "preset"})):
            needs = "--simulate" if usual and name in _OF_SIMULATION else f"another rule: this goal's is {rule}"
            raise SalmonError(f"{flag(name)} needs {needs}.")
        needs_draws = usual not in ("ols", None) or simulates or "target" in given
        unused = tuple(
            name for name in of_preset if (given | {"rule": rule}).get(name, of_preset[name]) != of_preset[name]
        )
        given = {name: each for name, each in of_preset.items() if name in allowed} | given
        given |= {name: _numbers(name, given[name]) for name in given.keys() & {"multiples", "range", "harvest_rates"}}
        if preset and usual in (None, "bootstrap"):  # Its model and priors give way to a rule that cannot take them.
            of_fit.setdefault("method", usual or "ols")
        fit = FitOptions.parse("bayes" if needs_draws and usual == "ols" else usual or "ols", **of_fit)
        if needs_draws and not fit.is_random:
            raise SalmonError("This goal needs draws, so it needs --method bootstrap or bayes.")
        if usual == "bootstrap" and fit.method != usual:
            raise SalmonError(f"--rule {rule} needs --method bootstrap. For a posterior's limits, use --rule limits.")
        fit = replace(fit, unused=fit.unused + unused)
        return cls(fit, rule, **given)

    def __post_init__(self) -> None:
        require_choice("profile", self.profile, ("yield", "recruitment"))
        require_choice("count-error", self.count_error or "low", ("low", "high"))
        for is_sound, problem in (
            (
                len(self.multiples) == 2 and 0 < self.multiples[0] < self.multiples[1] < math.inf,
                "--multiples takes a lower and a higher multiple of S_MSY, such as 0.8,1.6.",
            ),
            (
                self.rule != "proposed"
                or (
                    len(self.range) in (1, 2)
                    and 0 < self.range[0] < (*self.range, math.inf)[1]
                    and self.range[-1] < math.inf
                ),
                "--range takes a lower and an upper bound, such as 4000,9000, with no commas in the "
                "numbers; or a lower bound alone.",
            ),
            (0 < self.target < 1, "--target is a share of the greatest yield, such as 0.9."),
            (self.chance is None or 0 < self.chance < 1, "--chance lies between 0 and 1, such as 0.8 for 80%."),
            (1 <= self.consecutive <= 20, "--consecutive is a number of years, from 1 to 20."),
            (0 < self.decline < 1, "--decline is a share of the mean spawners, such as 0.5."),
            (self.risk is None or 0.001 <= self.risk <= 0.9, "--risk is a chance from 0.001 to 0.9, such as 0.1."),
            (all(0 <= each < 0.95 for each in self.harvest_rates), "--harvest-rates are under 0.95, such as 0.3,0.5."),
            (0 <= self.assessment_cv <= 2, "--assessment-cv lies from 0 to 2, such as 0.2."),
            (0 <= self.implementation_cv <= 2, "--implementation-cv lies from 0 to 2, such as 0.1."),
            (5 <= self.horizon <= 500, "--horizon is a number of years, from 5 to 500."),
        ):
            if not is_sound:
                raise SalmonError(problem)

    @property
    def fits_a_curve(self) -> bool:
        return RULES[self.rule][1] is not None

    def to_dict(self) -> dict[str, Any]:
        """The options that shaped the result, as `parse` takes them."""
        names = ["rule", "calibrate", *RULES[self.rule][0], *("simulate", *_OF_SIMULATION) * self.simulate]
        names += ["target"] * (self.rule == "profile" or self.target != defaults.TARGET)
        own = {name: list(each) if isinstance(each := getattr(self, name), tuple) else each for name in names}
        of_fit = self.fit.to_dict()
        of_fit = of_fit if self.fits_a_curve else {name: of_fit[name] for name in of_fit.keys() & {*OF_YEARS, "preset"}}
        return of_fit | asked_for(own)
