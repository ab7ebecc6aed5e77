"""A table as typed and checked rows in the warehouse."""
