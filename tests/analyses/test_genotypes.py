"""Genotypes: each way to save them, their audits, the shares, and their way into the catch and the goal."""

import genotypes
import numpy as np
import pandas as pd
import prepared
import pytest
from coded import audited, notes, reasons, warnings
from helpers import Bench, call
from pytest import approx

BASELINE, MIXTURE, ORIGINS = genotypes.study(loci=60)
LOCI = [name for name in BASELINE.columns if name[0] == "L"]
CALLS = "SELECT collection, specimen, locus, allele_1, allele_2 FROM genotype_call ORDER BY ALL"
QUICK = {"draws": 2000}


def load_genotypes(wh):
    wh.load(BASELINE)
    wh.load(MIXTURE)


@pytest.fixture
def typed(once, blank):
    yield from prepared.warehouse(once, blank, load_genotypes)


def shares_of(found, **which):
    rows = [row for row in found.to_rows().to_dicts() if all(row[name] == value for name, value in which.items())]
    return {row["stock"]: row["proportion"] for row in rows}


def test_a_baseline_is_read_however_it_is_saved(wh):
    table = genotypes.study(loci=4, alleles=12)[0][::20]
    front, loci = list(table.columns[:4]), list(table.columns[4:])
    wh.load(table)
    wanted = wh.rows(CALLS)
    assert wanted[0] == ("Alder 1", "A1-1", "l1", *sorted(map(str, table.iloc[0, 4:6])))

    def headed(first, second):
        names = [name.removesuffix(".1") + (second if "." in name else first) for name in loci]
        return table.to_csv(index=False, header=front + names)

    as_baseline = {"set": {"sample_type": "reference"}}
    for content, options in (
        (table[front + loci[::2] + loci[:0:-2]].to_csv(index=False), {}),
        (table.astype(dict.fromkeys(loci, float)).to_csv(sep="\t"), {}),
        (table.assign(Year="2001-2004", Pop=1, Group=2).to_csv(index=False), {}),
        (table.astype(dict.fromkeys(loci, float)).to_csv(float_format="%.2E"), {}),
        (headed("", ""), {}),
        (headed("_1", "_2"), {}),
        (headed(".a", ".b"), {}),
        (headed(".A1", ".A2"), {}),
        (headed("...7", "...8"), {}),
        (genotypes.as_genepop(table), as_baseline),
        (genotypes.as_genepop(table, 3).replace("\n", "\r\n"), as_baseline),
    ):
        wh.clear()
        assert wh.put(content, **options).format == "genotype"
        assert wh.rows(CALLS) == wanted


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("sample_type,collection,indiv,X,X.1\nmixture,Bay,1,A,G\nmixture,Bay,2,A,G", "--set year="),
        ("sample_type,repunit,collection,indiv,X,X.1\nreference,A,C,1,A,G\nreference,B,C,2,A,G", "a second group"),
        ("sample_type,repunit,collection,indiv,X,X.1\nreference,A,C,1,A,G\nreference,A,C,2,#REF!,G", "line 3"),
        ("Title\nX\nY\nPop\na1 , 0101 0102\na2 , 0101 0202", "could be a baseline or a mixture"),
        ("Title\nX\nY\nPop\na1 , 0101 0102\na2 , 0101", "line 6"),
        ("sample_type,repunit,collection,indiv,X,Y\nreference,A,C,1,A/G,A/A", "no pairs of columns"),
        ("sample_type,repunit,indiv,X,X.1\nreference,A,1,A,G\nreference,B,2,A,G", "collection={stock}"),
    ],
)
def test_doubtful_genotypes_are_refused_once(wh, content, told):
    message = wh.refused(content, keep_good="second" not in told and "{" not in told)
    assert told in message
    assert "is blank" not in message or "collection=" in told


def test_two_columns_that_only_look_like_a_locus_are_named(wh):
    table = BASELINE.assign(Length_1=500, Length_2=520)
    assert "unlike the other loci: Length." in wh.load(table).warnings[0]
    wh.clear()
    assert "60 loci" in wh.load(table, ignore=["Length"]).summary


