"""Kinds of file that could be misread. Each is read rightly, at once or by the first remedy. Data are made up."""

from typing import NamedTuple

import pytest

ELM = {"set": {"stock": "Elm"}}
SPAWNERS = "SELECT stock, year, spawners FROM spawners_read WHERE spawners IS NOT NULL ORDER BY ALL"
YEARLY = "SELECT year, spawners FROM spawners_read ORDER BY ALL"
CATCH = "SELECT year, sum(fish) FROM catch GROUP BY year ORDER BY year"
AGED = "SELECT year, sex, sum(fish) FROM age_sample WHERE age IS NOT NULL GROUP BY ALL ORDER BY ALL"
RECRUITS = "SELECT year, recruits FROM recruits_read ORDER BY ALL"
BROODS = "SELECT brood_year, recruits FROM brood_table WHERE recruits IS NOT NULL ORDER BY ALL"
RUNS = "SELECT year, sum(fish) FROM reported_return GROUP BY ALL ORDER BY ALL"
BY_SPECIES = "SELECT species, sum(fish) FROM catch GROUP BY ALL ORDER BY ALL"


class Case(NamedTuple):
    text: str  # Lines are parted by " / ".
    query: str
    rows: list
    options: dict = {}  # noqa: RUF012
    file: str = "data.csv"


def days(heading, figures, year=2020):
    return f"stock,date,{heading} / " * (year == 2020) + " / ".join(
        f"Elm,{year}-07-{day:02},{fish}" for day, fish in enumerate(figures, 1)
    )


