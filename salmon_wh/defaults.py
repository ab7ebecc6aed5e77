"""Defaults that the commands, the Python API and the SQL functions share."""

DRAWS = 10_000
SEED = 1
LEVEL = 0.9
TAG_LEVEL = 0.95
SCALE_DRAWS = 1000
F_ENTER = 4.0
GOAL_MULTIPLES = (0.8, 1.6)  # Of S_MSY (Eggers 1993).
TARGET = 0.9  # Of MSY.
FORECAST_LEVEL = 0.8
RECENT_YEARS = 5
HINDCAST_YEARS = 15
TIMING_LEVEL = 0.95
