"""From measured fish to stock shares, through the warehouse."""

import json

import mixtures
import numpy as np
import pandas as pd
import prepared
import pytest
from coded import notes, reasons, remedies, warnings
from helpers import call
from mixtures import NAMES, STOCKS
from pytest import approx
from scipy import stats


@pytest.fixture
def random():
    return np.random.default_rng(5)


def load_fish(wh):
    random = np.random.default_rng(5)
    wh.load(mixtures.standards(random), name="standards")
    wh.load(mixtures.mixed(random, (100, 60, 40), period=1), "character", name="mixed")


@pytest.fixture
def measured(once, blank):
    yield from prepared.warehouse(once, blank, load_fish)


@pytest.fixture
def later_random():
    """As `load_fish` leaves its own, so that it draws other fish."""
    random = np.random.default_rng(5)
    mixtures.standards(random), mixtures.mixed(random, (100, 60, 40))
    return random


def counts(wh):
    sql = (
        "SELECT round(proportion * sample_size) FROM result_scale_classification WHERE model_id = "
        "1 ORDER BY stock, classified_as"
    )
    return np.ravel(wh.rows(sql)).tolist()


def refusal(wh, **options):
    return reasons(wh.compose_scales, draws=100, **options)


def test_johnson_and_wicherns_salmon_as_mass_lda(wh, samples):
    wh.load(samples / "rrcov_salmon_origin.csv", set={"year": 1980})
    wh.compose_scales()
    assert wh.one("SELECT list_sort(characters) FROM result_scale_model") == ["freshwater", "marine"]
    assert counts(wh) == [44, 6, 1, 49]


@pytest.mark.slow
def test_adfg_coho_scales_as_mass_lda(wh, samples):
    report = wh.load(samples / "adfg_coho_scale_circuli.csv")
    assert (report.rows_read, report.rows_loaded) == (3200, 3120)
    assert "34 scales" in report.warnings[0]
    wh.assume(("scale_standards", "pooled"))
    wh.compose_scales(characters="1,2,3", select=False)
    assert counts(wh) == [166, 46, 86, 203, 1695, 72, 121, 47, 684]
    assert wh.one("SELECT pillai_trace, f FROM result_scale_model") == approx((0.77219, 653.23), rel=1e-5)
    assert wh.load(samples / "adfg_coho_scale_circuli.csv", where={"Reviewer comment": ""}).rows_loaded == 3086


def test_every_character_of_one_scale_by_hand(wh):
    fresh, plus, sea = [30, 11, 12, 13, 14, 19, 9, 8, 4], [6, 4], [20 + number % 5 for number in range(17)]
    zones = {"SW1": sea, "FW1": fresh, "PG": plus, "SW2": [400], "SW3": [300]}
    rows = [(zone, place, distance) for zone, own in zones.items() for place, distance in enumerate(own, 1)]
    table = pd.DataFrame(rows[::-1], columns=["zone", "circulus", "distance"]).assign(stock="A", year=2020, specimen=1)
    wh.load(pd.concat([table, table.query("zone != 'PG' and circulus < 4").assign(specimen=2)]))
    fresh_spans = [
        (0, 2),
        (0, 4),
        (0, 6),
        (0, 8),
        (2, 4),
        (2, 6),
        (2, 8),
        (4, 6),
        (4, 8),
        (-4, 99),
        (-2, 99),
        (2, 99),
        (4, 99),
    ]
    sea_spans = [(0, 3), (0, 6), (0, 9), (0, 12), (0, 15), (3, 6), (3, 9), (3, 12), (3, 15), (6, 9), (6, 12), (6, 15)]
    sea_spans += [(-6, 99), (-3, 99), (3, 99), (9, 99), (15, 99)]
    expected = {3 + n: sum(fresh[a:b]) for n, (a, b) in enumerate(fresh_spans)}
    expected |= {72 + n: sum(sea[a:b]) for n, (a, b) in enumerate(sea_spans)}
    expected |= {16 + n: expected[3 + n] / 120 for n in range(11)} | {90 + n: expected[72 + n] / 371 for n in range(15)}
    expected |= {1: 9, 2: 120, 27: 120 / 9, 28: 5, 29: 19, 30: 19 / 120, 61: 2, 62: 10, 65: 11, 66: 130, 67: 120 / 130}
    expected |= {70: 17, 71: 371, 105: 371 / 17, 106: 8, 107: 24, 108: 24 / 371, 109: 400, 110: 300, 111: 1071}
    expected |= {112: 371 / 1071, 113: 400 / 1071}
    sql = """SELECT number, value FROM scale_character JOIN scale_reading USING (fish_key) JOIN character_kind
    USING (character)
        WHERE specimen = '{}'"""
    assert dict(wh.rows(sql.format(1))) == approx(expected)
    short = dict(wh.rows(sql.format(2)))
    assert not {4, 12, 15, 73, 84} & short.keys() and (short[62], short[67], short[85]) == (0, 1, 63)


