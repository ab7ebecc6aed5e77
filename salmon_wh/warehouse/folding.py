"""Store a view so that DuckDB plans each step beneath it once.

DuckDB expands a view afresh wherever it is named, so a step that is reached by three routes is planned and
run three times, and planning time grows faster than the plan. A view whose routes meet is therefore stored
with the steps beneath it as common table expressions, each in the words of its own file.
"""

import re
from collections import Counter
from functools import cache

from salmon_wh.warehouse import catalog

_REFERENCE = re.compile(rf"\b{catalog.SCENARIO_SCHEMA}\.(\w+)")


def _named_in(name: str) -> list[str]:
    return _REFERENCE.findall(catalog.derived()[name].text)


@cache
def _beneath(name: str) -> frozenset[str]:
    return frozenset(step for direct in _named_in(name) for step in (direct, *_beneath(direct)))


def stored_sql(name: str) -> str:
    """The SELECT under which a view is stored."""
    views = catalog.derived()
    routes = Counter(step for direct in _named_in(name) for step in (direct, *_beneath(direct)))
    if all(count == 1 for count in routes.values()):
        return views[name].text

    def body(step: str) -> str:
        return _REFERENCE.sub(r"\1_step", views[step].text)

    steps = ",\n".join(f"{step}_step AS (\n{body(step)})" for step in views if step in routes)
    return f"WITH {steps}\nSELECT * FROM (\n{body(name)})"