AT_ONCE = {
    "a stock coded MIN": Case(
        "stock,year,escapement / ELM,2010,40 / MIN,2010,22 / MAX,2010,9",
        SPAWNERS,
        [("ELM", 2010, 40), ("MAX", 2010, 9), ("MIN", 2010, 22)],
    ),
    "a stock called total": Case(
        "stock,year,escapement / Elm,2010,40 / Oak,2010,5 / Fir total,2010,300",
        SPAWNERS,
        [("Elm", 2010, 40), ("Fir total", 2010, 300), ("Oak", 2010, 5)],
    ),
    "a MIN that is the least in one year by chance": Case(
        "stock,year,escapement / A,2010,7 / B,2010,9 / MIN,2010,7 / A,2011,5 / B,2011,6 / MIN,2011,80",
        "SELECT sum(spawners) FROM spawners_read",
        [(114,)],
    ),
    "a true total among stocks": Case(
        "stock,year,escapement / Elm,2010,40 / Oak,2010,5 / Basin total,2010,45",
        SPAWNERS,
        [("Elm", 2010, 40), ("Oak", 2010, 5)],
    ),
    "a year with only a total": Case(
        "fishery,year,period,catch / Net,2018,Total,70 / Net,2019,1,2 / Net,2019,2,3 / Net,2019,Total,5",
        CATCH,
        [(2018, 70), (2019, 5)],
    ),
    "a fishery with only a total, which comes first": Case(
        "fishery,year,period,catch / Net,2019,Season total,5 / Net,2019,1,2 / Net,2019,2,3"
        " / Troll,2019,Season total,70",
        CATCH,
        [(2019, 75)],
    ),
    "statistics under the days": Case(
        "Date,KING,CHUM / 07/14/2021,10,5 / 07/15/2021,30,9 / Total,40,14 / Var,9,4 / cv(percent),20,25 / L90,30,9",
        YEARLY,
        [(2021, 40)],
        {"format": "daily-count", "map": {"fish": "KING"}, **ELM},
    ),
    "statistics under the years": Case(
        "year,escapement / 2010,10 / 2011,30 / Std. Error,10 / 95% CI lower,1 / Q75,25 / 10-yr avg,20",
        YEARLY,
        [(2010, 10), (2011, 30)],
        ELM,
    ),
    "tallies by sex and gear": Case(
        "Year,Sex,Gear,1.2,1.3 / 2010,F,Trap,2,10 / 2010,M,Trap,45,50 / 2010,M,Seine,1,2",
        AGED,
        [(2010, "female", 12), (2010, "male", 98)],
        ELM,
    ),
    "tallies by date and sex, with a total": Case(
        "Date,Sex,Age 4,Age 5,Total / 2010-07-14,F,2,10,12 / 2010-07-15,F,,4,4 / 2010-07-15,M,1,2,3",
        AGED,
        [(2010, "female", 16), (2010, "male", 3)],
        ELM,
    ),
    "a zero in the first brood": Case(
        "stock,broodyear,spawners,recruits,R3,R4 / Elm,2001,10,15,0,15 / Elm,2002,25,26,3,23 / Elm,2003,40,29,4,25",
        BROODS,
        [(2001, 15), (2002, 26), (2003, 29)],
    ),
    "a zero in the first brood, whose total is not given": Case(
        "stock,broodyear,spawners,recruits,R3,R4 / Elm,2001,10,,0,15 / Elm,2002,25,26,3,23 / Elm,2003,40,29,4,25",
        BROODS,
        [(2002, 26), (2003, 29)],
    ),
    "Gilbert-Rich ages in headings": Case(
        "stock,broodyr,spawners,recruits_age42,recruits_age52 / Elm,2001,10,30,8 / Elm,2002,25,50,9",
        RUNS,
        [(2005, 30), (2006, 58), (2007, 9)],
    ),
    "the same, written another way": Case(
        "stock,brood year,spawners,R4_2,R5_2,R5_3 / Elm,2001,10,30,8,1 / Elm,2002,25,50,9,2",
        RUNS,
        [(2005, 30), (2006, 59), (2007, 11)],
    ),
    "returns by age, a row each": Case(
        "cu_name,adult_return_year,total_returns,recruit_abundance,f_age,o_age,total_age,brood_year"
        " / Elm,2001,900,70,1,1,3,1998 / Elm,2001,900,830,1,2,4,1997",
        RUNS,
        [(2001, 900)],
    ),
    "a first row that could be a second header": Case(
        "stock,return year,age,returns / Stock,2001,4,70 / Stock,2001,5,830", RUNS, [(2001, 900)]
    ),
    "years across the top": Case(
        "River,2011,2010 / Elm,41,65 / Oak,NA,14", SPAWNERS, [("Elm", 2010, 65), ("Elm", 2011, 41), ("Oak", 2010, 14)]
    ),
    "years across, with a mean, a total and counts that look like years": Case(
        "Escapements / Stream,X2010,X2011,Average / Elm,2012,2014,2013 / Oak,8,6,7 / Total,2020,2020,2020",
        SPAWNERS,
        [("Elm", 2010, 2012), ("Elm", 2011, 2014), ("Oak", 2010, 8), ("Oak", 2011, 6)],
    ),
    "a name made from a column that is not read": Case(
        "year,unit,stream_no,auc / 2010,7,11,42 / 2010,7,12,18",
        SPAWNERS,
        [("Unit 7", 2010, 60)],
        {"format": "area-run", "set": {"stock": "Unit {unit}"}, "map": {"area": "stream_no", "spawners": "auc"}},
    ),
    "a name made from two": Case(
        "year,Sub basin,Run type,escapement / 2010,Elm,early,42 / 2010,Elm,late,18",
        SPAWNERS,
        [("Elm early", 2010, 42), ("Elm late", 2010, 18)],
        {"set": {"stock": "{Sub basin} {Run type}"}},
    ),
    "species with their life types": Case(
        "stock,species,year,spawners / A,Lake sockeye,2010,4 / B,Pink (odd),2011,8",
        "SELECT species FROM reported_estimate ORDER BY stock",
        [("sockeye",), ("pink",)],
    ),
    "species with their runs": Case(
        "stock,species,year,spawners / A,Sockeye - River type,2010,4 / B,Fall Chum Salmon,2011,8 / C,Pink-Even,2010,1",
        "SELECT species FROM reported_estimate ORDER BY stock",
        [("sockeye",), ("chum",), ("pink",)],
    ),
    "species in columns, with a total": Case(
        "Fishery,Year,Chinook,Sockeye,Total / Net,2021,3,40,43 / Net,2022,0,2,2",
        BY_SPECIES,
        [("chinook", 3), ("sockeye", 42)],
    ),
    "a power of ten": Case("Stock,Year,Escapement (10^3) / Elm,2020,12.5", YEARLY, [(2020, 12500)]),
    "a raised power of ten": Case("Stock,Year,Escapement (×10³) / Elm,2020,12.5", YEARLY, [(2020, 12500)]),
    "hundreds": Case("Stock,Year,Escapement (100s) / Elm,2020,12.5", YEARLY, [(2020, 1250)]),
    "hundreds in words": Case("Stock,Year,Escapement in hundreds / Elm,2020,12.5", YEARLY, [(2020, 1250)]),
    "a column of units": Case(
        "Stock,Year,Escapement,Units / Elm,2020,125,thousands / Elm,2021,900,fish",
        YEARLY,
        [(2020, 125000), (2021, 900)],
    ),
    "a column of units, written another way": Case(
        "Stock,Year,UOM,Escapement / Elm,2020,Millions,1.5 / Elm,2021,000s,2", YEARLY, [(2020, 1500000), (2021, 2000)]
    ),
    "a note that only quotes thousands": Case(
        "Stock,Year,Escapement / Elm,2020,125 / Note: the goal is 5000 fish", YEARLY, [(2020, 125)]
    ),
    "a run that is still building": Case(days("count", [1, 2, 4, 9, 20, 45, 100]), YEARLY, [(2020, 181)]),
    "a flag that rules nothing out": Case(
        "stock,brood year,spawners,recruits,use / Elm,2001,10,39,1 / Elm,2002,25,61,1",
        RECRUITS,
        [(2001, 39), (2002, 61)],
    ),
    "59 rows above the header": Case("A remark,, / " * 59 + "stock,year,escapement / Elm,2020,5", YEARLY, [(2020, 5)]),
    "59 rows of which some are figures": Case(
        "Gauge,12,0.5 / A remark,, / " * 29 + "Last / stock,year,escapement / Elm,2020,5", YEARLY, [(2020, 5)]
    ),
    "adults beside jacks": Case(
        "stock,date,Adults,Jacks / Elm,2020-07-01,30,4 / Elm,2020-07-02,10,1",
        "SELECT maturity, sum(fish) FROM daily_count GROUP BY ALL ORDER BY ALL",
        [("adult", 40), ("jack", 5)],
    ),
    "a goal in short headings": Case(
        "yr,lb,ub / 2010,300,600", "SELECT first_year, lower, upper FROM goal", [(2010, 300, 600)], ELM
    ),
    "one table folded in two": Case(
        "Year,Escapement,,Year,Escapement / 2010,5,,2012,7 / 2011,6,,,", YEARLY, [(2010, 5), (2011, 6), (2012, 7)], ELM
    ),
}

