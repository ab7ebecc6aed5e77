"""Bytes to text cells, to typed and checked rows, to tables, by way of the import scripts in loaders/."""
