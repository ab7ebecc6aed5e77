"""Marks in strata: each way to give them, pooling, refusals, and their way into escapements and smolts."""

import shlex

import numpy as np
import pandas as pd
import prepared
import pytest
import rivers
from coded import reasons, remedies, warnings
from helpers import Bench, call
from pytest import approx

import salmon_wh

OF_A = {"stock": "A", "year": 2020}
TOTAL = 900 + (900 * 60 - 1100 * 5) / 2350 * 500 + (1100 * 40 - 900 * 10) / 2350 * 400  # By hand, from the inverse.
MATRICES = {
    "row numbers": "1,40,10,450\n2,5,60,335\n3,900,1100,0",
    "as for BTSPAS": "week,n1,W23,W24\nW23,500,40,10\nW24,400,5,60\nu2,0,900,1100",
    "with remarks": "Release,May,June,Never seen,Remarks\nEarly,40,10,450,ice\nLate,5,60,335,\nUnmarked,900,1100,,",
    "bare": "40,10,450\n5,60,335\n900,1100,0",
    "blank corner": "40;10;450\r\n5;60;335\r\n900;1100;\r\n",
    "from R": '"","V1","V2","V3"\n"1",40,10,450\n"2",5,60,335\n"3",900,1100,0',
    "named": (
        "Trap study\n\nRelease,May,June,Never seen\nEarly,40,10,450\nLate,5,60,335\nUnmarked,900,1100,\nSource: us"
    ),
    "numbered": "stratum,1,2,not recaptured\n1,40,10,450\n2,5,60,335\nunmarked,900,1100,0",
    "marks last": "Release,May,June,Tags applied\nEarly,40,10,500\nLate,5,60,400\nUnmarked,900,1100,",
    "all marks": "Week,Marked,20,21\n19,500,40,10\n20,400,5,60\nUnmarked,,900,1100",
}
UNIDENTIFIED = {
    "more-release-than-recovery-strata": ("40,450\n5,335\n900,0", {"releases": 2, "recoveries": 1}),
    "release-stratum-without-recaptures": ("40,10,450\n0,0,335\n900,1100,0", {"strata": ["2"]}),
    "recovery-stratum-without-marks": ("40,10,0,450\n5,60,0,335\n900,1100,70,0", {"strata": ["3"]}),
    "release-strata-collinear": ("40,10,450\n80,20,335\n900,225,0", {}),
}


def total(result):
    return result.to_rows().to_dicts()[-1]


def a_trap(**columns):
    weeks = {"jweek": range(1, 8), "n1": 500, "m2": 50, "u2": [100, 400, 900, 1200, 900, 400, 100]}
    return pd.DataFrame(weeks | columns)


def load_experiments(wh):
    """A stock for each case."""
    matrices = MATRICES | {code: matrix for code, (matrix, _) in UNIDENTIFIED.items()}
    for stock, matrix in (matrices | {"All marked": "40,10,450\n5,60,335\n900,100,0"}).items():
        wh.put(matrix, f"{stock}.csv", set=OF_A | {"stock": stock})
    out = a_trap(sampfrac=7)
    out.loc[3, ["n1", "m2", "u2", "sampfrac"]] = 0
    for stock, weeks in {
        "Week lacking": a_trap().drop(3),
        "Week of zeros": out.drop(columns="sampfrac"),
        "Week not fished": out,
        "Winter": a_trap(jweek=[50, 51, 52, 1, 2, 3, 4]),
    }.items():
        wh.load(weeks, set=OF_A | {"stock": stock})
    rows = "".join(f"Padded,2020,0{at},{at},50\nPadded,2020,0{at},,450\nPadded,2020,,{at},1000\n" for at in range(1, 5))
    wh.put(f"stock,year,marked in,caught in,fish\n{rows}", set={"stage": "smolt"})


@pytest.fixture(scope="module")
def experiments(once, blank):
    yield from prepared.warehouse(once, blank, load_experiments, read_only=True)


@pytest.mark.parametrize("layout", MATRICES)
def test_a_matrix_is_read_however_it_is_headed(experiments, layout):
    assert experiments.one(f"SELECT format FROM data_load WHERE source = '{layout}.csv'") == "recapture-matrix"
    assert total(experiments.recapture(layout))["estimate"] == approx(TOTAL)


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("40,10,450\n5,x,335\n900,1100,0", "line 2, column '2': 'x'"),
        ("40,,450\n5,60,335\n900,1100,0", "matrix-cell-blank"),
        ("40,10,450\n5,60,335", "line 2: has '335' where"),
        ("a,b,Total\n40,10,500\n900,1100,", "matrix-last-column-unclear"),
        ("Release,a,b,Never seen\nx,40,10,450\nUnmarked,900,1100,\nTotal,940,1110,450", "Leave out totals"),
        ("Release,Marked,a,b\nx,500,40,10\nExamined,,940,1110", "matrix-last-row-unclear"),
        ("Release,a,b,Fish we tagged\nx,40,10,500\nUnmarked,900,1100,", "matrix-last-column-unclear"),
        ("Marked,a,b\n45,40,10\n,900,1100", "more-recaptures-than-marks"),
        ("1,2,3,4\n40,10,0,450\n900,1100,5,0", "matrix-header-unclear"),
    ],
)
def test_a_doubtful_matrix_is_refused(wh, content, told):
    """`told` is the fault's code; or its place, or its advice."""
    error = wh.refusal(content, format="recapture-matrix", set=OF_A)
    assert told in error.codes or told in str(error)


