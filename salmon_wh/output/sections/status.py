"""Every unit's rapid status, as a grid, and why each has its last."""

from salmon_wh.output import grids, statuses
from salmon_wh.output.content import Section, Table
from salmon_wh.output.scope import Scope
from salmon_wh.output.sections import unit_status
from salmon_wh.warehouse.rows import Rows

ORDER = -3
_NAMES = ["stock", "year", "status", "confidence", "reason"]


def section(scope: Scope) -> Section:
    if not (rows := scope.once(statuses.of_units)):
        return Section("", by_stock=False)
    last = Rows(_NAMES, [tuple(map(row.get, _NAMES)) for row in statuses.latest(rows)])
    why = Table.of("Latest status", "Why each unit has the status of its last year.", last)
    items = [grids.of(scope, "Status grid", rows, unit_status.TITLE), why.traced("rapid_status", _NAMES[:2], "status")]
    return Section("Rapid status", items, by_stock=False)
