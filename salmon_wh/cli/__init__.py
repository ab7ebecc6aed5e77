"""Thin commands over the Python API. Rows go to standard output, and messages to standard error."""
