"""Surveys, marks and catches as escapements, and the rules that choose among methods."""

import numpy as np
import pytest
from pytest import approx
from side_by_side import side_by_side

SURVEYS = """
stock,area,date,live count,dead count,rating
A,Upper,2020-08-01,0,0,good
A,Upper,2020-08-11,100,5,good
A,Upper,2020-08-21,60,70,poor
A,Upper,2020-08-31,10,20,good
A,Lower,2020-08-01,20,0,good
A,Lower,2020-08-11,30,,good
A,Lower,2020-08-21,50,0,good
A,Upper,2021-08-11,80,0,good
"""


def spawners(wh):
    return dict(wh.rows("SELECT year, spawners FROM escapement"))


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ([], {}),
        ([("escapement_method", "peak count")], {2020: 130, 2021: 80}),
        ([("escapement_method", "sum of peaks")], {2020: 150, 2021: None}),
        ([("escapement_method", "sum of peaks"), ("index_counts", "live and dead")], {2020: 180, 2021: None}),
        ([("escapement_method", "sum of peaks"), ("index_area", "upper")], {2020: 100, 2021: 80}),
        ([("index_fraction", "1/4")], {2020: 600, 2021: None}),
        ([("index_fraction", 0.5), ("survey_last_day", "15-Aug")], {2020: 260, 2021: None}),
        ([("index_fraction", 0.5), ("leave_out_survey", "yes", {"item": "2020-08-11"})], {2020: 220, 2021: None}),
        # Upper: 1,650 fish-days and a tail of 5. Lower: 650, and tails of 10 and 25.
        ([("stream_life", 10)], {2020: 165 + 5 + 65 + 35, 2021: None}),
        ([("stream_life", 10), ("stream_life", 5, {"item": "Lower"})], {2020: 170 + 130 + 35, 2021: None}),
        ([("stream_life", 10), ("observer_efficiency", 0.5, {"item": "poor"})], {2020: 270 + 60, 2021: None}),
    ],
)
@side_by_side
def test_survey_methods(wh, rules, expected):
    wh.put(SURVEYS)
    if rules:
        wh.assume(*rules, stock="A")
    yield
    assert spawners(wh) == approx(expected) and wh.formats == ["survey"]


@side_by_side
def test_the_area_under_the_curve_has_an_error_only_when_every_part_has_one(wh):
    wh.put("stock,survey date,fish\nA,2020-08-01,0\nA,2020-08-11,100\nA,2020-08-21,0")
    wh.assume(("stream_life", 10), ("observer_efficiency", 0.5), ("stream_life_cv", 0.1), ("survey_count_cv", 0.2))
    yield
    assert wh.one("SELECT spawners, se FROM escapement") == (200, None)
    wh.assume(("observer_efficiency_cv", 0.2))
    yield
    assert wh.one("SELECT spawners, se FROM escapement") == approx((200, 60))


@side_by_side
def test_an_index_is_calibrated_on_the_years_with_a_full_estimate_and_lent_to_another_stock(wh):
    wh.put("stock,year,peak count\nA,2001,20\nA,2002,60\nA,2003,100\nA,2004,50\nB,2004,10")
    wh.put("stock,year,fish\nA,2001,100\nA,2002,200\nA,2003,400")
    wh.assume(("calibrate_index_on", "A"))
    yield
    rows = wh.sql("FROM escapement ORDER BY stock, year")
    assert rows.column("spawners") == approx([100, 200, 400, 200, 40])
    assert rows.column("method")[2:4] == ["reported", "expanded index"]
    assert rows.column("cv")[3] == approx(0.05 / 0.25 * np.sqrt(4 / 3))


@side_by_side
def test_chapman_gives_krebs_1989s_estimate(wh):
    wh.put("stock,year,marked,caught,recaptured\nA,2020,948,421,167")
    yield
    fish, se, method = wh.one("SELECT spawners, se, method FROM escapement")
    assert (round(fish), method) == (2383, "mark-recapture")
    assert se == approx(np.sqrt(949 * 422 * 781 * 254 / (168**2 * 169)))


@side_by_side
def test_strata_are_pooled_unless_asked_and_a_difference_is_flagged(wh):
    wh.put(
        "stock,year,stratum,marked,caught,recaptured\nA,2020,large,199,199,79\n"
        "A,2020,small,99,199,9\nA,2021,all,50,50,0"
    )
    yield
    assert spawners(wh) == approx({2020: 299 * 399 / 89 - 1, 2021: None})
    assert wh.codes("weak_estimate")[0] == "marked-fraction-varies"
    wh.assume(("escapement_method", "stratified mark-recapture"))
    yield
    assert spawners(wh)[2020] == approx(499 + 1999)


