"""Each tag code's contribution to each fishery."""

from salmon_wh.output.content import Part, Section, Table
from salmon_wh.output.scope import Scope

ORDER = 75


def of_stocks(scope: Scope) -> str:
    return f"WHERE tag_code IN (SELECT tag_code FROM {scope.view('stock_release')})" if scope.chosen else ""


def section(scope: Scope) -> Section:
    if not scope.may_have("contribution"):
        return Section("Tag contributions", by_stock=False)
    rows = scope.rows(
        f"""SELECT tag_code, origin, brood_year, year, total_age, fishery, recoveries, tagged_fish, fish, se
        FROM contribution {of_stocks(scope)} ORDER BY ALL"""
    )
    caption = "The tagged fish that the recoveries stand for, and the fish of the whole release group."
    headings = {"tagged_fish": ("Tagged (fish)", "fish"), "fish": ("Contribution (fish)", "fish")}
    return Section(
        "Tag contributions", [Table.of("Contributions", caption, rows, headings)], by_stock=False, part=Part.tables
    )
