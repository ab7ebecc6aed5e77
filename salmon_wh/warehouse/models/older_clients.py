"""Two additions to the SQL that change no result, and without which DuckDB 1.5 cannot read some views."""

import re

from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.catalog import SqlObject

_UNORDERED = r"\(\s*PARTITION BY(?:(?!ORDER BY)[^()]|\((?:[^()]|\([^()]*\))*\))*+(?=\))"


def qualified(each: SqlObject) -> str:
    """Its SQL, with the schema of each macro that it calls. In an attached file they are not otherwise found."""
    text = each.text
    for macro in each.macros & catalog.derived().keys():
        text = re.sub(rf"(?<![\w.]){macro}\(", f"main.{macro}(", text)
    return text


def with_ordered_windows(text: str) -> str:
    """1.5.3 turns a window with no order into a join, and fails where one such window reads another."""
    for name in re.findall(rf"(\w+) AS {_UNORDERED}", text):
        text = re.sub(rf"OVER {name}\b", f"OVER ({name} ORDER BY NULL)", text)
    return re.sub(rf"OVER {_UNORDERED}", r"\g<0> ORDER BY NULL", text)
