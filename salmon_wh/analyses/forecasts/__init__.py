"""Forecasts of a year's return, and their hindcasts."""
