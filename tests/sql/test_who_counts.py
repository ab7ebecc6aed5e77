"""Each fish counts once: jacks, hatchery fish, removals, and catches that are reported twice."""

import pytest
from pytest import approx
from side_by_side import side_by_side

import salmon_wh

AGES = "stock,year,age,count\nCedar,2020,1.1,5\nCedar,2020,1.2,10\nCedar,2020,1.3,20"
RETURNS = "SELECT age, fish FROM return_by_age ORDER BY age"
CATCH = "SELECT fish FROM fishery_catch"
PERIODS = "fishery,stock,year,period,catch\nNet,A,2020,1,100\nNet,A,2020,2,200\nNet,A,2020,3,{}\nNet,A,2020,{}"


@pytest.mark.parametrize(
    "counts",
    [
        "stock,date,maturity,count\nCedar,2020-07-01,adult,30\nCedar,2020-07-01,jack,5",
        "stock,year,maturity,escapement\nCedar,2020,adult,30\nCedar,2020,jack,5",
        "stock,year,Adults,Jacks\nCedar,2020,30,5",
    ],
)
@side_by_side
def test_a_count_of_adults_has_no_jack_age(wh, counts):
    wh.put(counts)
    wh.put(AGES, format="age-sample")
    wh.assume(("missing_catch", "zero"), ("count_jacks", "no", {"scenario": "adults"}))
    yield
    assert wh.rows(RETURNS) == [("1.1", approx(5)), ("1.2", approx(10)), ("1.3", approx(20))]
    adults = "SELECT age, fish FROM by_scenario.return_by_age WHERE scenario = 'adults' ORDER BY age"
    assert wh.rows(adults) == [("1.2", approx(10)), ("1.3", approx(20))]


@side_by_side
def test_the_ages_of_adults_have_the_variance_of_a_sample_of_adults(wh):
    wh.put("stock,year,age,count\nA,2020,1.1,500\nA,2020,1.2,1000\nA,2020,1.3,2000", format="age-sample")
    wh.assume(("count_jacks", "no"))
    yield
    found = wh.one("SELECT proportion, se, sample_size FROM stock_age_composition WHERE age = '1.2'")
    assert found == approx((1 / 3, (2 / 9 / 3000) ** 0.5, 3000), rel=1e-3)


@pytest.mark.parametrize(
    ("species", "ages", "assumed", "left"),
    [
        ("coho", ["1.0", "1.1"], [], ["1.1"]),
        ("sockeye", ["1.1", "2.1", "1.2"], [], ["1.2"]),
        ("chinook", ["2", "3", "4"], [], ["3", "4"]),
        ("chinook", ["3", "4"], [("jack_age", "3")], ["4"]),
    ],
)
@side_by_side
def test_which_ages_are_jacks(wh, species, ages, assumed, left):
    wh.put("stock,species,year,age\n" + "".join(f"A,{species},2020,{age}\n" for age in ages), f"{species}.csv")
    wh.assume(("count_jacks", "no"), *assumed)
    yield
    assert wh.one("SELECT list(age ORDER BY age) FROM stock_age_composition") == left


@side_by_side
def test_jacks_are_taken_from_a_catch_above_the_counter_too(wh):
    wh.put("stock,year,escapement\nA,2020,1000")
    wh.put("fishery,stock,year,maturity,catch\nSport,A,2020,adult,100\nSport,A,2020,jack,60")
    wh.assume(("count_jacks", "no"), ("share_above_counter", 1, {"fishery": "Sport"}), stock="A")
    yield
    assert wh.one("SELECT spawners, catch, run FROM annual_run") == approx((900, 100, 1000))


@pytest.mark.parametrize(("heading", "spawners"), [("escapement", 800), ("spawners", 1000)])
@side_by_side
def test_broodstock_leave_the_spawners_and_stay_in_the_run(wh, heading, spawners):
    wh.put(f"stock,species,year,{heading},broodstock,pHOS\nA,pink,2020,1000,200,0.25")
    wh.assume(("missing_catch", "zero"))
    yield
    assert wh.one("SELECT spawners, catch, removals, run FROM annual_run") == (spawners, 0, 200, spawners + 200)
    assert wh.one("SELECT hatchery_spawners FROM spawner_origin") == spawners / 4
    assert wh.one("SELECT fish FROM return_by_age") == 0.75 * (spawners + 200)


@side_by_side
def test_a_year_of_unknown_origin_has_no_recruits_until_a_share_is_assumed(wh):
    wh.put("stock,species,year,spawners,fracwild\nA,pink,2018,100,0.6\nA,pink,2020,100,")
    wh.assume(("missing_catch", "zero"))
    returned = "SELECT list(fish ORDER BY year) FROM return_by_age"
    yield
    assert wh.one(returned) == [approx(60), None]
    wh.assume(("hatchery_share", 0.1))
    yield
    assert wh.one(returned) == approx([60, 90])
    wh.assume(("count_hatchery_fish", "yes"))
    yield
    assert wh.one(returned) == [100, 100]


def test_a_column_of_other_origins_is_left_unread_and_a_hatchery_column_is_asked_about(wh):
    assert "Origin" in str(wh.put("stock,year,age,Origin\nA,2020,1.2,Taku", format="age-sample"))
    assert wh.one("SELECT origin FROM age_sample") is None
    assert "'stray' is not a known origin" in wh.refused(
        "stock,year,origin,fish\nC,2019,wild,5\nC,2020,H,5\nC,2021,stray,5"
    )
    wh.accept("stock,year,Wild,Hatchery\nB,2020,30,10")
    assert wh.one("SELECT spawners, hatchery_share FROM spawner_origin") == (40, 0.25)


