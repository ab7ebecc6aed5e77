"""One analysis of every stock."""

from dataclasses import dataclass
from typing import Any, Generic

from salmon_wh.analyses.result import Each
from salmon_wh.warehouse.rows import Rows, Tabular


@dataclass(frozen=True, repr=False)
class EachStock(Tabular, Generic[Each]):
    """`results` and `refusals` are by stock. In the rows, a stock that was refused has only its problem."""

    results: dict[str, Each]
    refusals: dict[str, str]

    def __getitem__(self, stock: str) -> Each:
        return self.results[stock]

    def to_rows(self) -> Rows:
        records: list[dict[str, Any]] = [
            {"stock": stock} | row for stock, result in self.results.items() for row in result.to_rows().to_dicts()
        ]
        records += [{"stock": stock, "problem": problem} for stock, problem in self.refusals.items()]
        columns = [*dict.fromkeys(name for record in records for name in record if name != "problem"), "problem"]
        return Rows(columns, [tuple(map(record.get, columns)) for record in records])

    def __str__(self) -> str:
        return "\n\n".join([*map(str, self.results.values()), *self.refusals.values()])
