"""The inputs that can be redrawn. Each file in sql/uncertainty/ lists some, from the models of one scenario.

A file's header names the step and column that it `Redraws`, the `Key` that finds its rows there, and any groups that
it `Keeps the total within`. Its rows have that key and: the `source` they are reported under; a `subject` and `year`
in words; and an `error` with its `cv`. Rows that name one error, in any file, get one random number. A figure with
several rows has several errors, and one with no cv is held fixed.
"""

from dataclasses import dataclass
from functools import cache

from salmon_wh.warehouse import bundled, catalog


@dataclass(frozen=True)
class Input:
    name: str
    sql: str
    step: str | None
    column: str | None
    key: tuple[str, ...]
    within: tuple[str, ...]

    def redrawn(self, sql: str, factors: str) -> str:
        """A step's query, with this column times each draw's factor. Shares that leave a rest may not exceed one."""
        matches = " AND ".join(f"drawn.{name} IS NOT DISTINCT FROM own.{name}" for name in ("scenario", *self.key))
        value = f"own.{self.column} * coalesce(drawn.factor, 1)"
        if self.within:
            group = f"OVER (PARTITION BY {', '.join(f'own.{name}' for name in ('scenario', *self.within))})"
            before, after = f"sum(own.{self.column}) {group}", f"sum({value}) {group}"
            value += f" * CASE WHEN {before} > 0.98 THEN {before} / {after} ELSE 1 / greatest({after}, 1) END"
        return (
            f"SELECT own.* REPLACE ({value} AS {self.column}) FROM (\n{sql}\n"
            f") AS own LEFT JOIN {factors} AS drawn ON {matches}"
        )


@cache
def declared() -> list[Input]:
    found = []
    for path in sorted((bundled.folder("sql") / catalog.OF_PROPAGATION).glob("*.sql")):
        sql = path.read_text("utf-8")
        lists = catalog.header(sql)[1]
        step, column = lists["Redraws"][0].split(".") if "Redraws" in lists else (None, None)
        found.append(Input(path.stem, sql, step, column, lists.get("Key", ()), lists.get("Keeps the total within", ())))
    return found
