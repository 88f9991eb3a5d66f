"""Each format by its extension: those of one result, those of a report, and single figures."""

from collections.abc import Callable
from pathlib import Path

from analysis.core import progress
from analysis.errors import PanelError
from analysis.export.tables import result_json, table_csv
from analysis.export.text import result_text
from analysis.methods.frame.method import Result
from analysis.notes import listing
from analysis.plotting.finish import titled
from analysis.report.content import all_tables, report
from analysis.report.feedback import sheets
from analysis.study import drawing
from analysis.study.anonymous import anonymised
from analysis.study.edits import SIZES
from analysis.study.model import Study
from analysis.study.saved import dumped

MAIN = (
    *("clusters", "assessor_summary", "scores", "attribute_tests", "adjusted_means", "ranks"),
    *("jar_shares", "ideal_gaps", "typical_terms", "liking_means", "tests", "curves"),
)
RESULT_FORMATS: dict[str, Callable[[Result], bytes]] = {
    ".json": lambda result: f"{result_json(result)}\n".encode(),
    ".csv": lambda result: table_csv(next(result.tables[n] for n in MAIN if n in result.tables)),
    ".txt": lambda result: f"{result_text(result)}\n".encode(),
}
REPORT_FORMATS = {
    ".pptx": "PowerPoint",
    ".docx": "Word",
    ".pdf": "PDF",
    ".xlsx": "Excel",
    ".html": "Interactive HTML",
    ".zip": "Pictures (zip)",
    ".panelmap": "Saved study",
}
FIGURE_FORMATS = {
    ".png": "Picture (PNG, 300 dpi)",
    ".svg": "Vector drawing (SVG)",
    ".pdf": "Vector drawing (PDF)",
    ".csv": "Numbers (CSV)",
}
SHEET_FORMATS = (".pdf", ".docx")
NOT_SMALL = 640, 460  # pixels, for a figure that is a thumbnail on screen


def extension_of(path: Path) -> str:
    known = [*REPORT_FORMATS, *RESULT_FORMATS]
    if path.suffix.lower() not in known:
        formats = listing(known, 12)
        raise PanelError(f"{path.name} names no known format. The formats are {formats}.")
    return path.suffix.lower()


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise PanelError(f"{path} cannot be written: {error.strerror}.") from None


def for_export(study: Study) -> Study:
    """Every export starts here, so that none can miss the switch."""

    return anonymised(study) if study.settings.anonymous else study


def report_file(study: Study, extension: str, *, feedback: bool = False) -> bytes:
    """The client's report, or else the assessors' feedback sheets."""
    # The Office libraries take long to load, and the command line mostly does without.
    from analysis.export import bundle, excel, pdf, web_page, word
    from analysis.export.slides import deck
    from analysis.export.slides.template import template

    if feedback and extension not in SHEET_FORMATS:
        raise PanelError(f"Feedback sheets come as {listing(SHEET_FORMATS)}. Name one in --out.")
    supplied, study = study.origin.files.get("template"), for_export(study)
    if extension == ".panelmap":
        return dumped(study)
    blank = template(supplied[0].content if supplied else None) if extension == ".pptx" else None
    with progress.stage(0, 0.5):
        without = ("products",) * (extension == ".xlsx")  # its tables have all their numbers
        content = sheets(study) if feedback else report(study, extension, without)
    writers: dict[str, Callable[[], bytes]] = {
        ".docx": lambda: word.word(content),
        ".pdf": lambda: pdf.pdf(content),
        ".xlsx": lambda: excel.workbook(content, all_tables(study)),
        ".html": lambda: web_page.web_page(content),
        ".zip": lambda: bundle.bundle(content, all_tables(study)),
    }
    with progress.stage(0.5, 1):
        return deck.deck(content, blank) if blank else writers[extension]()


def table_file(study: Study, name: str) -> bytes:

    if (table := all_tables(for_export(study)).get(name)) is None:
        raise PanelError("That table is not part of this study's downloads, or may name people.")
    return table_csv(table)


def figure_file(study: Study, view: str, size: tuple[int, int], extension: str) -> bytes:
    """One figure as it is on screen, or at its chosen size, with the analyst's own title."""
    from analysis.export.pictures import picture

    study = for_export(study)
    display, edits = study.settings.display(size), study.settings.edits.of(view)
    display = study.settings.display(NOT_SMALL) if display.small else display
    chart = drawing.framed(study, view, display)
    if extension == ".csv":
        return table_csv(chart.numbers)
    width = SIZES[edits.size].millimetres if edits.size else round(display.width * 25.4 / 96, 2)
    figure = titled(chart.figure, edits.title) if edits.title else chart.figure
    return picture(figure, extension[1:], width)
