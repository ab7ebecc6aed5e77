"""Pink salmon of odd and even years are separate populations. A result that pools them says what each gives alone."""

import numpy as np
from duckdb import DuckDBPyConnection
from scipy import special

from salmon_wh.analyses.fits.options import LINES, FitOptions
from salmon_wh.analyses.fits.review.diagnosis import SIGNIFICANT, p_text
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.stats.ricker import fit_ricker
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import finding

_POOLED = "Odd and even years are separate populations of pink salmon, and are pooled here."
_ADVICE = "Use --line odd or --line even."


def species_of(con: DuckDBPyConnection, stock: str, options: FitOptions) -> str | None:
    """Refuses a line of any other species than pink."""
    species = names.species(con, stock)
    if options.line and species not in (None, "pink"):
        raise CannotEstimate(f"--line is for pink salmon, and {stock} is {species}. To pick years, use --years.")
    return species


def are_pooled(species: str | None, years: Places) -> bool:
    return species == "pink" and len(set(years % 2)) == 2


def _squares(columns: Floats, values: Floats) -> float:
    return float(np.sum((values - columns @ np.linalg.lstsq(columns, values)[0]) ** 2))


def _difference(years: Places, columns: Floats, values: Floats) -> tuple[str, float | None]:
    """An F test of one regression against one for each line (Chow 1960)."""
    size, freedom = columns.shape[1], len(years) - 2 * columns.shape[1]
    apart = sum(_squares(columns[years % 2 == each], values[years % 2 == each]) for each in (0, 1))
    if min(np.bincount(years % 2)) <= size or apart < 1e-12:
        return "There are too few data to test whether they differ.", None
    p_value = special.fdtrc(size, freedom, max(_squares(columns, values) - apart, 0) / size / (apart / freedom))
    return f"The lines {'differ' if p_value < SIGNIFICANT else 'do not clearly differ'} ({p_text(p_value)}).", p_value


def _pooled(apart: str, tested: str, p_value: float | None) -> Finding:
    differ = p_value is not None and p_value < SIGNIFICANT
    return finding("pink lines", f"{_POOLED} {apart} {tested}", p_value, _ADVICE, is_serious=differ)


def of_broods(broods: Broods, options: FitOptions) -> Finding:
    figures = []
    for remainder in (1, 0):
        own = broods.take(np.flatnonzero(broods.years % 2 == remainder))
        try:
            s_msy = fit_ricker(own.spawners, own.recruits, bias_correct=options.bias_correct).values()["s_msy"]
        except CannotEstimate:
            s_msy = None
        figures.append(f"{f'{s_msy:,.0f}' if s_msy else 'unknown'} in {LINES[remainder]} years")
    columns = np.column_stack([np.ones(len(broods.years)), broods.spawners / broods.spawners.mean()])
    tested = _difference(broods.years, columns, broods.log_ratios)
    return _pooled(f"Apart, by least squares, S_MSY is {' and '.join(figures)}.", *tested)


def of_escapements(years: Places, spawners: Floats) -> Finding:
    medians = (f"{np.median(spawners[years % 2 == each]):,.0f} in {LINES[each]} years" for each in (1, 0))
    tested = _difference(years, np.ones((len(years), 1)), np.log1p(spawners))
    return _pooled(f"The median escapement is {' and '.join(medians)}.", *tested)
