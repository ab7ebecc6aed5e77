"""Ordinary files that would give a wrong number if they were taken at their word."""

import io

import openpyxl
import pytest
from pytest import approx

CATCH, SPAWNERS = "SELECT sum(fish) FROM catch", "SELECT spawners FROM spawners_read"
SHARE = "SELECT sum(fish) FILTER (total_age = 4) / sum(fish), sum(fish) FROM age_sample"


def workbook(hidden=(), **sheets):
    (book := openpyxl.Workbook()).remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_counts_that_are_days_apart_may_be_surveys(wh):
    spaced = "Stock,Date,Count\nA,2000-08-01,500\nA,2000-08-08,900\nA,2001-08-03,700\n"
    weir = "B,2000-08-01,5\nB,2000-08-02,9\nB,2000-08-09,7\nC,2000-08-01,3"
    (warning,) = wh.put(spaced + weir).findings
    assert (warning.code, warning.values["stocks"]) == ("counts-may-be-surveys", ["A"])
    wh.empty()
    assert not wh.put("Stock,Date,Count\n" + weir).findings


def test_sheets_that_cover_the_same_fish_are_not_added(wh):
    daily, annual = "Fishery,Date,Harvest\nGN,2000-07-01,1000\nGN,2000-07-02,2000", "Fishery,Year,Harvest\nGN,2000,2990"
    (fault,) = wh.refusal(workbook(Daily=daily, Annual=annual)).faults
    assert (fault.code, fault.values["other_sheet"]) == ("overlaps-a-sheet", "Annual")
    (note,) = wh.put(workbook(["Annual"], Daily=daily, Annual=annual)).findings
    assert (note.code, note.values["sheet"]) == ("hidden-sheet", "Annual")
    assert wh.one(CATCH) == 3000


@pytest.mark.parametrize(
    ("content", "query", "expected"),
    [
        (
            "Stock,Year,Stratum,M,C,R\nA,2000,large,59,59,9\nA,2000,small,40,40,10\nA,2000,Pooled,99,99,19",
            "SELECT sum(marked), sum(caught), sum(recaptured) FROM mark_recapture",
            (99, 99, 19),
        ),
        ("Stock,Date,Bank,Count\nA,2000-07-01,Left,20\nA,2000-07-01,Right,30\nA,2000-07-01,Both,50", SPAWNERS, 50),
        ("Fishery,Year,Period,Harvest\nGN,2000,1,200\nGN,2000,2,100\nGN,2000,Season,300", CATCH, 300),
        (
            "Fishery,Year,Date,Gear,Harvest\nGN,2000,2000-07-01,set,200\nGN,2000,2000-07-02,set,100\nGN,2000,,,300",
            CATCH,
            300,
        ),
        ("Fishery,Year,Harvest\nGillnet,2000,30\nSeine,2000,70\nCombined,2000,100", CATCH, 100),
        (
            "Stock,Year,Reach,Live\nA,2000,Upper,20\nA,2000,Lower,30\nA,2000,All,50",
            "SELECT sum(fish) FROM survey",
            50,
        ),
        ("Stock,Year,Period,Age,Count\nA,2000,1,1.2,3\nA,2000,2,1.2,5\nA,2000,Season,1.2,8", SHARE, (1, 8)),
    ],
)
def test_a_row_that_totals_its_neighbours_is_set_aside(wh, content, query, expected):
    assert wh.put(content).rows_set_aside == 1
    assert wh.one(query) == approx(expected)


def test_a_row_that_is_not_their_sum_is_kept(wh):
    report = wh.put("Fishery,Year,Gear,Harvest\nGN,2000,set,200\nGN,2000,drift,100\nGN,2000,,40\nGN,2000,Combined,25")
    assert wh.one(CATCH) == 365
    assert [(each.code, each.values) for each in report.findings] == [("labelled-like-totals", {"lines": [5]})]


