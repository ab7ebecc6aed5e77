"""The streams that a stock's spawners are the sum of."""

from salmon_wh.output.content import Section, Table
from salmon_wh.output.scope import Scope

ORDER = 13
_HEADINGS = {"observed": ("Observed (fish)", "fish"), "share_filled": ("Filled (%)", "percent")}


def section(scope: Scope) -> Section:
    if not scope.has("stock_member"):
        return Section("")
    rows = scope.rows(
        f"""SELECT stock, year, streams, streams_observed, observed, share_filled, spawners, is_filled AS mark_spawners
        FROM {scope.view("group_spawners")} ORDER BY stock, year"""
    )
    table = Table.of("Streams", "See how much of each total was observed, and how much filled.", rows, _HEADINGS)
    return Section("Streams", [table.traced("group_spawners", ("stock", "year"), "spawners")])
