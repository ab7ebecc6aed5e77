"""Workbooks, figures and the report."""
