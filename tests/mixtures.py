"""Simulated standards and mixtures of three stocks, with three characters that differ and three that do not."""

import numpy as np
import pandas as pd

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
