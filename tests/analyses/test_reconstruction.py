"""Runs from indices: as the agency has them, from the warehouse's own data, and on their way to a goal."""

import json

import numpy as np
import pandas as pd
import pytest
import rivers
from helpers import Bench, run
from pytest import approx

from salmon_wh import CannotEstimate

RIVER = "Big River"
EXACT = """stock,year,series,kind,value,se
    A,2001,Marks,run,1200,120
    A,2001,Weir,count,100,
    A,2002,Weir,count,300,
    A,2003,Weir,count,50,""".replace("    ", "")


def small(wh, more=""):
    """A weir that counts a tenth of the spawners."""
    wh.put(EXACT + more)
    wh.put("stock,year,catch\n" + "".join(f"A,{year},200\n" for year in range(2001, 2007)))
    wh.assume(("class_cv", 0.2), item="count")


def spawners(found):
    return {row["year"]: row["spawners"] for row in found.to_rows().to_dicts()}


@pytest.mark.parametrize("fit", rivers.KUSKOKWIM)
def test_the_kuskokwim_as_adfg_fits_it(wh, method_data, fit):
    rivers.put(wh, *rivers.kuskokwim(method_data, fit))
    if fit == "reaches":
        wh.assume(("unsurveyed_ratio", 0.534), stock=RIVER, item="w.kwe")
    found = wh.reconstruct(RIVER, model="reaches" if fit == "reaches" else "basic")
    own = found.to_frame()[["run", "run_se", "spawners", "spawners_se"]].to_numpy()
    assert own == approx(rivers.agency_estimates(method_data, fit), rel=1e-4)
    assert found.diagnostics.rows[0][1] == approx(rivers.KUSKOKWIM[fit][3], abs=1e-4)


def test_it_is_used_when_named_goes_stale_and_is_renewed(wh):
    small(wh)
    assert "set escapement_method" in str(wh.reconstruct("a")) and not wh.rows("FROM escapement")
    wh.assume(("escapement_method", "run reconstruction"), stock="A")
    assert wh.sql("FROM annual_run WHERE run > 0 ORDER BY year").column("run") == approx([1200, 3200, 700])
    assert wh.one("SELECT se, upper / spawners FROM escapement WHERE year = 2001") == approx(
        (1200 * np.log(1.01) ** 0.5, np.exp(1.6448536 * 1.2 * np.log(1.01) ** 0.5))
    )
    traced = wh.trace("escapement", {"stock": "A", "year": 2003})
    assert traced.is_complete and "lines 2-5" in str(traced)
    wh.put("stock,year,catch\nA,2006,900")
    assert not wh.one("SELECT is_stale FROM result_status")
    wh.put("stock,year,series,kind,value\nA,2003,weir,count,70")
    assert "other inputs" in wh.findings("modelled_run")[0]["finding"]
    assert [each.status for each in wh.rerun().outcomes] == ["rerun"]
    assert wh.one("SELECT spawners FROM escapement WHERE year = 2003") == approx(700)


def test_a_displaced_result_is_not_brought_back_and_a_scenario_gets_its_own(wh):
    small(wh)
    wh.reconstruct("A", model="reaches")
    wh.reconstruct("A")
    wh.put("stock,year,catch\nA,2001,400")
    wh.assume(
        ("escapement_method", "run reconstruction"), ("leave_out_series", "Weir", {"scenario": "x", "year": 2003})
    )
    assert [(each.result_id, each.scenario) for each in wh.rerun().outcomes] == [(2, "base"), (3, "x")]
    assert wh.rows("SELECT scenario, count(spawners) FROM by_scenario.escapement GROUP BY 1 ORDER BY 1") == [
        ("base", 3),
        ("x", 2),
    ]


def test_years_that_nothing_supports_are_unknown_and_say_why(wh):
    small(wh, "\nA,2004,Weir,count,0,\nA,2005,Air,count,9,\nA,2007,Weir,count,80,")
    found = wh.reconstruct("A")
    assert [year for year, fish in spawners(found).items() if fish is None] == [2004, 2005, 2006, 2007]
    for told in ("Weir in 2004", "No series links 2005", "left out: 2007", "rests on one estimate"):
        assert told in found.warnings and told in wh.results().column("warnings")[0]
    wh.assume(("missing_catch", "zero"))
    assert spawners(wh.reconstruct("A"))[2007] == approx(800)


