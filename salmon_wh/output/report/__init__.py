"""The report: one outline, written as HTML or as Word."""