def test_the_audits_find_poor_fish_twins_and_what_the_files_do_not_share(wh):
    mixture = MIXTURE.rename(columns={"L1": "New", "L1.1": "New.1"})
    mixture.loc[0, LOCI[40:]] = 0
    mixture.iloc[2, 5:] = mixture.iloc[1, 5:]
    mixture.loc[2, "L9"], mixture.loc[3, "L7.1"] = 9, 0
    wh.load(BASELINE)
    wh.load(mixture)
    said = audited(wh, "genotypes")
    for code, named in {
        "poorly-genotyped-fish": "1 fish",
        "matching-genotypes": "2 = 3",
        "mixture-loci-not-in-baseline": "(1): new",
        "baseline-loci-not-scored": "(1): l1",
        "mixture-alleles-not-in-baseline": "(1): l9 9",
        "half-missing-genotypes": "(1): l7",
    }.items():
        assert named in said[code]["finding"]
    assert notes(wh.compose_genetics(least_loci=0.8, **QUICK))["fish-with-few-loci"].values["mixtures"] == 1


def test_the_shares_find_the_fish_whatever_the_order_of_rows_and_loci(typed):
    found = typed.compose_genetics(**QUICK)
    assert list(shares_of(found).values()) == approx(np.bincount(ORIGINS) / len(ORIGINS), abs=0.01)
    assert sum(shares_of(found).values()) == approx(1)
    origins = typed.classify(found[0].result_id).to_dicts()
    assert np.mean([row["stock"] == genotypes.NAMES[ORIGINS[int(row["specimen"]) - 1]] for row in origins]) > 0.98
    one = typed.classify(found[0].result_id, specimen=origins[0]["specimen"]).to_dicts()
    assert (one[0]["collection"], one[0]["z"]) == (origins[0]["collection"], approx(origins[0]["z"]))
    assert sum(row["chance"] for row in one) == approx(1)
    typed.clear()
    typed.load(MIXTURE.iloc[::-1, ::-1])
    typed.load(BASELINE.sample(frac=1, random_state=1))
    assert shares_of(typed.compose_genetics(**QUICK)) == approx(shares_of(found))


def test_new_groups_make_it_stale_and_need_no_new_draws(typed):
    before = shares_of(typed.compose_genetics(**QUICK))
    tested = typed.compose_baseline(mixtures=2, size=30, **QUICK)
    assert not typed.one("SELECT bool_or(is_stale) FROM result_status")
    typed.put("collection,reporting group\ncedar 1,Birch\nCedar 2,Birch")
    assert typed.one("SELECT bool_and(is_stale) FROM result_status")
    found = typed.compose_genetics(**QUICK)
    assert "draws-reused" in notes(found)
    assert shares_of(found) == approx({"Alder": before["Alder"], "Birch": before["Birch"] + before["Cedar"]})
    assert not typed.rerun().failures
    assert typed.one(f"SELECT count(*) FROM result_baseline_group WHERE result_id > {tested.result_id}") == 2


def test_strangers_and_miscoded_alleles_are_told(wh):
    strangers = genotypes.study(seed=2, loci=60, size=20)[1].assign(indiv=range(901, 921))
    wh.load(BASELINE)
    wh.load(pd.concat([MIXTURE, strangers]))
    (found,) = wh.compose_genetics(**QUICK)
    marked = [int(row["specimen"]) for row in wh.classify(found.result_id).to_dicts() if row["is_stranger"]]
    assert min(marked) > 900
    assert len(marked) >= 18
    assert found.notes[0].is_serious and notes(found)["fish-unlike-baseline"].is_serious
    wh.load(MIXTURE.assign(year=2021).assign(**MIXTURE[LOCI].map({1: "A", 2: "G"}.get)))
    assert "alleles-not-in-baseline" in reasons(wh.compose_genetics, year=2021)


def test_a_second_file_of_one_sample_is_a_correction_or_more_fish(typed):
    for table in (BASELINE[:3], MIXTURE[:3]):
        assert "--append" in typed.refused(table.to_csv(index=False))
    typed.load(MIXTURE[::-1].assign(indiv=MIXTURE.indiv.to_numpy())[:50], append=True)
    assert "of 250 fish" in typed.compose_genetics(**QUICK)[0].description
    assert "50 pairs" in audited(typed, "genotypes")["matching-genotypes"]["finding"]


