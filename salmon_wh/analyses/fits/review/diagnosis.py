"""How far a spawner-recruit fit can be trusted: its statistics, and the same in words."""

from dataclasses import dataclass, field

import numpy as np

from salmon_wh.errors import plural
from salmon_wh.stats import residuals
from salmon_wh.stats.bootstrap import Bootstrap
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.ricker import RickerFit
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows

SIGNIFICANT = 0.05
FEW_BROODS = 10
LOW_CONTRAST, GOOD_CONTRAST = 4, 8  # Chinook Technical Committee 1999, as quoted by Clark 2001.


@dataclass
class Diagnosis:
    has_lines: bool = False  # True for pink salmon.
    statistics: list[tuple[str, float | None, float | None]] = field(default_factory=list)  # Name, value, p-value.
    notes: list[Note] = field(default_factory=list)
    autocorrelation: list[tuple[int, float | None, float | None, float]] = field(default_factory=list)

    @property
    def statistics_rows(self) -> Rows:
        return Rows(["statistic", "value", "p_value"], self.statistics)

    @property
    def autocorrelation_rows(self) -> Rows:
        return Rows(["lag", "acf", "pacf", "bound"], self.autocorrelation)

    def for_lags(self, years: list[int]) -> list[int]:
        return residuals.line_after_line(years) if self.has_lines else years

    def warn(self, text: str) -> None:
        self.notes.append(Note(text, is_warning=True))


def of_least_squares(
    years: list[int], fit: RickerFit, drawn: Bootstrap | None, level: float, has_lines: bool = False
) -> Diagnosis:
    found = Diagnosis(has_lines)
    judge_data(found, fit.spawners, fit.recruits, fit.values()["s_msy"])
    found.statistics.append(("adjusted_r_squared", fit.adjusted_r_squared, fit.p_value))
    if fit.p_value > SIGNIFICANT:
        found.warn(f"Density dependence is not significant ({p_text(fit.p_value)}), so S_MSY is poorly determined.")
    if fit.sigma > 1e-7:  # The residuals of a perfect fit are rounding error.
        measure_autocorrelation(found, years, fit.residuals)
        judge_residuals(found, years, fit.spawners, fit.residuals)
    if drawn:
        _judge_draws(found, drawn, level)
    return found


def p_text(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.2g}"


def judge_data(found: Diagnosis, spawners: Floats, recruits: Floats, s_msy: float | None) -> None:
    ratio = float(spawners.max() / spawners.min())
    found.statistics += [("broods", len(spawners), None), ("contrast", ratio, None)]
    if len(spawners) < FEW_BROODS:
        found.warn(f"Only {len(spawners)} broods were fitted; a curve from fewer than {FEW_BROODS} is unreliable.")
    contrast = f"Contrast in spawners (most over fewest) is {ratio:.1f}"
    if ratio < LOW_CONTRAST:
        found.warn(f"{contrast}: under {LOW_CONTRAST}, the data are too narrow to estimate S_MSY.")
    elif ratio <= GOOD_CONTRAST:
        found.notes.append(
            Note(
                f"{contrast}: from {LOW_CONTRAST} to {GOOD_CONTRAST}, enough to estimate S_MSY "
                "unless measurement error is large."
            )
        )
    else:
        found.notes.append(Note(f"{contrast}: over {GOOD_CONTRAST}, wide enough to estimate S_MSY."))
    is_high = spawners > np.median(spawners)
    if ratio >= LOW_CONTRAST and (recruits >= spawners)[is_high].all():
        found.warn("Every large escapement replaced itself, so the data may not reach far enough to show S_MSY.")
    if not spawners.min() <= (s_msy or 0) <= spawners.max():
        found.warn(
            f"S_MSY lies outside the spawners that were fitted ({spawners.min():,.0f} to "
            f"{spawners.max():,.0f}), so it is an extrapolation."
        )


def measure_autocorrelation(found: Diagnosis, years: list[int], errors: Floats) -> None:
    serial = residuals.autocorrelation(found.for_lags(years), errors)
    found.autocorrelation = [(*each, serial.bound) for each in zip(serial.lags, serial.acf, serial.pacf, strict=True)]
    found.statistics.append(("first_autocorrelation", serial.acf[0], None))


def judge_residuals(found: Diagnosis, years: list[int], spawners: Floats, errors: Floats) -> None:
    """Tests of the residuals of ln(R/S) on spawners by least squares."""
    statistic, p_value = residuals.durbin_watson(found.for_lags(years), spawners, errors)
    found.statistics.append(("durbin_watson", statistic, p_value))
    if p_value is not None and p_value < SIGNIFICANT:
        found.warn(
            f"The residuals are serially correlated (Durbin-Watson {statistic:.2f}, {p_text(p_value)}), "
            "so the limits are too narrow. --model ricker-ar1 allows for that."
        )
    if shift := residuals.productivity_shift(years, spawners, errors):
        found.statistics += [
            ("shift_f", shift.f, shift.p_value),
            ("shift_year", shift.year, None),
            ("shift_ratio", shift.ratio, None),
        ]
        if shift.p_value < SIGNIFICANT:
            found.warn(
                f"Productivity shifts at brood {shift.year}, to {shift.ratio:.2f} times what it was "
                f"({p_text(shift.p_value)}). Consider fitting --years {shift.year}-{max(years)} "
                "alone, or --model ricker-varying."
            )


def _judge_draws(found: Diagnosis, drawn: Bootstrap, level: float) -> None:
    total = len(drawn.draws["beta"])
    for name, count, reason, side in (
        ("draws_without_density_dependence", drawn.without_density_dependence, "no density dependence", "upper"),
        ("draws_with_alpha_under_1", drawn.without_yield, "alpha under 1", "lower"),
    ):
        found.statistics.append((name, count, None))
        what = f"{plural(count, 'draw')} of {total:,} had {reason}, and so no S_MSY"
        if count >= total * (1 - level) / 2:
            found.warn(f"{what}. They fill the tail, so S_MSY has no {side} limit.")
        elif count and side == "upper":
            found.notes.append(
                Note(f"{what}. The mean and SD leave them out, and are unstable: use the median and the limits.")
            )
        elif count:
            found.notes.append(Note(f"{what}; it counts as zero."))