def test_more_recaptures_than_marks_are_refused(module_wh):
    assert "more than the fish" in module_wh.refused("stock,year,marked,caught,recaptured\nB,2020,10,50,11")


@side_by_side
def test_escapement_from_catch_and_a_rate_gives_back_the_rate_and_the_runs_error(wh):
    wh.put(
        "fishery,stock,year,fish,se\nBay,A,2020,600,30\nRiver,A,2020,130,40\nBay,A,2021,500,\n"
        "Bay,A,2022,0,\nRiver,A,2022,0,"
    )
    wh.assume(("exploitation_rate", "73%"), ("exploitation_rate_cv", 0.1))
    yield
    assert spawners(wh) == approx({2020: 270, 2021: None, 2022: None})
    assert wh.one("SELECT run, exploitation_rate, run_se FROM annual_run WHERE year = 2020") == approx(
        (1000, 0.73, np.hypot(100, 50 / 0.73))
    )


def test_methods_are_chosen_by_stock_span_and_scenario(wh):
    years = range(2001, 2005)
    wh.put("stock,year,fish\n" + "\n".join(f"{stock},{year},1000" for stock in "AB" for year in years))
    wh.put("stock,year,peak count\n" + "\n".join(f"{stock},{year},10" for stock in "AB" for year in years))
    wh.assume(
        ("escapement_method", "expanded index", {"first_year": 2002}),
        ("index_fraction", 0.5),
        ("index_fraction", 0.1, {"stock": "a", "first_year": 2003}),
        ("index_fraction", 0.2, {"stock": "A", "year": 2004}),
        ("escapement_method", "none", {"scenario": "plain"}),
    )
    assert wh.sql("FROM escapement ORDER BY stock, year").column("spawners") == [1000, 20, 100, 50, 1000, 20, 20, 20]
    assert wh.rows("SELECT DISTINCT spawners FROM by_scenario.escapement WHERE scenario = 'plain'") == [(1000,)]


@side_by_side
def test_a_missing_year_is_filled_with_the_mean_only_if_asked(wh):
    wh.put("stock,year,fish\nA,2001,100\nA,2002,\nA,2004,300")
    yield
    assert spawners(wh) == {2001: 100, 2002: None, 2004: 300}
    wh.assume(("fill_with_mean", "yes"))
    yield
    assert wh.rows("SELECT year, spawners, se FROM escapement WHERE is_filled ORDER BY 1") == [
        (year, 200, approx(100 * 3**0.5)) for year in (2002, 2003)
    ]


@side_by_side
def test_surveys_are_expanded_with_a_counters_own_daily_counts(wh):
    wh.put("stock,date,fish\nWeir,2020-07-01,100\nWeir,2020-07-02,300\nWeir,2020-07-03,600")
    wh.put("stock,date,rating,fish,other_fish\nWeir,2020-07-02,1,200,0\nA,2020-07-02,1,80,0\nA,2020-07-03,1,999,9000")
    wh.assume(("visibility_stock", "Weir"), ("timing_stock", "Weir"), ("survey_max_other_ratio", 6), stock="A")
    yield
    assert wh.one("SELECT spawners FROM escapement WHERE stock = 'A'") == approx(80 / 0.5 / 0.4)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("streem_life,,,,10", "Did you mean stream_life"),
        ("stream_life,,,,0", "is not a value of stream_life"),
        ("index_fraction,,,,25", "share from 0 to 1"),
        ("escapement_cv,,,,15", "a CV as 0.15"),
        ("missed_days,,,,maybe", "interpolate, zero"),
        ("stock_share,A,,,0.5", "is needed by stock_share"),
        ("missed_days,A,Bay,,zero", "has no meaning"),
        ("survey_rating,A,,7/8/93,3", "is not a date"),
        ("survey_first_day,,,,7/8", "15-Jul"),
        ("missed_days,,,,zero\nmissed_days,,,,interpolate", "also set"),
    ],
)
def test_a_faulty_assumption_is_refused(module_wh, row, message):
    assert message in module_wh.refused(f"assumption,stock,fishery,item,value\n{row}")
