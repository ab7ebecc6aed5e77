"""Values that are easily spoiled on the way to another system, and a way to compare rows from any reader."""

import json
import math
from decimal import Decimal

TEXTS = [
    "",
    None,
    "NULL",
    "\\N",
    "\\.",
    "a\n\\.\nb",
    'say "NaN", \\',
    "{a,b}",
    " tab\t\r\n",
    "Tłı̨chǫ 🐟",
    "%s'; --",
    "\x01",
]
NUMBERS = [math.nan, math.inf, -math.inf, 0.1 + 0.2, 5e-324, 1.7976931348623157e308, None, 0, -1 / 3, 1e22, 1e-7, 7]
AWKWARD = """
    CREATE TABLE "Odd ""name"" 100%" AS
    SELECT t AS "it's %s", x, x::VARCHAR = 'nan' AS flag, 0.1::FLOAT AS single, 12345678901234567890.125 AS exact,
        10::HUGEINT * 9999999999999999999999999999999999999 + 9 AS huge,
            [2::HUGEINT * 4611686018427387904 + 1] AS huges,
        [t, NULL, ''] AS texts, [x, NULL] AS numbers, CASE WHEN x = 7 THEN []::INTEGER[] END AS empty_or_null,
        [[1], [2, 3]] AS ragged, {'NaN': t, 'x': x} AS pair, [{'t': t, 'x': [x]}, NULL] AS pairs,
        MAP {'Infinity': t, 'k"': NULL} AS lookup, DATE '1899-12-31' AS day,
            TIMESTAMP '2020-02-29 23:59:59.000001' AS at
    FROM (SELECT unnest($1::VARCHAR[]) AS t, unnest($2::VARCHAR[])::DOUBLE AS x)"""


def plain(value, digits):
    """The same for a value from any reader. JSON holds NaN as text, and Arrow a map as pairs."""
    if isinstance(value, list) and value and isinstance(value[0], tuple):
        value = dict(value)
    if isinstance(value, dict):
        return {name: plain(each, digits) for name, each in sorted(value.items())} or []
    if isinstance(value, list | tuple):
        return [plain(each, digits) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if type(value) in (int, float, Decimal):
        number = Decimal(repr(value) if isinstance(value, float) else value) if digits is None else round(value, 9)
        return ("number", number.as_integer_ratio() if digits is None else f"{float(number) + 0.0:.{digits}g}")
    return value


def bag(rows, digits=None):
    return sorted(repr([plain(value, digits) for value in row]) for row in rows)
