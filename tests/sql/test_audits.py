"""Each audit finds its fault, names the source rows, and is quiet on clean data."""

import pytest

from salmon_wh.warehouse import catalog

SERIES = "stock,brood_year,spawners,recruits\n"
RELEASE, RECOVERY = "tag_code,brood_year,tagged,released\n", "tag_code,year,fishery,estimated_number\n"
YEARS = "fishery,stock,year,catch\n" + "".join(f"Bay,A,{2000 + year},{20_111 + 997 * year}\n" for year in range(9))
STARTS, AGED = "assumption,fishery,value\nrun_year_starts,", "stock,year,age,maturity\nA,2019,"
NO_JACKS = "assumption,value\ncount_jacks,no"
CASES = [
    ("run_year", ["stock,date,fish\nA,2019-12-31,5\nA,2020-01-01,5"], "spans New Year", "line 3"),
    ("run_year", ["fishery,date,fish\nBay,2019-12-20,5\nBay,2020-01-09,5"], "is split between two runs", "line 3"),
    (
        "run_year",
        ["stock,species,date,fish\nA,steelhead,2020-04-01,5\nA,steelhead,2020-10-01,5"],
        "different",
        "line 2",
    ),
    ("run_year", ["fishery,year,week,fish\nBay,2020,2,5\nBay,2020,50,5", STARTS + ",1-Jul"], "has no dates", "line 2"),
    ("run_year", ["fishery,date,fish\nBay,2019-12-20,5", STARTS + "Bay,1-Oct"], "the summer after", "line 2"),
    ("units", ["unit,stream\nU,A"], "has no observed escapement", "line 2"),
    (
        "empty_year",
        ["stock,brood_year,spawners,1.1,1.2\nA,1990,50,0,80\nA,1991,60,5,90"],
        "taken for no data",
        "line 2",
    ),
    ("who_counts", ["stock,year,fish\nA,2019,50", AGED + "1.1,\nA,2019,1.3,", NO_JACKS], "all adults", "line 2"),
    ("who_counts", ["stock,year,Adults,Jacks\nA,2019,50,9", AGED + "3,", NO_JACKS], "set jack_age", "line 2"),
    ("who_counts", ["stock,year,fish\nA,2019,50", AGED + "1.2,jack\nA,2019,1.2,adult", NO_JACKS], "decides", "line 2"),
    (
        "who_counts",
        [
            "stock,year,spawners,phos\nA,2019,50,0.5",
            "fishery,year,origin,fish\nBay,2019,wild,4\nBay,2019,hatchery,6",
            "assumption,stock,fishery,value\nstock_share,A,Bay,0.5\nstock_share,B,Bay,0.5",
        ],
        "whose hatchery shares differ",
        "line 2",
    ),
    ("catch_twice", [YEARS, YEARS.replace("Bay", "Gulf")], "the same catches as Gulf", "lines 2-10"),
    ("catch_twice", ["fishery,year,week,catch\nBay,2020,,90\nBay,2020,1,50\nBay,2020,2,30"], "periods are used", "2-3"),
    ("series", [YEARS + "Bay,A,2009,0\nBay,A,2010,30000"], "zero in 2009", "line 11"),
    ("series", [YEARS + "Bay,A,2009,23.4"], "of 2009 is about a thousandth", "line 11"),
    ("who_counts", ["stock,year,spawners,phos\nA,2019,50,0.2\nA,2020,60,"], "share is unknown", "line 3"),
    ("who_counts", ["stock,year,origin,spawners\nA,2019,hatchery,50"], "all count as recruits", "line 2"),
    (
        "who_counts",
        ["stock,year,maturity,fish\nA,2019,adult,50", "stock,year,age\nA,2019,1.1"],
        "count_jacks",
        "line 2",
    ),
    ("empty_year", ["stock,year,1.2,1.3\nA,2018,90,80\nA,2019,0,0\nA,2020,70,60"], "zero at every age", "line 3"),
    (
        "abundance",
        [
            "stock,date,fish\nA,2020-07-01,5",
            "fishery,year,catch\nBay,2020,9",
            "assumption,stock,value\nabundance_from_fishery,A,Bay",
        ],
        "not extended",
        "line 2",
    ),
    ("tags", [RECOVERY + "123456,2019,Troll,2"], "no release", "line 2"),
    ("tags", [RELEASE + "050102,2015,5,9", RECOVERY + "50102,2019,Troll,2"], "but 050102 has", "line 2"),
    ("tags", [RELEASE + "50102,2015,5,9"], "lost a leading zero", "line 2"),
    ("tags", [RELEASE + "050102,2015,5,9", RECOVERY + "050102,2019,Troll,"], "no estimated number", "line 2"),
    ("tags", ["assumption,stock,value\ntag_code,A,050102"], "has no release", "line 2"),
    (
        "tags",
        ["stock,brood_year,spawners,1.2\nA,2010,5,500", "assumption,stock,value\nrates_from_stock,A,A"],
        "no mortality rate",
        "line 2",
    ),
    (
        "duplicate_fish",
        ["stock,date,fish id,age\nA,2020-07-01,1,1.2\nA,2020-07-01,2,1.2\nA,2020-07-01,1,1.2"],
        "2 times",
        "lines 2, 4",
    ),
    (
        "duplicate_fish",
        ["stock,year,age,length\n" + "".join(f"A,2020,1.2,{500 + size}\n" for size in range(20)) * 3],
        "3 times",
        "lines 2-61",
    ),
    ("duplicate_row", ["fishery,stock,year,fish\nBay,A,2020,5\nBay,A,2020,5"], "1 catch row", "lines 2-3"),
    ("gap", ["stock,year,fish\nA,2018,5\nA,2021,5"], "2019-2020", "lines 2-3"),
    ("counts", ["stock,date,fish\nA,2020-07-01,5\nA,2020-07-04,5"], "2 day(s)", "lines 2-3"),
    ("counts", ["stock,date,fish\nA,2020-07-01,5\nA,2020-07-02,500"], "may miss part", "lines 2-3"),
    ("age_sum", ["stock,year,4,5\nA,2018,50,50\nA,2019,50,50\nA,2020,50,40"], "90.0%", "line 4"),
    ("impossible_fish", ["stock,species,year,age\nA,chum,2020,0.3\nA,chum,2020,1.3"], "age (1.3)", "line 3"),
    ("impossible_fish", ["stock,species,year,age,length\nA,sockeye,2020,1.3,55"], "under 200 mm", "line 2"),
    ("daily_total", ["stock,date,fish\nA,2020-07-01,47", "stock,year,fish\nA,2020,74"], "swapped", "line 2; "),
    ("printed_total", ["stock,year,fish\nA,2019,5\nA,2020,5\nTotal,,100"], "sum to 10", "line 4"),
    ("printed_total", ["stock,brood_year,1.2,1.3,total\nA,2010,500,500,1100"], "sum to 1,000", "line 2"),
    ("two_sources", ["stock,year,fish\nA,2020,50", "stock,year,fish\nA,2020,70"], "from 50 to 70", "line 2; "),
    (
        "two_sources",
        ["stock,brood_year,1.2,1.3\nA,2010,500,500", SERIES + "A,2010,5,1200"],
        "ages sum to 1,000",
        "line 2",
    ),
    ("name", ["stock,year,fish\nBig Creek,2020,5\nBig Cr.,2021,5"], "nearly match", "lines 2-3"),
    ("name", ["assumption,stock,value\nmissed_days,Nowhere,zero"], "no data", "line 2"),
    ("unallocated_catch", ["fishery,year,fish\nBay,2020,5"], "No stock receives", "line 2"),
    (
        "unallocated_catch",
        ["fishery,year,fish\nBay,2020,5", "assumption,stock,fishery,value\nstock_share,A,Bay,0.8"],
        "20.0%",
        "line 2",
    ),
    ("brood_flags", [SERIES + "A,2010,100,2000"], "outside 0.3 to 15", "line 2"),
    ("brood_flags", [SERIES + "A,2010,100,200\nA,2011,300,200"], "Contrast in spawners is 3.0", "line 2"),
    ("brood_flags", [SERIES + "A,2010,100,200\nA,2011,100,200"], "Only 2 usable", "line 2"),
    ("brood_flags", [SERIES + "A,2010,100,200\nA,2011,100,200\nA,2012,1500,2000"], "ten times", "line 4"),
    ("brood_flags", [SERIES + "A,2010,100,200\nA,2011,900,"], "far outside", "line 3"),
    (
        "unknown_run",
        ["stock,year,fish\nA,2020,5\nA,2021,5", "fishery,stock,year,fish\nBay,A,2020,5"],
        "no ages",
        "line 2",
    ),
    ("tagging", ["tag,recovery date,stock\n5,2020-07-01,A"], "match no release", "line 2"),
    ("tagging", ["assumption,item,value\nreported_fraction,dog,0.7"], "common name", "line 2"),
    ("tagging", ["stock,year,caught,examined,tags_found\nA,2020,90,9,1"], "none is reported", "line 2"),
    (
        "composition",
        ["fishery,year,period,catch\nNet,2020,1,50\nNet,2020,2,50", "fishery,year,period,stock,share\nNet,2020,1,A,1"],
        "no stock shares",
        "line 3",
    ),
    (
        "composition",
        ["fishery,year,catch\nNet,2020,50", "fishery,year,stock,share\nNet,2002,A,1"],
        "match no mixed catch",
        "line 2",
    ),
    (
        "terminal_catch",
        ["stock,area,year,catch,spawners\nA,North,2020,5,9", "fishery,stock,year,catch\nBay,A,2020,5"],
        "added together",
        "line 2",
    ),
    ("unknown_run", ["stock,year,fish\nA,2020,5", "stock,year,age\nA,2020,1.2"], "missing_catch", "line 2"),
    ("samples", ["stock,year,age\nA,2020,1.2"], "Fewer than 10", "line 2"),
    ("weak_estimate", ["stock,year,marked,caught,recaptured\nA,2020,50,50,3"], "Under 7", "line 2"),
    ("genotypes", ["sample_type,collection,indiv,X,X.1,Y,Y.1\nreference,C,1,A,G,,"], "80% of their loci", "line 2"),
    ("narrow_limits", ["stock,date,hour,minutes,fish\nA,2020-07-01,9,20,5"], "whole tower shift", "line 2"),
]