def test_single_tags_in_separate_files_give_the_matrix(wh):
    days = pd.to_datetime(["2020-06-03", "2020-06-10"])
    cells = [(0, 0)] * 40 + [(0, 1)] * 10 + [(0, None)] * 450 + [(1, 1)] * 60 + [(1, None)] * 340
    fish = pd.DataFrame([(f"T{at}", days[a], None if b is None else days[b]) for at, (a, b) in enumerate(cells)])
    fish.columns = ["tag", "date marked", "caught on"]
    wh.load(fish[["tag", "date marked"]], set={"stock": "A"})
    twice = pd.DataFrame({"tag": ["t0"], "caught on": days[1]})
    wh.load(pd.concat([fish[["tag", "caught on"]].dropna(), twice]), set={"stock": "A"})
    wh.load(pd.DataFrame({"caught on": days, "unmarked": [900, 1100]}), set={"stock": "A"})
    wh.put("40,10,450\n0,60,340\n900,1100,0", set=OF_A | {"stock": "B"})
    assert total(wh.recapture("A")) == approx(total(wh.recapture("B")))
    wh.put("stock,tag,caught on\nA,X9,2020-06-11", append=True)
    assert "X9" in reasons(wh.recapture, "A")["tags-not-placed"].values["problems"]
    assert wh.findings("modelled_run")[0]["sources"].endswith("line 2")


def test_the_conne_in_1991_is_refused_until_pooled_as_it_says(db, method_data):
    call("load", method_data / "conne_1991.csv", "--set", "stock=Conne", "--set", "year=1991", "--db", db)
    refusal = call("recapture", "Conne", "--year", 1991, "--db", db, ok=False).stderr
    assert "release stratum 6" in refusal
    flags = shlex.split(refusal.partition("suggested pooling: ")[2])
    assert "\ntotal," in call("recapture", "Conne", *flags, "--format", "csv", "--db", db).stdout
    found = total(Bench(db).recapture("Conne", 1991, pool_releases="1+2,3,4,5+6", pool_recoveries="1,2,3,4,5+6"))
    assert (found["stratum"], round(found["estimate"]), round(found["se"])) == ("total", 67_882, 3_593)
    assert found["chapman"] == approx(2754 * 9885 / 399 - 1)


@pytest.mark.parametrize("code", UNIDENTIFIED)
def test_what_is_not_identified_is_refused_with_a_pooling_that_works(experiments, code):
    refused = reasons(experiments.recapture, code)
    assert refused[code].values == UNIDENTIFIED[code][1]
    suggested = total(experiments.recapture(code, pool_releases="suggested"))
    assert suggested["estimate"] > 900
    assert total(experiments.recapture(code, **remedies(refused["total-not-identified"]))) == suggested


def test_a_stratum_that_is_wholly_marked_is_a_serious_warning(experiments):
    warning = warnings(experiments.recapture("All marked"))["stratum-all-marked"]
    assert warning.is_serious and warning.values["strata"] == ["2"]


def test_strata_are_pooled_by_name_or_by_place(experiments):
    for pooling in ("early+LATE", "1+2", "1-2", "all"):
        assert total(experiments.recapture("named", pool_releases=pooling))["estimate"] == approx(900 * 2115 / 115)
    for pooling in ("1+3", "1+2,2"):
        refused = reasons(experiments.recapture, "named", pool_releases=pooling)
        assert refused["bad-strata"].values["strata"] == ["Early", "Late"]


def test_adults_feed_the_escapement_less_removals_and_go_stale_by_year(wh):
    for year in (2020, 2021):
        wh.put(MATRICES["bare"] + "\n" * (year - 2019), f"{year}.csv", set=OF_A | {"year": year})
        wh.recapture("A", year, level=0.5)
    wh.put("stock,year,purpose,fish\nA,2020,broodstock,100")
    wh.assume(("escapement_method", "darroch"))
    fish, se, upper = wh.one("SELECT spawners, se, upper FROM escapement WHERE year = 2020")
    assert (fish, upper) == approx((TOTAL - 100, TOTAL * np.exp(1.6448536 * se / TOTAL) - 100))
    wh.put(MATRICES["bare"].replace("900", "950"), "2021.csv", set=OF_A | {"year": 2021})
    assert wh.results().column("is_stale") == [False, True]
    assert [each.subject for each in wh.rerun().outcomes] == ["A 2021"]


