"""Draws of a stock's brood table: with every input redrawn, and with one source of error at a time."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from salmon_wh.analyses.propagation import inputs
from salmon_wh.analyses.propagation.inputs import Input
from salmon_wh.analyses.propagation.pipeline import Pipeline
from salmon_wh.errors import SalmonError
from salmon_wh.phrases import spans
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.input_errors import ALL_SOURCES, NO_SOURCE, InputErrors
from salmon_wh.warehouse.rows import as_table, query

_AT_ONCE = 2000
_OLDEST = 8  # Inputs later than this after the last brood are not listed.


@dataclass(frozen=True)
class Redrawn:
    """Each pair is spawners and recruits, one row a draw. A brood that a draw leaves unknown is NaN."""

    together: tuple[Floats, Floats]
    by_source: dict[str, tuple[Floats, Floats]]
    without_variance: list[str]
    given_as_exact: list[str]
    stocks: list[str] | None  # Those whose inputs were drawn; None for all.
    years: range  # Those whose inputs can reach the broods.


class _Errors:
    """The errors of the inputs that can reach the stock. Each figure that has any is numbered within its input."""

    def __init__(self, line: Pipeline, years: range, stack: ExitStack) -> None:
        self.con = con = line.con
        self.inputs: list[Input] = []
        rows: list[tuple[Any, ...]] = []
        self._fixed: dict[bool, dict[str, set[int]]] = {True: {}, False: {}}
        self._starts = [0]
        for each in inputs.declared():
            table, key = f"_errors_{each.name}", ", ".join(each.key)
            number = f"dense_rank() OVER (PARTITION BY cv <> 0 ORDER BY {key}) - 1" if key else "0"
            con.execute(f"CREATE TEMP TABLE {table} AS SELECT *, {number} AS figure FROM ({line.over_steps(each.sql)})")
            stack.callback(con.execute, f"DROP TABLE {table}")
            fixed = f"""SELECT bool_and(cv IS NULL), subject, year FROM {table} GROUP BY subject, year
                HAVING bool_or(cv IS NULL) OR bool_and(cv = 0)"""
            for is_unknown, subject, year in query(con, fixed):
                if year is None or year in years:
                    self._fixed[is_unknown].setdefault(subject, set()).update([year] if year else [])
            with_cv = f"SELECT figure, error, source, cv FROM {table} WHERE cv <> 0 ORDER BY ALL"
            if key and (errors := query(con, with_cv)):
                rows += [(self._starts[-1] + figure, *rest) for figure, *rest in errors]
                self._starts.append(rows[-1][0] + 1)
                self.inputs.append(each)
        self.sizes = InputErrors(rows)

    def fixed(self, *, is_unknown: bool) -> list[str]:
        subjects = sorted(self._fixed[is_unknown].items())
        return [f"{subject} ({spans(years)})" if years else subject for subject, years in subjects]

    @contextmanager
    def as_tables(self, factors: Floats) -> Iterator[list[tuple[Input, str]]]:
        with ExitStack() as stack:
            tables = []
            for each, own in zip(self.inputs, np.split(factors, self._starts[1:-1], axis=1), strict=False):
                draws, figures = np.nonzero(own != 1)
                columns = {"scenario": draws.astype(np.int32), "figure": figures, "factor": own[draws, figures]}
                stack.enter_context(as_table(self.con, f"_factors_{each.name}", columns))
                keys = f"SELECT DISTINCT figure, {', '.join(each.key)} FROM _errors_{each.name} WHERE cv <> 0"
                tables.append((each, f"(FROM _factors_{each.name} JOIN ({keys}) USING (figure))"))
            yield tables


def _attempt(line: Pipeline, broods: Broods, draws: int, seed: int, only: str | None) -> Redrawn | None:
    """None unless a draw with no errors gives back the broods as they are."""
    years: list[int] = broods.years.tolist()
    reach = range(years[0], years[-1] + _OLDEST + 1)
    with ExitStack() as stack:
        errors = _Errors(line, reach, stack)
        sources, random = errors.sizes.sources, np.random.default_rng([seed, 3])
        ranked, each = [] if only else sources, max(draws // 10, 100)
        chosen = ALL_SOURCES if only is None else [*sources, only].index(only)  # Past the end, if it has no error.
        plan = np.repeat([NO_SOURCE, chosen, *range(len(ranked))], [1, draws, *[each] * len(ranked)])
        parts = []
        for batch in np.array_split(plan, -(-len(plan) // _AT_ONCE)):
            with errors.as_tables(errors.sizes.factors(batch, random)) as tables:
                parts.append(line.broods(tables, len(batch), years))
            if not np.allclose([own[0] for own in parts[0]], [broods.spawners, broods.recruits], rtol=1e-9, atol=0):
                return None
    spawners, recruits = map(np.concatenate, zip(*parts, strict=True))
    return Redrawn(
        (spawners[plan == chosen], recruits[plan == chosen]),
        {source: (spawners[plan == place], recruits[plan == place]) for place, source in enumerate(ranked)},
        errors.fixed(is_unknown=True),
        errors.fixed(is_unknown=False),
        line.stocks,
        reach,
    )


def redraw(line: Pipeline, broods: Broods, draws: int, seed: int, only: str | None = None) -> Redrawn:
    """The related stocks are drawn; or all, if that fails to give back the broods. `only` names one source to draw."""
    for stocks in (line.related_stocks(), None):
        if found := _attempt(replace(line, stocks=stocks), broods, draws, seed, only):
            return found
    raise SalmonError.of("propagation-does-not-reproduce", stock=line.stock)
