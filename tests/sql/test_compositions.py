"""Age, sex and length, against R's survey package and a printed table."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from side_by_side import side_by_side

FISH = pd.DataFrame(
    {
        "date": ["2020-07-01"] * 8 + ["2020-07-08"] * 7,
        "period": [27] * 8 + [28] * 7,
        "age": [f"1.{ocean}" for ocean in "223333232223232"],
        "sex": list("MFFMFFMFMMFMMFM"),
        "length": [500, 515, 590, 610, 585, 600, 520, 575, 480, 495, 505, 570, 490, 560, 470],
    }
)
SIZES = pd.DataFrame({"date": ["2020-07-01", "2020-07-08"], "period": [27, 28], "fish": [100, 400]})


@pytest.mark.parametrize(
    ("who", "rules"),
    [
        ({"stock": "A"}, [("age_strata", "week")]),
        ({"stock": "A"}, [("age_strata", "period")]),
        ({"stock": "A"}, [("age_strata", "quarter of the run")]),
        ({"stock": "A"}, [("age_strata", "given days"), ("stratum_starts", "8-Jul"), ("stratum_starts", "1-Aug")]),
        ({"fishery": "Bay", "stock": "A"}, [("age_strata", "week")]),
    ],
)
@side_by_side
def test_stratified_estimates_are_svymeans(wh, who, rules):
    put_strata(wh, who, rules)
    yield
    assert_as_svymean(wh)


def test_stratified_estimates_of_a_mixed_catch_are_svymeans(wh):
    put_strata(wh, {"fishery": "Bay"}, [("age_strata", "period", {"fishery": "Bay"})])
    assert_as_svymean(wh)


def put_strata(wh, who, rules):
    wh.load(FISH.assign(**who))
    wh.load(SIZES.assign(**who))
    wh.assume(*rules, ("least_aged_per_stratum", 5), ("missed_days", "zero"))


def assert_as_svymean(wh):
    assert wh.one("SELECT proportion, se, sample_size FROM age_composition WHERE age = '1.2'") == approx(
        (0.646428571, 0.150399129, 15)
    )
    assert wh.one("SELECT male_share, se FROM sex_ratio") == approx((0.646428571, 0.150399129))
    lengths = {
        (row[0], row[1]): row[2:]
        for row in wh.sql(
            "SELECT age, sex, mean_length_mm, mean_length_se, proportion, proportion_se FROM length_at_age"
        )
    }
    assert lengths["all", "all"][:2] == approx((520.375, 12.126803990))
    assert lengths["1.3", "all"][:2] == approx((574.545454545, 5.330718268))
    assert lengths["1.2", "male"] == approx((486.338028169, 4.978994963, 0.507142857, 0.163251402))


@side_by_side
def test_samples_are_pooled_unless_asked_and_unaged_fish_are_counted(wh):
    wh.load(pd.concat([FISH, FISH[:2].assign(age="x.2")]).assign(stock="A"))
    yield
    assert wh.one("SELECT proportion, se, method FROM age_composition WHERE age = '1.2'") == (
        approx(8 / 15),
        approx(np.sqrt(8 * 7 / 225 / 14)),
        "pooled samples",
    )
    assert wh.one("SELECT sampled, aged, unaged, sexed FROM sample_summary") == (17, 15, 2, 17)


@side_by_side
def test_samples_that_cannot_be_weighted_are_pooled_and_flagged(wh):
    wh.load(FISH.assign(stock="A"))
    wh.load(SIZES.assign(stock="A"))
    wh.assume(("age_strata", "week"), ("least_aged_per_stratum", 5))
    yield
    assert wh.one("SELECT proportion, method FROM age_composition WHERE age = '1.2'") == (
        approx(8 / 15),
        "pooled samples",
    )
    assert wh.codes("samples")[0] == "samples-not-stratified"


@pytest.mark.slow
def test_thin_strata_join_the_next_and_no_fish_is_lost(wh):
    wh.assume(("age_strata", "period"), ("least_aged_per_stratum", 6))

    @settings(max_examples=8)
    @given(
        st.lists(st.tuples(st.integers(0, 9), st.integers(20, 500)), min_size=1, max_size=12).filter(
            lambda periods: any(n for n, _ in periods)
        )
    )
    def check(periods):
        table = pd.DataFrame({"fishery": "Bay", "year": 2020, "period": range(len(periods))})
        wh.load(table.assign(fish=[fish for _, fish in periods]), "catch", name="catch")
        samples = table.loc[table.index.repeat([n for n, _ in periods])]
        wh.load(samples.assign(age=np.resize(["1.2", "1.3", "1.3"], len(samples))), name="ages")
        strata = [np.zeros(2)]
        for period in periods:
            strata[-1] += period
            strata += [np.zeros(2)] * int(strata[-1][0] >= 6)
        strata = [*strata[:-2], sum(strata[-2:])]
        assert wh.rows("SELECT aged, stratum_fish FROM sample_summary ORDER BY stratum") == list(map(tuple, strata))
        assert wh.one("SELECT sum(proportion) FROM age_composition") == approx(1)

    check()


@side_by_side
def test_parker_and_rogers_1984_table_10(wh):
    printed = {
        1930: (751, 572, 0.568, 0.541, 0.595, True),
        1971: (334, 218, 0.605, 0.564, 0.646, True),
        1974: (22, 10, 0.688, 0.527, 0.849, True),
        1977: (31, 9, 0.775, 0.646, 0.904, True),
        1978: (22, 10, 0.688, 0.527, 0.849, True),
        1980: (30, 20, 0.600, 0.464, 0.736, False),
        1981: (90, 109, 0.452, 0.383, 0.521, False),
        1983: (199, 141, 0.585, 0.533, 0.637, True),
    }
    wh.put(
        "fishery,year,sex,fish\n"
        + "".join(f"Chignik,{year},M,{row[0]}\nChignik,{year},F,{row[1]}\n" for year, row in printed.items())
    )
    yield
    found = wh.rows("SELECT year, male_share, lower_95, upper_95, p_value FROM sex_ratio")
    assert len(found) == 8
    for year, *figures, p_value in found:
        assert figures == approx(printed[year][2:5], abs=0.001)
        assert (p_value < 0.05) == printed[year][5]
        assert p_value == approx(stats.chisquare(printed[year][:2]).pvalue, abs=2e-7)


@pytest.mark.parametrize(
    ("rules", "share", "method"),
    [
        ([("ages_from_year", 2001)], 0.2, "borrowed from year 2001"),
        ([("ages_from_year", 2001), ("ages_from_year", 2002)], 0.3, "year 2001 and year 2002"),
        ([("ages_from_stock", "B")], 0.9, "borrowed from B"),
        ([("fill_ages_with_mean", "yes")], 0.3, "mean of other years"),
        ([("missed_days", "zero")], None, "no ages"),
    ],
)
@side_by_side
def test_ages_are_borrowed_only_in_years_without_samples(wh, rules, share, method):
    wh.put("stock,year,1.2,1.3\nA,2001,20,80\nA,2002,40,60\nB,2002,50,50\nB,2003,90,10")
    wh.put("stock,year,spawners,run\nA,2002,1,1\nA,2003,1,1")
    wh.assume(*rules, stock="A")
    yield
    rows = wh.sql("FROM return_by_age WHERE stock = 'A' AND age = '1.2' ORDER BY year")
    assert rows.column("fish") == [approx(0.4), share and approx(share)]
    assert method in rows.column("method")[1]


@side_by_side
def test_errors_reach_the_run_the_ages_and_the_recruits(wh):
    wh.put("stock,year,fish,se\nA,2004,1000,120\nA,2005,1000,120")
    wh.put("fishery,stock,year,fish\nBay,A,2004,1000\nBay,A,2005,1000")
    wh.put("stock,year,n,1.2,2.1,1.3\n" + "".join(f"A,{year},101,0.3,0.2,0.5\n" for year in (2004, 2005)))
    yield
    assert wh.one("SELECT recruits, recruits_se FROM brood_table WHERE brood_year = 2000") == (approx(2000), None)
    wh.assume(("catch_cv", 0.05))
    yield
    assert wh.rows("SELECT run_se FROM annual_run") == [(approx(130),)] * 2
    assert wh.one("SELECT se FROM return_by_age WHERE age = '1.2' AND year = 2004") == approx(
        np.sqrt(39**2 + 2000**2 * 0.21 / 100)
    )
    assert wh.one("SELECT recruits_se FROM brood_table WHERE brood_year = 2000") == approx(
        np.sqrt(2 * (65**2 + 2000**2 * 0.25 / 100))
    )