@pytest.mark.parametrize(
    ("content", "flag", "options", "query", "expected"),
    [
        (
            "Stock,Year,Fish,Age,Sex\n" + "".join(f"A,2000,{number},1.2,F\n" for number in (3, 1, 4, 2)),
            "--map specimen",
            {"map": {"specimen": "Fish"}},
            SHARE,
            (1, 4),
        ),
        (
            "Stock,Year,Age,Total\nA,2000,1.2,10\nA,2000,1.3,90",
            "--map fish",
            {"map": {"fish": "Total"}, "format": "age-sample"},
            SHARE,
            (0.1, 100),
        ),
        (
            "Stock,Year,Escapement,Total Return\nA,2010,1000,1500",
            "--as run-table",
            {"format": "run-table"},
            "SELECT list(fish ORDER BY quantity) FROM reported_estimate WHERE quantity IN ('run', 'spawners')",
            [1500, 1000],
        ),
        (
            "Stock,Year,Escapement (thousands),SE\nA,2010,10.5,0.5",
            "--units",
            {"units": "thousands"},
            "SELECT spawners, se FROM spawners_read",
            (10500, 500),
        ),
        (
            "In thousands of fish\nStock,Year,Escapement\nA,2010,105",
            "--units",
            {"units": "thousands"},
            SPAWNERS,
            105000,
        ),
        (
            ",,,Returns (thousands),\nStock,Brood Year,Escapement (fish),1.2,1.3\nA,2000,900,6,7",
            "--units",
            {"units": "thousands"},
            "SELECT spawners, (SELECT sum(fish) FROM reported_return) FROM spawners_read",
            (900, 13000),
        ),
        (
            "Stock,Date,Sockeye,Total\nA,2000-07-01,2,2\nA,2000-07-02,5,7",
            "--map fish",
            {"map": {"fish": "Sockeye"}},
            SPAWNERS,
            7,
        ),
        ("Fishery,Year,Landings,Sockeye\nGN,2000,85,9500", "--map fish", {"map": {"fish": "Sockeye"}}, CATCH, 9500),
        ("Fishery,Year,Sockeye,Value ($)\nGN,2000,9500,57000", "--map fish", {"map": {"fish": "Sockeye"}}, CATCH, 9500),
        (
            "Stock,Date,Method,Count\nA,2000-07-01,aerial,50",
            "--as survey",
            {"format": "survey"},
            "SELECT survey_type FROM survey",
            "aerial",
        ),
        (
            "Stock,Date,Hour,Count\nA,2000-07-01,00:00,1\nA,2000-07-01,1:00 PM,1",
            "--set minutes",
            {"set": {"minutes": 10}},
            "SELECT list(hour ORDER BY 1) FROM period_count",
            [0, 13],
        ),
    ],
)
def test_a_doubtful_header_asks(wh, content, flag, options, query, expected):
    assert flag in wh.remedies(content)
    wh.put(content, **options)
    assert wh.one(query) == approx(expected)


@pytest.mark.parametrize(
    ("content", "query", "expected"),
    [
        (
            "Stock,Year,Age 4,Age 5,Sample Size\nA,2000,40,120,160",
            "SELECT proportion, sample_size FROM reported_age_share WHERE total_age = 4",
            (0.25, 160),
        ),
        ("Stock,Year,Age,Sample Size\nA,2000,1.2,10\nA,2000,1.3,90", SHARE, (0.1, 100)),
        ("Stock,Date,Daily Total,Season Total\nA,2000-07-01,2,2\nA,2000-07-02,5,7", SPAWNERS, 7),
        ("Stock,Date,Daily Count,Cumulative Count\nA,2000-07-01,2,2\nA,2000-07-02,5,7", SPAWNERS, 7),
        (
            "Stock,Date,Location,Live\nA,2000-07-01,Upper,100\nA,2000-07-01,Lower,120",
            "SELECT peak_count FROM survey_index",
            220,
        ),
        (
            "Stock,Date,Time,Minutes,Count\nA,2000-07-01,05:10,10,1",
            "SELECT hour, minutes, fish FROM period_count",
            (5, 10, 1),
        ),
        ("Stock,Year,Escapement,Lower,Upper\nA,2000,50,40,60", SPAWNERS, 50),
        ("Stock,Brood Year,Escapement\nA,2000,50", SPAWNERS, 50),
    ],
)
def test_a_clear_header_does_not(wh, content, query, expected):
    wh.put(content)
    assert wh.one(query) == approx(expected)


def test_an_exported_brood_table_loads_back(moses, wh, tmp_path):
    assert wh.load(moses.export(tmp_path / "broods.csv").path).format == "brood-table"
    query = "SELECT recruits FROM brood_table WHERE brood_year BETWEEN 1965 AND 1995 ORDER BY stock, brood_year"
    assert wh.sql(query).column("recruits") == approx(moses.sql(query).column("recruits"))


def test_returns_by_age_that_are_not_the_run_are_flagged(wh):
    wh.put("Stock,Year,Age 4,Age 5\nA,2000,40,120")
    wh.put("stock,year,spawners,catch\nA,2000,3000,5000")
    finding = wh.findings("two_sources")[0]
    assert finding["code"] == "reported-returns-differ" and "8,000" in finding["finding"]


def test_fish_whose_reason_is_broodstock_are_not_an_escapement(wh):
    wh.put("stock,year,fish,reason\nA,2020,50,broodstock")
    assert wh.one("SELECT (SELECT sum(fish) FROM removal), (SELECT count(*) FROM reported_estimate)") == (50, 0)


def test_two_columns_of_one_heading_are_copies_only_if_they_agree_to_the_last_row(wh):
    rows = [f"S{number},2020,{number},{number}" for number in range(600)]
    assert (
        wh.refusal("\n".join(["stock,year,escapement,escapement", *rows, "Last,2020,5,50"])).code
        == "two-columns-for-one"
    )
    wh.put("\n".join(["stock,year,escapement,escapement", *rows]))
    assert wh.one("SELECT count(*) FROM reported_estimate") == 600