def test_genotypes_with_no_species_among_several_are_an_error(typed):
    typed.put("fishery,year,species,catch\nBay,2020,sockeye,900")
    assert not typed.findings("genotypes")
    typed.put("fishery,year,species,catch\nBay,2020,chum,100")
    assert audited(typed, "genotypes")["genotypes-without-species"]["severity"] == "error"


def test_alleles_that_are_coded_from_zero_are_not_lost_in_silence(wh):
    for table in (BASELINE, MIXTURE):
        assert "first-alleles-missing" in wh.load(table.assign(**table[LOCI] - 1)).codes
    assert "monomorphic-baseline" in reasons(wh.compose_genetics)


def test_a_prior_must_name_a_group(typed):
    refused = reasons(typed.compose_genetics, prior="adfg", weight={"Aldr": 0.5})
    assert "no-such-reporting-group" in refused and refused["did-you-mean"].values["name"] == "Alder"
    even, heavy = (
        shares_of(typed.compose_genetics(prior="adfg", weight=each, **QUICK)) for each in ({}, {"cedar": 0.9})
    )
    assert heavy["Cedar"] - even["Cedar"] == approx((0.9 - 1 / 3) / 201, abs=3e-4)


def test_strata_are_summed_draw_by_draw_and_fish_are_conserved(wh):
    wh.load(BASELINE)
    wh.load(MIXTURE.assign(period=1 + (np.argsort(np.argsort(ORIGINS)) % 5 > 1)))
    wh.put("fishery,year,period,catch,se\nBay,2020,1,9000,0\nBay,2020,2,1000,0")
    rows = [row for row in wh.compose_genetics().to_rows().to_dicts() if row["stock"] == "Alder"]
    fish = np.array([9000, 1000]) * [[row[name] for row in rows] for name in ("proportion", "se")]
    wanted = fish[0].sum(), np.hypot(*fish[1])
    assert wh.one("SELECT fish, se FROM catch_by_stock WHERE stock = 'Alder'") == approx(wanted, rel=1e-3)
    assert wh.one("SELECT fish, se FROM genetic_catch WHERE stock = 'Alder'") == approx(wanted, rel=0.03)
    assert wh.one("SELECT sum(fish) FROM catch_by_stock") == approx(10_000)
    wh.put("fishery,year,period,catch,se\nBay,2020,1,9000,2000\nBay,2020,2,1000,0", replaces=3)
    assert wh.one("SELECT se FROM genetic_catch WHERE stock = 'Alder'") == approx(
        np.hypot(wanted[0] / 5, wanted[1]), rel=0.05
    )


