"""Stocks that share their productivity and a trend: against JAGS, single fits and the truth."""

from dataclasses import replace

import in_jags
import numpy as np
import pandas as pd
import pytest
import simulated_broods
from pytest import approx
from simulated_broods import put_region, region, table_of_region

from salmon_wh import CannotEstimate, SalmonError
from salmon_wh.stats.bayes import hierarchical

HOW = {"model": "hierarchical", "draws": 3000}


@pytest.mark.slow
@pytest.mark.skipif("not in_jags.is_installed()", reason="R, JAGS and rjags are not all installed")
@pytest.mark.parametrize(("spread", "trend_sigma"), [(0.3, 0.2), (0.05, 0.05)])
def test_its_posterior_is_that_of_jags(tmp_path, spread, trend_sigma):
    stocks, _, _ = region(np.random.default_rng(1), [6, 10, 10, 20, 30, 30], spread, trend_sigma)
    table, own = in_jags.of_region(stocks, hierarchical.draw(stocks, 40_000, 1))
    theirs, _ = in_jags.run(tmp_path, "hierarchical.jags", in_jags.OF_REGION, table, own, 5000, 50_000)
    assert in_jags.apart(theirs, own) < 0.15


@pytest.mark.slow
@pytest.mark.parametrize("feeds_back", [True, False])
def test_it_beats_single_fits_of_ten_years(feeds_back):
    found = simulated_broods.pooling(feeds_back=feeds_back)
    pooled, alone = found.loc["pooled"], found.loc["alone"]
    assert pooled.ln_alpha < 0.8 * alone.ln_alpha and pooled.s_msy < alone.s_msy and pooled.fitted >= alone.fitted


def test_the_units_of_one_stocks_fish_change_nothing_but_its_beta():
    stocks, _, _ = region(np.random.default_rng(2), [12] * 4)
    scaled = [replace(stocks[0], spawners=stocks[0].spawners * 1024, recruits=stocks[0].recruits * 1024), *stocks[1:]]
    one, two = (hierarchical.draw(each, 200, 1) for each in (stocks, scaled))
    assert one.intercept == approx(two.intercept) and one.beta == approx(two.beta * [1024, 1, 1, 1])


def test_each_species_is_pooled_apart_and_shows_its_trend(wh, tmp_path):
    stocks, truths, trend = region(np.random.default_rng(3), [10, 40, 40, 40, 40, 40, 40, 3], trend_sigma=0.3)
    wh.load(pd.concat([table_of_region(stocks), table_of_region(stocks[1:3], "coho", "C")], ignore_index=True))
    found = wh.fit_all(**HOW)
    assert sorted(found.refusals) == ["C0", "C1", "S7"] and "there are 2 of coho" in found.refusals["C0"]
    short = found["S0"]
    assert short.has_converged and short["s_msy"].lower < truths[0, 1] < short["s_msy"].upper
    assert short["ln_alpha"].sd < wh.fit("S0", method="bayes")["ln_alpha"].sd
    assert short["s_msy"] == wh.fit("s0", **HOW)["s_msy"] and "other stocks of sockeye" in str(short)
    assert len(short.neighbours) == 7
    shared = wh.sql(f"FROM result_state WHERE result_id = {short.result_id} ORDER BY year").to_frame()
    assert set(shared.quantity) == {"shared_trend"} and np.corrcoef(shared.estimate, trend)[0, 1] > 0.8
    wh.report(tmp_path / "report.html", stock="S0")
    assert "Trend shared by the stocks" in (tmp_path / "report.html").read_text("utf-8")
    with pytest.raises(SalmonError) as with_a_prior:
        wh.fit("S0", prior={"sigma": "uniform(0, 1)"}, **HOW)
    with pytest.raises(CannotEstimate) as too_short:
        wh.fit("S7", **HOW)
    assert with_a_prior.value.code == "option-conflict" and "too-few-broods" in too_short.value.codes


def test_it_goes_stale_with_any_stock_of_its_group_and_is_traced_to_them(wh):
    stocks, _, _ = region(np.random.default_rng(3), [12] * 5)
    put_region(wh, stocks[:4])
    goal = wh.goal("S0", exclude=2010, **HOW)
    sources = wh.trace("result_goal", {"result_id": goal.result_id}).to_frame().query("kind == 'source'")
    assert set(stocks[2].spawners[3:]) <= set(sources.value)

    def changed():
        return wh.results().column("changed_inputs")[-1]

    put_region(wh, stocks[4:], "coho", "C")
    wh.put("stock,brood year,spawners,recruits\nS1,2010,500,900")
    assert changed() is None
    correction = wh.put("stock,brood year,spawners,recruits\nS1,2011,500,900")
    assert changed() == ["broods of S1"]
    wh.undo(correction.load_id)
    put_region(wh, stocks[4:], prefix="New")
    assert changed() == ["broods of New0"]
    assert not wh.rerun().failures and changed() is None
    wh.rename("stock", "S2", "Second")  # The result names its neighbours, and draws them in the order of their names.
    assert changed() == ["broods of the other stocks"]


@pytest.fixture(scope="module")
def groups(module_wh):
    """A species for each case; the year that is mistyped in S1; and the trend that the chum share."""
    sockeye, _, _ = region(np.random.default_rng(3), [30] * 5)
    sockeye[1].spawners[place := sockeye[1].spawners.argmax()] *= 10
    chum, _, trend = region(np.random.default_rng(1), [50] * 6, trend_sigma=0.6, feeds_back=False)
    pink, _, _ = region(np.random.default_rng(1), [30] * 5)
    tables = [
        table_of_region(sockeye),
        table_of_region(chum, "chum", "K"),
        table_of_region([pink[0].take(slice(1, None, 2)), *pink[1:]], "pink", "P"),
        table_of_region([replace(each, years=each.years - 30 * at) for at, each in enumerate(pink[:3])], "coho", "C"),
    ]
    module_wh.load(pd.concat(tables, ignore_index=True))
    return module_wh, sockeye[1].years[place], trend


def test_a_neighbours_mistyped_brood_is_named(groups):
    wh, year, _ = groups
    assert f"look mistyped: S1 ({year})" in wh.fit("S0", **HOW).warnings


def test_the_correction_holds_the_shared_trends_variance(groups):
    wh, _, trend = groups
    plain, corrected = (wh.fit("K0", bias_correct=each, **HOW) for each in (False, True))
    added = corrected["ln_alpha"].estimate - plain["ln_alpha"].estimate
    assert added == approx((trend.var() + plain["own_sigma"].estimate ** 2) / 2, rel=0.15)


def test_one_line_of_pink_salmon_is_pooled_with_that_line_and_lone_years_are_named(groups):
    wh, _, _ = groups
    assert wh.fit("P0", **HOW)["s_msy"] == wh.fit("P0", line="odd", **HOW)["s_msy"]
    assert "No other stock has broods in 1990-2019" in wh.fit("C0", **HOW).warnings
    of_odd_years = wh.fit_all(line="odd")
    assert sorted(of_odd_years.results) == [f"P{at}" for at in range(5)] and len(of_odd_years.refusals) == 14
