"""The audits of sql/audits/ in a warehouse: wording their views, and running only the branches that have data.

An audit gives severity, subject, year, code and sources, and a column for each value that findings/audits.toml uses.
"""
