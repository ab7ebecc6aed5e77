"""The hierarchical fit: one stock's curve, drawn together with those of the other stocks of its species."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits import posteriors
from salmon_wh.analyses.fits.brood_data import BroodData
from salmon_wh.analyses.fits.fitted import Brief, Fit
from salmon_wh.analyses.fits.review import diagnosis, single_broods
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import plural, shorten, spans
from salmon_wh.stats import curves, ricker
from salmon_wh.stats.bayes import direct, hierarchical
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows, query

FEW_STOCKS = 5
Brood = tuple[Any, ...]  # Stock, year, spawners and recruits.

_GROUP = """FROM (FROM by_scenario.poolable_brood
    WHERE scenario = ? AND species IS NOT DISTINCT FROM ? AND coalesce(list_contains(?::INTEGER[], brood_year), true)
        AND NOT list_contains(?::INTEGER[], brood_year)
    QUALIFY is_poolable(count(*) OVER (PARTITION BY stock), stddev_pop(spawners) OVER (PARTITION BY stock)))"""


@lru_cache(1)  # Each stock of a group asks for the same.
def _draw(rows: tuple[Brood, ...], draws: int, seed: int) -> tuple[dict[str, list[int]], hierarchical.Draws]:
    """Each stock, in the order of the draws' columns, with any years that look mistyped; and the draws."""
    stocks = {}
    for stock, own in groupby(rows, key=lambda row: row[0]):
        years, spawners, recruits = np.array([row[1:] for row in own]).T
        stocks[stock] = direct.Broods(years.astype(int), spawners, recruits, np.zeros((len(years), 0)))
    doubts = {stock: single_broods.mistyped(broods) for stock, broods in stocks.items()}
    return doubts, hierarchical.draw(list(stocks.values()), draws, seed)


@dataclass(frozen=True)
class Hierarchical:
    data: BroodData
    species: str | None
    rows: tuple[Brood, ...]
    neighbours: Rows

    @classmethod
    def read(cls, con: DuckDBPyConnection, data: BroodData) -> "Hierarchical":
        ricker.usable(data.used.spawners, data.used.recruits)
        species = names.species(con, data.stock)
        asked = [data.scenario, species, data.options.selected_years, data.options.exclude]
        rows = query(con, f"SELECT stock, brood_year, spawners, recruits {_GROUP} ORDER BY ALL", asked)
        sql = f"SELECT stock, count(*) AS broods, sum(checksum) AS checksum {_GROUP} GROUP BY stock ORDER BY stock"
        if len(group := query(con, sql, asked)) < hierarchical.FEWEST_STOCKS:
            raise CannotEstimate(
                f"The hierarchical model needs {hierarchical.FEWEST_STOCKS} stocks of one species with "
                f"{ricker.FEWEST_BROODS} broods each, and there are {len(group)} of {species or 'unnamed species'}"
                f"{' in the years asked for' * bool(asked[2] or asked[3])}."
            )
        return cls(data, species, tuple(rows), group)

    @property
    def years(self) -> list[int]:
        return self.data.years

    def _own(self, count: int, left_out: Collection[int] = ()) -> tuple[hierarchical.Draws, int, dict[str, Floats]]:
        stock, options, kept = self.data.stock, self.data.options, self.data.used.without(left_out)
        ricker.usable(kept.spawners, kept.recruits)
        rows = tuple(row for row in self.rows if row[1] not in left_out or row[0] != stock) if left_out else self.rows
        stocks, drawn = _draw(rows, count, options.seed)
        place = list(stocks).index(stock)
        own = [each[:, place].copy() for each in (drawn.intercept, drawn.beta, drawn.sigma)]
        try:
            direct.require_a_curve(np.median(own[0]), drawn.free_beta[:, place].mean(), Priors(options.model))
        except CannotEstimate as error:
            raise CannotEstimate(str(error).partition(" A prior on")[0]) from None
        # Its broods scatter by the trend as well, which the lognormal correction and simulations must have.
        sigma = np.sqrt(own[2] ** 2 + drawn.trend.var(axis=1))
        draws = curves.quantities(own[0], own[1], sigma, bias_correct=options.bias_correct)
        return drawn, place, draws | {"own_sigma": own[2]}

    def without(self, years: Collection[int]) -> Brief:
        return posteriors.brief(self._own(posteriors.QUICK_DRAWS, years)[2])

    def _notes(self, intercept: Floats) -> list[Finding]:
        others = [stock for stock in self.neighbours.column("stock") if stock != self.data.stock]
        alone, _, _ = ricker.least_squares(self.data.used.spawners, self.data.used.log_ratios)
        notes = [
            Note(
                f"It shares its productivity and a trend with {plural(len(others), 'other stock')} of "
                f"{self.species or 'unnamed species'}: {shorten(', '.join(others), 200)}. Its ln alpha is "
                f"{np.median(intercept):.2f}, over all the group's years; its own broods alone give {alone:.2f}."
            ),
        ]
        if len(self.neighbours) < FEW_STOCKS:
            text = f"Only {len(self.neighbours)} stocks are pooled, which says little of how much stocks differ."
            notes.append(finding("few years", text, len(self.neighbours), "Load more, or fit this one alone."))
        held = Counter(row[1] for row in self.rows)
        if 2 * len(lone := [year for year in self.years if held[year] == 1]) > len(self.years):
            text = f"No other stock has broods in {spans(lone)}, so there the shared trend is this stock's own scatter."
            notes.append(finding("few years", text, len(lone), "Read the trend only where stocks overlap."))
        doubts, _ = _draw(self.rows, self.data.options.draws, self.data.options.seed)
        if named := [f"{stock} ({spans(doubts[stock])})" for stock in others if doubts[stock]]:
            text = f"Stocks that it is pooled with have broods that look mistyped: {shorten(', '.join(named), 200)}."
            notes.append(finding("data", text, len(named), "Check them against their sources."))
        return notes

    def fit(self) -> Fit:
        options, broods = self.data.options, self.data.used
        drawn, place, draws = self._own(options.draws)
        shared = {"mean_ln_alpha": drawn.mean, "sd_ln_alpha": drawn.spread}
        shared |= {"trend_sigma": drawn.trend_sigma, "trend_phi": drawn.trend_phi}
        found = diagnosis.Diagnosis(broods.has_lines, notes=self._notes(drawn.intercept[:, place]))
        posteriors.judge_priors(found, Priors(options.model), hierarchical.PRIORS, {"beta": draws["beta"]})
        watched = [draws["ln_alpha"], draws["beta"], draws["sigma"], drawn.mean, drawn.spread]
        has_converged = posteriors.judge_chains(found, watched, "Try more --draws.")
        errors, what = drawn.residuals(place, broods), f"Hierarchical Ricker curve, among {len(self.neighbours)} stocks"
        fit = posteriors.of_broods(
            self.data, what, draws | shared, errors, found, drawn.intercept[:, place], has_converged=has_converged
        )
        trend = [("shared_trend", drawn.years.tolist(), drawn.trend[:: -(-options.draws // posteriors.QUICK_DRAWS)])]
        return replace(fit, states=posteriors.states(trend, options.level), neighbours=self.neighbours)
