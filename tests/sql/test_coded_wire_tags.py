"""Tag contributions, cohorts and mortality rates, against a published example and simulated truths."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import salmon_wh

RELEASE = "tag_code,stock,brood_year,tagged,released\n050102,Hatchery,2010,1000,4000"


def test_the_worked_example_of_cwtr(wh):
    wh.put("tag_code,brood_year,tagged_fraction,inverse_fraction_variance\n040506,2010,0.01886,102.15")
    wh.put("catch_sample_id,year,caught,sampled,heads_shipped,heads_received\nA,2015,33666,7618,140,138")
    wh.put("tag_code,year,fishery,catch_sample_id\n040506,2015,Troll,A")
    assert wh.one("SELECT fish, se * se FROM contribution") == approx((237.716, 56279.66), rel=2e-6)


def test_only_read_tags_count_and_each_counts_once(wh):
    wh.put(RELEASE)
    header = "tag_code,year,fishery,recovery_id,tag_status,sample_type,catch_sample_id,estimated_number\n"
    wh.put(
        header
        + (
            "050102,2014,Troll,1,1,1,A,2\n050102,2014,Troll,2,7,1,A,50\n"
            "050102,2014,Troll,3,1,5,A,50\n050102,2014,Troll,4,1,1,A,"
        )
    )
    assert wh.one("SELECT recoveries, not_expanded, fish FROM contribution") == (2, 1, None)
    for caught in (900, 300):  # A second download of the same stratum, release and recovery replaces the first.
        wh.put(f"catch_sample_id,year,caught,sampled\nA,2014,{caught},100\nA,2015,999,1")
    wh.put(RELEASE.replace("4000", "2000"))
    wh.put(header + "050102,2014,Troll,1,1,1,A,4\n050102,2014,Troll,1,1,1,A,4")
    assert wh.one("SELECT recoveries, total_age, tagged_fish, fish FROM contribution") == (2, 4, 7, 14)


def test_a_selective_fishery_expands_to_the_clipped_fish_alone(wh):
    wh.put("tag_code,brood_year,tagged,released,tagged_clipped,released_clipped\n050102,2010,100,1000,100,400")
    wh.put("tag_code,year,fishery,is_selective,estimated_number\n050102,2014,Sport,yes,2\n050102,2014,Troll,no,2")
    assert wh.rows("SELECT fish FROM contribution ORDER BY fishery") == [(8,), (20,)]


def test_contributions_are_unbiased_and_their_limits_cover(wh):
    random, codes = np.random.default_rng(5), [f"{code:06}" for code in range(1000)]
    wh.load(pd.DataFrame({"tag_code": codes, "brood_year": 2010, "tagged": 100, "released": 1000}))
    for week, (fish, sampled) in enumerate([(1500, 0.2), (600, 0.5)]):
        tags = np.repeat(codes, random.binomial(fish, 0.1 * sampled, len(codes)))
        wh.load(
            pd.DataFrame({"tag_code": tags, "year": 2014, "fishery": "Troll", "estimated_number": 1 / sampled}),
            name=f"week {week}",
        )
    fish, se = np.array(wh.rows("SELECT fish, se FROM contribution")).T
    assert fish.mean() == approx(2100, rel=0.02)
    assert 0.85 < np.mean(np.abs(fish - 2100) < 1.645 * se) < 0.95


SURVIVAL, MATURING = {2: 0.05, 3: 0.7, 4: 0.8, 5: 0.9}, {2: 0.02, 3: 0.15, 4: 0.6, 5: 1}
OCEAN, RIVER, LET_GO = {2: 0, 3: 0.1, 4: 0.3, 5: 0.35}, 0.25, {2: 0.1, 3: 0.15, 4: 0.05, 5: 0}


def live(at_sea, fished=True, first_age=2):
    """A cohort's fates, year by year. Three in ten of the fish let go at sea die."""
    for age in range(first_age, 6):
        at_sea *= SURVIVAL[age] if age > first_age or fished else 1
        landed, let_go = (at_sea * rates[age] * fished for rates in (OCEAN, LET_GO))
        mature = (at_sea - landed - 0.3 * let_go) * MATURING[age]
        yield age, at_sea, landed, let_go, mature * RIVER * fished, mature * (1 - RIVER * fished)
        at_sea -= landed + 0.3 * let_go + mature


