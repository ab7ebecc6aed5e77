"""Simulate the scales of the Yukon example: python tests/yukon_scales.py

The zones' counts and widths follow Appendix Table 3 of Merritt, Wilcock and Brannian 1987, and the spans that set the
spacing within them follow Appendix Table 2. The report prints no covariances, so those are made up.
"""

from pathlib import Path

import numpy as np
import pandas as pd

RUNS = ("Lower", "Middle", "Upper")
SIZES = {"1.3": (211, 132, 199), "1.4": (65, 184, 200)}
MIXED = {"1.3": (60, 15, 75), "1.4": (45, 30, 75)}

# For each age and zone: each run's mean and SE of the circuli, and of the width.
ZONES = {
    "1.3": {
        "1": [(12.02, 0.12, 149.83, 1.31), (7.74, 0.11, 100.71, 1.54), (9.11, 0.11, 118.81, 1.43)],
        "P": [(1.71, 0.06, 19.18, 0.67), (5.04, 0.12, 50.70, 1.24), (5.54, 0.10, 56.93, 1.10)],
        "SW1": [(26.33, 0.17, 492.54, 3.68), (26.70, 0.22, 485.90, 4.66), (25.11, 0.18, 475.08, 3.68)],
        "SW2": [(1, 0, 472.95, 4.98), (1, 0, 439.27, 6.10), (1, 0, 427.21, 4.96)],
    },
    "1.4": {
        "1": [(9.82, 0.19, 127.92, 1.99), (8.57, 0.12, 107.14, 1.29), (9.96, 0.13, 125.09, 1.43)],
        "P": [(3.34, 0.20, 31.51, 1.86), (5.65, 0.13, 59.40, 1.36), (5.13, 0.17, 53.77, 1.79)],
        "SW1": [(26.00, 0.34, 477.51, 7.02), (25.14, 0.21, 447.20, 4.22), (24.09, 0.23, 441.77, 4.00)],
        "SW2": [(1, 0, 402.57, 9.31), (1, 0, 383.63, 5.56), (1, 0, 385.52, 5.24)],
        "SW3": [(1, 0, 411.57, 7.62), (1, 0, 403.36, 4.29), (1, 0, 407.58, 3.78)],
    },
}
C2_TO_C6 = {"1.3": (45.44, 35.57, 41.10), "1.4": (45.19, 36.59, 42.03)}
CORRELATION = 0.8  # Of a zone's circuli and width.
WIDTH_OF_FIRST_TWO = 52  # From variables 2, 14 and 16.

# Appendix A Table 1: for each character and run, each reader's mean and SD of 25 scales.
READERS = {
    "freshwater_width": [(129.4, 15.9, 122.8, 15.6), (111.3, 18.4, 105.1, 20.7), (119.6, 18.5, 121.7, 19.3)],
    "plus_growth_width": [(29.0, 14.1, 30.8, 14.6), (56.8, 13.2, 59.7, 13.5), (64.7, 22.4, 45.1, 19.8)],
    "marine_width": [(413.6, 62.5, 458.5, 67.1), (435.2, 50.6, 465.1, 42.0), (426.6, 86.0, 452.5, 51.6)],
}


def scale(random, age, run):
    """The zone and the distance of each circulus."""
    pairs = []
    for zone, runs in ZONES[age].items():
        circuli, circuli_se, width, width_se = runs[run]
        first, second = random.normal(size=2) * np.sqrt(SIZES[age][run])
        count = max(round(circuli + circuli_se * first), 3 if zone == "1" else 1)
        width = max(width + width_se * (CORRELATION * first + np.sqrt(1 - CORRELATION**2) * second), 4 * count)
        usual = np.ones(count)
        if zone == "1":
            usual[:] = 9
            usual[2:6], usual[:2] = C2_TO_C6[age][run] / 4, (WIDTH_OF_FIRST_TWO - 13, 13)
        steps = usual * random.gamma(25, size=count)
        pairs += [(zone, round(step)) for step in steps * width / steps.sum()]
    return pairs


def scales(random):
    rows = []
    for age in SIZES:
        for run, name in enumerate(RUNS):
            known = [{"stock": f"{name} (simulated)"}] * SIZES[age][run]
            for where in known + [{"fishery": "Simulated mixture"}] * MIXED[age][run]:
                row = {"stock": None, "fishery": None, **where, "year": 1986, "age": age, "fish_id": len(rows) + 1}
                for place, (zone, distance) in enumerate(scale(random, age, run), start=1):
                    row |= {f"Z{place}": zone, f"C{place}": distance}
                rows.append(row)
    return pd.DataFrame(rows).convert_dtypes()


def readings(random):
    """Two readings of 25 scales of each run, with exactly the printed means and SDs."""
    rows = []
    for run, name in enumerate(RUNS):
        shared = random.uniform(size=(25, 3))
        for reader in (0, 1):
            drawn = shared + random.uniform(size=(25, 3)) / 2
            drawn = (drawn - drawn.mean(axis=0)) / drawn.std(axis=0, ddof=1)
            mean, sd = np.array([runs[run][2 * reader : 2 * reader + 2] for runs in READERS.values()]).T
            for fish, values in enumerate((mean + sd * drawn).round(2), start=1):
                rows.append((f"{name} (simulated)", 1986, "1.4", f"R{fish}", f"Reader {reader + 1}", *values))
    return pd.DataFrame(rows, columns=["stock", "year", "age", "specimen", "reader", *READERS])


if __name__ == "__main__":
    data, random = Path(__file__).parents[2] / "examples" / "yukon" / "data", np.random.default_rng(1986)
    scales(random).to_csv(data / "simulated_scales.csv", index=False, lineterminator="\n")
    readings(random).to_csv(data / "simulated_readings.csv", index=False, lineterminator="\n")