def test_group_means_and_f_agree_with_scipy(wh, random):
    table = mixtures.standards(random, (20, 30, 25))
    wh.load(table)
    groups = [own["b"] for _, own in table.groupby("origin")]
    found = wh.rows("SELECT mean, se, f, p_value FROM character_summary WHERE character = 'b' ORDER BY stock")
    assert np.array(found) == approx(np.array([(own.mean(), own.sem(), *stats.f_oneway(*groups)) for own in groups]))


def test_shares_reach_the_catch_and_go_stale_with_one_measurement(measured):
    measured.put("fishery,year,period,catch,se\nNet,2020,1,5000,0")
    (found,) = measured.compose_scales()
    assert found.tables["Models"].rows[0][-1].split(", ")[:2] in (["a", "b"], ["b", "a"])
    for each in found.shares:
        assert abs(each.proportion - [0.5, 0.3, 0.2][STOCKS.index(each.stock)]) < 2.5 * each.se
    used = [(5000 * each.proportion, 5000 * each.se) for each in found.shares if each.is_used]
    assert np.array(measured.rows("SELECT fish, se FROM catch_by_stock ORDER BY stock")) == approx(np.array(used))
    (again,) = measured.compose_scales(method="likelihood")
    used = [(5000 * each.proportion, 5000 * each.se) for each in again.shares if "likelihood" in each.method]
    assert np.array(measured.rows("SELECT fish, se FROM catch_by_stock ORDER BY stock")) == approx(np.array(used))
    assert [each[5:9] for each in again.shares] == [approx(each[5:9]) for each in found.shares]
    assert not any(measured.results().column("is_stale"))
    measured.sql(
        "UPDATE measured_character SET value = value + 0.001 WHERE line = 9 AND character = 'f' AND stock = 'North'"
    )
    assert measured.results().column("changed_inputs")[0] == ["measurements of North"]


def test_periods_that_one_model_classifies_share_its_error(measured):
    measured.sql(
        "INSERT INTO measured_character SELECT * REPLACE ('2' AS period) FROM measured_character WHERE stock IS NULL"
    )
    measured.put("fishery,year,period,catch,se\nNet,2020,1,1000,0\nNet,2020,2,1000,0")
    measured.compose_scales(draws=100)
    one = measured.one("SELECT DISTINCT round(se, 6) FROM catch_by_stratum WHERE stock = 'West'")
    assert 2**0.5 * 1.05 * one < measured.one("SELECT se FROM catch_by_stock WHERE stock = 'West'") < 1.9 * one


def test_a_negative_share_drops_the_stock_and_chooses_the_characters_again(wh, random):
    wh.load(mixtures.standards(random))
    sample = mixtures.mixed(random, (120, 80, 0))
    wh.load(sample[sample["b"] < 11.9], "character")
    (found,) = wh.compose_scales(draws=100)
    assert next(each.proportion for each in found.shares if each.stock == "West" and "all stocks" in each.method) < 0
    assert wh.rows("SELECT role, stocks FROM result_scale_model") == [
        ("all stocks", STOCKS),
        ("fewer stocks", STOCKS[:2]),
    ]
    dropped = wh.rows("SELECT proportion, se FROM stock_composition ORDER BY stock")
    assert dropped[2] == (0, None)
    wh.compose_scales(stock=["north", "south"], draws=100)
    assert wh.rows("SELECT proportion, se FROM stock_composition ORDER BY stock") == [
        approx(each) for each in dropped[:2]
    ]