def put_cohort(wh, last_age=5):
    fates = pd.DataFrame(live(400_000), columns=["total_age", "at_sea", "Troll", "encounters", "River", "escapement"])
    fates["year"] = 2010 + fates.total_age
    wh.put("tag_code,brood_year,tagged,released\n050102,2010,50000,100000\n050103,2010,30000,300000")
    tags = fates[fates.total_age <= last_age].melt("year", ["Troll", "River", "escapement"], "fishery", "fish")
    groups = [
        tags.assign(tag_code=code, estimated_number=tags.fish * share)
        for code, share in (("050102", 1 / 8), ("050103", 3 / 40))
    ]
    wh.load(pd.concat(groups).drop(columns="fish"))
    wh.load(fates[["year", "total_age", "encounters"]].assign(stock="Hatchery", fishery="Troll"))
    wh.assume(
        *(("tag_code", code, {"stock": "Hatchery"}) for code in ("050102", "050103")),
        ("release_mortality", 0.3),
        ("terminal_fishery", "yes", {"fishery": "River"}),
    )
    return fates


def test_a_simulated_cohort_gives_back_its_rates(wh):
    fates = put_cohort(wh)
    wh.assume(*(("ocean_survival", share, {"item": age}) for age, share in SURVIVAL.items()))
    found = wh.sql("FROM cohort ORDER BY total_age")
    factors = [sum(row[-1] for row in live(1, fished=False, first_age=age)) for age in SURVIVAL]
    assert found.column("at_sea") == approx(list(fates.at_sea))
    assert found.column("maturation_rate") == approx(list(MATURING.values()))
    assert found.column("ocean_harvest_rate") == approx([OCEAN[age] + 0.3 * LET_GO[age] for age in OCEAN])
    assert found.column("terminal_harvest_rate") == approx([RIVER] * 4)
    assert found.column("adult_equivalent") == approx(factors)
    # Deaths in adult equivalents and the escapement add up to what would have spawned with no fishing.
    unfished = 400_000 * SURVIVAL[2] * factors[0]
    expected = (1 - fates.escapement.sum() / unfished, 0.3 * fates.encounters @ factors / unfished)
    assert wh.one("SELECT mortality_rate, incidental_rate FROM brood_mortality") == approx(expected)
    assert wh.one("SELECT smolts, survival FROM marine_survival") == approx((400_000, unfished / 400_000))

    wh.load(
        fates.assign(stock="Wild", age=fates.total_age, fish=fates.escapement / 10)[["stock", "year", "age", "fish"]],
        "return-by-age",
    )
    wh.assume(("rates_from_stock", "Hatchery"), stock="Wild")
    assert wh.one("SELECT recruits FROM brood_table WHERE stock = 'Wild'") == approx(unfished / 10)


def test_adult_equivalents_can_be_given_in_place_of_survivals(wh):
    fates, factors = put_cohort(wh), [0.5, 0.8, 0.97, 1]
    wh.assume(*(("adult_equivalent", factor, {"item": age}) for age, factor in zip(SURVIVAL, factors, strict=True)))
    deaths = (fates.Troll + 0.3 * fates.encounters) @ factors + fates.River.sum()
    assert wh.one("SELECT mortality_rate FROM brood_mortality") == approx(deaths / (deaths + fates.escapement.sum()))


def test_a_cohort_with_an_age_still_at_sea_has_no_rates(wh):
    put_cohort(wh, last_age=4)
    wh.assume(*(("ocean_survival", share, {"item": age}) for age, share in SURVIVAL.items()))
    assert wh.one("SELECT count(maturation_rate), (SELECT mortality_rate FROM brood_mortality) FROM cohort") == (
        0,
        None,
    )


