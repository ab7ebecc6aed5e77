"""Stock composition from tag returns, against studies simulated from known shares."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import prepared
import pytest
import tag_studies
from coded import audited, reasons, warnings
from helpers import call
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from tag_studies import AREAS, RUNS, SHARES, STOCKS

from salmon_wh.analyses.composition import tag_study
from salmon_wh.analyses.composition.composition import Subject
from salmon_wh.stats import tag_returns

MIXED = {"East": 50_000, "Middle": 20_000, "West": 30_000}


def load_study(wh):
    tag_studies.load(wh)
    wh.load(pd.DataFrame({"fishery": AREAS, "year": 2000, "catch": MIXED.values()}), name="mixed catch")


@pytest.fixture
def tagged(once, blank):
    yield from prepared.warehouse(once, blank, load_study)


def arrays(wh, scenario="base"):
    with wh._session.steady() as con:
        return tag_study.read(con, Subject(scenario, None, 2000)).study


def shares(wh, year=2000):
    found = wh.sql(f"SELECT proportion FROM stock_composition WHERE year = {year} ORDER BY fishery, stock")
    return np.reshape(found.column("proportion"), SHARES.shape)


def test_three_areas_give_back_their_shares_and_mortalities(tagged):
    (found,) = tagged.compose_tags(draws=200)
    assert shares(tagged) == approx(SHARES)
    losses = {row[1]: row[2] for row in found.tables["Tag loss"]}
    assert (losses["immediate_mortality"], losses["delayed_rate"]) == approx((0.3, 0.012))
    assert found.diagnostics.rows[1] == approx(("equal_mortality", 0, 1), abs=1e-4)
    assert tagged.rows("SELECT sum(released) FROM tag_expansion GROUP BY fishery ORDER BY fishery") == [
        approx((released,)) for released in tag_studies.RELEASED
    ]


@pytest.mark.slow
def test_the_95_percent_limits_cover_90_to_98_percent_of_the_time(tagged):
    study, random, covered, estimates = arrays(tagged), np.random.default_rng(6), [], []
    for seed in range(400):
        reported, found = tag_studies.draw(random)
        own = replace(study, reported=reported[study.area, study.stock] * 1.0)
        own = replace(own, reporting=replace(study.reporting, found=found * 1.0))
        lower, upper = np.nanquantile(tag_returns.simulate(own, None, 400, seed).shares, [0.025, 0.975], axis=0)
        covered.append((lower <= SHARES) & (upper >= SHARES))
        estimates.append(tag_returns.solve(own, own.arrived(), None).shares[0])
    coverage = np.mean(covered, axis=0)
    assert coverage.min() >= 0.90 and coverage.max() <= 0.98
    assert np.mean(estimates, axis=0) == approx(SHARES, abs=0.003)


def test_the_draws_expand_tags_as_the_views_do(wh):
    scenarios = {
        "pooled": [("tag_sampling", "pooled")],
        "by period": [("reported_fractions", "by stock"), ("tag_sampling", "by period")],
        "borrowed": [
            ("reported_fractions", "by stock"),
            ("reported_fraction", 0.9, {"stock": "Far"}),
            ("reported_fraction_from_stock", "Bay", {"stock": "Lake"}),
        ],
    }
    tag_studies.load(wh, np.random.default_rng(1))
    wh.put("stock,year,period,caught,examined,tags_found\nBay,2000,2,9000,300,2\nBay,2000,3,5000,0,0", append=True)
    for scenario, assumed in scenarios.items():
        wh.assume(*assumed, scenario=scenario)
    in_sql = wh.rows("SELECT scenario, list(arrived ORDER BY fishery, stock) FROM by_scenario.tag_expansion GROUP BY 1")
    for scenario in scenarios:
        assert arrays(wh, scenario).arrived().tags.ravel() == approx(dict(in_sql)[scenario]), scenario


@pytest.mark.slow
def test_sampling_error_reaches_the_shares_only_where_fractions_differ_by_stock(tagged):
    def spread(**options):
        (found,) = tagged.compose_tags(model="by-area", **options)
        return found.shares[0].se, found.tables["Tag loss"].rows[0][3]

    tagged.assume(("reported_fraction", 0.7), scenario="known")
    tagged.assume(("reported_fractions", "by stock"), scenario="own")
    known, average, own = spread(scenario="known"), spread(), spread(scenario="own")
    assert average[0] == approx(known[0], rel=0.05) and average[1] > 1.5 * known[1]
    assert own[0] > 1.5 * known[0]


def test_shares_sum_to_one_whatever_the_order_of_the_cells(tagged):
    study = arrays(tagged)

    @given(st.permutations(range(15)), st.lists(st.integers(1, 500), min_size=15, max_size=15), st.floats(0, 0.05))
    def check(order, counts, rate):
        own = replace(study, reported=np.array(counts, dtype=float))
        cells = {name: getattr(own, name)[order] for name in ("area", "stock", "reported", "exploitation_rate")}
        moved = replace(own, **cells, reporting=replace(own.reporting, is_sampled=own.reporting.is_sampled[order]))
        found, again = (tag_returns.solve(each, each.arrived(), rate).shares for each in (own, moved))
        assert found.sum(axis=2) == approx(1) and found == approx(again)

    check()


@pytest.mark.slow
def test_sensitivity_equals_running_again_with_the_other_expansion(tagged):
    tagged.compose_tags(vary="far", draws=100)
    sql = "SELECT proportion FROM result_tag_sensitivity WHERE error_factor = 0.5 ORDER BY fishery, stock"
    foreseen = tagged.sql(sql).column("proportion")
    tagged.assume(("reported_fraction", 0.35, {"stock": "Far"}))
    tagged.compose_tags(draws=100)
    assert shares(tagged).ravel() == approx(foreseen)


@pytest.mark.slow
def test_intercepted_fish_raise_the_recruits_and_each_is_counted_once(tagged):
    tagged.load(pd.DataFrame({"stock": STOCKS, "year": 2000, "age": "0.3", "share": 1}))
    recruits = "SELECT recruits FROM brood_table WHERE brood_year = 1996 ORDER BY stock"
    assert tagged.sql(recruits).column("recruits") == approx(RUNS)
    assert "catch-not-allocated" in audited(tagged, "unallocated_catch")
    tagged.compose_tags(draws=200)
    assert tagged.sql(recruits).column("recruits") == approx(RUNS + np.array([*MIXED.values()]) @ SHARES)
    assert tagged.one("SELECT sum(recruits) FROM brood_table") == approx(
        tagged.one("SELECT sum(fish) FROM catch") + tagged.one("SELECT sum(spawners) FROM escapement")
    )
    assert not tagged.check().rows
    # The interceptions do not feed back into the terminal exploitation rates.
    assert tagged.results().column("is_stale") == [False]


def test_a_runs_error_keeps_the_covariance_between_release_areas(tagged):
    tagged.assume(("catch_cv", 0), ("escapement_cv", 0))
    tagged.compose_tags(draws=2000, seed=3)
    drawn = tag_returns.simulate(arrays(tagged), None, 2000, 3)
    caught = np.einsum("das,a->ds", drawn.shares[~drawn.has_second], [*MIXED.values()])
    assert tagged.sql("SELECT run_se FROM annual_run ORDER BY stock").column("run_se") == approx(
        caught.std(axis=0, ddof=1)
    )


@pytest.mark.slow
def test_changed_inputs_make_it_stale_in_the_status_the_audit_and_a_fit(tagged):
    tagged.compose_tags(draws=100)
    tagged.assume(("reported_fraction", 0.4, {"stock": "Far"}), scenario="low")
    assert tagged.results().column("is_stale") == [False]
    assert "scenario low" in audited(tagged, "composition")["catch-split-by-stale-composition"]["finding"]
    assert ("Bay", "share of East, 2000", approx(0.55), "stale") in tagged.compare().results.rows
    tagged.compose_tags(draws=100, scenario="low")
    assert not tagged.findings("composition")
    tagged.put("stock,year,escapement\nBay,2000,100000")
    assert "exploitation rate of East, Bay" in tagged.results().column("changed_inputs")[0]
    assert tagged.findings("composition")[0]["severity"] == "error"
    tagged.load(
        pd.DataFrame({"stock": "Bay", "brood_year": range(1980, 1986), "S": range(1, 7), "R": [5, 8, 9, 9, 8, 8]})
    )
    step = warnings(tagged.fit("Bay"))["stale-composition"].values["step"]
    assert step.command == "salmon-wh compose tags --year 2000"


@pytest.mark.slow
def test_other_years_are_unknown_until_vulnerability_projects_them(tagged):
    tagged.compose_tags(draws=200)
    runs = RUNS * [2, 1, 0.5, 1]
    tagged.load(pd.DataFrame({"stock": STOCKS, "year": 2001, "fishery": "Home", "catch": runs / 2}), name="a")
    tagged.load(pd.DataFrame({"stock": STOCKS, "year": 2001, "escapement": runs / 2}), name="b")
    assert tagged.rows("SELECT DISTINCT run FROM annual_run WHERE year = 2001") == [(None,)]
    tagged.load(pd.DataFrame({"fishery": AREAS, "year": 2001, "catch": 1000}), name="c")
    assert tagged.rows("SELECT DISTINCT run FROM annual_run WHERE year = 2001") == [(None,)]
    assert "shares-only-in-other-years" in audited(tagged, "unallocated_catch")
    tagged.assume(("vulnerability_from_year", 2000))
    weights = SHARES * runs / RUNS
    assert shares(tagged, 2001) == approx(weights / weights.sum(axis=1, keepdims=True))
    assert tagged.one("SELECT sum(run), bool_and(is_filled) FROM annual_run WHERE year = 2001") == approx(
        (runs.sum() + 3000, True)
    )


def test_each_tag_finds_its_release_and_its_fate(wh):
    wh.put("tag,release area,species,release date\n" + "".join(f"00{n},Cape,chum,2020-06-0{n}\n" for n in range(1, 10)))
    wh.put("""
        area,first day,last day,stock,kind,share
        334-1*,,15-Jul,Summer,,
        334-1*,16-Jul,,Fall,,
        Mainland,1-Jul,31-Jul,Lake,,80%
        Mainland,1-Jul,31-Jul,Local,,20%
        Cape,,30-Jun,,recaptured,
        Coast,1-Nov,28-Feb,Far,,""")
    wh.put("""
        tag,recovery date,recovery area,kind
        1,2020-07-15,334-10,
        2,2020-07-16,334-12,
        3,2020-07-05,mainland,
        4,2020-06-06,Cape,
        5,2021-01-10,Coast,
        6,2021-07-01,334-10,
        7,2020-08-01,Mainland,
        8,2020-08-01,Creek,non-fishery
        9,2020-06-01,Cape,
        1,2020-07-20,334-10,
        77,2020-07-01,334-10,""")
    assert wh.rows(
        "SELECT tag, coalesce(stock, fate), fish, travel_days FROM assigned_recovery ORDER BY line, stock"
    ) == [
        ("1", "Summer", 1, 44),
        ("2", "Fall", 1, 44),
        ("3", "Lake", 0.8, 32),
        ("3", "Local", 0.2, 32),
        ("4", "recaptured", 1, 2),
        ("5", "Far", 1, 219),
        ("6", "later year", 1, 390),
        ("7", "no stock", 1, 55),
        ("8", "non-fishery", 1, 54),
        ("9", "before its release", 1, -8),
        ("1", "repeat", 1, 49),
        ("77", "no release", 1, None),
    ]
    assert len(wh.findings("tagging")) == 4
    wh.put("scenario,area,stock,share\nall local,Mainland,Local,1\nclash,334-10,Lake,0.5")
    sql = "SELECT coalesce(stock, fate) FROM by_scenario.assigned_recovery WHERE scenario = '{}' AND line = {}"
    assert wh.one(sql.format("all local", 4)) == "Local"
    assert ("Lake", "recovery rule, Mainland", "0.8 from 07-01 to 07-31", None) in wh.compare("all local").inputs.rows
    refused = reasons(wh.compose_tags, scenario="clash")
    assert {"recovery-rules-exceed-whole", "no-exploitation-rate", "no-reported-fraction"} <= refused.keys()


def test_timing_agrees_with_scipy(wh):
    days = np.random.default_rng(2).integers(1, 29, 60)
    dates = [f"2020-06-{day:02}" for day in days]
    wh.load(pd.DataFrame({"tag": range(1, 61), "fishery": "Cape", "release_date": dates}))
    wh.load(pd.DataFrame({"tag": range(1, 12), "stock": "A", "recovery_date": "2020-07-20"}))
    expected = stats.ttest_1samp(days[:11], days.mean())
    quartiles = np.quantile(days[:11], [0.25, 0.5, 0.75], method="inverted_cdf") + 152
    sql = "SELECT t_releases, p_releases, lower_quartile, median_day, upper_quartile FROM tag_timing"
    assert wh.one(f"{sql} WHERE stock = 'A' AND fishery IS NULL") == approx((*expected, *quartiles))


def test_the_p_value_macros_agree_with_scipy(wh):
    values, dfs = (0.001, 0.7, 1.1, 3.2, 40.0, 700.0), ((1, 1), (1, 18), (2, 144), (6, 3117), (79, 20), (1, 5000))
    cases = [(value, *each) for value in values for each in dfs]
    rows = wh.rows(f"""SELECT x::DOUBLE, df, error_df,
            f_p_value(x::DOUBLE, df, error_df), chi_square_p_value(x::DOUBLE, df)
        FROM (VALUES {", ".join(map(str, cases))}) AS cases(x, df, error_df)""")
    assert len(rows) == 36
    for value, df, error_df, of_f, of_chi_square in rows:
        assert of_f == approx(stats.f.sf(value, df, error_df), rel=1e-7, abs=1e-300)
        assert of_chi_square == approx(stats.chi2.sf(value, df), abs=2e-7)


@pytest.mark.slow
def test_one_area_cannot_tell_the_mortalities_apart_but_takes_a_given_rate(tagged):
    tagged.sql("DELETE FROM tag_release WHERE fishery <> 'West'; DELETE FROM tag_recovery WHERE fishery <> 'West'")
    tagged.assume(("reported_fraction", 0.7))
    assert tagged.compose_tags(draws=100)[0].notes[0].codes == ["tag-loss-by-area", "one-release-area"]
    (found,) = tagged.compose_tags(delayed_rate=0.012, draws=100)
    assert [each.proportion for each in found.shares] == approx(SHARES[2])


def test_the_command(tagged):
    tagged.close()
    done = call("compose", "tags", "--db", tagged.path, "--format", "json", "--draws", 200, "--vary", "Far+Lake")
    assert [row["proportion"] for row in json.loads(done.stdout)] == approx(SHARES.ravel())
    assert "95% limits from 200 draws" in done.stderr
    assert "There are: 2000" in call("compose", "tags", "--db", tagged.path, "--year", 1999, ok=False).stderr


def test_a_tag_that_two_files_hold_is_not_counted_twice(wh):
    for columns in ("release area,release date", "recovery area,recovery date"):
        wh.put(f"tag,{columns}\n1,East,2000-06-11", "first " + columns[:7] + ".csv")
        wh.put(f"tag,{columns}\n2,East,2000-06-11")
        assert "overlaps-a-load" in wh.refusal(f"tag,{columns}\n1,East,2000-06-11\n3,East,2000-06-12").codes


def test_fish_that_no_tag_stands_for_get_a_warning(tagged):
    tagged.put("stock,year,escapement\nCreek,2000,9000")
    tagged.put("stock,area,year,catch,spawners\nBay,Open,2000,10,10\nBay,Closed,2000,0,80")
    warned = warnings(tagged.compose_tags(draws=100))
    assert warned["stocks-without-tags"].values["stocks"] == ["Creek"]
    assert warned["unfished-areas"].values == {"stock": "Bay", "share": approx(0.8, abs=0.005)}
    assert warned["terminal-catch-audit"].values["stock"] == "Bay"
