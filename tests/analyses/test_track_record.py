"""A goal's track record, against the record of the same rule on fresh stocks from the known truth."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from simulated_broods import put_escapements, put_region, true_s_msy

from salmon_wh import CannotEstimate
from salmon_wh.stats.bayes.direct import Broods

TRUTH = true_s_msy("ricker", 1.6, 1e-4)


def fished(random, count, rates, sigma):
    spawners, recruits = np.full(count + 24, TRUTH), np.zeros(count + 20)
    for year in range(count + 20):
        recruits[year] = spawners[year] * np.exp(1.6 - 1e-4 * spawners[year] + random.normal(0, sigma))
        spawners[year + 4] = recruits[year] * (1 - random.uniform(*rates))
    return Broods(1980 + np.arange(count), spawners[20:-4], recruits[20:], np.zeros((count, 0)))


def held_by_multiples(broods):
    line = stats.linregress(broods.spawners, broods.log_ratios)
    return line.slope < 0 and 0.8 <= TRUTH / true_s_msy("ricker", line.intercept, -line.slope) <= 1.6


@pytest.mark.parametrize("how", [(15, (0.6, 0.75), 0.5), (40, (0.1, 0.8), 0.5)])
def test_it_is_near_the_true_record_of_such_stocks(wh, how):
    random = np.random.default_rng(1)
    put_region(wh, [fished(random, *how) for _ in range(12)])
    records = [goal.track_record for goal in wh.goal_all(calibrate=True).results.values()]
    true = np.mean([held_by_multiples(fished(random, *how)) for _ in range(500)])
    assert np.mean([each["holds_s_msy"] * (1 - each["no_goal"]) for each in records]) == approx(true, abs=0.08)


def test_the_yield_lost_is_that_of_the_curve_when_the_curve_is_known(wh):
    put_region(wh, [fished(np.random.default_rng(1), 40, (0.1, 0.8), 0.01)])
    spawners = np.array([1, *np.linspace(0.8, 1.6, 2001)]) * TRUTH
    yields = spawners * np.expm1(1.6 - 1e-4 * spawners)
    goal = wh.goal("S0", calibrate=True)
    assert goal.to_rows().column("holds_s_msy") == [1] and "track record" not in goal.review.column("topic")
    assert goal.track_record["yield_lost"] == approx(1 - yields[1:].mean() / yields[0], abs=0.005)
    assert (
        wh.one("SELECT value FROM result_diagnostic WHERE statistic = 'yield_lost'") == goal.track_record["yield_lost"]
    )
    assert wh.goal("S0", range=[1000, 2000], calibrate=True).track_record["under_s_msy"] == 1


def test_a_profile_of_few_hard_fished_broods_is_shown_to_run_low(wh):
    put_region(wh, [fished(np.random.default_rng(2), 15, (0.6, 0.75), 0.5)])
    goal = wh.goal("S0", method="bayes", calibrate=True)
    assert goal.track_record["under_s_msy"] > 0.3 and "track record" in goal.review.column("topic")
    assert wh.goal("S0", method="bayes", calibrate=True).track_record == goal.track_record


def test_every_kind_of_rule_has_one(wh):
    put_region(wh, [real := fished(np.random.default_rng(1), 30, (0.1, 0.7), 0.4)])
    for options in (
        {"rule": "percentile"},
        {"rule": "risk"},
        {"method": "bootstrap"},
        {"model": "beverton-holt", "rule": "limits"},
    ):
        record = wh.goal("S0", calibrate=True, **options).track_record
        assert record["holds_s_msy"] + record["under_s_msy"] <= 1
        assert 0 < record["yield_lost"] < record["yield_lost_90"] <= 1
        assert record["simulated_contrast"] == approx(real.spawners.max() / real.spawners.min(), rel=0.35)


def test_escapements_alone_have_none(wh):
    put_escapements(wh, np.linspace(100, 2000, 12))
    with pytest.raises(CannotEstimate) as refusal:
        wh.goal("A", rule="percentile", calibrate=True)
    assert refusal.value.code == "track-record-needs-curve"
