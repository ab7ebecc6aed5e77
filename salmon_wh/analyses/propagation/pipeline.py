"""The warehouse's own SQL, run with each draw as a scenario.

Every view is written for many scenarios at once. Here the steps that no error reaches are worked out once and
given to every draw; the others run as the file stores them, with the redrawn columns multiplied as they pass.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.propagation.inputs import Input, steps_read
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse import stand_ins
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import query, scalar

LAST = "brood_table"
# From these on, no stock's figures depend on another's.
_OF_ONE_STOCK = ("run_part", "stock_age_composition")

_LINKS = """
    SELECT stock, value FROM assumption_in_force_step JOIN assumption_kind USING (name)
    WHERE value_type LIKE '%stock' AND stock IS NOT NULL AND value IS NOT NULL
    UNION SELECT value, stock FROM assumption_in_force_step JOIN assumption_kind USING (name)
    WHERE value_type = 'new stock' AND stock IS NOT NULL AND value IS NOT NULL
    UNION SELECT own.stock, other.stock FROM mixed AS own JOIN mixed AS other USING (fishery)"""
_MIXED = """
    SELECT stock, fishery FROM catch_allocation_step WHERE method <> 'fixed share'
    UNION SELECT stock, fishery FROM sampled_share_step"""


@dataclass(frozen=True)
class Pipeline:
    con: DuckDBPyConnection
    stock: str
    scenario: str
    steps: dict[str, str]  # Each step's own SQL, in order.
    copies: Mapping[str, str]
    stocks: list[str] | None = None  # The only ones that are read; else all.

    def _columns(self, step: str) -> list[str]:
        return [row[0] for row in self.con.execute(f"DESCRIBE {self.copies[step]}").fetchall()]

    def _as_it_is(self, step: str, years: tuple[int, int] | None = None) -> str:
        columns, tests = self._columns(step), [f"scenario = {literal(self.scenario)}"]
        if self.stocks and "stock" in columns:
            tests.append(f"(stock IS NULL OR stock IN ({', '.join(map(literal, self.stocks))}))")
        if years and "year" in columns:
            tests.append(f"coalesce(year BETWEEN {years[0]} AND {years[1]}, true)")
        return f"SELECT * EXCLUDE (scenario) FROM ({self.copies[step]}) WHERE {' AND '.join(tests)}"

    def over_steps(self, sql: str) -> str:
        """A query of the steps as they are, made to stand alone."""
        steps = ", ".join(
            f"{step}_step AS NOT MATERIALIZED ({self._as_it_is(step)})" for step in sorted(steps_read(sql))
        )
        return f"WITH {steps} SELECT * FROM (\n{sql}\n)"

    def related_stocks(self) -> list[str]:
        """Those whose data can reach the stock's broods: named in its assumptions, or sharing a catch."""
        links = query(self.con, self.over_steps(f"WITH mixed AS ({_MIXED}) {_LINKS}")).rows
        found = {self.stock}
        while more := {other for stock, other in links if stock in found} - found:
            found |= more
        return sorted(found)

    def _of_draws(self, factors: Sequence[tuple[Input, str]], draws: str) -> str:
        years = self.con.execute(
            self.over_steps(f"SELECT min(brood_year) - 10, max(brood_year) + 10 FROM {LAST}_step")
        ).fetchone()
        texts: dict[str, str] = {}
        drawn: set[str] = set()
        for step, own in self.steps.items():
            has_rows = scalar(self.con, f"SELECT EXISTS ({self.copies[step]})")
            if has_rows and steps_read(own) & drawn:
                text = re.sub(r"\bmain\.scenario\b", draws, own)
                drawn.add(step)
            else:
                text = f"SELECT * FROM {draws} CROSS JOIN ({self._as_it_is(step, years)})"
            for each, table in factors:
                if each.step == step:
                    text = each.redrawn(text, table)
                    drawn.add(step)
            texts[step] = (
                f"SELECT * FROM (\n{text}\n) WHERE stock = {literal(self.stock)}" if step in _OF_ONE_STOCK else text
            )
        needed = {LAST}
        for step in reversed(texts):
            needed |= steps_read(texts[step]) if step in needed else set()
        steps = (
            f"{step}_step AS {'NOT MATERIALIZED' * (step not in drawn)} (\n{text}\n)"
            for step, text in texts.items()
            if step in needed
        )
        return f"""WITH {", ".join(steps)}
            SELECT scenario, brood_year, coalesce(spawners, 'nan') AS spawners, coalesce(recruits, 'nan') AS recruits
            FROM {LAST}_step WHERE stock = {literal(self.stock)}"""

    def broods(self, factors: Sequence[tuple[Input, str]], count: int, years: list[int]) -> tuple[Floats, Floats]:
        """The spawners and recruits of some broods, one row a draw. Each table of factors numbers its draws from
        zero."""
        sql = self._of_draws(factors, f"(SELECT range::INTEGER AS scenario FROM range({count})) AS scenario")
        found = self.con.execute(sql).fetchnumpy()
        is_asked = np.isin(found["brood_year"], years)
        places = (found["scenario"][is_asked], np.searchsorted(years, found["brood_year"][is_asked]))
        spawners, recruits = np.full((2, count, len(years)), np.nan)
        spawners[places], recruits[places] = found["spawners"][is_asked], found["recruits"][is_asked]
        return spawners, recruits


@contextmanager
def opened(con: DuckDBPyConnection, stock: str, scenario: str) -> Iterator[Pipeline]:
    every, needed = stand_ins.own_sql(con), {LAST}
    for step in reversed(every):
        needed |= steps_read(every[step]) if step in needed else set()
    steps = {step: sql for step, sql in every.items() if step in needed}
    with stand_ins.for_steps(con, steps) as copies:
        yield Pipeline(con, stock, scenario, steps, copies)
