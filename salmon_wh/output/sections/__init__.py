"""One module for each section of the report and the workbook.

Each has an ORDER and a function `section(scope)`. Its tables become sheets and report tables, and its charts become
native charts and figures. Empty ones are left out. The section, or any item of it, names the part of the report that
it goes in.
"""
