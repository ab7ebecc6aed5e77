"""Each tag code's contribution to each fishery."""

from collections.abc import Iterator

from salmon_wh.output.content import Item, Part, Section, Table, in_fish
from salmon_wh.output.scope import Scope

SECTION = Section("Tag contributions", order=75, by_stock=False, part=Part.tables)


def of_stocks(scope: Scope) -> str:
    return f"WHERE tag_code IN (SELECT tag_code FROM {scope.view('stock_release')})" if scope.chosen else ""


def items(scope: Scope) -> Iterator[Item]:
    if not scope.may_have("contribution"):
        return
    rows = scope.rows(
        f"""SELECT tag_code, origin, brood_year, year, total_age, fishery, recoveries, tagged_fish, fish, se
        FROM contribution {of_stocks(scope)} ORDER BY ALL"""
    )
    caption = "The tagged fish that the recoveries stand for, and the fish of the whole release group."
    yield Table.of("Contributions", caption, rows, in_fish(tagged_fish="Tagged", fish="Contribution"))
