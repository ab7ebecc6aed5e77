"""Abundance from catch, against R and against seasons simulated from a known run."""

import json

import fisheries
import numpy as np
import pandas as pd
import pytest
from helpers import call, in_r
from pytest import approx

import salmon_wh

WEIR_DAYS = 40


def load(wh, years, scatter=1.0, weir_days=WEIR_DAYS):
    """The weir is out for the last third of each season. Gives the whole seasons."""
    random = np.random.default_rng(8)
    seasons = [fisheries.season(random, year, scatter) for year in years]
    wh.load(pd.concat(caught for caught, _ in seasons).assign(stock="A"), name="catch")
    wh.load(pd.concat(counted[:weir_days] for _, counted in seasons).assign(stock="A"), name="weir")
    return seasons


def test_a_hidden_third_with_no_scatter_comes_back_exactly_and_reaches_the_brood_table(wh):
    ((caught, counted),) = load(wh, [2020], scatter=0)
    assert wh.one("SELECT spawners, method FROM escapement") == (approx(counted["fish"][:40].sum()), "daily counts")
    found = wh.inseason("a", fishery="lagoon")
    assert wh.one("SELECT lag FROM abundance_lag WHERE is_best") == fisheries.LAG
    assert found.to_frame()["escapement"].item() == approx(counted["fish"][40:].sum())
    assert wh.one("SELECT spawners, method FROM escapement") == (approx(counted["fish"].sum()), "counts and catch")
    assert wh.sql("SELECT fish FROM daily_passage ORDER BY date").column("fish") == approx(counted["fish"].tolist())
    wh.put("stock,year,age\nA,2020,1.2")
    whole = counted["fish"].sum() + caught["catch"].sum()
    assert wh.one("SELECT age_4 FROM brood_table WHERE brood_year = 2016") == approx(whole)
    wh.assume(("early_run", "Early"), ("late_run", "Late"), ("late_run_starts", "7-Jul"), stock="A")
    assert wh.one("SELECT spawners FROM escapement WHERE stock = 'Late'") == approx(counted["fish"][20:].sum())


@pytest.mark.slow
def test_a_hidden_third_is_recovered_on_average_with_limits_that_cover(wh):
    seasons = load(wh, range(1860, 2140))
    truth = np.array([counted["fish"][WEIR_DAYS:].sum() for _, counted in seasons])
    found = wh.inseason("A", fishery="Lagoon").to_frame()
    assert set(found["lag"]) == {fisheries.LAG}
    assert found["escapement"].mean() == approx(truth.mean(), rel=0.02)
    covered = (abs(found["escapement"] - truth) < 1.645 * found["se"]).mean()
    assert 0.85 <= covered <= 0.95
    assert wh.sql("SELECT se FROM escapement ORDER BY year").column("se") == approx(found["se"].tolist())


def test_regressions_and_the_slope_test_agree_with_r(wh, tmp_path):
    seasons = load(wh, range(2016, 2021))
    days = pd.concat(
        caught.merge(counted[:WEIR_DAYS].assign(date=counted["date"] - pd.Timedelta(days=2)))
        for caught, counted in seasons
    )
    script = """
        d$n <- d$catch + d$fish; d$year <- substr(d$date, 1, 4); d <- d[d$boats > 30, ]
        for (own in split(d, d$year)) { s <- summary(lm(n ~ 0 + catch, own)); cat(coef(s)[1:2], s$sigma, "") }
        cat(unlist(anova(lm(n ~ 0 + catch, d), lm(n ~ 0 + catch:year, d))[2, c(5, 3, 1, 6)]), "")
        d$q <- d$catch / d$n / d$boats; power <- coef(lm(log(q) ~ log(boats), d))
        cat(coef(summary(lm(q ~ boats, d)))[2, c(1, 3)], exp(power[1]), -power[2])"""
    wh.inseason("A", fishery="Lagoon", lag=2, least_effort=30)
    found = [
        *np.ravel(wh.rows("SELECT slope, slope_sd, residual_se FROM catch_rate ORDER BY year")),
        *wh.one("SELECT f, df, error_df, p_value FROM catch_rate_test"),
        *wh.one("SELECT slope, t, scale, decline FROM catchability_trend WHERE is_used"),
    ]
    assert found == approx(in_r(tmp_path, script, d=days), rel=1e-7)


@pytest.mark.slow
def test_with_no_weir_catchability_is_a_power_of_effort_given_or_borrowed(wh):
    load(wh, [2020], scatter=0)
    wh.put("fishery,stock,date,catch,boats\nBay,B,2020-08-01,70,30\nBay,B,2020-08-02,5,1\nBay,B,2020-08-04,280,50")
    wh.assume(("abundance_from_fishery", "Lagoon", {"stock": "A"}), ("least_effort", 10))
    wh.assume(("abundance_from_fishery", "Bay"), ("catchability_from_stock", "A"), stock="B")
    sql = "SELECT spawners, se, method FROM escapement WHERE stock = 'B'"
    assert wh.one(sql) == (approx(100 + 200 + 300 + 400 - 355), None, "catch and effort")
    wh.assume(("catchability_scale", 0.025), stock="B")  # Fifty boats would take more than all the fish.
    assert wh.one(sql)[0] is None and wh.codes("abundance")[0] == "escapement-from-catch-unknown"


