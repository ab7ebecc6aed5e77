"""A run that spans New Year is one run, in every kind of data."""

import numpy as np
import pandas as pd
import pytest
import winter_run
from pytest import approx
from side_by_side import side_by_side

BROODS = "SELECT brood_year, spawners, age_3, age_4, age_5, recruits, recruits_se FROM brood_table ORDER BY 1"
SPAWNERS = "SELECT year, spawners FROM escapement ORDER BY year"


def winter(year=2019, first="10-15", days=130):
    dates = pd.date_range(f"{year}-{first}", periods=days)
    fish = np.round(100 * np.exp(-0.5 * np.linspace(-4, 4, days) ** 2))
    return pd.DataFrame({"stock": "Alder", "date": dates, "count": fish})


@pytest.mark.parametrize(("start", "assumed"), [("11-10", "1-Sep"), ("11-10", None), ("05-10", "1-Mar")])
@side_by_side
def test_a_simulated_winter_fishery_comes_back_as_its_true_brood_table(wh, start, assumed):
    made = winter_run.simulate(1, start=start)
    winter_run.add_to(wh, made, assumed)
    yield
    truth = made["truth"]
    natural = truth[truth.origin == "natural"]
    recruits = natural.groupby(natural.year - natural.total_age).returned.sum()
    spawners = truth.groupby("year").spawners.sum()
    found = wh.rows("SELECT brood_year, spawners, recruits FROM spawner_recruit WHERE left_out IS NULL ORDER BY 1")
    assert found == [approx((year, spawners[year], recruits[year])) for year in range(2005, 2012)]
    shares = truth[truth.origin == "hatchery"].groupby("year").spawners.sum() / spawners
    assert wh.one("SELECT list(hatchery_share ORDER BY year) FROM spawner_origin") == approx(shares.tolist())
    assert wh.one("SELECT list(run ORDER BY year) FROM annual_run") == approx(
        list(truth.groupby("year").returned.sum())
    )
    assert bool(wh.findings("run_year")) == (assumed is None)


def test_shifting_every_date_by_six_months_with_the_run_year_changes_no_figure(wh):
    found = []
    for start, assumed in (("11-10", "1-Sep"), ("05-10", "1-Mar")):
        wh.clear()
        winter_run.add_to(wh, winter_run.simulate(2, years=8, start=start), assumed)
        found.append(
            wh.rows(BROODS) + wh.rows("SELECT year, fish, sd_days, day_95 - day_5 FROM season_timing ORDER BY ALL")
        )
    assert found[0] == [approx(row) for row in found[1]] and len(found[0]) > 20


def test_counts_across_new_year_are_one_run_and_the_load_says_so(wh):
    assert "load-spans-new-year" in wh.load(counts := winter()).codes
    assert wh.rows(SPAWNERS) == [(2019, counts["count"].sum())]
    wh.assume(("run_year_starts", "1-Jul"), ("run_year_named", "end"))
    assert wh.rows(SPAWNERS) == [(2020, counts["count"].sum())] and not wh.findings("run_year")
    wh.assume(("run_year_starts", "01-01"))
    assert [year for year, _ in wh.rows(SPAWNERS)] == [2019, 2020]


@side_by_side
def test_a_run_that_has_barely_begun_by_new_year_is_named_for_its_end(wh):
    wh.load(winter(first="12-01"))
    yield
    assert wh.one("SELECT year FROM escapement") == 2020


@side_by_side
def test_surveys_across_new_year_are_of_two_runs_and_their_window_wraps(wh):
    days = (
        "2019-11-15",
        "2019-12-15",
        "2020-01-02",
        "2020-02-01",
        "2020-11-15",
        "2020-12-15",
        "2021-01-02",
        "2021-02-01",
    )
    wh.load(pd.DataFrame({"stock": "Alder", "date": days, "live": [0, 500, 400, 0, 0, 50, 40, 0]}), "survey")
    wh.assume(("stream_life", 12))
    yield
    assert wh.rows(SPAWNERS) == [approx((2019, 1800)), approx((2020, 180))]
    wh.assume(("survey_first_day", "1-Dec"))
    yield
    assert wh.one("SELECT list(DISTINCT month(date)) FROM survey_review WHERE left_out IS NOT NULL") == [11]