ASKED = {
    "sexes side by side": Case(
        ",Males,,,,,Females,, / Year,42,52,Total,,Year,42,52,Total / 2010,20,31,51,,2010,1,40,41"
        " / 2011,2,3,5,,2011,0,4,4",
        AGED,
        [(2010, "female", 41), (2010, "male", 51), (2011, "female", 4), (2011, "male", 5)],
        {"ages": "gilbert-rich", **ELM},
    ),
    "sexes under each age": Case(
        ",1.2,,1.3, / Year,M,F,M,F / 2010,20,1,31,40 / 2011,2,0,3,4",
        AGED,
        [(2010, "female", 41), (2010, "male", 51), (2011, "female", 4), (2011, "male", 5)],
        ELM,
    ),
    "a harvest by age": Case(
        "population,year,sex,age,count / Elm,2015,F,4,31 / Elm,2015,M,4,27",
        CATCH,
        [(2015, 58)],
        file="harvest_by_age.csv",
    ),
    "a catch by age, as its title says": Case(
        "Troll catch by age / population,year,sex,age,number / Elm,2015,F,4,31 / Elm,2015,M,5,27", CATCH, [(2015, 58)]
    ),
    "codes among ages": Case(
        "date,length,sex,age / 6/17/2021,505,M,1.1 / 6/18/2021,810,F,3 / 6/19/2021,660,M,1.2 / 6/19/2021,495,M,6",
        AGED,
        [(2021, "male", 2)],
        ELM,
    ),
    "other codes among ages": Case(
        "date,length,sex,age / 6/17/2021,505,M,1.3 / 6/18/2021,810,F,18 / 6/19/2021,660,M,2.2 / 6/19/2021,495,M,R",
        AGED,
        [(2021, "male", 2)],
        ELM,
    ),
    "a use flag": Case(
        "stock,brood.yr,spawners,recruits,use / Elm,2001,10,39,1 / Elm,2002,70,9,0", RECRUITS, [(2001, 39)]
    ),
    "a flag that marks the bad rows": Case(
        "stock,brood year,spawners,recruits,Exclude? / Elm,2001,10,39, / Elm,2002,70,9,Y", RECRUITS, [(2001, 39)]
    ),
    "recruits under another heading": Case(
        "broodyear,total_spawners,AEQ_recruitment / 2001,10,39 / 2002,25,61", RECRUITS, [(2001, 39), (2002, 61)], ELM
    ),
    "recruits beside a ratio and comments": Case(
        "year,escapement,recruits per spawner,adult_rec,comments / 2001,10,3.9,39,poor recruitment / 2002,25,2.4,61,",
        RECRUITS,
        [(2001, 39), (2002, 61)],
        ELM,
    ),
    "species in columns, with blanks": Case(
        "FISHERY,HARVEST_DATE,REDS,KINGS / Dip,6/14/2021,12, / Dip,6/14/2021,,1 / Dip,6/15/2021,30,2",
        BY_SPECIES,
        [("chinook", 3), ("sockeye", 42)],
    ),
    "running totals": Case(days("escapement", [0, 1, 5, 30, 90, 130, 145, 150, 150]), YEARLY, [(2020, 150)]),
    "running totals of two years, the latest day first": Case(
        "stock,date,count / "
        + " / ".join(
            reversed(
                [
                    *days("", [1, 5, 30, 90, 99, 100], 2018).split(" / "),
                    *days("", [2, 9, 40, 50, 52], 2019).split(" / "),
                ]
            )
        ),
        YEARLY,
        [(2018, 100), (2019, 52)],
    ),
    "units in a footnote": Case(
        "Stock,Year,Escapement / Elm,2020,125 /  / Note: figures are in thousands of fish.", YEARLY, [(2020, 125000)]
    ),
    "units in a marked footnote": Case(
        "Stock,Year,Escapement* / Elm,2020,1.5 / * millions,,", YEARLY, [(2020, 1500000)]
    ),
    "a stock that only the title names": Case(
        "Table 4.-Annual escapement at Elm Creek weir / Year,Escapement / 2020,5", SPAWNERS, [("Elm Creek", 2020, 5)]
    ),
    "a stock that only the file names": Case(
        "Year,Escapement / 2020,5", SPAWNERS, [("Big Elm", 2020, 5)], file="big_elm_escapement_2020.csv"
    ),
    "spawners and catch under headings cut short": Case(
        "year,esc_est,esc_weir,lwr_bnd,harv_est / 2011,100,90,80,20",
        "SELECT quantity, fish FROM reported_estimate ORDER BY ALL",
        [("catch", 20), ("spawners", 100)],
        ELM,
    ),
    "a whole beside its parts": Case(
        "year,female_escapement,male_escapement,elm_escapement / 2019,40,50,90 / 2020,,,70",
        YEARLY,
        [(2019, 90), (2020, 70)],
    ),
    "a whole catch beside subtotals": Case(
        "Year,commharv_bay,commharv_total,subharv_total,allharv_total / 1986,20,25,4,29", CATCH, [(1986, 29)]
    ),
    "a running total beside a forecast": Case(
        "system,date,sys_fcst,actual_cum_esc / Elm,2026-05-25,900,10 / Elm,2026-05-26,900,18", YEARLY, [(2026, 18)]
    ),
    "a column for each stock": Case(
        "Year,ElmWeir,OakSonar / 2004,40,9 / 2005,NA,7",
        SPAWNERS,
        [("ElmWeir", 2004, 40), ("OakSonar", 2004, 9), ("OakSonar", 2005, 7)],
    ),
    "counts by age in a file of ages": Case(
        "year,age3,age4 / 1982,0,0 / 1983,25,45", "SELECT sum(fish) FROM age_sample", [(70,)], file="elm_agecomp.csv"
    ),
    "adults and jacks by year, with prose around them": Case(
        "Dam,Year,CohoAdult,CohoJack,,Taken from the adult file of the Chinook study / Elm,2019,40,10"
        " / At the dam on the Elm in 2019, counts began in May,,",
        YEARLY,
        [(2019, 50)],
    ),
    "headings of one letter": Case(
        "y,a,s,n / 2021,3,M,10 / 2021,4,M,20 / 2021,5,F,40", AGED, [(2021, "female", 40), (2021, "male", 30)]
    ),
    "several sessions a day": Case(
        "stock,date,start time,count / Elm,2020-07-01,915,4 / Elm,2020-07-01,1400,6 / Elm,2020-07-02,1000,7",
        YEARLY,
        [(2020, 17)],
    ),
    "several lacks at once": Case(
        "Elm River weir 2020 / Day,Passed,Water temp / 14-Jul,5,11.5 / 15-Jul,NC,12 / 16-Jul,7,12",
        "SELECT stock, year, sum(fish) FROM daily_count GROUP BY ALL",
        [("Elm River", 2020, 12)],
    ),
}