def test_with_no_absolute_estimate_or_no_catch_it_is_refused(wh):
    wh.put(EXACT)
    with pytest.raises(CannotEstimate, match="set missing_catch to zero"):
        wh.reconstruct("A")
    wh.assume(("missing_catch", "zero"), ("leave_out_series", "marks"), ("leave_out_series", "wier"))
    with pytest.raises(CannotEstimate, match=r"nothing sets the scale.*names wier"):
        wh.reconstruct("A")
    assert "names wier" in wh.findings("index_series")[0]["finding"]


def test_a_class_that_fits_exactly_is_a_serious_warning_that_reaches_the_audits(wh):
    wh.put(EXACT)
    wh.assume(("missing_catch", "zero"), ("escapement_method", "run reconstruction"))
    assert "[serious] The CV of the class count is near zero" in wh.reconstruct("A").warnings
    assert wh.findings("modelled_run")[0]["severity"] == "error"


def test_spawners_are_never_under_the_counts(wh):
    small(wh, "\nA,2001,Other,count,1500,\nA,2002,Other,count,4000,")
    found = wh.reconstruct("A")
    assert spawners(found)[2001] == approx(1600) and "lower bound" in found.warnings


def test_a_series_is_split_at_a_change_of_method(wh):
    small(wh, "\nA,2004,Weir,count,400,\nA,2005,Weir,count,800,\nA,2004,Marks,run,1200,120")
    wh.assume(("series_method", "video"), item="Weir", first_year=2004)
    assert list(spawners(wh.reconstruct("A")).values()) == approx([1000, 3000, 500, 1000, 2000])


def test_streams_fisheries_and_own_marks_serve_as_loaded_series_do(wh):
    rows, harvests, _ = rivers.simulate(3, years=12)
    harvests = harvests.assign(Upper=0)
    own = {name: part.drop(columns=["series", "kind", "class"]) for name, part in rows.groupby("series")}
    rivers.put(
        wh,
        rows[rows.series.isin(["Weir 1", "Weir 2", "Survey 1", "Survey 2", "Test net", "Marks"])].replace(
            {"kind": {"run": "inriver"}}
        ),
        harvests,
        "Loaded",
    )
    for name in ("Weir 1", "Weir 2"):
        wh.load(own[name][["year", "value"]].rename(columns={"value": "escapement"}).assign(stock=name))
    for name in ("Survey 1", "Survey 2"):
        wh.load(
            own[name][["year", "value"]].rename(columns={"value": "fish"}).assign(stock=name), "survey", units="fish"
        )
    wh.load(own["Marks"].rename(columns={"value": "escapement"}).assign(stock="Own"))
    wh.load(harvests.Lower.rename("catch").reset_index().assign(stock="Own", fishery="Bay"))
    effort = (harvests.Lower / own["Test net"].set_index("year").value).dropna()
    wh.load(effort.rename("effort").reset_index().assign(fishery="Bay"))
    named = (("index_from_stock", name) for name in ("Weir 1", "Weir 2", "Survey 1", "Survey 2", "Own"))
    wh.assume(*named, ("index_from_fishery", "Bay"), stock="Own")
    assert wh.reconstruct("Own").to_frame().to_numpy() == approx(
        wh.reconstruct("Loaded").to_frame().to_numpy(), nan_ok=True
    )
    wh.assume(("escapement_method", "run reconstruction"), stock="Own")
    assert wh.rows("FROM result_status WHERE is_stale") == []


