"""Store a view so that DuckDB plans each step beneath it once.

DuckDB expands a view afresh wherever it is named, so a step that is reached by three routes is planned and
run three times, and planning time grows faster than the plan. A view is therefore stored with the steps
beneath it as common table expressions, each in the words of its own file. Each is held once, as text in a macro,
which is parsed only if it is needed, behind a switch that lets a connection supply its rows: see stand_ins.
"""

import re
from functools import cache

from salmon_wh.warehouse import catalog, stand_ins

_REFERENCE = re.compile(rf"\b{catalog.SCENARIO_SCHEMA}\.(\w+)")


@cache
def _beneath(name: str) -> frozenset[str]:
    direct = _REFERENCE.findall(catalog.derived()[name].text)
    return frozenset(step for each in direct for step in (each, *_beneath(each)))


@cache
def _body(name: str) -> str:
    """Tables are named with their schema, without which a view cannot find them in an attached file."""
    view = catalog.derived()[name]
    plain = "|".join(sorted(view.reads & {*catalog.tables(), *catalog.derived()}))
    text = re.sub(rf"\b(FROM|JOIN) ({plain})\b", r"\1 main.\2", view.text) if plain else view.text
    return _REFERENCE.sub(r"\1_step", text)


def text_macro(step: str) -> tuple[str, str]:
    """The name of the macro that gives a step's SQL, and the statement that creates it."""
    name = f"{catalog.SCENARIO_SCHEMA}.{step}_sql"
    return name, f"CREATE MACRO {name}() AS {stand_ins.switch(step, _body(step))}"


def stored_sql(name: str) -> str:
    """The SELECT under which a view is stored."""
    steps = [
        f"{step}_step AS (FROM query({catalog.SCENARIO_SCHEMA}.{step}_sql()))"
        for step in catalog.derived()
        if step in _beneath(name)
    ]
    return f"WITH {', '.join(steps)}\nSELECT * FROM (\n{_body(name)})" if steps else _body(name)
