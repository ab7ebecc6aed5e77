"""An ordinary file, however it was saved, reads the same as a clean one."""

import datetime as dt
import gzip
import io
import json
import zipfile

import duckdb
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from salmon_wh.ingest.values import ages, dates, numbers

CLEAN = (
    "stock,species,date,fish\nRivière,sockeye,2020-07-07,115545\n"
    "Rivière,sockeye,2020-07-13,12.5\nRivière,sockeye,2020-07-14,\n"
)
ROWS = [("Rivière", "sockeye", dt.date(2020, 7, day), fish) for day, fish in ((7, 115545), (13, 12.5), (14, None))]
HEADER, BODY = CLEAN.split("\n", 1)
FRAME = pd.DataFrame(ROWS, columns=HEADER.split(","))


def swap(*pairs, text=CLEAN):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def dated(*spellings, text=CLEAN):
    return swap(
        *(each for day, new in zip(("07", "13", "14"), spellings, strict=True) for each in (f"2020-07-{day}", new)),
        text=text,
    )


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def zipped(file):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data/counts.csv", CLEAN)
        archive.writestr("__MACOSX/._counts.csv", "\0")


def as_xls(file):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet1")
    for line, row in enumerate([HEADER.split(","), *ROWS]):
        for place, value in enumerate(row):
            sheet.write(line, place, value, xlwt.easyxf(num_format_str="d-mmm" if place == 2 else "General"))
    book.save(file)


def as_dressed_xlsx(file):
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Read me").write(0, 0, "Counts are preliminary.")
        sheet = book.add_worksheet("Counts")
        sheet.merge_range(0, 1, 0, 4, "Daily weir counts")
        sheet.write_row(2, 1, ["Stock", "Species", "Count\nDate", "Fish (number)"])
        for line, row in enumerate(ROWS, start=3):
            sheet.write_row(line, 1, row[:2])
            sheet.write(line, 3, row[2], book.add_format({"num_format": "d-mmm"}))
            sheet.write(line, 4, row[3], book.add_format({"num_format": "#,##0"}))
        sheet.write(4, 6, "high water")
        sheet.write(6, 1, "Total")
        sheet.write_formula(6, 4, "=SUM(E4:E6)", None, 115557.5)


WITH_YEAR = swap("stock,", "year,stock,", "Riv", "2020,Riv")
SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "decomposed accents": swap("è", "e\u0300"),
    "tabs": swap(",", "\t"),
    "Excel's Unicode text": swap(",", "\t", "\n", "\r\n").encode("utf-16"),
    "semicolons and decimal commas": swap(",", ";", "12.5", "12,5", "115545", "115.545"),
    "sep line": "sep=;\n" + swap(",", ";"),
    "thousands comma": swap("115545", '"115,545"'),
    "thousands space": swap("115545", "115\u00a0545"),
    "exponent": swap("115545", "1.15545E+05"),
    "in thousands": swap("fish", "Fish (thousands)", "115545", "115.545", "12.5", "0.0125"),
    "CRLF": swap("\n", "\r\n"),
    "CR": swap("\n", "\r"),
    "no last line end": CLEAN.rstrip("\n"),
    "quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
    "padded": swap(",", " ,  "),
    "upper-case header": HEADER.upper() + "\n" + BODY,
    "aliases": "Stock Name,Species_Name,Count.Date,Daily Count\n" + BODY,
    "title rows": "Weir counts, 2020\nPreliminary\n\n" + CLEAN,
    "two-row header": "Stock,,Count,Daily\nName,Species,Date,Passage\n" + BODY,
    "units row": HEADER + "\n,,,(number)\n" + BODY,
    "blank rows": swap("\n", "\n\n,,,\n"),
    "total row": CLEAN + "Total,,,115557.5\n",
    "unlabelled total": CLEAN + ",,,115557.5\n",
    "mean row": CLEAN + "Average,,,57778.75\n",
    "footer": CLEAN + "\nSource: field crew\nCounts stopped on 14 July, at noon.\n",
    "repeated header": swap("12.5\n", f"12.5\n{HEADER}\n"),
    "note beside": swap("12.5", "12.5,,high water"),
    "trailing delimiters": swap("\n", ",,\n"),
    "R's row names": FRAME.to_csv(),
    **{
        f"missing as {mark}": swap("14,", f"14,{mark}")
        for mark in ("NA", "N/A", "#N/A", "null", "NaN", "-", ".", "ND", "-999")
    },
    "month first": dated("7/7/2020", "7/13/2020", "7/14/2020"),
    "day first": dated("07/07/2020", "13/07/2020", "14/07/2020"),
    "dotted": dated("7.7.2020", "13.7.2020", "14.7.2020"),
    "short year": dated("7-Jul-20", "13-Jul-20", "14-Jul-20"),
    "in words": dated('"July 7th, 2020"', "Mon 13 July 2020", '"July, 14 2020 00:00:00"'),
    "with times": dated("2020-07-07T23:30:00Z", "2020/07/13 6:00 PM", "20200714"),
    "Excel serials": dated("44019", "44025", "44026.5"),
    "day of year": dated("189", "195", "196", text=WITH_YEAR),
    "day and month": dated("7-Jul", "13-Jul", "Jul 14", text=WITH_YEAR),
    "month and day columns": dated("7,7", "Jul,13", "July,14", text=swap("date", "month,day", text=WITH_YEAR)),
    **{
        f"species as {name}": swap("sockeye", name)
        for name in ("Sockeye Salmon", "RED", "420", "420 - Sockeye", "O. nerka")
    },
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": written(zipped),
    "json": json.dumps(FRAME.astype(str).replace("nan", None).to_dict("records")),
    "xlsx": written(lambda file: FRAME.to_excel(file, index=False, engine="openpyxl")),
    "dressed xlsx": written(as_dressed_xlsx),
    "xls": written(as_xls),
    "ods": written(lambda file: FRAME.to_excel(file, index=False, engine="odf")),
}
STORED = "SELECT stock, species, date, fish FROM daily_count ORDER BY date"


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_rows(wh, way):
    report = wh.put(SAVED[way] if isinstance(SAVED[way], bytes) else SAVED[way].encode())
    assert wh.rows(STORED) == ROWS
    assert report.rows_read == report.rows_loaded + wh.one("SELECT count(*) FROM set_aside_row")
    assert not wh.rows("FROM printed_total WHERE printed <> summed")


