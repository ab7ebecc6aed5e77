"""Analyses: each queries the warehouse, calls an estimator, and stores the result."""
