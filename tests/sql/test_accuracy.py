"""Each method with a variance, on 1,000 simulated seasons."""

import mixtures
import numpy as np
import pytest
import seasons
from helpers import ROOT

# Where a standard estimator misses the target for bias. docs/accuracy.md gives each figure and its cause.
BIASED = {
    seasons.tower_with_missed_nights_by_shift_mean,
    seasons.chapman_with_five_recaptures,
    seasons.index_calibrated_on_twelve_years,
    seasons.surveys_of_two_areas_at_two_ratings,
}


@pytest.mark.slow
@pytest.mark.parametrize("method", seasons.METHODS)
def test_limits_cover_or_say_that_they_do_not_and_any_bias_is_documented(wh, method):
    found = seasons.measure(method, wh)
    assert (abs(found.bias) < 2) == (method not in BIASED)
    assert found.warned < 5 if 85 <= found.coverage <= 95 else found.warned > 99
    assert seasons.table_row(method, found) in (ROOT / "docs" / "accuracy.md").read_text("utf-8")


def test_the_calibrated_index_is_numpys_and_its_bias_on_one_seed_is_chance(wh):
    def estimates(seed):
        random = np.random.default_rng(seed)
        runs = np.round(8000 * seasons.noise(random, 0.5, (seasons.SEASONS, 13)))
        index = np.round(runs * 0.25 * seasons.noise(random, 0.2, runs.shape))
        return index[:, -1] / (index / runs)[:, :-1].mean(axis=1), runs[:, -1]

    query, _ = seasons.index_calibrated_on_twelve_years(wh, np.random.default_rng(2001))
    assert wh.sql(query).column("spawners") == pytest.approx(estimates(2001)[0])
    biases = [found.mean() / truth.mean() - 1 for found, truth in map(estimates, range(200))]
    assert np.mean(biases) == pytest.approx(0.004, abs=0.001)


@pytest.mark.slow
@pytest.mark.parametrize("shares", mixtures.MIXTURES)
def test_simulated_mixtures_give_their_shares_back_with_limits_that_cover(shares):
    for method, bias, covered in mixtures.coverage(shares):
        assert abs(bias).max() < 1 and 85 <= covered.min() <= covered.max() <= 95
        assert mixtures.table_row(shares, method, bias, covered) in (ROOT / "docs" / "accuracy.md").read_text("utf-8")
