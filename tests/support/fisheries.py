"""A simulated run through a fishery that is open five days a week, and on past a weir two days later."""

import numpy as np
import pandas as pd

DAYS, LAG, RATE = 60, 2, 0.7


def season(random, year, scatter=1.0):
    """The catch with its boats, and the whole season's counts. With no scatter, the run is a straight-sided peak."""
    day = np.arange(DAYS)
    fish = 400 * (np.minimum(day, 44 - day * 22 / 30 + 8) + 1) * random.lognormal(0, 0.25 * scatter, DAYS)
    is_open = (day + 3) % 7 < 5
    is_open[-1] = True
    odds = RATE / (1 - RATE) * random.lognormal(0, 0.3 * scatter, DAYS)
    catch = fish * is_open * odds / (1 + odds)
    dates = pd.date_range(f"{year}-06-15", periods=DAYS)
    caught = pd.DataFrame({"fishery": "Lagoon", "date": dates, "catch": catch, "boats": random.integers(20, 80, DAYS)})
    return caught[is_open], pd.DataFrame({"date": dates + pd.Timedelta(days=LAG), "fish": fish - catch})
