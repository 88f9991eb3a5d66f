"""The report as PDF."""

from analysis.export import paper
from analysis.export.pictures import HERE, typeset
from analysis.export.svg.figure import svg
from analysis.plotting.text import runs
from analysis.plotting.theme import Json, ink_on
from analysis.report.blocks import Line
from analysis.report.content import Report
from analysis.report.fitting import Piece


def pdf(report: Report) -> bytes:
    cover = {
        "title": report.cover.title,
        "lines": report.cover.lines,
        "shown": bool(report.account),
    }
    flow = list(paper.flow(report))
    items = [_item(own) | {"kept": paper.kept_with_next(flow, at)} for at, own in enumerate(flow)]
    content = {"cover": cover, "items": items}
    return typeset((HERE / "report.typ").read_bytes(), content, "pdf")


def _item(item: paper.Item) -> Json:
    if isinstance(item, Line):
        return {"kind": "line", "lead": item.lead, "text": item.text}
    if isinstance(item, paper.Figure):
        about = {"caption": item.caption, "alt": item.exhibit.chart.finding.on_paper}
        return {"kind": "figure", "svg": svg(item.drawn), "width": item.millimetres} | about
    if isinstance(item, paper.Tabled):
        key = [[(own.text, own.colour) for own in line] for line in runs(item.table.key)]
        return {
            "kind": "table",
            "title": item.table.title,
            "numbered": bool(item.number),
            "key": key,
            "pieces": list(map(_piece, item.pieces)),
        }
    return {"kind": type(item).__name__.lower(), **item._asdict()}


def _piece(piece: Piece) -> Json:
    table = piece.table
    rows = [[(text, fill, ink_on(fill)) for text, fill in row] for row in table.rows]
    return {
        "head": table.head,
        "rows": rows,
        "widths": piece.widths,
        "size": piece.size,
        "prose": table.prose,
    }
