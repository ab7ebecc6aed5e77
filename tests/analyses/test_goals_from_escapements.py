"""The percentile approach and risk analysis."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from scipy.signal import lfilter
from simulated_broods import put_escapements, put_stock

from salmon_wh.stats import risk


@pytest.mark.parametrize(
    ("least", "more", "rate", "percentiles", "warning"),
    [
        (100, {"method": "aerial survey"}, 0.2, (20, 60), None),
        (100, {"method": "weir"}, 0.2, (15, 65), None),
        (100, {"method": "Aerial counts"}, 0.2, (20, 60), None),
        (100, {"cv": 0.05}, 0.2, (15, 65), None),
        (100, {"cv": 0.4}, 0.2, (20, 60), None),
        (100, {}, 0.2, (20, 60), "--count-error"),
        (400, {"method": "foot"}, 0.2, (5, 65), None),
        (1000, {"method": "tower"}, 0.2, (5, 65), None),
        (1000, {"method": "foot"}, 0.2, (5, 65), "contrast under 4"),
        (100, {"method": "weir"}, 0.5, (25, 75), "averages 50%"),
        (100, {"method": "weir"}, None, (15, 65), "harvest rate is not known"),
    ],
)
def test_the_percentile_tier_comes_from_the_data(wh, least, more, rate, percentiles, warning):
    fish = np.random.default_rng(1).permutation(np.linspace(least, least + 2000, 11))
    put_escapements(wh, fish, **more)
    if rate:
        wh.load(
            pd.DataFrame({"stock": "A", "fishery": "Net", "year": range(1980, 1991), "catch": fish * rate / (1 - rate)})
        )
    goal = wh.goal("A", rule="percentile")
    assert (goal.lower, goal.upper) == approx([least + 20 * each for each in percentiles])
    warnings = [note.text for note in goal.notes if note.is_warning]
    assert [warning in each for each in warnings] == [True] * bool(warning)


def test_a_goal_from_escapements_goes_stale_only_with_the_years_it_asked_for(wh):
    put_escapements(wh, np.linspace(100, 2000, 12))
    wh.goal("A", rule="percentile", years="1980-1990")
    wh.goal("A", rule="risk")
    wh.put("stock,year,escapement\nA,1992,700")
    assert wh.results().column("is_stale") == [False, True]


def test_the_risks_of_independent_years_are_bernards(wh):
    fish = np.random.default_rng(4).lognormal(8, 0.5, 30)
    put_escapements(wh, fish)
    one_year = stats.t(29, np.log(fish).mean(), np.log(fish).std(ddof=1) * np.sqrt(1 + 1 / 30)).cdf
    goal = wh.goal("A", risk=0.1, consecutive=2, decline=0.6)
    assert goal.upper is None and one_year(np.log(goal.lower)) ** 2 == approx(0.1)
    bounds, missed = np.array(wh.rows("SELECT lower, missed_decline FROM result_risk WHERE decline = 0.6")).T
    assert missed == approx(1 - one_year(np.log(bounds / 0.4)) ** 2)
    even = wh.goal("A", rule="risk").lower
    assert one_year(np.log(even)) ** 3 == approx(1 - one_year(np.log(even / 0.5)) ** 3)


def test_the_risks_of_correlated_years_are_those_of_a_long_simulated_series():
    logs = 8 + lfilter([1], [1, -0.6], np.random.default_rng(1).normal(0, 0.4, 200_000))
    stock = risk.describe(np.arange(len(logs)), np.exp(logs))
    highest = np.exp(np.lib.stride_tricks.sliding_window_view(logs, 3).max(axis=1))
    for bound in (1500, 3000, 5000):
        expected = [np.mean(highest < bound), np.mean(highest / 2 < bound)]
        assert [stock.concern(bound, 3), stock.concern(bound, 3, 0.5)] == approx(expected, abs=0.004)


def test_a_goal_from_escapements_or_with_a_covariate_is_traced_to_its_lines(wh):
    broods = put_stock(wh)
    wh.load(pd.DataFrame({"year": broods.years, "sst": np.cos(broods.years), "flow": 1}), name="sst")
    for options in ({"rule": "percentile"}, {"covariates": "sst", "draws": 100}):
        trace = wh.trace("result_goal", {"result_id": wh.goal("A", **options).result_id})
        rows = trace.to_frame().query("kind == 'source'")
        assert trace.is_complete and set(broods.spawners) <= set(rows.value)
        assert (set(np.cos(broods.years)) <= set(rows.value)) == ("covariates" in options)