def lines(case):
    return case.text.replace(" / ", "\n")


@pytest.mark.parametrize("case", AT_ONCE.values(), ids=AT_ONCE)
def test_it_is_read_with_no_question(wh, case):
    wh.put(lines(case), case.file, **case.options)
    assert wh.rows(case.query) == case.rows


@pytest.mark.parametrize("case", ASKED.values(), ids=ASKED)
def test_it_is_refused_and_the_first_remedy_is_right(wh, case):
    wh.accept(lines(case), case.file, **case.options)
    assert wh.rows(case.query) == case.rows


@pytest.mark.parametrize(
    "text",
    [
        "Fishery,Year,Landings,Unit\nNet,2020,1250,lbs",
        "Fishery,Year,Landed weight (kg)\nNet,2020,1250",
        "Commercial catch in pounds\nFishery,Year,Catch\nNet,2020,1250",
    ],
)
def test_a_weight_is_never_offered_as_a_count(wh, text):
    assert wh.offers(text) == []


def test_a_year_that_is_nowhere_is_left_for_the_user_to_give(wh):
    text = "stock,day,count\nElm,14-Jul,5\nElm,15-Jul,7"
    (offer,) = wh.offers(text)
    assert offer.command.endswith("--set year=YYYY")
    assert offer.summary == "12 fish counted, 14 Jul to 15 Jul, one stock (Elm)."
    fault = wh.refusal(text, **offer.options).faults[0]
    assert (fault.code, fault.value) == ("not-a-year", "YYYY")


