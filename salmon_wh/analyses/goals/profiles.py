"""A fit's profiles before it is stored, from the same SQL macros as the views over stored draws."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.fitted import Fit
from salmon_wh.analyses.goals.options import GoalOptions
from salmon_wh.analyses.goals.proposal import Proposal
from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse.rows import Rows, as_table, query

SHARE_OF_PEAK = 0.8
TARGETS = (0.7, 0.8, 0.9)
_POINTS = 200


@contextmanager
def _drawn(con: DuckDBPyConnection, fit: Fit) -> Iterator[None]:
    with as_table(
        con, "_draws", {"result_id": 0, "curve": fit.curve, "level": fit.options.level, **fit.stored_draws()}
    ):
        yield


def _chances(con: DuckDBPyConnection, options: GoalOptions, spawners: Floats) -> Floats:
    sql = f"""WITH point AS (SELECT 0 AS result_id, unnest(?::DOUBLE[]) AS spawners, ?::DOUBLE AS target)
        SELECT {options.profile}_chance FROM profile_at('_draws', 'point') ORDER BY spawners"""
    return np.array(con.execute(sql, [spawners.tolist(), options.target]).fetchall()).ravel()


def range_from(con: DuckDBPyConnection, fit: Fit, options: GoalOptions) -> Proposal:
    """The escapements at which the profile is at least a chance: by default, four fifths of its peak."""
    best = f"{100 * options.target:g}% of {'MSY' if options.profile == 'yield' else 'the greatest recruits'}"
    grid = (fit["s_msy"].estimate or 0) * np.geomspace(0.01, 100, 2 * _POINTS)
    with _drawn(con, fit):
        chances = _chances(con, options, grid)
        least = options.chance or SHARE_OF_PEAK * chances.max()
        if not chances.max() >= least > 0:
            raise CannotEstimate(
                f"No escapement gives {fit.stock} {best} with a chance of {100 * least:g}%: the greatest chance "
                f"is {chances.max():.1%}, at {grid[chances.argmax()]:,.0f} spawners. "
                "Ask for a lower --chance or --target."
            )
        first, last = np.flatnonzero(chances >= least)[[0, -1]]

        def edge(inside: int, outside: int) -> float:
            near = np.linspace(grid[min(inside, outside)], grid[max(inside, outside)], _POINTS // 2)
            return float(near[_chances(con, options, near) >= least][0 if outside < inside else -1])

        # Beverton-Holt recruits never fall, so their profile has no upper bound.
        lower, upper = (
            edge(first, first - 1) if first else grid[0],
            edge(last, last + 1) if last + 1 < len(grid) else None,
        )
    # A chance that we chose is rounded down, so that "at least" is true.
    percent = 100 * least if options.chance else np.floor(round(1000 * least, 6)) / 10
    rule = f"{best} with a chance of at least {percent:g}%"
    return Proposal(
        float(lower), upper, rule if options.chance else f"{rule}, which is {SHARE_OF_PEAK:.0%} of the best"
    )


def performance(con: DuckDBPyConnection, fit: Fit, proposal: Proposal, target: float) -> Rows:
    sql = """WITH given AS (SELECT 0 AS result_id, '' AS goal, ?::DOUBLE AS lower, ?::DOUBLE AS upper, ? AS targets)
        SELECT * EXCLUDE (result_id, goal, position) FROM performance_of('_draws', 'given')
        ORDER BY target DESC, position"""
    with _drawn(con, fit):
        return query(con, sql, [proposal.lower, proposal.upper, sorted({*TARGETS, target})])
