"""Estimators on NumPy and SciPy: arrays in, dataclasses out; no database, no files."""