def test_given_counts_fall_back_on_a_model_of_fewer_stocks_and_then_on_one_stock(wh):
    wh.put("""
        year,model,true stock,n,A,B,C
        2020,three,A,100,80,10,10
        2020,three,B,100,10,80,10
        2020,three,C,100,10,10,80
        2020,two,A,100,90,10,
        2020,two,B,100,10,90,""")
    counted = "fishery,year,period,model,stock,classified\n" + "".join(
        f"Net,2020,{period},{model},{stock},{fish}\n"
        for period, model, each in ((1, "three", (60, 38, 2)), (1, "two", (58, 42)), (2, "two", (95, 5)))
        for stock, fish in zip("ABC", each, strict=False)
    )
    wh.put(counted)
    wh.compose_scales(draws=100)
    found = wh.rows("SELECT proportion, se > 0 FROM stock_composition ORDER BY period, stock")
    assert found == [(approx(0.6), True), (approx(0.4), True), (0, None), (1, True), (0, True)]
    wh.put("fishery,year,stock,classified\nOther,2020,A,5\nOther,2020,D,5")
    assert refusal(wh)["classification-matrix-unmatched"].values["matches"] == 0


def test_rivers_are_pooled_by_abundance_and_also_shown_apart(wh, random):
    table = mixtures.standards(random, (40, 80, 60))
    wh.load(table)
    wh.assume(*(("pooled_into", "Coast", {"stock": river}) for river in STOCKS[:2]))
    assert warnings(wh.compose_scales())["rivers-not-weighted"].values["stocks"] == ["Coast"]
    wh.put("stock,year,escapement\nNorth,2020,3000\nSouth,2020,1000")
    (found,) = wh.compose_scales()
    means = table.groupby("origin")["a"].mean()
    assert wh.one("SELECT mean FROM character_summary WHERE stock = 'Coast' AND character = 'a'") == approx(
        0.75 * means["North"] + 0.25 * means["South"]
    )
    assert found.tables["Models"].column("stocks") == ["Coast, West", "North, South, West"]
    assert found.tables["Classification by model 1"].column("fish") == [
        approx(1 / (0.75**2 / 40 + 0.25**2 / 80), abs=0.05),
        60,
    ]


@pytest.mark.slow
def test_a_stored_model_classifies_new_fish_alike_in_sql_and_by_command(measured, later_random):
    (fitted,) = measured.compose_scales(draws=100)
    new = mixtures.mixed(later_random, (30, 50, 70), year=2021)
    measured.load(new, "character")
    assert "scale_standards" in remedies(refusal(measured, year=2021)["too-few-standards"])
    (later,) = measured.compose_scales(from_result=fitted.result_id, year=2021, draws=100)
    matrix = np.reshape(
        measured.rows(
            "SELECT proportion FROM result_scale_classification WHERE result_id = 1 ORDER BY stock, classified_as"
        ),
        (3, 3),
    )
    in_sql = measured.rows(
        "SELECT count(*) / 150 FROM classified_fish WHERE result_id = 1 AND year = 2021 GROUP BY "
        "classified_as ORDER BY classified_as"
    )
    assert [each.proportion for each in later.shares if each.is_used] == approx(
        np.linalg.solve(matrix.T, np.ravel(in_sql))
    )
    measured.close()
    listed = json.loads(
        call("compose", "classify", 1, "--year", 2021, "--db", measured.path, "--format", "json").stdout
    )
    assert len(listed) == 150 and all(1 / 3 < row["probability"] <= 1 for row in listed)
    assert np.mean([row["classified_as"] for row in listed] == np.repeat(STOCKS, (30, 50, 70))) > 0.7
    done = call("compose", "scales", "--year", 2020, "--characters", "a,b", "--no-select", "--db", measured.path)
    assert "Classification by model 1" in done.stdout


