"""Read measured fish from the views, as a table of characters with a row a fish."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition.composition import Subject
from salmon_wh.errors import SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.warehouse.rows import query

COMPLETE_SHARE = 0.95  # Of each group's fish, that must have all the characters on offer.
_FAR_OUT = 10


@dataclass(frozen=True)
class Fish:
    """Two tables with the same rows. What a fish's labels lack is empty text."""

    labels: pd.DataFrame
    values: pd.DataFrame  # NaN where a character is missing.

    def __len__(self) -> int:
        return len(self.labels)

    def where(self, test: "pd.Series[bool]") -> "Fish":
        return Fish(self.labels[test], self.values[test])

    def complete(self, characters: Sequence[str]) -> "Fish":
        return self.where(self.values.reindex(columns=list(characters)).notna().all(axis=1))


def joined(*parts: Fish) -> Fish:
    return Fish(pd.concat([each.labels for each in parts]), pd.concat([each.values for each in parts]))


def _spread(con: DuckDBPyConnection, sql: str, parameters: Sequence[object]) -> Fish:
    """`sql` gives labels, then character and value. Among a result's reads, checksums stand for its rows."""
    long = con.execute(sql, parameters).df()
    labels = long.drop(columns=["character", "value"]).astype(object).fillna("")
    rows = labels.groupby(list(labels.columns), sort=True).ngroup()
    values = long.assign(row=rows).pivot(index="row", columns="character", values="value")
    numbers = dict(query(con, "SELECT character, number FROM character_kind WHERE number IS NOT NULL").rows)
    order = sorted(values.columns, key=lambda name: (numbers.get(name, np.inf), name))
    return Fish(labels.groupby(rows).first(), values[order])


def in_use(con: DuckDBPyConnection, subject: Subject) -> Fish:
    """The standards that serve a year, and its mixed samples."""
    sql = """SELECT fish_key, age, stock, river, fishery, period, weight, lacks_abundance, character, value
        FROM by_scenario.scale_fish JOIN by_scenario.fish_character USING (scenario, fish_key)
        WHERE scenario = ? AND species IS NOT DISTINCT FROM ? AND coalesce(model_year = ?, true) AND weight > 0"""
    return _spread(con, sql, subject)


def readings(con: DuckDBPyConnection, subject: Subject) -> Fish:
    sql = """SELECT fish_key, age, stock, reader_name AS reader, character, value
        FROM by_scenario.compared_reading JOIN scale_character USING (fish_key, reader)
        WHERE scenario = ? AND species IS NOT DISTINCT FROM ? AND year = ?"""
    return _spread(con, sql, subject)


def named(con: DuckDBPyConnection, asked: Sequence[str], fish: Fish) -> list[str]:
    """Characters that a user gives by name or by number."""
    known = {str(number): name for name, number in query(con, "SELECT character, number FROM character_kind")}
    known |= {name: name for name in fish.values.columns}
    characters = []
    for each in asked:
        name = known.get("_".join(each.lower().replace("-", " ").split()))
        if name not in fish.values.columns:
            raise SalmonError.of("no-such-character", name=each, suggestion=suggestion(each, fish.values.columns))
        characters.append(str(name))
    return list(dict.fromkeys(characters))


def on_offer(values: pd.DataFrame, groups: "pd.Series[str]") -> tuple[list[str], list[str]]:
    """The characters that nearly all of every group's fish have, and those that are passed over for want of that."""
    missing = values.isna()
    missing = missing.loc[:, ~missing.all()]
    passed_over = []
    while len(missing.columns) and (shares := missing.any(axis=1).groupby(groups).mean()).max() > 1 - COMPLETE_SHARE:
        passed_over.append(str(missing[groups == shares.idxmax()].sum().idxmax()))
        missing = missing.drop(columns=passed_over[-1])
    return list(missing.columns), passed_over


def outliers(fish: Fish, characters: list[str]) -> Iterator[Finding]:
    """A warning of the measurement that lies furthest from the rest of its standard, if it seems to be a slip."""
    values, by_stock = fish.values[characters], fish.values[characters].groupby(fish.labels["stock"])
    middle, count = by_stock.transform("mean"), by_stock.transform("count")
    # The distance from the mean of the other fish, in their standard deviations.
    squares = (values - middle) ** 2 * count / (count - 1)
    others = (by_stock.transform("var") * (count - 1) - squares) / (count - 2)
    far = (squares / others.where((count >= 20) & (others > 1e-9 * squares))).fillna(0) ** 0.5
    if far.max().max() > _FAR_OUT:
        character = far.max().idxmax()
        row: Any = far[character].idxmax()
        stock, value, distance = fish.labels["stock"][row], values[character][row], far[character][row]
        yield finding("outlying-measurement", stock=stock, character=character, value=value, distance=distance)