def test_a_catch_rate_allows_for_the_weeks_that_were_fished(wh):
    wh.put("stock,date,cumulative share\nA,2021-01-07,0.2\nA,2021-01-14,0.7\nA,2021-01-21,1")
    wh.put(
        """
        fishery,stock,date,catch,boats
        Bay,A,2021-01-02,30,2
        Bay,A,2021-01-05,10,2
        Bay,A,2021-01-09,50,2
        Bay,A,2022-01-16,60,10
        Bay,A,2023-01-16,60,"""
    )
    wh.assume(("index_from_fishery", "Bay"), stock="A")
    assert wh.sql("FROM catch_rate_index ORDER BY year").column("catch_rate") == approx([35 / 0.7, 6 / 0.3, None])


def test_a_catch_that_is_shared_by_run_size_is_refused(wh):
    wh.put(EXACT)
    wh.put("fishery,year,catch\nBay,2001,50\nBay,2002,50\nBay,2003,50")
    wh.assume(("split_by_run_size", "yes"), stock="A", fishery="Bay")
    with pytest.raises(CannotEstimate, match="shared by run size"):
        wh.reconstruct("A")


def test_a_column_for_each_series_reads_as_rows_do(wh):
    wh.put("year,Weir,Air\n2001,100,7\n2002,300,", format="run-index", set={"stock": "A", "kind": "count"})
    assert wh.rows("SELECT series, value FROM run_index WHERE value > 0 ORDER BY 2") == [
        ("Air", 7),
        ("Weir", 100),
        ("Weir", 300),
    ]
    assert "line 2, column 'se'" in wh.refused("stock,year,series,kind,value,se\nB,2001,Marks,run,900,")


def test_the_command_prints_the_designs_columns(db):
    with Bench(db) as wh:
        small(wh)
    rows = json.loads(run("reconstruct", "A", "--format", "json", "--db", db).stdout)
    assert list(rows[0])[:5] == ["year", "run", "run_se", "spawners", "spawners_se"] and rows[1]["run"] == approx(3200)


@pytest.mark.slow
def test_the_example_carries_the_error_of_its_scale_to_the_goal(example):
    built = example("big-river")
    (goal,), wh = built.goals, Bench(built.warehouse)
    whole, plain = (np.log(goal.fit[name].upper / goal.fit[name].lower) for name in ("s_msy", "s_msy_plain"))
    assert whole > 1.25 * plain and "reconstructed scale" in goal.fit.sources.column("source")
    assert "leaves out" in wh.goal("Big River (simulated)").warnings
    years = pd.DataFrame(wh.sql("SELECT se, standard_error(errors) AS listed FROM result_abundance WHERE run > 0").rows)
    assert years[0].tolist() == approx(years[1].tolist())
    assert all(30 < each < 60 for each in wh.sql("FROM marine_survival").column("smolts_per_spawner"))


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"model": "ricker-errors"}, {"model": "state-space", "catch_cv": 0.02}])
def test_a_model_with_chains_gains_the_variance_that_the_scale_gives_s_msy(example, options):
    wh, stock = Bench(example("big-river").warehouse), "Big River (simulated)"
    fit = wh.fit(stock, **options)
    years = wh.sql("SELECT year, fish, errors[1]['size'] AS scale FROM result_abundance WHERE run > 0").to_frame()
    returns = wh.sql("SELECT year, brood_year, fish FROM return_by_age").to_frame()
    runs, years = returns.groupby("year").fish.sum(), years.set_index("year")

    def s_msy(errors):
        more = returns.fish * (1 + errors * years.scale / runs)[returns.year].to_numpy()
        spawners, recruits = (years.fish + errors * years.scale), more.groupby(returns.brood_year).sum()
        broods = wh.sql("FROM spawner_recruit WHERE left_out IS NULL").column("brood_year")
        slope, ln_alpha = np.polyfit(spawners[broods], np.log(recruits[broods] / spawners[broods]), 1)
        return np.log(ln_alpha / -slope * (0.5 - 0.07 * ln_alpha))

    whole, plain = (np.log(fit[name].upper / fit[name].lower) / 3.29 for name in ("s_msy", "s_msy_plain"))
    assert np.sqrt(whole**2 - plain**2) == approx(abs(s_msy(1) - s_msy(-1)) / 2, rel=0.25)
    assert fit["s_msy"].estimate == approx(fit["s_msy_plain"].estimate, rel=0.02)
    assert fit["s_msy"].ess == fit["s_msy_plain"].ess and "leaves out" not in (fit.warnings or "")
    assert np.quantile(wh.sql("FROM fit_draw WHERE result_id = ?", [fit.result_id]).column("s_msy"), 0.95) == approx(
        fit["s_msy"].upper
    )


