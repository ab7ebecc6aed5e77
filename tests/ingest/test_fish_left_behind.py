"""Layouts in which some fish, or their units, could be passed over. The figures are made up."""

import pytest


def test_large_fish_and_jacks_of_several_species_are_all_counted(wh):
    wh.put("Date,Large Sockeye,Jack Sockeye,Coho\n2025-08-06,300,20,4\n2025-08-07,100,5,1", set={"stock": "Fence"})
    assert wh.rows("SELECT stock, spawners FROM spawners_read ORDER BY 1") == [
        ("Fence coho", 5),
        ("Fence sockeye", 425),
    ]


def test_columns_beside_those_that_are_read_are_asked_about(wh):
    text = "Date,Effort,Coho (Kept),Coho (Released),Pink (Kept),Pink (Released)\n2025-07-09,3,10,2,40,1"
    fault = wh.refusal(text, set={"fishery": "Net"}).faults[0]
    assert fault.code == "like-columns-left-out" and "Coho (Released)" in fault.value
    wh.accept(text, "catch.csv", set={"fishery": "Net"})
    assert wh.one("SELECT sum(fish) FROM catch") == 50


def test_letters_beside_ages_are_not_taken_for_sexes_or_dropped(wh):
    wh.accept("year,age4_m,age5_m,age5_r,age6_r\n1995,130,120,7,3\n1996,30,240,26,11", "Elm ages.csv")
    assert wh.one("SELECT sum(fish), count(sex) FROM age_sample") == (567, 0)


@pytest.mark.parametrize(("form", "first"), [("0.0{}6033", 16_033), ("{}8.348", 18_348)])
def test_fractions_of_a_fish_are_asked_about(wh, form, first):
    rows = "".join(f"A,{2000 + at},{form.format(at)},{form.format(at + 1)}\n" for at in range(1, 5))
    wh.accept("stock,brood_year,spawners,recruits\n" + rows)
    assert wh.one("SELECT spawners FROM spawners_read WHERE year = 2001") == pytest.approx(first)


def test_an_age_under_a_heading_of_the_files_own_is_asked_about(wh):
    wh.accept("stock,year,sex,fork_length,age_cwt,age_best\nA,1991,M,770,NA,4\nA,1991,F,520,3,3")
    assert wh.one("SELECT list(age ORDER BY line) FROM age_sample") == ["4", "3"]


def test_a_return_year_is_never_read_as_recruits(wh):
    refusal = wh.refusal("stock,brood_year,return_year,spawners\nA,1990,1994,50", format="spawner-recruit")
    assert refusal.faults[0].values["lacking"] == ["recruits"]


def test_goals_of_two_species_in_one_stream_are_offered_apart(wh):
    wh.accept("SPECIES,STOCK,LOWER,UPPER\nChum,Elm,30,80\nPink,Elm,150,320")
    assert wh.one("SELECT count(DISTINCT stock) FROM goal") == 2


def test_a_copied_column_a_year_column_and_a_code_for_no_data_take_one_round(wh):
    head = "Observation Year,Observation Month/Day,Location,Fish Count,Fish Count\n"
    wh.accept(
        head + "1995,06/25,Sonar,18,18\n1995,06/26,Sonar,11,11\n1995,06/27,Sonar,-989898,-989898", "escapement.csv"
    )
    assert wh.one("SELECT year, spawners FROM spawners_read") == (1995, 29)
