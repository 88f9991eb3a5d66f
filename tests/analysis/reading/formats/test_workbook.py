"""Workbooks as other programs write them."""

import io
import re
import tracemalloc
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from analysis import PanelError
from analysis.core import progress
from analysis.notes import Place, Weight
from analysis.reading import limits
from analysis.reading.files import open_sources
from analysis.reading.formats import markup
from analysis.reading.formats.hidden import shown
from analysis.reading.formats.sheet import Source
from tests.support import as_csv, as_ods, as_xls, as_xlsx, panel_of

ROWS = [["Judge", "Wine", "Sweet", "Sour"]]
ROWS += [[f"J{k}", f"Wine {i}", k + i, 2 * i + 1] for k in (1, 2) for i in (1, 2, 3)]
TEXT = [list(map(str, row)) for row in ROWS]
SHEET, STYLES, BOOK = "xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"


def grid_of(content):
    return open_sources([Source("a", content.encode() if isinstance(content, str) else content)])[0]


def rewritten(content, *changes):
    """With patterns replaced in the XML of the parts whose names match."""
    source = zipfile.ZipFile(io.BytesIO(content))
    parts = {name: source.read(name).decode() for name in source.namelist()}
    for names, pattern, replacement in changes:
        before = dict(parts)
        for name in filter(re.compile(names).search, before):
            parts[name] = re.sub(pattern, replacement, parts[name])
        assert parts != before, pattern
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return out.getvalue()


def by_openpyxl(edit, rows=ROWS):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(rows)))
    edit(book.active)
    book.save(out := io.BytesIO())
    return out.getvalue()


def by_xlsxwriter(edit=lambda sheet: None, rows=ROWS, **options):
    with xlsxwriter.Workbook(out := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        edit(sheet)
    return out.getvalue()


def by_xlwt(edit):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for down, row in enumerate(ROWS):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    edit(sheet)
    book.save(out := io.BytesIO())
    return out.getvalue()


def peak_megabytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1] / limits.MEGABYTE
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "name", ["Wine 1_x000D_", "Wine_x000d_\n1", "Wine_x0020_1", "Wine 1_x005F_x000D__x0002_"]
)
@pytest.mark.parametrize(
    "save", [as_csv, as_xlsx, as_xls, as_ods, lambda rows: by_xlsxwriter(rows=rows)]
)
def test_an_escaped_character_makes_no_further_product(name, save):
    panel = panel_of(save([ROWS[0], ["J1", name, 2, 3], *ROWS[2:]]))
    assert panel.products == ("Wine 1", "Wine 2", "Wine 3")


def test_escapes_of_any_letter_and_names_that_only_look_like_them():
    escaped = ["_x7518__xD83C__xDF77_", "_xD83C_", "pos_x005F_x1000_y"]
    assert grid_of(as_xlsx([escaped])).text[0].tolist() == ["甘🍷", "\ufffd", "pos_x1000_y"]
    assert grid_of("pos_x1000_y,it_x2019_s").text[0].tolist() == ["pos_x1000_y", "it’s"]


def hidden_xlsx():
    def hide(sheet):
        for row in (2, 4, 5, 6, 40):
            sheet.set_row(row, options={"hidden": True})
        sheet.set_column("D:XFD", options={"hidden": True})

    return by_xlsxwriter(hide)


def hidden_xls():
    def hide(sheet):
        for part in (*map(sheet.row, (2, 4, 5, 6, 40)), sheet.col(3), sheet.col(9)):
            part.hidden = True

    return by_xlwt(hide)


def hidden_ods():
    columns = (
        '<table:table-column table:number-columns-repeated="3"/>'
        '<table:table-column table:number-columns-repeated="999" table:visibility="collapse"/>'
    )
    row = "<table:table-row>(?=(?:(?!</table:table-row>).)*>{}<)"
    return rewritten(
        as_ods(ROWS),
        ("", '(table:name="Sheet1">)', rf"\1{columns}"),
        ("", row.format("J2"), '<table:table-row table:visibility="filter">'),
        ("", row.format("Wine 2"), '<table:table-row table:visibility="collapse">'),
    )


@pytest.mark.parametrize("build", [hidden_xlsx, hidden_xls, hidden_ods])
def test_hidden_rows_and_columns_are_named_whether_kept_or_skipped(build):
    grid = grid_of(build())
    assert (grid.hidden_rows, grid.hidden_columns) == ((2, 4, 5, 6), (3,))
    kept, skipped = shown(grid, skip=False), shown(grid, skip=True)
    assert kept.text.tolist() == TEXT
    assert skipped.text.tolist() == [TEXT[row][:3] for row in (0, 1, 3)]
    assert skipped.address(2, 2) == "C4 of Sheet1"
    for (note,) in (kept.notes, skipped.notes):
        assert "rows 3 and 5 to 7, and column D of Sheet1." in note.fact
        assert {Place("Sheet1", 2, None), Place("Sheet1", None, 3)} <= set(note.places)
    assert kept.notes[0].remedy == "To leave them out, skip hidden rows and columns."