def test_parquet_and_data_frames(wh):
    duckdb.from_df(FRAME).write_parquet(str(wh.path.parent / "counts.parquet"))
    stamped = FRAME.assign(date=pd.to_datetime(FRAME.date).dt.tz_localize("US/Alaska") + pd.Timedelta(hours=23))
    for data in (
        wh.path.parent / "counts.parquet",
        FRAME,
        FRAME.set_index("stock"),
        stamped.astype({"species": "category"}),
    ):
        wh.load(data)
        assert wh.rows(STORED) == ROWS
        wh.empty()


@pytest.mark.parametrize("cv", ["0.12", "12%", "12 %"])
def test_percentages(wh, cv):
    wh.put(f"stock,year,fish,cv\nA,2020,1000,{cv}")
    wh.put("stock,year,fish,CV (%)\nB,2020,1000,12")
    assert wh.rows("SELECT se FROM spawners_read") == [(120,), (120,)]


def test_a_cell_formatted_as_a_percentage_is_not_scaled_twice(wh):
    with xlsxwriter.Workbook(path := wh.path.parent / "cv.xlsx") as book:
        (sheet := book.add_worksheet()).write_row(0, 0, ["stock", "year", "fish", "CV (%)"])
        sheet.write_row(1, 0, ["A", 2020, 1000])
        sheet.write(1, 3, 0.12, book.add_format({"num_format": "0%"}))
    wh.load(path)
    assert wh.one("SELECT se FROM spawners_read") == 120


@pytest.mark.parametrize(
    ("columns", "cells", "options", "expected"),
    [
        ("age", "1.3", {}, ("1.3", 1, 3, 5)),
        ("age", "1.30", {}, ("1.3", 1, 3, 5)),
        ("age", "5_2", {}, ("1.3", 1, 3, 5)),
        ("age", "5(2)", {}, ("1.3", 1, 3, 5)),
        ("GR age", "52", {}, ("1.3", 1, 3, 5)),
        ("age", "21", {"ages": "european"}, ("2.1", 2, 1, 4)),
        ("age", "21", {"ages": "gilbert-rich"}, ("0.1", 0, 1, 2)),
        ("age", "5", {}, ("5", None, None, 5)),
        ("total age", "1.4", {}, ("1.4", 1, 4, 6)),
        ("Fresh Water Age,Salt Water Age", "0,3", {}, ("0.3", 0, 3, 4)),
        ("FW_AGE,SW_AGE,total_age", "1,2,4", {}, ("1.2", 1, 2, 4)),
        ("ageFresh,ageSalt", ",3", {}, (None, None, 3, None)),
        ("age", "x.3", {}, (None, None, 3, None)),
        ("age", "M2", {}, (None, None, 2, None)),
        ("age", "1F", {}, (None, 1, None, None)),
        ("age", "NA", {}, (None, None, None, None)),
    ],
)
def test_age_notations(wh, columns, cells, options, expected):
    wh.put(f"stock,year,{columns}\nA,2020,{cells}", **options)
    assert wh.one("SELECT age, freshwater_age, ocean_age, total_age FROM age_sample") == expected


