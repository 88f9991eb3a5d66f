"""Where a page's words, tables and figures go, on as many slides as they take. In points."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any, TypeAlias

from pptx.util import Mm, Pt

from analysis.export.pictures import picture
from analysis.export.slides import text
from analysis.export.slides.charts import add_charts, is_native
from analysis.export.slides.shapes import Canvas
from analysis.export.slides.text import INSET, SMALLEST, Box
from analysis.plotting import finish, theme
from analysis.plotting.theme import Json
from analysis.report import fitting
from analysis.report.blocks import Line, Page, Table, Words
from analysis.report.teller import Exhibit
from analysis.views.registry import VIEWS

Drawing: TypeAlias = Callable[[Any], None]  # puts something among a slide's shapes
Slide: TypeAlias = list[Drawing]
GUTTER, GAP = 24, 8
BRIEF = 0.16  # of the height: words that would leave a column beside the figure nearly empty
NARROWEST = 290  # of a figure beside another
ROW, TYPE = 15, (14, 13, 12, SMALLEST)  # the least for a bar; the sizes that are tried


def slides(page: Page, area: Box, series: Sequence[Page] = ()) -> list[Slide]:
    """It leaves room for the words of the others of its `series`, so that all look alike."""
    lines, shown = page.lines, [own for own in page.blocks if not isinstance(own, Words)]
    if not shown:
        return [[own] for own in listed(lines, area)]
    if page.beside and lines and all(line.lead for line in lines) and isinstance(shown[0], Table):
        left = area._replace(width=area.width * 0.46)
        right = area._replace(
            left=left.left + left.width + GUTTER, width=area.width - left.width - GUTTER
        )
        return _together([listed(lines, left, (16, 15, *TYPE)), _parts(shown[0], right)])
    texts = [_run_on(own.lines) for own in (page, *series)]
    brief = bool(series) and _tallest(texts, area.width, TYPE[0], 3) <= BRIEF * area.height
    placed = page.beside and not brief and (_beside(texts, area) or _beside(texts[:1], area))
    words, room, rest = placed or _above(texts, area)
    boxes = zip(shown, _columns(room, len(shown)), strict=True)
    first = [_parts(own, box, page.part) for own, box in boxes]
    apart = len(shown) > 1 and (
        room.width / len(shown) < NARROWEST
        or any(
            isinstance(own, Table) and parts[1:] for own, parts in zip(shown, first, strict=True)
        )
    )
    found = [[part] for own in shown for part in _parts(own, room)] if apart else _together(first)
    return [[*words, *own] for own in found] + [[own] for own in listed(rest, area)]


def listed(
    lines: Sequence[Line], box: Box, sizes: Sequence[int] = (18, 17, 16, 15, *TYPE)
) -> list[Drawing]:
    """As a table of leads and sentences that fills the box, in the largest type that allows."""
    if not lines:
        return []
    size = next(
        (s for s in sizes if sum(text.list_heights(lines, box.width, s)) <= 0.9 * box.height),
        SMALLEST,
    )
    heights, found = text.list_heights(lines, box.width, size), list[Drawing]()
    for run in fitting.runs(heights, box.height):
        own = heights[run.start : run.stop]
        # A sentence that goes on from the one above stays close to it.
        apart = [
            0.35 if not lines[at].lead or (lines[at + 1 :] and not lines[at + 1].lead) else 1
            for at in run
        ]
        more = max(min((box.height - sum(own)) / sum(apart), 3.6 * size), 0)
        grown = [height + more * share for height, share in zip(own, apart, strict=True)]
        found.append(
            partial(
                text.add_list, box=box, lines=lines[run.start : run.stop], size=size, heights=grown
            )
        )
    return found


def _together(columns: list[list[Drawing]]) -> list[Slide]:
    return [list(filter(None, own)) for own in zip_longest(*columns)]


def _columns(box: Box, count: int) -> list[Box]:
    width = (box.width - GUTTER * (count - 1)) / count
    return [box._replace(left=box.left + at * (width + GUTTER), width=width) for at in range(count)]


def _run_on(lines: list[Line]) -> list[Line]:
    """A further finding under the same lead continues its paragraph."""
    found: list[Line] = []
    for line in lines:
        if found and found[-1].lead and not line.lead and not isinstance(line.body, str):
            found[-1] = Line(found[-1].lead, f"{found[-1].text} {line.text}")
        else:
            found.append(line)
    return found


def _tallest(texts: list[list[Line]], width: float, size: float, gap: float) -> float:
    return max(text.lines_height(lines, width, size, gap) for lines in texts)


def _beside(texts: list[list[Line]], area: Box) -> tuple[Slide, Box, list[Line]] | None:
    """The first of the texts in a column that would hold any, the room left, and no words over."""
    for share in (0.28, 0.36) if (lines := texts[0]) else ():
        width = share * area.width
        column = area._replace(left=area.left + area.width - width, width=width)
        for size in TYPE if share > 0.3 else (16, 15, *TYPE[:-1]):
            if _tallest(texts, width - 2 * INSET, size, size) <= column.height - 2 * INSET:
                words = text.line_paragraphs(lines, size, size)
                drawing = partial(text.add_panel, box=column, paragraphs=words)
                return [drawing], area._replace(width=area.width - width - GAP), []
    return None


def _above(texts: list[list[Line]], area: Box) -> tuple[Slide, Box, list[Line]]:
    """Of the first of the texts. What would crowd the figure out goes on to a slide of its own."""
    lines, most = texts[0], max(map(len, texts))
    tried = [(most, size, 0.3) for size in TYPE]
    tried += [(count, SMALLEST, 0.4) for count in range(most, 0, -1)]
    for count, size, share in tried if lines else ():
        height = _tallest([own[:count] for own in texts], area.width, size, 3)
        if height <= share * area.height:
            words = text.line_paragraphs(lines[:count], size, 3)
            drawing = partial(
                text.add_text, box=area._replace(height=height), paragraphs=words, name="Reading"
            )
            return [drawing], area.under(height + GAP), lines[count:]
    return [], area, lines


def _parts(block: Table | Exhibit, box: Box, section: str = "") -> list[Drawing]:
    """One for each slide that it takes, under its key and any heading but the section's name."""
    untitled = (
        isinstance(block, Exhibit) and VIEWS[block.view].names_method and block.display.client
    )
    title = "" if untitled and not (isinstance(block, Exhibit) and block.own_title) else block.title
    title *= title != section
    key = block.key if isinstance(block, Table) else ""
    heading = [text.paragraph(text.run(title, 12, theme.MUTED, bold=True), after=2)] * bool(title)
    heading += text.marked(key) if key else []
    taken = (fitting.height_of(title, box.width, 12, bold=True) + 2) * bool(
        title
    ) + text.marked_height(key, box.width)
    inner = box.under(taken + 3 * bool(key))
    drawn = list(_tables(block, inner) if isinstance(block, Table) else _figures(block, inner))

    def headed(shapes: Any, drawing: Drawing) -> None:
        if heading:
            text.add_text(shapes, box._replace(height=taken), heading, "Heading")
        drawing(shapes)

    return [partial(headed, drawing=own) for own in drawn]


