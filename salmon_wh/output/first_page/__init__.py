"""The first page: a finding, how sure it is, what most limits it, and one chart.

A module with a function `finding` gives that of one kind of study. The kind that was run last has the page.
"""

import sys
from dataclasses import dataclass
from operator import attrgetter

from salmon_wh.modules import modules_of
from salmon_wh.output import prose
from salmon_wh.output.content import Item, Text
from salmon_wh.output.scope import Scope


@dataclass(frozen=True)
class Finding:
    title: str
    last_result: float  # The last that it rests on; 0 or less if it rests on none.
    in_brief: Text  # For the first page of another kind.
    page: list[Item]


def findings(scope: Scope) -> list[Finding]:
    """The first has the page."""
    found = (module.finding(scope) for module in modules_of(sys.modules[__name__]) if hasattr(module, "finding"))
    ranked = sorted(filter(None, found), key=attrgetter("last_result"), reverse=True)
    return [each for each in ranked if each.last_result >= 0] or ranked


def items(scope: Scope) -> list[Item]:
    first, *others = scope.once(findings)
    also = [
        prose.paragraph(prose.words("{also:b}", also="Also in this report."), each.in_brief.in_runs) for each in others
    ]
    return [*first.page, *also]
