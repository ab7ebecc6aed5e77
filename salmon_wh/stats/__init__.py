"""Estimators on NumPy: arrays in, dataclasses out; no database, no files. (a, b) is an array's shape.

Least squares, the bootstrap and the directly drawn posteriors import no SciPy, which takes longer than they do.
"""