@pytest.mark.parametrize(("column", "least"), [("catch", 0), ("boats", 10)])
def test_an_unknown_day_after_the_weir_makes_the_escapement_unknown(wh, column, least):
    ((caught, _),) = load(wh, [2020])
    caught = caught.assign(stock="A").astype({"boats": float})
    caught.loc[caught.index[-3], column] = np.nan
    wh.load(caught, name="catch")
    notes = wh.inseason("A", fishery="Lagoon", least_effort=least).notes
    assert [list(note.values["years"]) for note in notes if note.code == "no-estimate-from-catch"] == [[2020]]
    assert wh.one("SELECT spawners FROM escapement") is None


@pytest.mark.slow
def test_effort_counts_once_for_all_species_and_rows_in_any_order(wh):
    ((caught, _),) = load(wh, [2020])
    before = wh.inseason("A", fishery="Lagoon", least_effort=25).to_frame()
    both = pd.concat([caught.assign(species="sockeye"), caught.assign(species="pink", catch=7)]).sample(
        frac=1, random_state=1
    )
    wh.load(both, name="catch")
    assert wh.one("SELECT spawners FROM escapement") is None  # The stock has no species to choose by.
    wh.put("stock,species\nA,sockeye")
    pd.testing.assert_frame_equal(wh.inseason("A").to_frame(), before)


def test_an_exploitation_rate_from_yearly_effort_agrees_with_r(wh, tmp_path):
    years = pd.DataFrame(
        {"year": range(2010, 2016), "effort": [100, 240, 180, 500, 320, 400], "catch": [90, 300, 150, 700, 260, 500]}
    )
    years["escapement"] = [200, 310, 230, 400, 220, None]
    wh.load(years.drop(columns="escapement").assign(stock="A", fishery="Bay"))
    wh.load(years[["year", "escapement"]].dropna().assign(stock="A"))
    wh.assume(("exploitation_from_effort", "Bay", {"stock": "A"}))
    script = """p <- predict(lm(log(escapement / catch) ~ log(effort), d), d[6, ], se.fit = TRUE)
        cat(500 * exp(p$fit) * c(1, sqrt(p$se.fit^2 + p$residual.scale^2)))"""
    assert wh.one("SELECT spawners, se FROM escapement WHERE year = 2015") == approx(in_r(tmp_path, script, d=years))


def test_yearly_effort_is_calibrated_on_the_estimate_that_is_in_use(wh):
    wh.put("fishery,stock,year,catch,effort\nBay,A,2010,100,50")
    wh.put("stock,year,escapement\nA,2010,900")
    wh.put("stock,year,spawners\nA,2010,300")
    wh.assume(("exploitation_from_effort", "Bay"), ("escapement_method", "reported spawners"), stock="A")
    assert wh.one("SELECT observed_rate FROM escapement_from_effort") == approx(0.25)


def test_the_command(wh):
    load(wh, [2019, 2020])
    with pytest.raises(salmon_wh.CannotEstimate) as refusal:
        wh.inseason()
    assert refusal.value.code == "no-abundance-from-catch"
    wh.close()
    assert "Test of equal slopes" in call("inseason", "A", "--fishery", "Lagoon", "--db", wh.path).stdout
    (row,) = json.loads(call("inseason", "--year", 2020, "--format", "json", "--db", wh.path).stdout)
    assert row["closed_days"] == 5


def test_effort_and_catch_that_do_not_cover_each_other_leave_the_year_unknown(wh):
    ((caught, _),) = load(wh, [2020])
    wh.load(caught.drop(columns="catch").assign(area="North"), name="effort")
    wh.load(caught[:-2].drop(columns="boats").assign(stock="A", area="North"), name="catch")
    assert f"effort of {caught['date'].iloc[-2]:%F} is" in str(wh.inseason("A", fishery="Lagoon", least_effort=10))
    wh.load(
        pd.concat(caught.drop(columns="boats").assign(stock="A", area=area) for area in ("North", "South")),
        name="catch",
    )
    assert wh.one("SELECT spawners FROM escapement") is None


def test_counts_that_cannot_be_extended_are_reported(wh):
    ((_, counted),) = load(wh, [2020])
    assert "No day's effort exceeds" in str(wh.inseason("A", fishery="Lagoon", least_effort=100))
    wh.load(counted.assign(stock="A", fish=counted["fish"] * (counted.index < WEIR_DAYS)), name="weir")
    assert "end in zeros" in str(wh.inseason("A", fishery="Lagoon", lag=2))
