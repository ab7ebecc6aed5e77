"""What the agencies' codes mean, on made-up rows in their layouts."""

import pytest

RELEASES = """
tag_code_or_release_id,species,brood_year,cwt_1st_mark,cwt_1st_mark_count,cwt_2nd_mark,cwt_2nd_mark_count
880001,1,2011,5000,200,0000,39800
880002,1,2011,5000,30000,,"""
RECOVERIES = (
    "reporting_agency,recovery_id,species,run_year,fishery,detection_method,tag_status,tag_code,catch_sample_id,"
    "sample_type,estimated_number\n"
)
SAMPLES = (
    "reporting_agency,catch_sample_id,species,catch_year,number_caught,number_sampled,number_estimated,"
    "number_recovered_decoded\nZZ,none,1,2015,0,150,,1\nZZ,plain,1,2015,800,2,,1\nZZ,aware,1,2015,800,2,5,1"
)
NUSEDS = (
    "POP_ID,POPULATION,ANALYSIS_YR,NATURAL_ADULT_SPAWNERS,NATURAL_JACK_SPAWNERS,NATURAL_SPAWNERS_TOTAL,"
    "ADULT_BROODSTOCK_REMOVALS,TOTAL_RETURN_TO_RIVER,ADULT_PRESENCE,ACT_ID\n"
)


# Each recovery, with the fish that it stands for, and whether they are of the escapement.
RECOVERED = [
    ("50,E,1,880001,,1,1", 1, True),
    ("50,V,1,880001,,1,1", 200, True),
    ("55,E,1,880002,,1,3", 3, False),
    ("56,E,1,880002,,1,3", 3, False),
    ("10,V,1,880002,none,1,", None, False),
    ("10,V,1,880002,plain,1,0", 400, False),
    ("40,V,1,880002,plain,2,", None, False),
    ("40,V,1,880002,aware,2,", 5, False),
]


def test_rmis(wh):
    """Each recovery is of a year of its own."""
    head, *samples = SAMPLES.splitlines()
    years = range(2012, 2012 + len(RECOVERED))
    wh.put(RELEASES)
    wh.put("\n".join([head, *(row.replace("2015", str(year)) for year in years for row in samples)]))
    wh.put(RECOVERIES + "".join(f"ZZ,1,1,{year},{row}\n" for year, (row, _, _) in zip(years, RECOVERED, strict=True)))
    assert wh.rows("SELECT fish, is_escapement FROM contribution ORDER BY year") == [each[1:] for each in RECOVERED]
    assert {each["code"] for each in wh.findings("tags")} >= {"sample-exceeds-catch"}


def test_nuseds_spawners_are_the_adults_left_to_spawn(wh):
    rows = (
        "0,0,0,250,250,PRESENT",
        "0,20,20,,20,NONE OBSERVED",
        ",,,250,900,PRESENT",
        "0,,,,,UNKNOWN",
        ",30,130,,,PRESENT",
    )
    wh.put(NUSEDS + "".join(f"1,Fir,{2001 + at},{row},{at}\n" for at, row in enumerate(rows)))
    assert wh.one("SELECT list(spawners ORDER BY year) FROM escapement") == [0, 0, 650, None, 100]
    wh.assume(("missing_catch", "zero"), ("count_jacks", "yes"), stock="Fir")
    assert wh.one("SELECT list(run ORDER BY year) FROM annual_run") == [250, 20, 900, None, 130]


@pytest.mark.parametrize("is_one_file", [True, False])
def test_nuseds_populations_of_one_name_are_kept_apart(wh, is_one_file):
    rows = ["7,Fir,2001,40,,,,,PRESENT,1\n", "8,Fir,2001,4000,,,,,PRESENT,2\n"]
    for content in ["".join(rows)] if is_one_file else rows:
        wh.put(NUSEDS + content)
    wh.put(NUSEDS + "8,Fir,2002,4100,,,,,PRESENT,3")
    assert wh.rows("SELECT list(spawners ORDER BY year) FROM spawners_read GROUP BY stock ORDER BY 1") == [
        ([40],),
        ([4000, 4100],),
    ]


def test_asl_escapement_ages_are_of_the_escapement_and_lengths_of_one_kind(wh):
    rows = (
        "540,1,3,,escapement,mid-eye to fork of tail",
        "560,1,3,,escapement,mid-eye to fork of tail",
        "620,1,3,,escapement,tip of snout to fork of tail",
        "500,1,2,,hatchery cost recovery,mid-eye to fork of tail",
        "500,1,2,,test fishing,mid-eye to fork of tail",
        "500,0,3,wrong species,escapement,mid-eye to fork of tail",
    )
    head = "sampleDate,Species,Location,Length,Fresh.Water.Age,Salt.Water.Age,Age.Error,ASLProjectType,"
    head += "Length.Measurement.Type"
    wh.put(head + "".join(f"\n2003-07-01,sockeye,Fir,{row}" for row in rows))
    assert wh.one("SELECT age, sample_size FROM age_composition WHERE fishery IS NULL") == ("1.3", 3)
    assert wh.one("SELECT DISTINCT mean_length_mm FROM length_at_age WHERE fishery IS NULL") == 550
    assert wh.one("SELECT list(mean_length_mm ORDER BY length_type) FROM length_by_kind WHERE fishery IS NULL") == [
        550,
        620,
    ]
    assert "test-fishery-taken-as-escapement" in wh.put(f"{head}\n2003-07-01,chum,Elm,{rows[4]}").codes


def test_dart_blanks_are_zeros_and_its_runs_are_stocks(wh):
    days = ("06-15,Sp,5,1,2", "06-16,Sp,,,", "06-17,Sp,7,,3", "06-18,Su,11,2,", "06-19,Su,,,", "06-21,Su,1,,")
    wh.put("Project,Date,Chinook Run,Chin,JChin,Sock" + "".join(f"\nDam,2012-{day}" for day in days))
    assert wh.rows("SELECT stock, fish FROM counter_total ORDER BY 1") == [
        ("Dam sockeye", 5),
        ("Dam spring chinook", 13),
        ("Dam summer chinook", None),
    ]


def test_oceanak_keeps_cost_recovery_apart_and_dfo_sets_juveniles_aside(wh):
    harvests = ("11 - State managed fishery", "21 - Private hatchery fishery")
    head = "DOL Year,District,Gear Code and Name,Harvest Code And Name,Number Of Animals (sum)"
    wh.put(head + "".join(f"\n2004,113,01 - Purse seine,{each},70" for each in harvests))
    assert wh.one("SELECT count(DISTINCT fishery) FROM catch") == 2
    head = "SAMPLE YEAR,PROJECT,LIFE STAGE,FISHERY,EU AGE,GR AGE"
    assert wh.put(f"{head}\n2004,Fir,Adult,Escapement,12,42\n2004,Fir,Juvenile,Escapement,10,22").rows_set_aside == 1


def test_a_load_that_an_earlier_release_misread_is_found_and_can_be_made_again(wh):
    path = wh.write(NUSEDS + "1,Fir,2001,40,,,,,PRESENT,1")
    wh.load(path)
    wh.put("stock,year,escapement\nElm,2001,5")
    wh.sql("UPDATE data_load SET package_version = '0.1.0'")
    (finding,) = wh.findings("outdated_load")
    assert finding["code"] == "load-by-faulty-release" and finding["subject"] == path.name
    assert wh.load(path).replaced == [1] and not wh.findings("outdated_load")
