"""Simulated standards and mixtures of three stocks, with three characters that differ and three that do not.

Run as a script, it prints the table of mixtures in docs/accuracy.md.
"""

import numpy as np
import pandas as pd

from salmon_wh.analyses.composition import compose_scales, mixed_samples
from salmon_wh.analyses.composition.composition import Subject
from salmon_wh.analyses.composition.declaration import ScaleOptions
from salmon_wh.analyses.composition.measured_fish import Fish

STOCKS = ["North", "South", "West"]
MEANS = np.array([[0, 0, 0, 0, 0, 0], [2.0, 0.5, 0, 0, 0, 0], [0.8, 1.8, 1.0, 0, 0, 0]])
MIXING = np.eye(6) + 0.3 * np.eye(6, k=1)
NAMES = list("abcdef")


def fish(random, counts):
    stock = np.repeat(np.arange(len(counts)), counts)
    return (MEANS[stock] + random.normal(size=(len(stock), 6))) @ MIXING + 10, stock


def standards(random, counts=(150, 150, 150), **labels):
    values, stock = fish(random, counts)
    return pd.DataFrame(values, columns=NAMES).assign(origin=np.array(STOCKS)[stock], **{"year": 2020} | labels)


def mixed(random, counts, **labels):
    return pd.DataFrame(fish(random, counts)[0], columns=NAMES).assign(**{"fishery": "Net", "year": 2020} | labels)


def _measured(random, counts, is_standard):
    values, stock = fish(random, counts)
    names = np.array(STOCKS)[stock] if is_standard else [""] * len(stock)
    labels = {"stock": names, "river": names, "fishery": "Net", "period": "", "weight": 1.0, "lacks_abundance": False}
    return Fish(pd.DataFrame(labels), pd.DataFrame(values, columns=NAMES))


def coverage(shares, studies=500):
    """For each estimator, the bias of each stock's share and the coverage of its 90% limits, in points.

    Each study draws standards of 150 fish and a mixed sample of 200, and chooses its characters afresh.
    """
    random, found = np.random.default_rng(7), {mixed_samples.CORRECTED: [], mixed_samples.LIKELIHOOD: []}
    for seed in range(studies):
        options = ScaleOptions.parse(f_enter=4, draws=200, seed=seed, level=0.9)
        known, unknown = _measured(random, [150] * 3, True), _measured(random, random.multinomial(200, shares), False)
        age = compose_scales._Age(None, known, unknown, options)
        age.fit([])
        estimates, _ = mixed_samples.estimate(Subject("base", None, 2020), list(age.samples()), options)
        for method, rows in found.items():
            own = sorted((each for each in estimates if each.method == method), key=lambda each: each.stock)
            rows.append([(each.proportion, each.lower, each.upper or 0) for each in own])
    for method, rows in found.items():
        estimate, lower, upper = np.moveaxis(np.array(rows, dtype=float), 2, 0)
        yield method, 100 * (estimate.mean(axis=0) - shares), 100 * ((lower <= shares) & (shares <= upper)).mean(axis=0)


def table_row(shares, method, bias, covered):
    cells = [
        ", ".join(f"{each:.0%}" for each in shares),
        method.removeprefix("scales, ").capitalize(),
        ", ".join(f"{each:+.1f}" for each in bias),
        ", ".join(f"{each:.0f}%" for each in covered),
    ]
    return f"| {' | '.join(cells)} |"


MIXTURES = [(0.5, 0.3, 0.2), (0.6, 0.37, 0.03)]

if __name__ == "__main__":
    for truth in MIXTURES:
        for outcome in coverage(truth):
            print(table_row(truth, *outcome), flush=True)
