"""The first page: a finding, how sure it is, what most limits it, and one chart.

A module with a function `conclusion` gives that of one kind of study. The kind that was run last has the page.
"""

import sys
from dataclasses import dataclass
from operator import attrgetter
from types import ModuleType

from salmon_wh.modules import modules_of
from salmon_wh.output import prose
from salmon_wh.output.content import Item, Run, Text
from salmon_wh.output.scope import Scope


@dataclass(frozen=True)
class Conclusion:
    title: str
    last_result: float  # The last that it rests on; 0 or less if it rests on none.
    in_brief: Text  # For the first page of another kind.
    page: list[Item]


def kinds() -> dict[str, ModuleType]:
    modules = (each for each in modules_of(sys.modules[__name__]) if hasattr(each, "conclusion"))
    return {each.__name__.rpartition(".")[2]: each for each in modules}


def conclusions(scope: Scope) -> list[Conclusion]:
    """The first has the page."""
    every = (module.conclusion(scope) for module in kinds().values())
    ranked = sorted(filter(None, every), key=attrgetter("last_result"), reverse=True)
    return [each for each in ranked if each.last_result >= 0] or ranked


def items(scope: Scope) -> list[Item]:
    first, *others = scope.once(conclusions)
    also = Run("Also in this report.", "b")
    return [*first.page, *(prose.paragraph(also, each.in_brief.in_runs) for each in others)]