@pytest.mark.slow
def test_aged_fish_split_the_catch_by_age_and_leave_its_totals_and_their_errors(wh, tmp_path):
    mixture = MIXTURE.assign(period=1 + MIXTURE.index // 100, indiv=MIXTURE.index % 100)
    ages = mixture[["year", "period"]].assign(
        fishery="Bay", specimen=mixture.indiv, age=np.where(ORIGINS, "1.3", "1.2")
    )
    ages.loc[np.flatnonzero(ORIGINS == 2)[:4], "age"] = "2.3"
    for table in (BASELINE, mixture):
        wh.load(table)
    wh.put("fishery,year,period,species,catch\nBay,2020,1,sockeye,500\nBay,2020,2,sockeye,500")
    wh.compose_genetics()
    totals = "SELECT fish, se FROM genetic_catch ORDER BY stock"
    before = np.array(wh.rows(totals))
    wh.load(ages, "age-sample")
    assert "shares-by-age-unused" not in notes(wh.compose_genetics())
    caught = dict(wh.rows("SELECT age, fish FROM catch_by_stock_age WHERE stock = 'Alder'"))
    assert caught == approx({"1.2": 1000 * np.mean(ORIGINS == 0), "1.3": 0, "2.3": 0}, abs=10)
    assert np.array(wh.rows(totals)) == approx(before, rel=0.08)
    wh.report(page := tmp_path / "report.html")
    assert "Of the 1,000 sockeye caught in Bay" in page.read_text("utf-8")


def test_two_methods_stand_side_by_side(typed, tmp_path):
    typed.put("fishery,year,stock,share,se\nBay,2020,Alder,0.5,0.1\nBay,2020,Birch,0.5,0.1")
    typed.compose_genetics(**QUICK)
    typed.assume(("composition_method", "genetics"))
    both = typed.rows("SELECT source, is_used FROM share_comparison WHERE stock = 'Alder' ORDER BY 1")
    assert both == [("genetics", True), ("reported", False)]
    typed.report(page := tmp_path / "report.html", sections="results")
    assert "Methods compared" in page.read_text("utf-8")


def test_a_baselines_test_shows_the_groups_that_cannot_be_told_apart(wh):
    random = np.random.default_rng(1)
    truth = genotypes.frequencies(random, 3, 2, 40)
    wh.load(genotypes.baseline(random, truth[[0, 1, 2, 2]], [*genotypes.NAMES, "Twin"], 150))
    found = wh.compose_baseline(mixtures=200, size=100, draws=1000)
    rows = {row["stock"]: row for row in found.to_rows().to_dicts()}
    assert (rows["Twin"]["mistaken_for"], rows["Cedar"]["mistaken_for"]) == ("Cedar", "Twin")
    assert rows["Twin"]["rmse"] > 5 * rows["Alder"]["rmse"]
    assert 0.85 <= (rows["Alder"]["coverage"] + rows["Birch"]["coverage"]) / 2 <= 0.95
    alike = warnings(found)["groups-not-distinct"].values
    assert (alike["count"], alike["of"]) == (2, 4)


@pytest.mark.slow
def test_californias_mixtures_are_as_rubias_has_them(wh, method_data):
    """The figures are of rubias 0.4.0, on the data that come with it."""
    wh.load(method_data / "chinook_baseline.csv.gz")
    wh.load(method_data / "chinook_mix.csv.gz", set={"year": 2015})
    found = wh.compose_genetics()
    rows = {(row["stock"], row["fishery"]): (row["proportion"], row["se"]) for row in found.to_rows().to_dicts()}
    for stock, wanted in {
        "CentralValleyfa": (0.8204, 0.0143, 0.8156, 0.0141, 0.7922, 0.0149),
        "KlamathR": (0.0671, 0.0096, 0.0695, 0.0093, 0.0746, 0.0100),
        "RogueR": (0.0611, 0.0095, 0.0488, 0.0085, 0.0694, 0.0102),
        "CaliforniaCoast": (0.0299, 0.0065, 0.0297, 0.0061, 0.0347, 0.0067),
    }.items():
        assert [each for number in "123" for each in rows[stock, f"rec{number}"]] == approx(wanted, abs=0.001)
    fish = {row["collection"]: row for row in wh.classify(1, specimen="T124711").to_dicts()}["Feather_H_sp"]
    assert (round(fish["log_likelihood"], 6), round(fish["z"], 6)) == (-136.957521, -13.125920)
    groups = pd.DataFrame(wh.compose_baseline().to_rows().to_dicts())
    assert (groups.to_own_collection.sum(), groups.to_own_group.sum()) == (4786, 6395)
    distinct = groups[groups.self_assigned >= 0.9]
    assert 0.85 <= np.average(distinct.coverage, weights=distinct.mixtures) <= 0.95


@pytest.mark.slow
def test_the_example_runs_from_genotypes_to_a_goal_that_holds_their_error(example):
    built = example("three-rivers")
    with Bench(built.warehouse) as wh:
        lower, upper = wh.one("SELECT lower, upper FROM result_estimate WHERE quantity = 's_msy'")
        assert lower < 29_800 < upper
        assert wh.one("SELECT count(*) FROM result_status WHERE is_stale") == 0
    page = built.report.read_text("utf-8")
    assert all(each in page for each in ("Test of the baseline", "stock shares", "Moran and Anderson 2019"))
    assert "Alder (simulated)" in call("compose", "classify", 1, "--db", built.warehouse).stdout


def test_fish_of_known_origin_count_there_whatever_their_genotypes(wh):
    mixture = MIXTURE.assign(known_collection=np.where(ORIGINS == 0, "cedar 2", None))
    mixture.loc[np.flatnonzero(ORIGINS == 0)[:5], LOCI] = 0
    wh.load(BASELINE.assign(known_collection=BASELINE.collection))
    wh.put(mixture.to_csv(index=False, na_rep="NA"), "mixture.csv")
    found = wh.compose_genetics(**QUICK)
    assert shares_of(found) == approx(
        {"Alder": 0, "Birch": np.mean(ORIGINS == 1), "Cedar": np.mean(ORIGINS != 1)}, abs=0.02
    )
    assert notes(found)["fish-of-known-collection"].values["fish"] == np.sum(ORIGINS == 0)
    assert "fish-unlike-baseline" not in notes(found)
    wh.put(mixture.replace("cedar 2", "Cedar 9").to_csv(index=False), "mixture.csv")
    assert wh.results().column("is_stale") == [True]
    assert reasons(wh.compose_genetics, **QUICK)["no-such-collection"].values["name"] == "Cedar 9"


def test_a_laboratorys_own_headings_need_no_format(wh):
    table = BASELINE.drop(columns="sample_type").rename(columns={"indiv": "Fish ID", "collection": "Population"})
    assert wh.load(table).summary.startswith("240 fish of a baseline; 60 loci")
    assert (
        wh.put("collection,repunit,grpvec,lat,lon\nAlder 1,X,1,60.1,-150\nBirch 1,X,1,61,-151").format
        == "reporting-group"
    )
    assert wh.one("SELECT count(*) FROM genotyped_fish WHERE stock = 'X'") == 80


def test_a_dash_is_an_allele_unless_it_fills_genotypes_at_many_loci(wh):
    deleted = BASELINE.replace(dict.fromkeys(LOCI[:40], 2), "-")
    assert not wh.put(deleted.to_csv(index=False)).warnings
    wh.clear()
    failed = BASELINE.astype(dict.fromkeys(LOCI, str))
    failed.loc[:5, LOCI[:20]] = "-"
    wh.accept(failed.to_csv(index=False))
    assert wh.one("SELECT min(loci_scored) FROM genotype") == 50


def test_loci_whose_labels_are_swapped_between_the_files_are_named(typed):
    assert "allele-labels-swapped" not in notes(typed.compose_genetics(**QUICK))
    skewed = [name for name in LOCI[::2] if abs(MIXTURE[name].mean() - 1.5) > 0.2][:8]
    swapped = {own: 3 - MIXTURE[own] for name in skewed for own in (name, f"{name}.1")}
    typed.load(MIXTURE.assign(year=2021, **swapped))
    warning = warnings(typed.compose_genetics(year=2021, **QUICK))["allele-labels-swapped"]
    assert warning.is_serious and (warning.values["count"], warning.values["of"]) == (8, 60)
    assert set(warning.values["loci"]) == {name.lower() for name in skewed}


def test_genotypes_with_no_species_are_not_taken_for_a_second_studys(typed):
    typed.put("stock,species,year,escapement\nAlder,sockeye,2020,500")
    typed.put("fishery,year,species,catch\nBay,2020,chum,100")
    typed.load(MIXTURE.assign(species="chum", year=2021))
    assert typed.rows("SELECT DISTINCT year FROM genotyped_fish WHERE species = 'chum'") == [(2021,)]
    assert audited(typed, "genotypes")["genotypes-without-species"]["severity"] == "error"


def test_a_catch_of_another_species_and_a_group_under_another_name_are_found(wh):
    wh.load(BASELINE)
    wh.load(MIXTURE.assign(species="chum", age="0.3"))
    wh.put("fishery,year,species,catch\nBay,2020,chum,100")
    wh.put("stock,species,year,escapement\nAlder,sockeye,2020,500\nBig Birch,chum,2020,300")
    assert warnings(wh.compose_genetics(**QUICK))["shares-by-age-unused"].values["fisheries"] == ["Bay"]
    said = audited(wh, "composition")
    species, group = said["shares-of-another-species"], said["stock-may-be-reporting-group"]
    assert species["subject"] == "Bay" and "Alder" in species["finding"]
    assert group["subject"] == "Big Birch" and "Birch and Cedar" in group["finding"]
