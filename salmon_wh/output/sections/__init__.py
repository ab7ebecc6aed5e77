"""One module for each section of the report and the workbook.

Each has a SECTION, and a function `items(scope)` that yields what it holds. Its tables become sheets and report tables,
and its charts become native charts and figures. Empty ones are left out. The section, or any item of it, names the
part of the report that it goes in.
"""
