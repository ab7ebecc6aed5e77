"""Tables that fit a format, but that would give wrong numbers if they were taken at their word."""

from salmon_wh.errors import Fault
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.tables.doubts import amounts, passed_over, whose_fish
from salmon_wh.ingest.tables.doubts.doubted import Table
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.proposals import Setting


def about(layout: Layout, options: ReadOptions, sheet: Sheet, setting: Setting) -> list[Fault]:
    """An agency's format, or a user's own, knows what its columns are."""
    table = Table(layout, options, sheet, setting)
    found = [*passed_over.strays(table), *passed_over.vague(table), *amounts.units(table)]
    if not layout.script.is_agency and not layout.script.is_own:
        checks = (
            whose_fish.kind,
            whose_fish.origins,
            amounts.fractions,
            passed_over.siblings,
            passed_over.unread_age,
            passed_over.left_behind,
            passed_over.only_ages,
            passed_over.ages_across,
            passed_over.tallies,
            passed_over.use_flags,
            amounts.cumulative,
        )
        found += [fault for check in checks for fault in check(table)]
    return found
