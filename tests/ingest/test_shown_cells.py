"""A workbook's cells are read as Excel shows them. Data are made up."""

import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from helpers import call
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

HEADER = ["Stock", "Year", "Escapement"]
YEARLY = "SELECT year, spawners FROM spawners_read ORDER BY year"


def book(wh, *rows, edit=lambda sheet: None):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    edit(workbook.active)
    workbook.save(path := wh.path.parent / "book.xlsx")
    return path


def rewritten(path, change):
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    with zipfile.ZipFile(path, "w") as new:
        for name, text in parts.items():
            new.writestr(name, change(text))
    return path


def old_book(wh, header, *cells):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Data")
    for place, text in enumerate(header):
        sheet.write(0, place, text)
    for place, value in enumerate(cells):
        value(sheet.row(1), place) if callable(value) else sheet.write(1, place, value)
    workbook.save(path := wh.path.parent / "book.xls")
    return path


def raised(text, mark):
    return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), mark))


@pytest.mark.parametrize("mark", ["1", "12", "a,b"])
def test_a_raised_mark_is_no_digit(wh, mark):
    wh.load(book(wh, HEADER, ["Elm", raised("2020", mark), raised("12345", mark)]))
    assert wh.rows(YEARLY) == [(2020, 12345)]


def test_a_raised_power_in_a_heading_is_its_units(wh):
    heading = CellRichText(*raised("Escapement (10", "3"), ")")
    wh.load(book(wh, ["Stock", "Year", heading], ["Elm", 2020, 1.5]))
    assert wh.rows(YEARLY) == [(2020, 1500)]


@pytest.mark.parametrize("stored", ["<v></v>", "<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_refused(wh, stored):
    path = book(wh, HEADER, ["Elm", 2019, 100], ["Elm", 2020, "=C2+250"])
    rewritten(path, lambda text: re.sub(r"</f><v ?/>|</f><v></v>", f"</f>{stored}", text))
    (fault,) = wh.refusal(path.read_bytes(), file="book.xlsx").faults
    assert (fault.code, fault.line, fault.column) == ("spreadsheet-error", 3, "Escapement")


@pytest.mark.parametrize("what", ["row", "column"])
def test_what_is_hidden_is_loaded_and_named(wh, what):
    def hide(sheet):
        (sheet.row_dimensions[3] if what == "row" else sheet.column_dimensions["C"]).hidden = True

    report = wh.load(book(wh, HEADER, ["Elm", 2019, 10], ["Elm", 2020, 20], edit=hide))
    assert wh.rows(YEARLY) == [(2019, 10), (2020, 20)] and report.codes == [f"hidden-{what}s"]


def formatted(cell, form):
    return lambda sheet: setattr(sheet[cell], "number_format", form)


@pytest.mark.parametrize("form", ["00-00-00", "000000", r"00\/00\/00"])
def test_a_code_keeps_the_zeros_that_its_format_shows(wh, form):
    rows = ["stock", "tag_code", "brood_year", "tagged", "released"], ["Elm", 40311, 2010, 500, 900]
    wh.load(book(wh, *rows, edit=formatted("B2", form)))
    assert wh.one("SELECT tag_code FROM cwt_release") == "040311"


@pytest.mark.parametrize("form", ["0%", "0%_)", r"0.0%_);\(0.0%\)"])
@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_percentage_under_a_heading_that_says_so_is_scaled_once(wh, kind, form):
    header, style = [*HEADER, "cv (%)"], xlwt.easyxf(num_format_str=form)
    if kind == "xls":
        wh.load(old_book(wh, header, "Elm", 2020, 100, lambda row, place: row.write(place, 0.12, style)))
    else:
        wh.load(book(wh, header, ["Elm", 2020, 100, 0.12], edit=formatted("D2", form)))
    assert wh.one("SELECT se FROM spawners_read") == pytest.approx(12)


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!"])
def test_an_error_in_an_xls_is_no_blank(wh, error):
    path = old_book(wh, HEADER, "Elm", 2020, lambda row, place: row.set_cell_error(place, error))
    (fault,) = wh.refusal(path.read_bytes(), file="book.xls").faults
    assert (fault.code, fault.value) == ("spreadsheet-error", error)


def test_a_bare_serial_counts_from_the_workbooks_own_epoch(wh):
    rows = ["Stock", "Date", "Count"], ["Elm", 42562, 5]
    wh.load(book(wh, *rows, edit=lambda sheet: setattr(sheet.parent, "epoch", CALENDAR_MAC_1904)))
    assert str(wh.one("SELECT date FROM daily_count")) == "2020-07-12"


def test_strict_xlsx(wh):
    def strict(text):
        text = text.replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")
        return text.replace("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument")

    wh.load(rewritten(book(wh, HEADER, ["Elm", 2020, 5]), strict))
    assert wh.rows(YEARLY) == [(2020, 5)]


def test_a_merged_name_holds_for_its_rows_and_a_merged_figure_counts_once(wh):
    def merge(sheet):
        sheet.merge_cells("A2:A4")
        sheet.merge_cells("C3:C4")

    wh.load(book(wh, HEADER, ["Elm", 2019, 5], [None, 2020, 7], [None, 2021, None], edit=merge))
    assert wh.rows("SELECT stock, sum(spawners) FROM spawners_read GROUP BY stock") == [("Elm", 12)]


@pytest.mark.parametrize("text", ["a\x01b", "a\rb", "a_x000D_b"])
@pytest.mark.parametrize("is_inline", [True, False])
def test_escaped_characters_read_back(wh, text, is_inline):
    with xlsxwriter.Workbook(path := wh.path.parent / "book.xlsx", {"constant_memory": is_inline}) as workbook:
        (sheet := workbook.add_worksheet()).write_row(0, 0, [*HEADER, "Note"])
        sheet.write_row(1, 0, ["Elm", 2020, 5, text])
    wh.load(path)
    assert wh.one("SELECT note FROM reported_estimate") == text


def test_excels_lock_file_is_passed_over(wh, db):
    book(wh, HEADER, ["Elm", 2020, 5])
    wh.write(b"\x06Someone" + b" " * 157, "~$book.xlsx")
    said = call("load", "*.xlsx", "--db", db, "--dry-run", cwd=wh.path.parent).stderr
    assert "~$book.xlsx was passed over" in said and "5 fish of escapement" in said
