"""Stock composition from tag returns (Eggers, Rowell and Barrett 1991).

Reported tags are expanded for the exploitation rate, the reported fraction and a survival of (1 - K) exp(-J days).
The immediate mortality K and the delayed rate J are such that the expanded tags add up to the releases. Confidence
intervals are by Monte Carlo: the reported tags are drawn as Poisson counts, and those found in samples as binomial.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import composition, tag_study
from salmon_wh.analyses.composition.composition import Composition, Compositions, Share, Subject
from salmon_wh.analyses.composition.declaration import TagOptions
from salmon_wh.analyses.composition.tag_study import NamedStudy
from salmon_wh.analyses.result import CHECKS
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.stats import tag_returns
from salmon_wh.stats.estimate import known
from salmon_wh.stats.tag_returns import Solution
from salmon_wh.warehouse import names, reads
from salmon_wh.warehouse.rows import Rows, scalar

ANALYSIS = "compose tags"
ERROR_FACTORS = np.array([0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2])
_MANY_FAILED = 0.1
_FEW_TAGS = 10


def _why_not_delayed(named: NamedStudy) -> Finding | None:
    """Why one immediate and one delayed rate cannot be solved for, or None if they can."""
    study = named.study
    if len(named.fisheries) < 2:
        return finding("one-release-area")
    if named.untimed:
        return finding("no-travel-time", stocks=named.untimed)
    arrived = study.arrived()
    solution = tag_returns.solve(study, arrived, None)
    if solution.immediate[0, 0] >= 0:
        return None
    days = (arrived.tags * study.days).sum(axis=2) / arrived.tags.sum(axis=2)
    arrivals = [
        finding("tags-arrived", fishery=fishery, share=1 - lost, days=mean)
        for fishery, lost, mean in zip(named.fisheries, solution.total[0], days[0], strict=True)
    ]
    delayed, immediate = solution.delayed[0], solution.immediate[0, 0]
    root = {} if np.isnan(delayed) else {"delayed": delayed, "immediate": immediate}
    return finding("travel-times-do-not-explain-loss", arrivals=arrivals, has_root=bool(root), **root)


def _choose(named: NamedStudy, subject: Subject, options: TagOptions) -> tuple[float | None, list[Finding]]:
    """The delayed rate that is taken as given, or None if it is to be solved for."""
    if options.model == "by-area" or options.delayed_rate is not None:
        if options.delayed_rate and named.untimed:
            raise CannotEstimate.of("delayed-rate-without-travel-time", study=str(subject), stocks=named.untimed)
        return options.delayed_rate or 0.0, []
    if not (why := _why_not_delayed(named)):
        return None, []
    if options.model == "delayed":
        raise CannotEstimate.of("tag-loss-unsolvable", study=str(subject), reason=why)
    return 0.0, [finding("tag-loss-by-area", reason=why)]


def _shares(named: NamedStudy, subject: Subject, point: Solution, drawn: Solution, level: float) -> list[Share]:
    study, draws = named.study, drawn.shares.reshape(len(drawn.shares), -1)
    errors = composition.as_errors(composition.loadings_of(draws), f"tags|{subject.species}|{subject.year}")
    rows = []
    for place, (area, stock) in enumerate(np.ndindex(point.shares.shape[1:])):
        tags = float(study.reported[(study.area == area) & (study.stock == stock)].sum())
        # With no tags there is nothing to draw, and limits of zero would claim too much.
        spread = composition.spread(draws[:, place], level) if tags else (None, 0.0, None)
        where = (named.fisheries[area], None, None, "tags", named.stocks[stock])
        share = float(point.shares[0, area, stock])
        rows.append(Share._make((*where, share, *spread, level, tags, True, errors[place])))
    return rows


def _losses(named: NamedStudy, point: Solution, drawn: Solution, rate: float | None, level: float) -> Rows:
    rows = []
    for area, fishery in enumerate(named.fisheries):
        for quantity, estimate, draws in (
            ("immediate_mortality", point.immediate[0, area], drawn.immediate[:, area]),
            ("delayed_rate", point.delayed[0], drawn.delayed if rate is None else None),
            ("total_mortality", point.total[0, area], drawn.total[:, area]),
        ):
            spread = (None, None, None) if draws is None else composition.spread(draws, level)
            rows.append((fishery, quantity, float(estimate), *spread))
    return Rows(["fishery", "quantity", "estimate", "sd", "lower", "upper"], rows)


@reads.unrecorded()
def _varied(con: DuckDBPyConnection, asked: Sequence[str]) -> list[list[str]]:
    """Each set of stocks whose expansions are to be varied together: one name, or several joined by +."""
    is_stock = "SELECT count(*) FROM stock WHERE name_key(stock) = name_key(?)"
    return [
        [names.find(con, "stock", name) for name in ([each] if scalar(con, is_stock, [each]) else each.split("+"))]
        for each in asked
    ]


def _sensitivity(named: NamedStudy, point: Solution, rate: float | None, sets: list[list[str]]) -> Iterator[Any]:
    for stocks in sets:
        places = np.array([named.stocks.index(stock) for stock in stocks])
        varied = tag_returns.with_wrong_expansion(named.study, rate, places, ERROR_FACTORS)
        shares = np.where(varied.immediate[:, :, None] >= 0, varied.shares, np.nan)
        for step, area, stock in np.ndindex(shares.shape):
            if estimated := point.shares[0, area, stock]:
                share = shares[step, area, stock]
                where = (" + ".join(stocks), float(ERROR_FACTORS[step]), named.fisheries[area], named.stocks[stock])
                yield (*where, known(share), known(share / estimated))


def _checks(
    con: DuckDBPyConnection, subject: Subject, named: NamedStudy, point: Solution, rate: float | None
) -> tuple[list[tuple[str, float, float | None]], list[Finding]]:
    statistics, notes = [], []
    by_stock = subject.rows(con, "reported_fraction", "1", "WHERE method = 'by stock'")
    for chi_square, p_value in subject.rows(con, "reporting_test", "chi_square, p_value", "WHERE df > 0 LIMIT 1"):
        statistics.append(("equal_reporting", chi_square, p_value))
        if p_value < 0.05 and not by_stock:
            notes.append(finding("unequal-reporting", p_value=p_value))
    if rate is None and (df := len(named.fisheries) - 2):
        p_value = scalar(con, "SELECT chi_square_p_value(?::DOUBLE, ?::INTEGER)", [float(point.misfit[0]), df])
        statistics.append(("equal_mortality", float(point.misfit[0]), p_value))
        if p_value < 0.05:
            notes.append(finding("unequal-tag-mortality", p_value=p_value))
    if point.has_second[0]:
        notes.append(finding("second-delayed-rate", limit=tag_returns.UNIQUE_UP_TO))
    if impossible := [name for name, lost in zip(named.fisheries, point.immediate[0], strict=True) if lost < 0]:
        notes.append(finding("negative-tag-mortality", fisheries=impossible))
    if unused := [f"{tags:g} {fate}" for fate, tags in named.tally if fate not in ("terminal", "recaptured")]:
        notes.append(finding("tags-counted-apart", tally=unused))
    return statistics, notes


def _cautions(shares: list[Share], failed: int, negative: int, draws: int) -> Iterator[Finding]:
    if failed or negative:
        severity = "caution" if failed + negative > _MANY_FAILED * draws else "note"
        yield finding("tag-draws-set-aside", severity=severity, draws=draws, failed=failed, negative=negative)
    if thin := [each for each in shares if each.sample_size < _FEW_TAGS and (each.proportion or 0) >= 0.05]:
        listed = [f"{each.stock} ({each.fishery})" for each in thin]
        yield finding("shares-from-few-tags", shares=listed, fewest=_FEW_TAGS)
    yield finding("tag-rates-taken-as-exact")


def _one(
    con: DuckDBPyConnection, subject: Subject, named: NamedStudy, options: TagOptions, sets: list[list[str]]
) -> Composition:
    study = named.study
    rate, notes = _choose(named, subject, options)
    point = tag_returns.solve(study, study.arrived(), rate)
    every = tag_returns.simulate(study, rate, options.draws, options.seed)
    is_solved = np.isfinite(every.shares).all(axis=(1, 2)) & (~every.has_second | point.has_second)
    if is_solved.sum() < options.draws / 2:
        raise CannotEstimate.of("tag-draws-unsolvable", study=str(subject), is_delayed=rate is None)
    drawn = Solution._make(each[is_solved] for each in every)
    failed, negative = int((~is_solved).sum()), int((drawn.immediate < 0).any(axis=1).sum())
    shares = _shares(named, subject, point, drawn, options.level)
    losses = _losses(named, point, drawn, rate, options.level)
    statistics, warnings = _checks(con, subject, named, point, rate)
    statistics += [("draws_without_solution", failed, None), ("draws_with_negative_mortality", negative, None)]
    columns = ["varied", "error_factor", "fishery", "stock", "proportion", "share_ratio"]
    sensitivity = Rows(columns, list(_sensitivity(named, point, rate, sets)))
    if None in sensitivity.column("proportion"):
        notes.append(finding("sensitivity-without-solution"))
    warnings += tag_study.blind_spots(con, subject, named)
    model = "one immediate and one delayed mortality" if rate is None else "one mortality for each fishery"
    model += f" and a delayed rate of {rate:g} a day" if rate else ""
    limits = f"{100 * options.level:g}% limits from {options.draws:,} draws (seed {options.seed})"
    return Composition(
        analysis=ANALYSIS,
        subject=subject,
        description=f"tag returns with {model}; {limits}",
        options=options.to_dict(),
        shares=shares,
        diagnostics=Rows(CHECKS, statistics),
        notes=[*notes, *warnings, *_cautions(shares, failed, negative, options.draws)],
        tables={"Tag loss": losses, "Shares if expansions are wrong by a factor": _wide(sensitivity)},
        stored={"result_tag_loss": losses.rows, "result_tag_sensitivity": sensitivity.rows},
    )


def _wide(sensitivity: Rows) -> Rows:
    shares: dict[tuple[str, ...], list[float | None]] = {}
    for varied, _, fishery, stock, share, _ in sensitivity:
        shares.setdefault((varied, fishery, stock), []).append(share and round(share, 4))
    columns = ["varied", "fishery", "stock", *(f"{factor:g}" for factor in ERROR_FACTORS)]
    return Rows(columns, [(*key, *values) for key, values in shares.items()])


def compute(con: DuckDBPyConnection, options: TagOptions) -> Compositions:
    studies, compositions = {}, Compositions()
    for subject in composition.subjects(con, ANALYSIS, options, "no-tag-releases"):
        with reads.about(subject):
            studies[subject] = tag_study.read(con, subject)
    sets = _varied(con, options.vary)
    for stocks in sets:
        if not any(set(stocks) <= set(named.stocks) for named in studies.values()):
            recovered = {stock for named in studies.values() for stock in named.stocks}
            raise SalmonError.of("varied-stock-without-tags", stocks=stocks, recovered=recovered)
    for subject, named in studies.items():
        with reads.about(subject):
            varied = [stocks for stocks in sets if set(stocks) <= set(named.stocks)]
            compositions.append(_one(con, subject, named, options, varied))
    return compositions
