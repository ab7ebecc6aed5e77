"""Run timing and projections, against pandas and simulation."""

import numpy as np
import pandas as pd
import pytest
import seasons
from helpers import call
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import salmon_wh
from salmon_wh.stats import run_size

YEARS = range(2009, 2021)


def codes(result):
    return [note.code for note in result.notes]


def years_of(result, code):
    (note,) = (note for note in result.notes if note.code == code)
    return list(note.values["years"])


@pytest.fixture
def counts(wh):
    fish = seasons.run_curve(np.random.default_rng(4), 50)[: len(YEARS)]
    table = pd.concat(
        pd.DataFrame({"stock": "A", "year": year, "date": pd.date_range(f"{year}-06-20", periods=50), "fish": own})
        for year, own in zip(YEARS, fish, strict=True)
    ).reset_index(drop=True)
    wh.load(table, name="weir")
    by_year = table.groupby("year")["fish"]
    return table.assign(day=table["date"].dt.day_of_year, share=by_year.cumsum() / by_year.transform("sum"))


def test_dates_spread_band_and_moving_average_agree_with_pandas(wh, counts):
    found = wh.timing("a")
    days = [np.repeat(own["day"], own["fish"]) for _, own in counts.groupby("year")]
    expected = [
        (each.mean(), each.std(ddof=0), *np.quantile(each, [0.05, 0.5, 0.95], method="inverted_cdf")) for each in days
    ]
    assert found.to_frame()[["mean_day", "sd_days", "day_5", "day_50", "day_95"]].to_numpy() == approx(
        np.array(expected)
    )
    middle = list(found.tables.values())[1].to_dicts()[9]
    assert (middle["lower"], middle["upper"]) == approx(
        stats.ttest_1samp(np.array(expected)[:, 3], 0).confidence_interval()
    )
    smooth = wh.sql("SELECT moving_average FROM timing_day WHERE year = 2020 ORDER BY date").to_frame()[
        "moving_average"
    ]
    assert smooth.tolist() == approx(counts["fish"][-50:].rolling(3, center=True).mean().tolist(), nan_ok=True)


def test_a_catch_has_no_fish_on_closed_days_and_an_unknown_day_leaves_its_season_out(wh):
    wh.put("""
        fishery,species,date,catch
        Bay,coho,2020-12-30,30
        Bay,coho,2020-12-27,10
        Bay,coho,2021-07-01,
        Bay,pink,2020-07-01,5""")
    with pytest.raises(salmon_wh.SalmonError) as refusal:
        wh.timing("Bay")
    assert refusal.value.code == "which-daily-series"
    found = wh.timing("Bay", species="Coho")
    assert found.to_rows().column("mean_day") == [364.25] and years_of(found, "seasons-left-out") == [2021]
    assert wh.sql("FROM timing_day WHERE year = 2020 AND species = 'coho' ORDER BY date").column("fish") == [
        10,
        0,
        0,
        30,
    ]


@pytest.mark.slow
def test_a_projection_uses_earlier_seasons_alone_and_an_open_season_is_no_total(wh, counts):
    wh.put("stock,kind,lower,upper\nA,SEG,18000,24000")
    (whole,) = wh.project("A", date="15-Jul").to_rows().to_dicts()
    so_far = counts.query("year == 2020 and date <= '2020-07-15'")["fish"].sum()
    assert whole["estimate"] == approx(so_far / counts.query("year < 2020 and day == 197")["share"].mean())
    assert wh.project("A", date="15-Jul", goal=whole["lower"]).to_rows().column("chance_of_goal") == approx([0.9])
    assert whole["goal"] == 18000 and whole["chance_of_goal"] > whole["chance_over_upper"]
    wh.load(counts.query("date <= '2020-07-15'")[["stock", "date", "fish"]], name="weir")
    found = wh.project("A")
    assert found.to_rows().to_dicts() == [approx(whole)] and "partial-season-stands-as-whole" in codes(found)
    wh.assume(("season_in_progress", "yes", {"first_year": 2020}))
    assert "partial-season-stands-as-whole" not in codes(wh.project("A")) and not wh.findings("counts")
    assert wh.one("SELECT spawners FROM escapement WHERE year = 2020") is None
    assert wh.one("SELECT DISTINCT years FROM average_timing") == 11
    for options, code in (
        ({"date": "2020-06-20"}, "too-early-to-project"),
        ({"year": 2010}, "too-few-seasons"),
        ({"date": "soon"}, "bad-projection-date"),
    ):
        with pytest.raises(salmon_wh.SalmonError) as refusal:
            wh.project("A", **options)
        assert refusal.value.code == code
    wh.close()
    assert "chance_of_goal" in call("project", "A", "--db", wh.path).stdout
    assert "Average curve" in call("timing", "A", "--db", wh.path).stdout


@pytest.mark.parametrize("day", [15, 25, 35])
def test_80_percent_limits_of_a_projection_cover(day):
    fish = seasons.run_curve(np.random.default_rng(day), 50)
    so_far, totals = fish[:, :day].sum(axis=1), fish.sum(axis=1)
    limits = np.array(
        [run_size.project(so_far[each], (so_far / totals)[each - 10 : each]).limits(0.8) for each in range(10, 1000)]
    )
    assert 0.77 < np.mean((limits[:, 0] < totals[10:]) & (totals[10:] < limits[:, 1])) < 0.83


@given(st.floats(1, 1e7), st.lists(st.floats(0.02, 1), min_size=3, max_size=9))
def test_a_projection_is_never_under_the_fish_so_far(so_far, shares):
    found = run_size.project(so_far, np.array(shares))
    lower, upper = found.limits(0.8)
    assert so_far <= lower <= found.estimate <= upper
    assert 1 == found.chance_of(so_far) >= found.chance_of(2 * so_far) >= found.chance_of(3 * so_far) >= 0


def test_faulty_curves_and_stomachs_are_refused(module_wh):
    curve = "stock,date,cumulative share\nA,2020-07-01,0.5\nA,2020-07-02,"
    assert "less than the day before" in module_wh.refused(curve + "0.4\nA,2020-07-03,1")
    assert "short of the whole" in module_wh.refused(curve + "0.9")
    assert "its own specimen" in module_wh.refused("stock,year,specimen,prey\nA,2020,1,fry\nA,2020,1,empty")


def test_seasons_that_are_cut_short_filled_or_joined_are_reported(wh, counts):
    kept = counts.query("not (year == 2012 and day > 195) and not (year == 2020 and 190 < day < 196)")
    wh.load(kept[["stock", "date", "fish"]], name="weir")
    wh.assume(("missed_days", "interpolate"))
    projection = wh.project("A", date="20-Jul")
    assert "projection-from-estimated-fish" in codes(projection)
    for result in (projection, wh.timing("A")):
        assert years_of(result, "timing-of-truncated-seasons") == [2012]
    wh.put("stock,date,fish\nB,2020-01-02,5\nB,2020-12-30,5")
    assert "two-winter-runs-in-one-year" in wh.codes("counts")
