"""Parker and Rogers 1984: Chignik sockeye forecasts and late escapements, and the coho run."""

import shutil

import chignik_series
import numpy as np
import pandas as pd
import pytest
from helpers import Bench
from pytest import approx
from scipy import stats

from salmon_wh.stats.regression import partial_f


@pytest.fixture(scope="module")
def built(example):
    return example("chignik")


@pytest.fixture(scope="module")
def study(built):
    with Bench(built.warehouse, read_only=True) as wh:
        yield wh


def test_table_1_f_to_enter_from_its_r_squared():
    unexplained = 1 - np.array([0, 0.7509, 0.8184, 0.9167])
    found = [partial_f(*unexplained[step : step + 2], 13 - step) for step in range(3)]
    assert found == approx([39.2, 4.46, 12.98], rel=1e-3)  # The first is printed as 34.2.


@pytest.mark.slow
def test_the_stepwise_forecast_finds_table_1s_equation_in_data_simulated_from_it(built):
    found = built.forecasts[0]
    terms = found.terms.to_frame().set_index("predictor")
    printed = {"intercept": 3304858.407, "return_1.2": 7.697, "male length": -6703.503, "spawners_5": 1.052}
    assert set(terms.index) == set(printed)
    assert all(
        abs(terms["coefficient"][name] - value) < 1.5 * terms["half_width"][name] for name, value in printed.items()
    )
    young, old, total = found.to_rows().to_dicts()
    assert (young["model"], old["model"]) == ("geometric-mean", "stepwise")
    returns = pd.read_csv(chignik_series.DATA / "simulated_returns.csv")
    t = stats.t.ppf(0.9, 23 - 4)
    pooled = np.hypot((old["upper"] - old["estimate"]) / t, (returns["1.2"] + returns["2.2"]).std())
    assert total["upper"] - total["estimate"] == approx(t * pooled)
    assert found.harvest.lower == approx(total["lower"] - 400_000)


def test_table_4_catch_rates(study):
    rates = [0.78067, 0.88771, 0.93387, 0.93996, 0.89963, 0.78744, 0.87147, 0.92645, 0.89902, 0.83361]
    spreads = [0.01906, 0.02927, 0.01055, 0.00714, 0.01379, 0.03222, 0.01207, 0.01225, 0.00702, 0.02876]
    found = study.rows("SELECT catch_rate, catch_rate_sd FROM catch_rate ORDER BY year")
    assert np.transpose(found) == approx(np.array([rates, spreads]), abs=2e-5)
    assert study.one("SELECT lag FROM abundance_lag WHERE is_best") == 1


def test_table_5_follows_from_table_4_but_has_one_degree_of_freedom_too_many(built, study, tmp_path):
    assert study.one("SELECT extra_squares_f(7533137073, 5408989203, 9, 198)") == approx(8.64, abs=0.005)
    with Bench(shutil.copy(built.warehouse, tmp_path)) as wh:
        wh.assume(("abundance_from_fishery", "none"), stock="Sockeye (simulated)", first_year=1983, scenario="to 1982")
        sql = """SELECT common_squares, own_squares, df, error_df, f FROM by_scenario.catch_rate_test
            WHERE scenario = 'to 1982'"""
        assert wh.one(sql) == approx((7533137073, 5408989203, 8, 198, 9.72), rel=1e-4)


def test_the_coho_run_from_catch_and_boats(wh):
    wh.put("fishery,stock,date,catch,boats\nLagoon,Coho,1973-08-13,904,34\nLagoon,Coho,1973-08-14,1015,27")
    wh.assume(
        ("abundance_from_fishery", "Lagoon"),
        ("catchability_scale", 0.583),
        ("catchability_decline", 0.907),
        stock="Coho",
    )
    assert wh.sql("FROM daily_abundance ORDER BY date").column("abundance") == approx([1117, 1281], abs=0.5)


