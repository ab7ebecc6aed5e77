"""Copies of the whole warehouse for other people: a DuckDB file, a Parquet folder or a PostgreSQL schema."""