@pytest.mark.parametrize("named", [2019, 2020])
@side_by_side
def test_catches_and_ages_follow_the_run_year_that_the_counts_state(wh, named):
    wh.load(winter().assign(**{"run year": named}))
    wh.put("fishery,stock,date,catch\nSport,Alder,2019-12-20,50\nSport,Alder,2020-01-10,70\nSport,Alder,2020-12-20,90")
    wh.put("stock,date,age\nAlder,2019-12-20,1.1\nAlder,2020-01-10,2.1")
    yield
    assert wh.rows("SELECT year, fish FROM fishery_catch ORDER BY 1") == [(named, 120), (named + 1, 90)]
    assert wh.rows("SELECT year, proportion FROM age_composition") == [(named, 0.5)] * 2
    assert "run_year_start" in str(wh.warehouse.trace("fishery_catch", {"stock": wh.named("Alder"), "year": named}))


def test_a_mixed_catch_and_its_tags_follow_their_stocks(wh):
    wh.put("fishery,date,catch\nBay,2019-12-20,50\nBay,2020-01-10,70")
    wh.put("fishery,date,tag\nBay,2020-01-05,7", format="tag-release")
    wh.put("tag,date,stock\n7,2020-01-20,Alder", format="tag-recovery")
    wh.assume(("run_year_starts", "1-Jul"), ("stock_share", 0.5, {"fishery": "Bay"}), stock="Alder")
    assert wh.rows("SELECT year, fish FROM catch_by_stock") == [(2019, 60)]
    assert wh.one("SELECT year, left_out FROM linked_recovery") == (2019, None)


def test_a_winter_fishery_on_a_summer_stock_can_have_its_own_year(wh):
    wh.put("fishery,stock,date,catch\nTroll,Alder,2019-11-20,50\nTroll,Alder,2020-03-10,70\nNet,Alder,2019-11-20,9")
    wh.assume(("run_year_starts", "1-Oct"), ("run_year_named", "end"), fishery="Troll")
    assert wh.rows("SELECT fishery, year, fish FROM fishery_catch ORDER BY 1") == [
        ("Net", 2019, 9),
        ("Troll", 2020, 120),
    ]


@side_by_side
def test_days_with_no_year_run_on_into_january(wh):
    days = ("30-Dec", "31-Dec", "1-Jan", "2-Jan")
    wh.put(
        "stock,year,date,count\n" + "".join(f"A,{year},{day},{year - 2018}\n" for year in (2019, 2020) for day in days)
    )
    yield
    assert wh.rows(SPAWNERS) == [(2019, 4), (2020, 8)]


@side_by_side
def test_a_running_total_is_not_restarted_by_new_year(wh):
    counts = pd.concat([(own := winter(year)).assign(count=own["count"].cumsum()) for year in (2019, 2020)])
    wh.load(counts, counts="cumulative")
    yield
    assert wh.rows(SPAWNERS) == [(year, winter()["count"].sum()) for year in (2019, 2020)]


def test_a_run_year_is_for_all_years_and_scenarios(module_wh):
    assert "all years and scenarios" in module_wh.refused("assumption,scenario,value\nrun_year_starts,other,1-Jul")


@side_by_side
def test_one_mistyped_year_does_not_make_a_summer_run_a_winter_one(wh):
    wh.put("stock,year,date,age\nA,2018,2019-06-20,1.2\nA,2019,2019-06-21,1.3\nA,2019,2019-09-15,1.3")
    yield
    assert wh.rows("SELECT year, fish FROM age_tally ORDER BY 1") == [(2018, 1), (2019, 2)]
    assert not wh.findings("run_year")


def test_the_calendar_year_leaves_a_stated_run_year_as_it_is(wh):
    wh.load(winter().assign(**{"run year": 2020}))
    wh.assume(("run_year_starts", "none"))
    assert wh.one("SELECT year FROM escapement") == 2020
