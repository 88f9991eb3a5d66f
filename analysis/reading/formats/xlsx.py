"""Open XML workbooks, Strict or not -> sheets: the parts that all sheets share.

Read here because openpyxl builds every style, and fails on odd ones, while calamine allocates the
rectangle out to a stray cell and knows no number formats.
"""

import posixpath
import zipfile
from functools import partial
from xml.etree.ElementTree import Element

from analysis.core import progress
from analysis.reading import limits
from analysis.reading.formats.markup import elements, local
from analysis.reading.formats.sheet import Sheet
from analysis.reading.formats.spelling import unescaped
from analysis.reading.formats.values import BUILT_IN, Style, style_of
from analysis.reading.formats.worksheet import TRUE, Book, distinct, sheet_cells, string

Links = dict[str, tuple[str, str]]  # by id: the kind of part, and its name in the archive


def xlsx_sheets(archive: zipfile.ZipFile) -> list[Sheet]:
    with progress.stage(0, 0):
        main = dict(_links(archive, "").values()).get("officeDocument", "xl/workbook.xml")
        links, (entries, settings) = _links(archive, main), _contents(archive, main)
        parts = dict(links.values())
        book = Book(
            archive,
            _strings(archive, parts["sharedStrings"]) if "sharedStrings" in parts else [],
            _styles(archive, parts["styles"]) if "styles" in parts else {},
            from_1904=settings.get("date1904") in TRUE,
            uncalculated=settings.get("fullCalcOnLoad") in TRUE
            or settings.get("calcOnSave", "1") not in TRUE,
        )
    targets = [(entry, *links.get(entry.get("id", ""), ("", ""))) for entry in entries]
    return [_sheet(book, entry, part) for entry, kind, part in targets if kind == "worksheet"]


def _sheet(book: Book, entry: dict[str, str], part: str) -> Sheet:
    large = book.archive.getinfo(part).file_size > 3 * limits.MEGABYTE
    return Sheet(
        unescaped(entry.get("name", "")) or "Sheet",
        partial(sheet_cells, book, part),
        hidden=entry.get("state", "visible") != "visible",
        distinct=partial(distinct, book.archive, part) if large else None,
    )


def _links(archive: zipfile.ZipFile, part: str) -> Links:
    """The parts that this one refers to, and that exist. Their names may differ in case."""
    folder, name = posixpath.split(part)
    names = {member.lower(): member for member in archive.namelist()}
    listing = names.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
    links = {}
    for _, link in elements(archive, listing) if listing else ():
        target = posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))
        if found := names.get(posixpath.normpath(target).lstrip("/").lower()):
            links[link.get("Id", "")] = posixpath.basename(link.get("Type", "")), found
    return links


def _contents(archive: zipfile.ZipFile, part: str) -> tuple[list[dict[str, str]], dict[str, str]]:
    """What the workbook says of each sheet, and of itself."""
    entries = []
    settings: dict[str, str] = {}
    for _, element in elements(archive, part, whole={"extLst"}):
        if local(element.tag) == "sheet":
            entries.append(_attributes(element))
            limits.check_sheets(len(entries))
        elif local(element.tag) in ("workbookPr", "calcPr"):
            settings |= _attributes(element)
    return entries, settings


def _attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def _strings(archive: zipfile.ZipFile, part: str) -> list[str]:
    strings = []
    for _, element in elements(archive, part, whole={"si"}):
        if local(element.tag) == "si":
            strings.append(string(element))
            limits.check_cells(len(strings))
    return strings


def _styles(archive: zipfile.ZipFile, part: str) -> dict[str, Style]:
    """The styles that change a number's text, by the number that cells know them by."""
    formats, used = {str(number): code for number, code in BUILT_IN.items()}, []
    stream = elements(archive, part, whole={"xf", "font", "fill", "border"})
    for seen, (parent, element) in enumerate(stream):
        limits.check_styles(seen)
        if local(parent.tag) == "numFmts":
            formats[element.get("numFmtId", "")] = element.get("formatCode", "")
        elif local(parent.tag) == "cellXfs":
            used.append(element.get("numFmtId"))
        elif used:
            break
    styles = {number: style_of(code) for number, code in formats.items()}
    return {str(at): styles[number] for at, number in enumerate(used) if number in styles}
