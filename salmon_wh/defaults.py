"""Defaults that the commands, the Python API and the SQL functions share."""

FIRST_YEAR, LAST_YEAR = 1850, 2149  # Any other year is taken for a slip.
DRAWS = 10_000
PROPAGATED_DRAWS = 1000
SEED = 1
LEVEL = 0.9
TAG_LEVEL = 0.95
SCALE_DRAWS = 1000
SWEEPS = 20_000
TRIAL_SWEEPS, TRIAL_MIXTURES, TRIAL_SIZE = 5000, 100, 200  # Of the test of a baseline.
F_ENTER = 4.0
GOAL_MULTIPLES = (0.8, 1.6)  # Of S_MSY (Eggers 1993).
TARGET = 0.9  # Of MSY.
FORECAST_LEVEL = 0.8
RECENT_YEARS = 5
HINDCAST_YEARS = 15
TIMING_LEVEL = 0.95