@pytest.mark.parametrize(
    ("content", "flag", "options", "query", "value"),
    [
        (
            "stock,date,fish\nA,7/8/2020,1",
            "--date-order",
            {"date_order": "dmy"},
            "SELECT month(date) FROM daily_count",
            8,
        ),
        ("stock,year,age\nA,2020,21", "--ages", {"ages": "european"}, "SELECT total_age FROM age_sample", 4),
        (
            "stock;year;fish\nA;2020;1,234",
            "--decimal",
            {"decimal": "point"},
            "SELECT spawners FROM spawners_read",
            1234,
        ),
        ("stock,date,fish\nA,7-Jul,1", "--set year", {"set": {"year": 2021}}, "SELECT year FROM daily_count", 2021),
        ("year,escapement\n2020,5", "--set stock", {"set": {"stock": "A"}}, "SELECT stock FROM spawners_read", "A"),
        (
            "stock,year,spawners,1.2\nA,2020,5,900",
            "--as",
            {"format": "brood-table"},
            "SELECT year FROM reported_return",
            2024,
        ),
        (
            "stock,year,fish\nA,2020,1\n,2021,2",
            "--fill-down",
            {"fill_down": "stock"},
            "SELECT count(*) FROM spawners_read",
            2,
        ),
        ("stock,year,fish\nA,2020,nc", "--missing", {"missing": "NC"}, "SELECT spawners FROM spawners_read", None),
        (
            "stock,year,age,sex\nA,2020,1.2,2",
            "--recode",
            {"recode": {"sex": {"2": "F"}}},
            "SELECT sex FROM age_sample",
            "female",
        ),
        (
            "stock,date,fish\nA,2020-07-01,1\nA,2020-07-01,2",
            "--repeats",
            {"repeats": "add"},
            "SELECT spawners FROM spawners_read",
            3,
        ),
        (
            "stock,year,species,fish\nA,2020,pink,1\nA,2021,chum,2",
            "--where",
            {"where": {"species": "dog"}},
            "SELECT spawners FROM spawners_read",
            2,
        ),
        (
            "Creek,Yr,Adults\nA,2020,7",
            "--map",
            {"map": {"stock": "Creek", "fish": "adults"}},
            "SELECT spawners FROM spawners_read",
            7,
        ),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(wh, content, flag, options, query, value):
    assert flag in wh.remedies(content)
    wh.put(content, **options)
    assert wh.one(query) == value


@given(st.integers(0, 10**11), st.integers(0, 99))
def test_numbers_read_back_in_either_convention(whole, cents):
    text = f"{whole:,}.{cents:02}"
    assert (
        numbers.read(text, "point")
        == numbers.read(text.translate(str.maketrans(",.", ".,")), "comma")
        == float(f"{whole}.{cents:02}")
    )


@given(
    st.dates(dt.date(1901, 1, 1), dt.date(2100, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d %b %Y", "%B %d, %Y", "%Y%m%d", "%m/%d/%Y", "%d/%m/%Y"]),
)
def test_a_date_is_read_right_or_refused(date, pattern):
    (found,) = dates.parse_column([date.strftime(pattern)], None).values()
    is_ambiguous = "/" in pattern and date.month != date.day <= 12
    assert found.code == "date-order-unclear" if is_ambiguous else found[:3] == (date.year, date.month, date.day)


@given(st.integers(0, 2), st.integers(1, 6))
def test_european_and_gilbert_rich_ages_agree(fresh, ocean):
    found = ages.parse_column([f"{fresh}.{ocean}", f"{fresh + ocean + 1}_{fresh + 1}"], None)
    assert set(found.values()) == {(fresh, ocean, fresh + ocean + 1)}