def test_deaths_after_release_are_unknown_until_a_rate_is_assumed(wh):
    wh.put(RELEASE)
    wh.put("tag_code,year,fishery,estimated_number\n050102,2014,Troll,25")
    wh.assume(("encounter_ratio", 1.5), fishery="Troll")
    assert wh.one("SELECT encounters, incidental_deaths FROM fishing_mortality") == (150, None)
    wh.assume(("release_mortality", 0.9), ("release_mortality", 0.3, {"fishery": "Troll"}))
    assert wh.one("SELECT incidental_deaths FROM fishing_mortality") == approx(45)


def test_a_stock_on_mortality_rates_does_not_count_its_catch_twice(wh):
    wh.put("stock,species,year,fish\nA,pink,2012,600\nA,pink,2014,500")
    wh.put("fishery,stock,year,fish\nBay,A,2012,9000")
    wh.put("stock,brood_year,mortality_rate\nA,2010,0.25")
    wh.put("stock,year,quantity,fish\nA,2010,smolts,16000")
    wh.assume(("rates_from_stock", "A"), ("rate_scaler", 5, {"scenario": "too much"}), stock="A")
    assert wh.rows("SELECT recruits FROM brood_table WHERE brood_year < 2014 ORDER BY brood_year") == [(800,), (None,)]
    assert wh.one("SELECT count(recruits) FROM by_scenario.brood_table WHERE scenario = 'too much'") == 0
    assert wh.one("SELECT survival FROM marine_survival") == 0.05


def test_small_fish_are_added_to_a_count_of_large_ones_with_the_right_variance(wh):
    ages, random = ["1.1", "1.2", "0.3", "1.3"], np.random.default_rng(2)
    table = pd.DataFrame({"stock": [f"S{number}" for number in range(1000)], "year": 2020})
    wh.load(table.assign(fish=1000, se=0))
    counts = random.multinomial(300, [0.1, 0.3, 0.2, 0.4], 1000)
    wh.load(table.loc[table.index.repeat(4)].assign(age=ages * 1000, count=counts.ravel()))
    wh.assume(("large_fish_ocean_age", 3), ("missing_catch", "zero"))
    assert wh.rows("SELECT DISTINCT round(sum(fish), 6) FROM return_by_age WHERE age LIKE '%.3' GROUP BY stock") == [
        (1000,)
    ]
    found = wh.rows("SELECT avg(fish), sqrt(avg(se * se)) / stddev(fish) FROM return_by_age GROUP BY age ORDER BY age")
    assert [row[0] for row in found] == approx([1000 / 3, 1000 / 6, 500, 2000 / 3], rel=0.02)
    assert [row[1] for row in found] == approx([1] * 4, abs=0.06)
    assert wh.one(
        "SELECT sqrt(avg(variance)) / stddev(seen_fish) FROM brood_by_age WHERE total_age = 4 AND seen_fish > 0"
    ) == approx(1, abs=0.06)


def test_each_years_own_cv_in_the_bootstrap(wh):
    spawners = np.array([12, 30, 8, 45, 22, 16, 60, 10, 38, 27]) * 1000.0
    table = pd.DataFrame({"stock": "A", "brood_year": range(2000, 2010), "spawners": spawners})
    wh.load(table.assign(recruits=spawners * np.exp(1.5 - 4e-5 * spawners)))
    with pytest.raises(salmon_wh.CannotEstimate, match="escapement_cv"):
        wh.fit("A", method="bootstrap", spawner_error="cv")
    wh.assume(("escapement_cv", 0.1), ("escapement_cv", 0.3, {"year": 2006}))
    fit = wh.fit("A", method="bootstrap", spawner_error="cv")
    # With a perfect fit, all the spread comes from the spawners.
    spread = np.sqrt(np.log1p(np.where(table.brood_year == 2006, 0.3, 0.1) ** 2))
    drawn = spawners * np.random.default_rng(0).lognormal(-(spread**2) / 2, spread, (4000, 10))
    betas = [-np.polyfit(each, np.log(spawners / each) + 1.5 - 4e-5 * spawners, 1)[0] for each in drawn]
    assert (fit["beta"].mean, fit["beta"].sd) == approx((np.mean(betas), np.std(betas)), rel=0.05)
    wh.assume(("escapement_cv", 0.2, {"year": 2001}))
    assert wh.results().column("changed_broods") == [[2001]]
