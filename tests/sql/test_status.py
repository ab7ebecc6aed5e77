"""Rapid status, against DFO's worked examples, cases worked by hand, and a plain Python reading of the rules."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import call
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from sample_forecasts import method_data
from scipy import stats
from simulated_broods import put_stock

from salmon_wh import SalmonError


def put_series(wh, fish, unit="U", first=2000, step=1, **more):
    years = first + step * np.arange(len(fish))
    own = {"CU_ID": unit, "Year": years, "SpnForAbd_Wild": fish, "SpnForTrend_Wild": fish, **more}
    return wh.load(pd.DataFrame(own), append=True)


def statuses(wh, **options):
    return {row[1]: row[2:5] for row in wh.status(**options)}


def test_dfos_worked_examples(wh):
    if not os.environ.get("SALMON_WH_SAMPLES"):
        pytest.skip("SALMON_WH_SAMPLES is not set")
    folder = method_data(Path(os.environ["SALMON_WH_SAMPLES"]))
    for name in ("Data", "Specs"):
        wh.load(folder / f"CU_{name}_WorkedExamples.csv")
    saved = pd.read_csv(folder / "Retrospective_RapidStatus_Results_WorkedExamples.csv")
    own = wh.sql("FROM rapid_status JOIN status_metric USING (stock, year)").df()
    both = saved.merge(own, left_on=["CU_ID", "Year"], right_on=["stock", "year"])
    assert len(both) == 173
    assert list(both.status) == list(both.RapidStatus.str.lower().replace("dd", "data deficient"))
    known = both[both.status != "data deficient"]
    assert list(known.confidence) == list(known.ConfidenceRating.str.lower())
    assert list(both.relative_abundance / both.lower_benchmark) == approx(list(both.RelLBM), nan_ok=True)
    for has_zeros, rows in both.groupby(both.stock == "Case4"):
        assert list(rows.long_trend) == approx(list(rows.LongTrend), rel=0.15 * has_zeros, nan_ok=True)
    assert list(100 + both.percent_change) == approx(list(100 + both.PercChange), rel=0.09, nan_ok=True)


def test_a_cyclic_unit_is_judged_by_its_latest_dominant_year(wh):
    put_series(wh, [20_000, 20_000, 400_000, 20_000, 20_000, 20_000, 90_000, 20_000, 20_000, 20_000, None], "SEL_9_1")
    wh.put("CU_ID,Avg_Gen,Cyclic,Cyc_Dom_Year\nSEL-9-1,4,TRUE,2018")
    assert wh.codes("units")[0] == "cycle-without-benchmarks"
    wh.put("CU_ID,CU_Name,Cycle,cyc,RelAbd_LBM,RelAbd_UBM\nSEL-9_1,L,2018,1,100000,300000\nSEL-9_1,L,2019,2,5,9")
    told = [each[0] for each in statuses(wh, stock="sel-9-1").values()]
    assert told == ["data deficient"] * 2 + ["green"] * 4 + ["red"] * 4 + ["data deficient"]


def test_a_pink_line_uses_its_own_years(wh):
    fish = [40_000] * 14 + [20_000, 80_000, 9_000]
    put_series(wh, fish, first=1991, step=2)
    wh.put("CU_ID,Avg_Gen\nU,1")
    found = statuses(wh)
    assert list(found) == list(range(1991, 2024, 2))
    # 20 / (40^14 x 20)^(1/15) is 52%; then 80 / 40 is 200%; then 9 is 25% of 36.6.
    assert wh.sql("FROM status_metric WHERE year > 2015 ORDER BY year").column("long_trend") == [None, 52, 200, 25]
    assert [found[year][:2] for year in (2017, 2019, 2021)] == [
        ("data deficient", None),
        ("red", "moderate"),
        ("amber", "low"),
    ]
    assert wh.one("SELECT percent_change FROM status_metric WHERE year = 2021") == approx(100)  # From 40 to 80.
    with pytest.raises(SalmonError, match="No stock has a status in 2024"):
        wh.status(year=2024)


def test_the_two_lines_of_one_pink_stock_are_judged_apart(wh):
    wh.load(pd.DataFrame({"stock": "P", "species": "pink", "year": range(2020, 2024), "escapement": [900, 50_000] * 2}))
    wh.put("stock,generation,lower benchmark,upper benchmark\nP,2,5000,20000")
    assert [each[0] for each in statuses(wh).values()] == ["red", "green"] * 2


AT_A_LIMIT = {
    1499: ("red", "very small"),
    1500: ("red", "under the lower benchmark"),
    3000: ("amber", "small"),
    10_000: ("amber", "not clear of the upper benchmark"),
    11_000: ("green", "clear of the upper benchmark"),
}


def test_a_mean_that_is_exactly_at_a_limit(wh):
    rows = [(f"U{fish}", year, fish, fish) for fish in AT_A_LIMIT for year in (2000, 2001, 2002)]
    wh.load(pd.DataFrame(rows, columns=["CU_ID", "Year", "SpnForAbd_Wild", "SpnForTrend_Wild"]))
    wh.put("CU_ID,Avg_Gen,RelAbd_LBM,RelAbd_UBM" + "".join(f"\nU{fish},3,3000,10000" for fish in AT_A_LIMIT))
    expected = {f"U{fish}": (status, "high", rule) for fish, (status, rule) in AT_A_LIMIT.items()}
    assert {row[0]: row[2:5] for row in wh.status() if row[1] == 2002} == expected


def by_the_rules(fish, generation, is_smooth):
    """The last year's long trend, percent change, chance of decline and status, with no benchmarks."""
    raw = pd.Series(fish, dtype=float)
    means = raw.rolling(generation).apply(lambda own: own.prod() ** (1 / generation), raw=True)
    series, count = means if is_smooth else raw, 3 * generation
    logs, recent = np.log(series.replace(0, series[series > 0].min() / 2 / np.e)), series.iloc[-count:]
    trend = change = chance = np.nan
    if logs.count() >= 15 and logs.iloc[-generation:].count() == generation:
        trend = round(100 * np.exp(logs.iloc[-generation:].mean() - logs.mean()))
    if (recent > 0).sum() == count:
        line = stats.linregress(range(count), np.log(recent))
        change = 100 * np.expm1(line.slope * (count - 1))
        chance = stats.t.cdf((np.log(0.75) / (count - 1) - line.slope) / line.stderr, count - 2)
    size = means.iloc[-1]
    tests = [size < 1500, np.isnan(trend), trend < 79, size < 10_000, change < -70, trend >= 233, True]
    return trend, change, chance, ["red", "data deficient", "red", "amber", "red", "green", "amber"][tests.index(True)]


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(0, 9999), st.integers(2005, 2025))
def test_each_year_is_as_the_rules_have_it_whatever_comes_later(wh, seed, last):
    wh.clear()
    random = np.random.default_rng(seed)
    fish = np.exp(9.5 + random.normal(0, 0.6, (8, 30)).cumsum(axis=1)).round()
    fish = np.where(random.random(fish.shape) < 0.03, random.choice([0, np.nan], fish.shape), fish)
    units = [(f"U{place}", 3 + place % 3, bool(place % 2)) for place in range(8)]
    rows = [
        (unit[0], 2000 + at, each, each) for unit, own in zip(units, fish, strict=True) for at, each in enumerate(own)
    ]
    table = pd.DataFrame(rows, columns=["CU_ID", "Year", "SpnForAbd_Wild", "SpnForTrend_Wild"])
    wh.load(
        pd.DataFrame(units, columns=["CU_ID", "Avg_Gen", "AvgSmooth"]).assign(TrendSmooth=lambda own: own.AvgSmooth)
    )
    wh.load(table[table.Year <= last].sample(frac=1, random_state=seed))
    before = wh.status().rows
    wh.load(table[table.Year > last], append=True)
    assert [row for row in wh.status() if row[1] <= last] == before
    sql = "SELECT stock, year, long_trend, percent_change, decline_chance, status FROM status_metric JOIN rapid_status"
    for stock, year, *metrics, status in wh.rows(f"{sql} USING (stock, year) WHERE year % 3 = 0"):
        *expected, verdict = by_the_rules(fish[place := int(stock[1])][: year - 1999], *units[place][1:])
        assert list(np.array(metrics, dtype=float)) == approx(expected, nan_ok=True, abs=1e-6) and status == verdict