def test_appendix_table_1_timing(study):
    found = study.timing("Lagoon").to_frame().set_index("year")[["day_5", "day_50", "day_95"]]
    assert found.loc[[1973, 1982]].to_numpy().tolist() == [[222, 234, 242], [235, 246, 257]]
    average = "SELECT mean_day FROM average_timing WHERE stock = 'Coho' AND share IN (0.05, 0.5, 0.95) ORDER BY share"
    assert study.sql(average).column("mean_day") == approx([225.2, 239.0, 249.8]) == found.mean().tolist()


def test_table_8_exploitation_rates(study):
    found = dict(study.rows("SELECT year, exploitation_rate FROM annual_run WHERE stock = 'Coho'"))
    assert found.pop(1979) == approx(0.541, abs=0.001)  # The report reads 0.531 from a curve drawn by eye.
    printed = [0.487, 0.393, 0.654, 0.594, 0.472, 0.479, 0.563, 0.566, 0.737, 0.609]
    assert [found[year] for year in sorted(found)] == approx(printed, abs=0.001)


def test_table_7_and_table_10(study):
    sql = "SELECT recruits_per_spawner FROM brood_table WHERE stock = 'Late run' AND is_complete ORDER BY brood_year"
    assert np.ravel(study.rows(sql)) == approx([2.76, 3.80, 3.94, 2.84], abs=0.01)
    share, se = study.one("SELECT male_share, se FROM sex_ratio WHERE year = 1983")
    assert [share - 1.96 * se, share + 1.96 * se] == approx([0.533, 0.637], abs=0.001)


def test_freshwater_age_and_timing_against_temperature(study):
    where = "WHERE starts_with(measure, 'share') AND starts_with(covariate, 'April')"
    pairs = study.sql(f"FROM covariate_pair {where} ORDER BY year").to_frame()
    assert pairs["year"].tolist() == [1970, 1971, 1972, 1973, 1974, 1977]
    x, y = pairs["covariate_value"], pairs["value"]
    slope, intercept = np.polyfit(x, np.log(y / (1 - y)), 1)
    explained = 1 - ((y - 1 / (1 + np.exp(-intercept - slope * x))) ** 2).sum() / ((y - y.mean()) ** 2).sum()
    found = study.one(
        f"SELECT correlation, p_value, logistic_slope, logistic_r_squared FROM covariate_relation {where}"
    )
    assert found == approx((*stats.pearsonr(x, y), slope, explained))
    sql = (
        "SELECT correlation, p_value FROM covariate_relation WHERE measure LIKE 'days from%' AND covariate LIKE 'May%'"
    )
    assert study.one(sql) == approx((0.49, 0.15), abs=0.005)  # The report calls this correlation significant.


def test_figures_18_and_19_and_table_13(study):
    growth = {
        row[0]: row[1:] for row in study.rows("SELECT age_group, mm_per_day, mm_per_circulus FROM juvenile_growth")
    }
    assert [growth[age][0] for age in ("0", "I", "II")] == approx([0.40, 0.29, 0.56], abs=0.005)
    assert [growth[age][1] for age in ("0", "I")] == approx([2.3, 3.8], abs=0.05)
    sql = (
        "SELECT examined, feeding / examined, share_of_feeding FROM diet_occurrence WHERE prey "
        "= 'sockeye' ORDER BY size_class"
    )
    assert np.array(study.rows(sql)[:2]) == approx(np.array([[165, 0.98, 0.09], [159, 0.91, 0.34]]), abs=0.005)


def test_the_report_has_the_kinds_of_figure_and_labels_what_is_simulated(built, study):
    page = built.report.read_text("utf-8")
    for title in (
        *("Hindcasts and forecast", "Catchability against effort", "Catch rate", "Timing by season", "Average timing"),
        *(
            "Exploitation rate against effort",
            "Share of freshwater age 1",
            "Juvenile growth",
            "Circuli against",
            "Prey by size",
        ),
    ):
        assert title in page
    simulated = "SELECT load_id FROM data_load WHERE source LIKE '%simulated%'"
    assert not study.rows(
        f"FROM name_record WHERE load_id IN ({simulated}) AND name NOT LIKE '%(simulated)' AND name <> 'Coho'"
    )
    assert not any(study.results().column("is_stale"))