def test_a_trap_fills_its_gaps_and_gives_smolts_but_never_spawners(wh):
    trap, fish = rivers.trap(2)
    weeks = pd.DataFrame(trap._asdict()).assign(stock="A", week=range(10, 26))
    wh.load(pd.concat([weeks.assign(year=2020), weeks.dropna().assign(year=2021)]))
    assert remedies(reasons(wh.recapture, "A", 2020, model="darroch")["unmarked-unknown"]) == {"model": "smooth"}
    assert reasons(wh.recapture, "A", 2020, model="smooth", jumps=3)["no-such-week"].values["weeks"] == [3]
    assert reasons(wh.recapture, "A")["which-experiment"].values["smolts"] == [2020, 2021]
    blank, absent = (wh.recapture("A", year, model="smooth", draws=2000) for year in (2020, 2021))
    assert total(blank) == approx(total(absent)) and total(blank)["lower"] < fish.sum() < total(blank)["upper"]
    middle = np.interp(0.5, np.append(0, fish.cumsum() / fish.sum()), range(10, 27))
    assert blank.tables["Run timing, in weeks"].rows[2][1] == approx(middle, abs=0.5)
    wh.put("stock,brood year,spawners,recruits\nA,2019,1000,4000")
    wh.assume(
        ("smolts_at_age", 0.25, {"item": 1}),
        ("smolts_at_age", 0.75, {"item": 2}),
        ("escapement_method", "smoothed recapture", {"first_year": 2020}),
    )
    smolts = total(blank)["estimate"]
    assert wh.one("SELECT brood_year, smolts_per_spawner, survival FROM marine_survival") == approx(
        (2019, smolts / 1000, 4000 / smolts)
    )
    assert wh.rows("FROM escapement WHERE year > 2019") == []
    assert wh.trace("marine_survival", {"stock": "A"}, column="survival").is_complete


def test_a_matrix_of_fish_examined_is_never_offered_as_a_catch(wh):
    assert (
        "matrix-last-row-unclear"
        in wh.refusal("Week,Marked,W1,W2\nW1,500,40,10\nW2,400,5,60\nExamined,,945,1170", set=OF_A).codes
    )


def test_a_trap_is_smoothed_unasked_and_darroch_says_what_it_misses(experiments):
    assert total(experiments.recapture("Week lacking", draws=1000))["estimate"] == approx(40_000, rel=0.1)
    warned = warnings(experiments.recapture("Week lacking", pool_releases="1+2"))
    assert warned["weeks-without-rows"].is_serious and warned["weeks-without-rows"].values["weeks"] == [4]
    assert warned["trap-marks-counted-twice"].figure == 3000
    refused = reasons(experiments.recapture, "Week lacking", pool_releases="1+2", jumps=3)["option-needs"].values
    assert (refused["option"], refused["first"]) == ("jumps", "smooth")


def test_a_trap_that_was_out_is_not_taken_for_a_week_with_no_fish(experiments, wh):
    warning = warnings(experiments.recapture("Week of zeros", draws=1000))["suspect-zero-catch"]
    assert warning.is_serious and remedies(warning) == {"reject_catch": "4"}
    assert total(experiments.recapture("Week not fished", draws=1000))["estimate"] == approx(40_000, rel=0.1)
    short = a_trap(sampfrac=[7, 8, 3, 7, 7, 7, 7]).to_csv(index=False)
    assert "line 4, column 'sampfrac': '3" in wh.refused(short, set=OF_A | {"year": 2021})
    assert wh.offers(short, set=OF_A | {"year": 2021})[0].options == {"ignore": ["sampfrac"]}


def test_a_season_that_crosses_new_year_is_asked_about(experiments, wh):
    assert "weeks-cross-new-year" in reasons(experiments.recapture, "Winter")
    tags = "stock,tag,date marked,date recaptured\nB,001,2020-12-20,\nB,002,2021-01-03,"
    assert "run-year-needed" in wh.refusal(tags).codes
    wh.put(tags, set={"year": 2020})
    wh.put("stock,tag,caught on\nB,2,2021-01-12", set={"year": 2020})
    assert wh.rows("SELECT marked_in, caught_in, problem FROM capture_count WHERE stock = 'B' ORDER BY 1") == [
        ("51", None, None),
        ("53", "54", None),
    ]


@pytest.mark.slow
def test_a_study_runs_every_experiment_and_its_narrowest_entry_wins(tmp_path):
    (tmp_path / "data").mkdir()
    cells = "{0},1,1,40\n{0},1,2,10\n{0},1,,450\n{0},2,1,5\n{0},2,2,60\n{0},2,,335\n{0},,1,900\n{0},,2,1100\n"
    rows = "".join(map(cells.format, ("A,2020", "A,2021", "B,2020")))
    (tmp_path / "data" / "marks.csv").write_text(f"stock,year,marked in,caught in,fish\n{rows}")
    entries = '[[recapture]]\nstock = "A"\nyear = 2020\npool_releases = "all"\n[[recapture]]\nstock = "A"'
    (tmp_path / "study.toml").write_text(entries)
    wh = salmon_wh.connect(salmon_wh.build(tmp_path).warehouse)
    assert wh.sql("FROM modelled_estimate ORDER BY stock, year").column("fish") == approx(
        [900 * 2115 / 115, TOTAL, TOTAL]
    )


def test_weeks_are_compared_as_numbers(experiments):
    assert total(experiments.recapture("Padded", draws=1000))["estimate"] == approx(40_000, rel=0.1)
