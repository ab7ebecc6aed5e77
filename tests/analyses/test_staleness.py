"""A result is current when it is stored, and stale whenever running it again would move it, on ragged data."""

import numpy as np
import pandas as pd
import pytest
import simulated_broods

STOCK = "Simulated"
STATE_SPACE = {"model": "state-space", "draws": 100, "rule": "multiples"}
GOALS = {
    "percentiles": {"rule": "percentile"},
    "percentiles of some years": {"rule": "percentile", "years": "1945-1960", "exclude": "1950"},
    "risk": {"rule": "risk"},
    "a covariate": {"covariates": "flow", "draws": 100, "rule": "multiples"},
    "state-space": STATE_SPACE,
    "state-space with an index": STATE_SPACE | {"index": "flow"},
}


@pytest.fixture
def ragged(wh):
    """Catches and ages start before the escapements and end after them, and one escapement is filled."""
    table, spawners = simulated_broods.aged_stock(np.random.default_rng(1), years=30)
    own = table[["stock", "year"]]
    wh.load(own.assign(escapement=table.spawners, cv=0.15)[3:27].drop(index=12), "escapement")
    wh.load(own.assign(fishery="Net", catch=table.catch, cv=0.15), "catch")
    wh.load(pd.concat([own.assign(age=age, count=table[f"age_{age}"]) for age in (4, 5, 6)]), "age-sample")
    wh.load(own.assign(name="flow", value=spawners * np.linspace(0.2, 0.3, 30))[3:27], "covariate")
    wh.assume(("fill_with_mean", "yes"))
    return wh


def bounds(wh):
    return {
        name: (goal := wh.goal(STOCK, **options), goal.lower, goal.result_id)[1:] for name, options in GOALS.items()
    }


def stale(wh, found):
    ids = wh.sql("SELECT result_id FROM result_status WHERE is_stale").column("result_id")
    return {name for name, (_, result_id) in found.items() if result_id in ids}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("added", "moves"),
    [
        ("stock,year,escapement,cv\nSimulated,1967,9000,0.15", GOALS.keys() - {"percentiles of some years"}),
        ("stock,year,name,value\nSimulated,1967,flow,2500", {"state-space with an index"}),
        ("stock,fishery,year,catch,cv\nSimulated,Net,1970,5000,0.15", set()),
    ],
)
def test_a_result_is_stale_just_when_a_new_year_would_move_it(ragged, added, moves):
    before = bounds(ragged)
    assert stale(ragged, before) == set()
    ragged.put(added)
    assert stale(ragged, before) == moves
    after = bounds(ragged)
    assert {name for name in GOALS if after[name][0] != pytest.approx(before[name][0], rel=1e-9)} == moves
    assert stale(ragged, after) == set()