@pytest.mark.parametrize(("audit", "files", "words", "lines"), CASES)
def test_findings(wh, audit, files, words, lines):
    for content in files:
        wh.put(content)
    (finding,) = [each for each in wh.findings(audit) if words in each["finding"] and each["subject"] != "B"]
    assert lines in finding["sources"]


def test_a_figure_that_is_not_finite_is_found_and_stops_no_other_audit(wh):
    wh.put(SERIES + "A,2010,100,200\nA,2011,100,200")
    wh.sql("UPDATE reported_estimate SET fish = 'NaN' WHERE year = 2011")
    assert wh.findings("not_finite")[0]["sources"].endswith("line 3")


def test_every_audit_has_a_test():
    audits = {name.removeprefix("audit_") for name in catalog.derived() if name.startswith("audit_")}
    assert audits == {case[0] for case in CASES} | {
        "not_finite",
        "unfinished",
        "outdated_load",
        "modelled_run",
        "index_series",
    }


def test_clean_data_give_no_findings_but_the_users_own(wh):
    wh.put(SERIES + "".join(f"A,{2000 + year},{100 * year},{300 + 100 * year}\n" for year in range(1, 13)))
    assert not wh.check()
    wh.sql(
        "CREATE VIEW audit_mine AS SELECT 'error' severity, stock subject, year, 'Big' finding, sources "
        "FROM escapement_source WHERE year = 2012"
    )
    assert wh.check().column("audit") == ["mine"]
