"""Tables that fit a format, but that would give wrong numbers if they were taken at their word."""

from salmon_wh.errors import Fault
from salmon_wh.ingest.tables.doubts import amounts, passed_over, whose_fish
from salmon_wh.ingest.tables.plan import Plan


def about(plan: Plan) -> list[Fault]:
    """An agency's format, or a user's own, knows what its columns are."""
    checks = [passed_over.strays, passed_over.vague, amounts.units]
    if not plan.script.is_agency and not plan.script.is_own:
        checks += [whose_fish.kind, whose_fish.origins, amounts.fractions, *passed_over.UNREAD, amounts.cumulative]
    return [fault for check in checks for fault in check(plan)]