def test_a_wide_table_is_warned_of_its_one_class_and_refused_for_a_column_of_errors(wh):
    options = {"format": "run-index", "set": {"stock": "A", "kind": "count"}}
    assert "looks like an error" in wh.refused("year,Weir,Marks,Marks SE\n2020,40,900,80", **options)
    assert "share one CV" in wh.put("year,Weir,SE Fork\n2020,40,9", **options).warnings[0]


WEIRS = "2001,1000,2000,500\n2002,1500,,700\n2003,900,2500,400\n2004,1100,2100,600"


@pytest.mark.parametrize(
    ("header", "more", "loaded"),
    [
        ("A,B,C,Total", [3500, 2200, 3800, 3800], "3 series (A, B, C)"),
        ("A,B,C,All three", [3500, 2200, 3800, 3800], "3 series (A, B, C)"),
        ("A,B,C,Mean", [1167, 1100, 1267, 1267], "3 series (A, B, C)"),
        ("A,B,C,D total", [10, 20, 30, 40], "4 series"),
        ("A,Upper 95%,Lower 95%,D", [10, 20, 30, 40], "2 series (A, D)"),
        ("A,Upper Alder,Lower Alder,D", [10, 20, 30, 40], "4 series"),
    ],
)
def test_totals_and_limits_are_no_series(wh, header, more, loaded):
    rows = "\n".join(f"{row},{each}" for row, each in zip(WEIRS.splitlines(), more, strict=True))
    assert loaded in wh.put(f"year,{header}\n{rows}", format="run-index", set={"stock": "A", "kind": "count"}).summary


def test_estimates_are_read_in_their_units_each_with_its_own_error(wh):
    options = {"format": "run-index", "set": {"stock": "A", "kind": "run"}}
    assert "several series" in wh.refused("year,Marks,Sonar,SE\n2020,4500,4000,360", **options)
    for content, more in (
        ("year,Marks (thousands),SE (thousands)\n2020,4500,360", {}),
        ("year,Marks,SE\n2020,4500,360", {"units": "thousands"}),
        ("year,series,estimate (millions),cv\n2020,Marks,4.5,0.08", {}),
    ):
        wh.clear()
        wh.put(content, **options, **more)
        assert wh.one("SELECT value, se FROM run_index") == approx((4_500_000, 360_000))
    assert "may also give the units" in wh.refused("year,Marks (thousands),SE\n2021,4500,360", **options)


def test_other_figures_beside_a_column_of_values_are_named_as_not_read(wh):
    report = wh.put("stock,year,series,kind,value,longitude,seen\nA,2020,Weir,count,400,-150.5,80%")
    assert "Columns not read: longitude, seen" in str(report) and wh.one("SELECT value FROM run_index") == 400


def test_jacks_that_do_not_count_leave_a_catch_rate_and_are_told_of_in_a_stream(wh):
    wh.put(EXACT)
    wh.put("stock,year,maturity,escapement\nFork,2001,adult,50\nFork,2001,jack,30\nFork,2002,adult,150")
    wh.put("fishery,stock,year,maturity,catch\nNet,A,2001,adult,200\nNet,A,2001,jack,100\nNet,A,2002,adult,400")
    wh.put("fishery,year,effort\nNet,2001,10\nNet,2002,10")
    wh.assume(("count_jacks", "no"), ("index_from_stock", "Fork"), ("index_from_fishery", "Net"), stock="A")
    assert wh.sql("FROM catch_rate_index WHERE catch_rate > 0 ORDER BY year").column("catch_rate") == approx([20, 40])
    assert "[serious] Its jacks do not count, but those of its series from Fork do" in wh.reconstruct("A").warnings
    wh.assume(("count_jacks", "no"), stock="Fork")
    assert not wh.findings("index_series")