def test_a_sheet_with_nothing_hidden_gets_no_note():
    grid = grid_of(as_xlsx(ROWS))
    assert shown(grid, skip=True) is grid


def test_a_row_with_only_hidden_cells_goes_with_them():
    def hide(sheet):
        sheet["F9"], sheet.column_dimensions["F"].hidden = "key", True

    assert shown(grid_of(by_openpyxl(hide)), skip=True).text.tolist() == TEXT


FORMULAS = [ROWS[0], *([*row[:3], "=C2+1"] for row in ROWS[1:3]), *ROWS[3:]]


def ods_formulas(result=""):
    cell = f'<table:table-cell table:formula="of:=[.C2]+1">{result}</table:table-cell>'
    written = r"<table:table-cell[^>]*><text:p>=C2\+1</text:p></table:table-cell>"
    return rewritten(as_ods(FORMULAS), ("", written, cell))


@pytest.mark.parametrize(
    "build",
    [
        lambda: as_xlsx(FORMULAS),
        lambda: by_xlsxwriter(rows=FORMULAS),
        lambda: by_xlsxwriter(lambda sheet: sheet.write_array_formula("D2:D3", "{=C2:C3+1}")),
        lambda: by_xlwt(lambda sheet: [sheet.write(r, 3, xlwt.Formula("C2+1")) for r in (1, 2)]),
        ods_formulas,
    ],
)
def test_formulas_without_a_stored_value_are_empty_and_named(build):
    grid = grid_of(build())
    assert grid.text[:, 3].tolist() == ["Sour", "", "", "7", "3", "5", "7"]
    (note,) = grid.notes
    assert note.weight is Weight.WARNING
    assert note.places == (Place("Sheet1", 1, 3), Place("Sheet1", 2, 3))
    assert re.search("2 formulas.*D2 and D3 of Sheet1.*Excel or LibreOffice", grid.unstored)
    assert str(note).endswith(grid.unstored)


def test_stored_results_are_kept_even_when_zero_or_empty():
    def given(sheet):
        sheet.write_formula("D2", "=C2-2", None, 0)
        sheet.write_formula("D3", "=C3+1", None, 4)

    calculated = rewritten(by_xlsxwriter(rows=FORMULAS), (BOOK, ' fullCalcOnLoad="1"', ""))
    texts = rewritten(as_xlsx(FORMULAS), (SHEET, '(<c r="D[23]")', r'\1 t="str"'))
    for content, results in (
        (by_xlsxwriter(given), ["0", "4"]),
        (calculated, ["0", "0"]),
        (texts, ["", ""]),
        (ods_formulas("<text:p/>"), ["", ""]),
    ):
        grid = grid_of(content)
        assert (grid.text[1:3, 3].tolist(), grid.unstored, grid.notes) == (results, "", ())


def test_among_several_files_the_one_with_the_formulas_is_named():
    files = [Source("Ann.xlsx", as_xlsx(ROWS)), Source("Bo.xlsx", as_xlsx([["=1+1"]]))]
    _, grid = open_sources(files)
    assert grid.unstored.startswith("Bo: ")
    assert grid.notes[0].places == (Place("Bo", 0, 0),)


