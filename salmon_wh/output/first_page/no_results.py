"""The first page of a warehouse that has no result to report."""

from salmon_wh.output import prose
from salmon_wh.output.content import Item, Text
from salmon_wh.output.first_page import Conclusion
from salmon_wh.output.prose import paragraph, words
from salmon_wh.output.scope import Scope

_MOST_NAMED = 8


def conclusion(scope: Scope) -> Conclusion:
    first = Text("No fit or goal is stored yet, so this report gives the data and recommends nothing.", "finding")
    latest = scope.rows(
        f"""SELECT stock, max(year), arg_max(spawners, year) FROM {scope.view("escapement")}
        WHERE spawners IS NOT NULL AND NOT is_filled GROUP BY stock ORDER BY stock"""
    ).rows
    told = (
        words("{count} at {stock} in {year}", count=prose.spawners(stock, year, count), stock=stock, year=year)
        for stock, year, count in latest[:_MOST_NAMED]
    )
    page: list[Item] = [first]
    if latest:
        more = f"The results give {len(latest) - _MOST_NAMED:,} more stocks." * (len(latest) > _MOST_NAMED)
        page.append(paragraph(words("The latest observed escapements were {told}.", told=prose.joined(told)), more))
    return Conclusion("No results", -1, first, page)