def test_fits_say_that_recruits_are_natural_and_the_state_space_model_refuses(moses):
    moses.assume(("hatchery_share", 0.2), stock="Kwiniuk")
    assert any("20% of them are hatchery fish" in note.text for note in moses.fit("Kwiniuk").notes)
    with pytest.raises(salmon_wh.SalmonError, match="hatchery fish"):
        moses.fit("Kwiniuk", model="state-space")


@pytest.mark.parametrize(
    ("third", "last", "catch", "audit"),
    [
        (300, ",610", 600, "catch_twice"),
        (330, "Season,600", 630, "printed_total"),
        (300, "Season,6000", 600, "catch_twice"),
        ("", ",610", 610, "catch_twice"),
    ],
)
def test_an_annual_figure_beside_its_periods_counts_once(wh, third, last, catch, audit):
    wh.put(PERIODS.format(third, last))
    assert wh.one(CATCH) == catch and wh.findings(audit)


def test_a_small_undated_figure_is_further_fish(wh):
    wh.put(PERIODS.format(300, ",40"))
    assert wh.one(CATCH) == 640 and not wh.findings("catch_twice")


def test_an_annual_figure_of_another_area_is_other_fish(wh):
    wh.put("fishery,year,area,period,catch\nNet,2020,North,,310\nNet,2020,South,1,100\nNet,2020,South,2,200")
    assert wh.one(CATCH) == 610 and not wh.findings("catch_twice")


def test_a_file_loaded_again_under_other_names_replaces_itself(wh):
    path = wh.write("fishery,stock,year,catch\nGN,Alder,2020,600")
    wh.load(path)
    assert wh.load(path, recode={"fishery": {"GN": "Gillnet"}}).replaced == [1]
    assert wh.rows("SELECT fishery, fish FROM fishery_catch") == [("Gillnet", 600)]


@side_by_side
def test_a_correction_to_one_part_leaves_the_others(wh):
    head = "stock,year,origin,maturity,escapement,broodstock\n"
    wh.put(head + "A,2020,wild,adult,600,50\nA,2020,hatchery,adult,400,100\nA,2020,wild,jack,100,")
    wh.put(head + "A,2020,wild,adult,650,60")
    yield
    assert wh.one("SELECT inriver_run, removals FROM escapement") == (1150, 160)
    assert wh.one("SELECT hatchery_spawners FROM spawner_origin") == approx(300)
    said = [each["code"] for each in wh.findings("two_sources") if "natural adult" in each["finding"]]
    assert said == ["sources-disagree"] * 2
    wh.put("stock,year,escapement\nA,2020,2000")
    yield
    assert wh.one("SELECT inriver_run FROM escapement") == 2000


@pytest.mark.parametrize(
    ("rows", "spawners", "share"),
    [
        (["hatchery,200", ",800"], 1000, 0.2),
        (["hatchery,200", "wild,600", ",200"], 1000, 0.25),
        (["hatchery,200", "wild,600", ",800"], 800, 0.25),
    ],
)
@side_by_side
def test_a_blank_origin(wh, rows, spawners, share):
    wh.put("stock,year,origin,spawners" + "".join(f"\nA,2020,{row}" for row in rows))
    yield
    assert wh.one("SELECT spawners, hatchery_share FROM spawner_origin") == (spawners, share)
    assert bool(wh.findings("who_counts")) == (len(rows) == 2)


@side_by_side
def test_an_unknown_count_of_hatchery_fish_is_not_none(wh):
    wh.put("stock,year,origin,spawners\nA,2019,wild,6\nA,2019,hatchery,\nA,2020,wild,6\nA,2020,hatchery,4")
    yield
    assert wh.one("SELECT list(hatchery_share ORDER BY year) FROM spawner_origin") == [None, 0.4]


@side_by_side
def test_early_and_late_runs_have_their_own_origins_and_no_jacks(wh):
    counts = (
        "01,wild,adult,200",
        "01,hatchery,adult,800",
        "01,wild,jack,70",
        "02,wild,adult,900",
        "02,hatchery,adult,100",
    )
    wh.put("stock,date,origin,maturity,count" + "".join(f"\nA,2020-07-{row}" for row in counts))
    wh.put("stock,date,age" + "".join(f"\nA,2020-07-0{day},{age}" for day in (1, 2) for age in ("1.1", "1.3")))
    split = (("early_run", "Early"), ("late_run", "Late"), ("late_run_starts", "2-Jul"))
    wh.assume(*split, ("count_jacks", "no"), ("missing_catch", "zero", {"stock": None}), stock="A")
    yield
    found = wh.rows("SELECT stock, age, fish FROM return_by_age ORDER BY 1")
    assert found == [("A", "1.3", approx(1100)), ("Early", "1.3", approx(200)), ("Late", "1.3", approx(900))]
    assert "count_jacks" in str(wh.warehouse.trace("return_by_age", {"stock": wh.named("Early")}))


@side_by_side
def test_the_marks_of_an_annual_catch_serve_its_unmarked_weeks(wh):
    rows = (",wild,adult,600", ",hatchery,adult,200", ",wild,jack,200", "1,,,450", "2,,,550")
    wh.put(
        "fishery,stock,species,year,week,origin,maturity,catch" + "".join(f"\nNet,A,pink,2020,{row}" for row in rows)
    )
    wh.put("stock,year,spawners\nA,2020,1000")
    wh.assume(("count_jacks", "no"))
    yield
    assert wh.one("SELECT catch FROM annual_run") == approx(800)
    assert wh.one("SELECT fish FROM return_by_age") == approx(1600)