OPEN_XML, STRICT = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
VARIANTS = {
    "strict": [
        ("", f"{OPEN_XML}spreadsheetml/2006/", f"{STRICT}spreadsheetml/"),
        ("", f"{OPEN_XML}officeDocument/2006/", f"{STRICT}officeDocument/"),
    ],
    "empty fill": [(STYLES, "<fill>.*?</fill>", "<fill/>")],
    "font family": [(STYLES, 'family val="2"', 'family val="34"')],
    "prefixes": [(SHEET, r"<(/?)(?=\w)", r"<\1x:"), (SHEET, "xmlns=", "xmlns:x=")],
    "no addresses": [(SHEET, r' r="\w+"', "")],
    "indented": [("xl/", r"(</\w+>)", "\\1\n  ")],
    "other paths": [("workbook.xml.rels", 'Target="worksheets/s', 'Target="/xl/Worksheets/S')],
    "wrong size": [(SHEET, 'ref="A1:D7"', 'ref="A1"')],
    "rich text": [
        ("Strings", "<t>Sweet</t>", "<r><rPr/><t>Sw</t></r><r><t>eet</t></r><rPh><t>x</t></rPh>")
    ],
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("chunk", [7, markup.CHUNK])
def test_any_way_of_writing_open_xml(variant, chunk, monkeypatch):
    monkeypatch.setattr(markup, "CHUNK", chunk)
    assert grid_of(rewritten(by_xlsxwriter(), *VARIANTS[variant])).text.tolist() == TEXT


def test_text_that_is_written_in_its_cell():
    assert grid_of(by_xlsxwriter(constant_memory=True)).text.tolist() == TEXT


VALUES = [
    (7, "000", "007"),
    (7.5, "000", "7.5"),
    (0.1 + 0.2, "0.0", "0.3"),
    (-3.0, '0 "days"', "-3"),
    (4, "[Red]0.0\\m", "4"),
    (True, "General", "TRUE"),
    ("#DIV/0!", "General", "#DIV/0!"),
    (date(2020, 5, 1), "mm-dd-yy", "2020-05-01"),
    (datetime(2020, 5, 1, 9, 30), "d mmm yyyy h:mm", "2020-05-01 09:30:00"),
    (time(9, 30), "h:mm", "09:30:00"),
]


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
@pytest.mark.parametrize("iso_dates", [False, True])
def test_values_as_their_format_means_them(epoch, iso_dates):
    values = [*VALUES, (1e9, "d-mmm", "#VALUE!")]
    values += [] if iso_dates else [(timedelta(hours=30), "[h]:mm", "1 day, 6:00:00")]

    def fill(sheet):
        sheet.parent.epoch, sheet.parent.iso_dates = epoch, iso_dates
        for at, (value, number_format, _) in enumerate(values, 1):
            sheet.cell(1, at, value).number_format = number_format

    assert grid_of(by_openpyxl(fill, [])).text[0].tolist() == [text for *_, text in values]


def test_values_in_an_old_workbook():
    values = [entry for entry in VALUES if entry[0] != 0.1 + 0.2]

    def fill(sheet):
        for at, (value, number_format, _) in enumerate(values):
            sheet.write(0, at, value, xlwt.easyxf(num_format_str=number_format))

    assert grid_of(by_xlwt(fill)).text[0].tolist() == [text for *_, text in values]


def test_formatted_empty_cells_in_the_last_column_are_no_cells(monkeypatch):
    def bold(sheet):
        for row in range(1, 2001):
            sheet.cell(row, 2**14).font = Font(bold=True)

    monkeypatch.setattr(limits, "CELLS", 100)
    assert grid_of(by_openpyxl(bold)).text.tolist() == TEXT


@pytest.mark.parametrize("address", ["Z1048576", "XFD1048576"])
def test_a_stray_value_far_away_takes_no_memory(address):
    content = by_xlsxwriter(lambda sheet: sheet.write(address, "x"))
    assert grid_of(content).address(7, 4) == f"{address} of Sheet1"
    assert peak_megabytes(lambda: grid_of(content)) < 20


@pytest.mark.parametrize(
    ("save", "part", "place", "style"),
    [
        (as_xlsx, STYLES, "(?=</cellXfs>)", "<xf/>"),
        (as_xlsx, STYLES, "(?=</cellStyleXfs>)", "<xf/>"),
        (as_xlsx, STYLES, "(?=</fonts>)", "<font/>"),
        (as_ods, "", "(?=<table:table )", "<office:automatic-styles>{}</office:automatic-styles>"),
    ],
)
def test_millions_of_styles_are_refused_in_little_memory(save, part, place, style, monkeypatch):
    styles = style.format("<style/>" * 10**6) if "{}" in style else style * 10**6
    content = rewritten(save(ROWS), (part, place, styles))
    monkeypatch.setattr(limits, "STYLES", 20_000)

    def refused():
        with pytest.raises(PanelError, match=r"20,001 styles or more.*new workbook"):
            grid_of(content)

    assert peak_megabytes(refused) < 10


def test_styles_that_no_cell_can_use_are_passed_over():
    content = rewritten(as_xlsx(ROWS), (STYLES, "(?=</cellStyles>)", "<cellStyle/>" * 10**6))
    assert grid_of(content).text.tolist() == TEXT


def test_a_row_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(markup, "LONGEST_ELEMENT", 100_000)
    with pytest.raises(PanelError, match="cannot be opened"):
        grid_of(rewritten(as_xlsx(ROWS[:1]), (SHEET, "(?=</row>)", "<c/>" * 100_000)))


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_reading_can_be_cancelled_part_way(save):
    class Cancelled(BaseException):
        pass

    def cancel(done):
        if 0.3 < done < 1:
            raise Cancelled

    with progress.listening(cancel), pytest.raises(Cancelled):
        grid_of(save(ROWS * 150))