@pytest.mark.parametrize(
    ("own", "named"),
    [
        ({"RelAbd_LBM": 900, "RelAbd_UBM": 500}, "under RelAbd_UBM"),
        ({"RelAbd_UBM": 500}, "only one of RelAbd_LBM and RelAbd_UBM"),
        ({"Cyclic": "TRUE"}, "needs a Cyc_Dom_Year"),
        ({"Cyclic": "TRUE", "Cyc_Dom_Year": 2018, "RelAbd_LBM": 5, "RelAbd_UBM": 9}, "the unit is Cyclic"),
        ({"TrendLog": "FALSE"}, "TrendLog"),
    ],
)
def test_settings_that_contradict_each_other_are_refused_by_name(module_wh, own, named):
    said = module_wh.refused(pd.DataFrame([{"CU_ID": "CK-7", "Avg_Gen": 4, **own}]).to_csv(index=False))
    assert named in said and "CK-7" in said and "line 2" in said


def test_a_stock_with_too_little_data_says_why(wh):
    wh.put(
        "stock,species,year,escapement\n"
        + "".join(f"A,coho,{year},20000\nB,,{year},20000\n" for year in range(2015, 2020))
    )
    first, second = wh.status(year=2019).column("reason")
    assert "only 5 of the 15 values" in first and "taken as 3 years" in first and "load its species" in second
    assert wh.status(year=2021, stock="A").fetchone()[2:] == (
        "data deficient",
        None,
        "no data",
        "Its last year with a status is 2019.",
    )


def test_fitted_benchmarks_are_used_and_go_stale(wh):
    put_stock(wh)
    wh.put("stock,generation\nA,4")
    goal = wh.goal("A", rule="benchmarks")
    assert wh.one("SELECT lower_benchmark, upper_benchmark FROM status_unit") == (goal.lower, goal.upper)
    assert wh.status(year=2002).rows[-1][3] == "high" and "STALE" not in wh.status(year=2002).rows[-1][-1]
    wh.sql("UPDATE reported_estimate SET fish = 2 * fish WHERE line = 3")
    assert "STALE" in wh.status(year=2002).rows[-1][-1]


def test_the_command(db, tmp_path):
    (tmp_path / "fish.csv").write_text("stock,species,year,escapement\nA,pink,2021,900")
    call("load", "fish.csv", "--db", db, cwd=tmp_path)
    lines = call("status", "--year", 2021, "--format", "csv", "--db", db).stdout.splitlines()
    assert lines[0].startswith("stock,year,status,confidence,rule") and lines[1].startswith(
        "A,2021,red,high,very small"
    )
