"""The data that the study rests on, and their gaps."""

from collections.abc import Iterator

from salmon_wh import phrases
from salmon_wh.analyses import check, coverage
from salmon_wh.output.content import Item, Part, Section, Table, Text, shown_as
from salmon_wh.output.grouping import groups
from salmon_wh.output.scope import Scope
from salmon_wh.output.sections.sources import findings_of
from salmon_wh.phrases import plural, spans
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.rows import Rows

SECTION = Section("", order=79, by_stock=False, part=Part.data)
_MOST_TOLD = 6  # Stocks whose gaps are also put in words.
_HEADINGS = {
    **shown_as("general", series="Of", filled="Rest on an assumption", unknown="Unknown"),
    **shown_as("plain", known="Years known"),
}


def _years(scope: Scope) -> Rows:
    """For each stock and series, from its first known year to its last."""
    rows = coverage.known(scope.con, scope.scenario, scope.chosen)
    longer = {stock for (stock,), own in groups(rows, "stock") if len({row["year"] for row in own}) > 1}
    found = []
    for (stock, series), own in groups([row for row in rows.to_dicts() if row["stock"] in longer], "stock", "series"):
        years = [row["year"] for row in own]
        step = 2 if len(years) > 2 and len({year % 2 for year in years}) == 1 else 1  # One line of pink salmon.
        unknown = set(range(years[0], years[-1], step)) - set(years)
        filled = spans(row["year"] for row in own if row["is_filled"])
        reach = "-".join(dict.fromkeys(map(str, (years[0], years[-1]))))
        found.append((stock, series, reach, len(years), filled or None, spans(unknown) or None))
    return Rows(["stock", "series", "years", "known", "filled", "unknown"], found)


def _gaps(years: Rows) -> Iterator[Text]:
    for (stock,), own in groups(years, "stock"):
        known = phrases.listed(f"{row['series'].lower()} for {row['years']}" for row in own)
        told = [f"{stock} has {known}."]
        for row in own:
            noun = row["series"]
            told += [f"{noun} are unknown for {row['unknown']}."] * bool(row["unknown"])
            told += [f"{noun} of {row['filled']} were filled in."] * bool(row["filled"] and row["series"] == "Spawners")
        yield Text(" ".join(told))


def _records(scope: Scope) -> Rows:
    own = [table for table in catalog.tables().values() if table.loads_as or table.name == "genotype"]
    own = [table for table in own if scope.has(table.name)]
    parts = [
        f"""SELECT {place} AS place, count(*) AS n,
            {"min(year), max(year)" if "year" in table.comments else "NULL, NULL"}
        FROM {table.name} WHERE {f"stock IS NULL OR {scope.of_stocks}" if "stock" in table.comments else "true"}"""
        for place, table in enumerate(own)
    ]
    found = scope.rows(f"FROM ({' UNION ALL '.join(parts)}) WHERE n > 0 ORDER BY place") if parts else ()
    rows = [
        (own[place].description.partition(". ")[0].rstrip("."), count, first and spans(range(first, last + 1)))
        for place, count, first, last in found
    ]
    return Rows(["kind", "rows", "years"], rows)


def items(scope: Scope) -> Iterator[Item]:
    if scope.is_workbook or not (records := _records(scope)):
        return
    files, loaded, aside = scope.rows(
        "SELECT count(*), sum(rows_loaded), sum(rows_set_aside) FROM data_load WHERE status = 'active'"
    ).rows[0]
    told = f"The study holds {plural(loaded or 0, 'row')} from {plural(files, 'source file')}."
    told += f" Another {aside:,} were set aside as totals, notes, repeats or faults." if aside else ""
    yield Text(told, "lead")
    yield Table.of("The records", "What was loaded, before any expansion.", records, {"rows": ("Rows", "fish")})
    findings, years = findings_of(scope), _years(scope)
    found = f"{check.count(findings)}, which an appendix lists with their source lines" if findings else "nothing"
    yield Text(f"Automatic checks of the data found {found}.")
    if len(set(years.column("stock"))) <= _MOST_TOLD:
        yield from _gaps(years)
    caption = (
        "The last two columns are the gaps. A year that rests on an assumption was filled or borrowed, not observed."
    )
    yield Table.of("Years covered", caption, years, _HEADINGS)