def test_what_cannot_be_done_gets_a_plain_message(wh, random):
    table = mixtures.standards(random)
    wh.load(table.assign(total=table["a"] + table["b"], flat=7.1), name="standards")
    for characters, redundant in (("a,b,total", "total"), ("a,flat", "flat")):
        assert refusal(wh, characters=characters, select=False)["redundant-character"].values["character"] == redundant
    assert refusal(wh, characters="totl")["did-you-mean"].values["name"] == "total"
    assert len({"a", "b", "total", "flat"} & set(wh.compose_scales()[0].tables["Models"].rows[0][-1].split(", "))) == 2
    wh.load(mixtures.standards(random, (3, 40, 40)), name="standards")
    assert refusal(wh)["standard-too-small"].values["standards"] == ["North (3)"]
    wh.load(table.assign(origin=np.resize(STOCKS, 450)), name="standards")
    assert "no-character-enters" in refusal(wh)
    wh.load(
        table.assign(origin=np.where(table["origin"] == "North", np.resize(["North", "Twin"], 450), table["origin"])),
        name="standards",
    )
    assert warnings(wh.compose_scales())["stocks-confused"].values["pairs"] == ["North / Twin"]


def test_missing_measurements_and_other_units_are_reported(measured, later_random):
    sample = mixtures.mixed(later_random, (100, 60, 40))
    sample.loc[::2, "c"] = sample.loc[:2, "a"] = np.nan
    measured.load(sample, "character", name="mixed")
    noted = notes(measured.compose_scales(draws=100))
    assert noted["characters-not-offered"].values["characters"] == ["c"]
    assert noted["incomplete-mixed-fish"].values["fish"] == 3 and "unlike-every-standard" not in noted
    sample[NAMES] *= 25.4
    measured.load(sample, "character", name="mixed")
    unlike = warnings(measured.compose_scales(draws=100))["unlike-every-standard"].values
    assert (unlike["sample"], unlike["share"]) == ("Net", approx(1, abs=0.005))


def test_a_fish_that_two_readers_measured_counts_once(wh, random):
    table = mixtures.standards(random, (20, 20, 20)).assign(specimen=range(60))
    wh.load(pd.concat([table.assign(reader="Ann"), table.assign(reader="bo", a=table["a"] + 2)]))
    sql = "SELECT sum(fish), avg(mean) FROM character_summary WHERE character = 'a'"
    assert wh.one(sql) == approx((60, table["a"].mean() + 1))
    wh.assume(("scale_reader", "Bo"))
    assert wh.one(sql) == approx((60, table["a"].mean() + 2))
    (found,) = wh.compose_readers(characters="a,b")
    differing = [each.values["character"] for each in notes(found)["readers-differ"].values["tests"]]
    assert found.notes[0].code == "readers-differ" and differing[0] == "a" and "b" not in differing


def test_faulty_files_are_refused(wh):
    rows = "stock,year,specimen,zone,distance\n" + "".join(f"A,2020,1,FW1,{10 * n}\n" for n in range(1, 12))
    assert "distances-from-focus" in wh.refusal(rows).codes
    assert "--recode zone" in wh.refused("stock,year,specimen,zone,distance\nA,2020,1,2,10")
    assert "not-a-scale-zone" in wh.refusal("stock,year,Z1,C1\nA,2020,7,10").codes
    assert "classification-row-sum" in wh.refusal("year,true stock,n,A,B\n2020,A,50,0.8,0.1\n2020,B,50,0.2,0.8").codes
    assert (
        "classified-stock-without-row"
        in wh.refusal("year,true stock,n,A,Bee\n2020,A,50,0.9,0.1\n2020,B,50,0.2,0.8").codes
    )


@pytest.mark.slow
def test_a_standard_of_another_year_a_slip_and_fish_of_no_stock_are_reported(wh, random):
    table = mixtures.standards(random)
    table.loc[table["origin"] == "West", "year"] = 2019
    table.loc[3, "f"] = 100
    wh.load(table, name="standards")
    wh.load(mixtures.mixed(random, (50, 50, 50)), "character", name="mixed")
    warned = warnings(wh.compose_scales(draws=100))
    assert warned["model-lacks-stocks"].values["stocks"] == ["West"]
    assert warned["outlying-measurement"].values.items() >= {"stock": "North", "character": "f", "value": 100}.items()
    assert warned["part-not-estimated"].values["reason"][0].values["study"] == "2019"
    unknown = mixtures.mixed(random, (50, 50, 50), stock="Unknown")
    wh.load(unknown, "character", name="mixed")
    assert remedies(refusal(wh)["standard-of-unknown-stock"]) == {"missing": "Unknown"}
    wh.undo(3)
    wh.load(unknown, "character", name="mixed", missing="Unknown")
    assert wh.compose_scales(draws=100)[0].shares
