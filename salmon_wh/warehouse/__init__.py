"""The DuckDB file: opening it, installing its tables and views, and recording loads and results."""
