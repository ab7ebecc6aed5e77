"""Layouts that no header of named columns describes. A module here rewrites one into plain columns for its FORMAT.

Its function `unpack(sheet, options, is_asked)` gives the new sheet, or None if the sheet is not in that layout.
"""

import sys

from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.scripts import Script
from salmon_wh.modules import modules_of


def attempt(sheet: Sheet, asked: Script | None, options: ReadOptions) -> tuple[Sheet, str] | None:
    """The sheet in plain columns, with its format."""
    for module in modules_of(sys.modules[__name__]):
        is_allowed = asked is None or (asked.name == module.FORMAT and not asked.is_own)
        if is_allowed and (found := module.unpack(sheet, options, asked is not None)):
            return found, module.FORMAT
    return None
