"""One module for each section of the report and the workbook.

To add a section, add a module with an ORDER and a function `section(scope) -> Section`. Its tables become
sheets and report tables, and its charts become native charts and figures. Empty ones are left out.
"""