def _tables(table: Table, box: Box) -> Iterator[Drawing]:
    for piece in fitting.pieces(table, box.width, box.height, TYPE):
        yield partial(text.add_table, box=box, piece=piece)


def _figures(exhibit: Exhibit, box: Box) -> Iterator[Drawing]:
    """A pixel is a point. Lying bars too many to name go on over several slides."""
    figure = exhibit.drawn(box.width, box.height, fixed=True)
    layout, count = figure["layout"], finish.lying_rows(figure)
    room = layout["height"] - layout["margin"]["t"] - layout["margin"]["b"]
    lines = max((own.count("<br>") + 1 for own in layout["yaxis"].get("ticktext", ())), default=1)
    runs = fitting.runs([max(ROW, 13 * lines)] * count, room)
    about = exhibit.chart.finding.on_paper
    if len(runs) < 2 or len(layout["yaxis"]["ticktext"]) < count:
        yield partial(_figure, box=box, figure=figure, about=about)
        return
    for run in runs:
        yield partial(_figure, box=box, figure=finish.some_rows(figure, run), about=about)


def _figure(shapes: Any, box: Box, figure: Json, about: str) -> None:
    width, height = (figure["layout"][side] for side in ("width", "height"))
    unit = Pt(1) * min(box.width / width, box.height / height)
    canvas = Canvas(shapes, Pt(box.left) + (Pt(box.width) - unit * width) / 2, Pt(box.top), unit)
    if is_native(figure):
        add_charts(canvas, figure, about)
        canvas.captions(figure)
        return
    drawn = picture(figure, "png", unit * width / Mm(1), dpi=160)
    shape = shapes.add_picture(io.BytesIO(drawn), *canvas.box((0, width, 0, height)))
    shape._element.xpath(".//p:cNvPr")[0].set("descr", about)
