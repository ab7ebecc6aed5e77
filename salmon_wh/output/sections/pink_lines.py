"""The odd and even lines of each pink stock, fitted apart."""

from collections.abc import Iterator

from salmon_wh.output.content import Item, Section, Table
from salmon_wh.output.scope import Scope

SECTION = Section("Odd and even lines", order=55)
_HEADINGS = {"n": ("Broods", "plain"), "line": ("Years", "general"), "ln_alpha": ("ln alpha", "ratio")}


def items(scope: Scope) -> Iterator[Item]:
    if not scope.may_have("ricker_fit_by_line"):
        return
    rows = scope.rows(
        f"""SELECT stock, line, n, ln_alpha, s_msy, u_msy, contrast, problem FROM {scope.view("ricker_fit_by_line")}
        QUALIFY count(*) FILTER (WHERE n > 0) OVER (PARTITION BY stock) = 3 ORDER BY stock, line DESC"""
    )
    caption = (
        "Odd and even years are separate populations. Each has its own Ricker curve by least squares, with no "
        "lognormal correction; the last row pools them."
    )
    yield Table.of("Odd and even lines", caption, rows, _HEADINGS)
