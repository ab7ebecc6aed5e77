"""The review of a fit or goal: what it finds, when it is quiet, and where its warnings go."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
import simulated_broods
from helpers import run
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from simulated_broods import put_escapements, put_region

from salmon_wh import CannotEstimate
from salmon_wh.analyses.fits.review import single_broods
from salmon_wh.stats import influence, residuals
from salmon_wh.stats.bayes.direct import Broods

DIRECT = [{}, {"bias_correct": True}, {"method": "bootstrap"}, {"method": "bayes", "bias_correct": True}]
DIRECT += [{"model": each} for each in ("ricker-ar1", "ricker-varying", "beverton-holt")]


def sound(seed=1, count=40, sigma=0.25, ln_alpha=1.5, beta=1e-4, drift=0.0):
    random = np.random.default_rng(seed)
    spawners = random.permutation(np.linspace(2000, 22000, count))
    logs = ln_alpha - beta * spawners + random.normal(0, sigma, count) + drift * (np.arange(count) - count / 2)
    return Broods(1970 + np.arange(count), spawners, spawners * np.exp(logs), np.zeros((count, 0)))


def mistyped(broods, place, what="spawners", factor=10):
    return replace(broods, **{what: getattr(broods, what) * np.where(np.arange(len(broods.years)) == place, factor, 1)})


def topics(result):
    return result.review.column("topic")


def s_msy(spawners, recruits):
    line = stats.linregress(spawners, np.log(recruits / spawners))
    return simulated_broods.true_s_msy("ricker", line.intercept, -line.slope)


def test_each_brood_is_left_out_and_mended_as_a_plain_regression_would_have_it():
    broods = sound(count=12)
    found = influence.of_broods(broods.spawners, broods.recruits, bias_correct=False)
    for place in range(12):
        assert found.without[place] == approx(s_msy(*np.delete([broods.spawners, broods.recruits], place, 1)), rel=1e-4)
        mended = mistyped(broods, place, "recruits", 0.1)
        assert found.mended[2, place] == approx(s_msy(mended.spawners, mended.recruits), rel=1e-4)


@given(st.integers(0, 999), st.integers(0, 24), st.sampled_from(influence.SLIPS))
def test_a_slip_that_moves_s_msy_is_named_whatever_the_order_of_the_broods(seed, place, slip):
    clean = sound(seed, 25, 0.4)
    wrong = mistyped(clean, place, *slip)
    before, after = (
        influence.of_broods(each.spawners, each.recruits, bias_correct=False).whole for each in (clean, wrong)
    )
    notes, _ = single_broods.review(wrong, bias_correct=False)
    assert abs(after / before - 1) <= 0.15 or any(str(1970 + place) in note.text for note in notes)
    backwards, _ = single_broods.review(wrong.take(slice(None, None, -1)), bias_correct=False)
    assert {note.text for note in backwards} == {note.text for note in notes} or np.isnan(after)


def test_it_is_quiet_on_nearly_all_sound_stocks(wh):
    put_region(wh, [sound(seed) for seed in range(40)])
    assert sum(bool(goal.warnings) for goal in wh.goal_all().results.values()) <= 4
    for options in DIRECT:
        assert (
            wh.goal("S1", **options).to_rows().column("warnings") == [None] or options.get("model") == "beverton-holt"
        )


@pytest.mark.parametrize("options", DIRECT)
def test_a_mistyped_brood_comes_first_under_any_model(wh, options):
    broods = sound()
    wrong = mistyped(broods, place := int(broods.spawners.argmax()))
    put_region(wh, [wrong])
    first, *others = wh.goal("S0", **options).review.to_dicts()
    assert (first["severity"], first["topic"]) == ("serious", "influence")
    assert f"Brood {1970 + place} has 220,000 spawners" in first["finding"] and "a tenth of" in first["finding"]
    assert f"--exclude {1970 + place}" in first["next_step"] and first["figure"] < -0.3
    assert any(each["topic"] == "data" and "ten times" in each["finding"] for each in others)
    assert all(each["figure"] is not None and each["next_step"] for each in others)
    assert not {"influence", "data"} & set(topics(wh.goal("S0", exclude=1970 + place, **options)))


def test_a_refusal_names_the_brood_that_causes_it(wh):
    broods = sound(count=10, beta=3e-5, sigma=0.05)
    put_region(wh, [mistyped(broods, place := int(broods.spawners.argmax()), "recruits")])
    with pytest.raises(CannotEstimate, match=f"No density dependence.*Brood {1970 + place} has"):
        wh.fit("S0")


def test_warnings_go_wherever_the_result_does(wh, tmp_path):
    put_region(wh, [mistyped(sound(), 3), sound()])
    goal = wh.goal("S0")
    assert goal.warnings.startswith("[serious] Brood 1973") and goal.warnings == wh.results().column("warnings")[0]
    stored = wh.rows("SELECT severity, topic, figure, next_step FROM result_note WHERE is_warning ORDER BY position")
    assert stored == goal.review.without("finding").rows
    wh.export(tmp_path / "book.xlsx")
    wh.report(tmp_path / "report.html")
    wh.publish(tmp_path / "copy.duckdb")
    wh.close()
    assert "Serious: Brood 1973" in (tmp_path / "report.html").read_text("utf-8")
    assert any("serious" in row for row in openpyxl.load_workbook(tmp_path / "book.xlsx")["Fit notes"].values)
    assert "Brood 1973" in run("sql", "SELECT warnings FROM result_status", "--db", tmp_path / "copy.duckdb").stdout
    rows = json.loads(run("goal", "--all", "--format", "json", "--db", wh.path).stdout)
    assert [row["warnings"] for row in rows] == [goal.warnings, None]
    rows = csv.DictReader(run("fit", "S0", "--format", "csv", "--db", wh.path).stdout.splitlines())
    assert all("Brood 1973" in row["warnings"] for row in rows)


def test_the_findings_of_the_stock_and_its_fisheries_are_repeated_and_follow_the_data(wh):
    put_region(wh, [sound(), sound()])
    assert not wh.goal("S0").warnings
    twice = wh.put("fishery,stock,year,week,catch\nBay,S0,1980,,900\nBay,S0,1980,1,50\nBay,S0,1980,2,30")
    assert re.search(r"^\[serious\] The audits.*\(1980\) Bay: The catch", wh.goal("S0").warnings)
    assert not wh.goal("S1").warnings and "data" not in topics(wh.goal("S0", years="1985-2009"))
    wh.undo(twice.load_id)
    assert not wh.goal("S0").warnings


def test_a_weak_profile_is_said_every_time_with_the_chance_of_overfishing(wh):
    put_region(wh, [sound(count=14, sigma=0.7, beta=4e-5)])
    for options in ({"method": "bayes"}, {"chance": 0.3}, {"method": "bootstrap"}, {"range": "4000,9000"}):
        goal = wh.goal("S0", **options)
        (weak,) = [row for row in goal.review.to_dicts() if row["topic"] == "weak profile"]
        peak = wh.one(f"SELECT max(yield_chance) FROM profile WHERE result_id = {goal.result_id} AND target = 0.9")
        assert weak["figure"] == approx(peak, abs=0.01) and peak < 0.9
        assert f"overfishing is {goal.to_rows().column('overfishing_chance')[0]:.0%}" in weak["finding"]


def test_a_trend_in_productivity_is_found_by_each_model_that_lacks_one(wh):
    put_region(wh, [sound(drift=-0.03)])
    for model in ("ricker", "ricker-ar1", "beverton-holt"):
        assert re.search(r"falls by [23]\.\d% a year", wh.fit("S0", model=model).warnings)
    assert "trend" not in topics(wh.fit("S0", model="ricker-varying"))


def test_the_trend_of_independent_years_is_the_regressions():
    values = np.tile([0.3, -0.3], 10) + 0.02 * np.arange(20)
    line = stats.linregress(np.arange(20), values)
    assert residuals.trend(1990 + np.arange(20), values) == approx((line.slope, line.pvalue))


@pytest.mark.parametrize("options", [*DIRECT, {"model": "ricker-errors", "spawners_cv": 0.1}])
@pytest.mark.parametrize(
    ("stock", "reason"),
    [({"beta": -2e-5}, "No density dependence"), ({"ln_alpha": -0.25, "sigma": 0.9}, "Alpha is under")],
)
def test_one_rule_refuses_a_stock_with_no_s_msy_under_every_model(wh, options, stock, reason):
    put_region(wh, [sound(2, **stock)])
    with pytest.raises(CannotEstimate, match=reason):
        wh.goal("S0", **options)


def test_a_goal_that_only_a_prior_gives_says_so(wh):
    put_region(wh, [sound(beta=-1e-5)])
    assert "[serious] The data alone show no density dependence" in wh.goal("S0", preset="dfo").warnings


def test_a_year_of_no_spawners_leaves_the_tier_and_its_warning_as_they_were(wh):
    fish = np.random.default_rng(1).permutation(np.linspace(1000, 3000, 20))
    put_escapements(wh, [*fish, 0], method="foot")
    goal = wh.goal("A", rule="percentile")
    assert (
        "tier 3" in goal.rule and "not advised for a contrast under 4" in goal.warnings and "in 2000" in goal.warnings
    )
    assert ("contrast", 3, None) in goal.diagnostics.rows


def test_a_harvest_rate_from_one_year_says_so(wh):
    put_escapements(wh, np.random.default_rng(1).permutation(np.linspace(100, 3000, 30)), method="weir")
    wh.load(pd.DataFrame({"stock": "A", "fishery": "Net", "year": [1990], "catch": 100}))
    assert "known in 1 year of 30" in wh.goal("A", rule="percentile").warnings


@pytest.mark.parametrize("rule", ["risk", "percentile"])
def test_a_steady_collapse_is_serious(wh, rule):
    put_escapements(wh, 20_000 * 0.88 ** np.arange(20) * np.random.default_rng(1).lognormal(0, 0.2, 20))
    (found,) = [row for row in wh.goal("A", rule=rule).review.to_dicts() if row["topic"] == "trend"]
    assert found["severity"] == "serious" and found["figure"] == approx(np.log(0.88), abs=0.02)


@pytest.mark.parametrize("rule", ["risk", "percentile"])
def test_a_mistyped_escapement_is_named_with_the_goal_that_it_hides(wh, rule):
    fish = np.random.default_rng(1).lognormal(9, 0.3, 25)
    put_escapements(wh, fish, "Clean")
    put_escapements(wh, np.where(np.arange(25) == 5, fish / 10, fish))
    assert "influence" not in topics(wh.goal("Clean", rule=rule))
    without = wh.goal("A", rule=rule, exclude=1985)
    assert re.search(f"of 1985 are.*the goal is {without.lower:,.0f}", wh.goal("A", rule=rule).warnings)


def test_a_scenario_is_audited_under_its_own_assumptions(wh):
    put_escapements(wh, np.linspace(1000, 9000, 20).round())
    year = wh.one("SELECT max(year) FROM escapement")
    wh.put(f"stock,year,age\nA,{year},1.1\nA,{year},1.3")
    wh.assume(("count_jacks", "no"), scenario="no jacks")
    told = "taken to be all adults"
    assert told not in str(wh.check().rows) + str(wh.goal("A", rule="percentile").notes)
    assert told in str(wh.check(scenario="No Jacks").rows)
    (warning,) = [each for each in wh.goal("A", rule="percentile", scenario="no jacks").notes if told in each.text]
    assert warning.is_warning
    assert '--scenario "no jacks"' in warning.text


def test_a_year_to_leave_out_that_is_no_brood_is_warned_of(wh):
    put_region(wh, [sound()])
    assert "no brood of 1898" in str([each for each in wh.fit("S0", exclude="1898").notes if each.is_warning])
    assert "no brood of" not in str(wh.fit("S0", exclude="1989").notes)


def test_a_shift_is_still_told_under_ar1_errors(wh):
    broods = sound()
    put_region(wh, [replace(broods, recruits=broods.recruits * np.where(broods.years >= 2000, 0.4, 1))])
    assert "shifts at brood 2000" in str(wh.fit("S0", model="ricker-ar1").notes)


def test_years_and_ranges_are_read_as_people_write_them(wh):
    put_region(wh, [sound()])
    goal = wh.goal("S0", rule="proposed", range="4,000 - 12,000", years="1975 to 2000", draws=500)
    assert (goal.lower, goal.upper, goal.fit.years) == (4000, 12000, list(range(1975, 2001)))