def test_a_total_that_is_not_its_parts_sum_is_a_warning_and_a_finding(wh):
    report = wh.put("fishery,year,period,catch\nNet,2020,1,10\nNet,2020,2,30\nNet,2020,Total,90")
    (warning,) = report.findings
    assert (warning.code, warning.values["printed"], warning.values["summed"]) == ("total-row-differs", 90, 40)
    assert len(wh.findings("printed_total")) == 1


@pytest.mark.parametrize("mark", ["", "NA"])
def test_a_figure_that_a_later_file_blanks_is_told_of(wh, mark):
    wh.put("stock,year,escapement\nElm,2019,90\nElm,2020,100")
    (warning,) = wh.put(f"stock,year,escapement\nElm,2019,90\nElm,2020,{mark}").findings
    assert (warning.code, warning.values["blanks"]) == ("overrides-a-load", 1)
    assert [each["year"] for each in wh.findings("two_sources")] == [2020]


def test_past_the_limit_of_rows_above_the_header_the_message_names_it(wh):
    (fault,) = wh.refusal("A remark,,\n" * 60 + "stock,year,escapement\nElm,2020,5").faults
    assert (fault.code, fault.values["limit"]) == ("no-header", 59)


def test_a_fault_in_a_reshaped_table_has_the_files_own_line_and_heading(wh):
    (fault,) = wh.refusal("River,2010,2011\nElm,1,2\nOak,3,4x1").faults
    assert (fault.line, fault.column, fault.value) == (3, "2011", "4x1")


def test_a_reshaped_figure_is_traced_to_its_line(wh):
    wh.put("River,2010,2011\nElm,1,2\nOak,3,4", "wide.csv")
    assert "wide.csv, line 3" in str(wh.trace("escapement", {"stock": "Oak", "year": 2011}))
