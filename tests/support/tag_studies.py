"""A simulated tagging study: three release areas, four stocks, and each tagged fish followed to its fate."""

import numpy as np
import pandas as pd

AREAS = ["East", "Middle", "West"]
STOCKS = ["Bay", "Far", "Lake", "River"]
SHARES = np.array([[0.55, 0.05, 0.25, 0.15], [0.35, 0.2, 0.15, 0.3], [0.2, 0.45, 0.1, 0.25]])
DAYS = np.array([[12, 90, 25, 30], [15, 85, 22, 33], [18, 80, 20, 36]])
RATES = np.array([0.6, 0.7, 0.4, 0.5])
RUNS = np.array([400_000, 900_000, 150_000, 250_000])
RELEASED = np.array([4000, 3000, 5000])
IMMEDIATE, DELAYED, REPORTED, RECAPTURED, RECAPTURE_DAYS, EXAMINED = 0.3, 0.012, 0.7, 0.04, 3, 0.15


def draw(random):
    """Tags reported by area and stock (recaptures last), and tags found by sampling each stock's catch."""
    shares = np.column_stack([SHARES * (1 - RECAPTURED), np.full(3, RECAPTURED)])
    days = np.column_stack([DAYS, np.full(3, RECAPTURE_DAYS)])
    chances = shares * (1 - IMMEDIATE) * np.exp(-DELAYED * days) * [*RATES, 1]
    if random is None:
        caught = RELEASED[:, None] * chances
        return caught * REPORTED, caught.sum(axis=0)[:-1] * EXAMINED
    caught = random.multinomial(RELEASED, np.column_stack([chances, 1 - chances.sum(axis=1)]))[:, :-1]
    return random.binomial(caught, REPORTED), random.binomial(caught.sum(axis=0)[:-1], EXAMINED)


def load(wh, random=None, year=2000):
    """With no `random`, every count is its expected value."""
    reported, found = draw(random)
    wh.load(pd.DataFrame({"fishery": AREAS, "year": year, "tags_released": RELEASED}), name="releases")
    rows = [
        (area, year, stock, "fishery" if stock else "recaptured", reported[a, s], [*DAYS[a], RECAPTURE_DAYS][s])
        for a, area in enumerate(AREAS)
        for s, stock in enumerate([*STOCKS, None])
    ]
    columns = ["fishery", "year", "stock", "kind", "recoveries", "travel_days"]
    wh.load(pd.DataFrame(rows, columns=columns), name="recoveries")
    catches = RUNS * RATES
    samples = {"caught": catches, "examined": catches * EXAMINED, "tags_found": found}
    wh.load(pd.DataFrame({"stock": STOCKS, "year": year, **samples}), name="samples")
    wh.load(pd.DataFrame({"stock": STOCKS, "year": year, "fishery": "Home", "catch": catches}), name="home catch")
    wh.load(pd.DataFrame({"stock": STOCKS, "year": year, "escapement": RUNS - catches}), name="escapement")
