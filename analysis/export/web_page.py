"""The report as one HTML file."""

import json
from html import escape
from importlib.util import find_spec
from pathlib import Path
from string import Template
from urllib.parse import quote

from analysis.export import paper
from analysis.export.pictures import HERE
from analysis.plotting.text import runs
from analysis.plotting.theme import MUTED, ink_on
from analysis.report.blocks import Cell, Line
from analysis.report.content import Report

PLOTLY_JS = (
    Path(str(getattr(find_spec("plotly"), "origin", ""))).parent / "package_data" / "plotly.min.js"
)
ON_SCREEN = 900, 520  # pixels of a figure


def web_page(report: Report) -> bytes:
    """It may load nothing, so it opens offline and tells no server that it was read."""
    items = list(paper.flow(report, ON_SCREEN))
    parts = [own.text for own in items if isinstance(own, paper.Heading) and own.level == 1]
    links = " · ".join(
        f'<a href="#{quote(part)}">{escape(part)}</a>' for part in dict.fromkeys(parts)
    )
    body = [f"<nav>{links}</nav>" * bool(report.account), *map(_html, items)]
    drawn = [own.drawn for own in items if isinstance(own, paper.Figure)]
    content = {
        "title": escape(report.cover.title),
        "subtitle": "<br>".join(map(escape, report.cover.lines)),
        "body": "\n".join(body),
        "plotly": PLOTLY_JS.read_text("utf-8"),
        "figures": json.dumps(drawn).replace("<", "\\u003c"),
    }
    return Template((HERE / "report.html").read_text("utf-8")).substitute(content).encode()


def _html(item: paper.Item) -> str:
    if isinstance(item, paper.Heading):
        named = f' id="{escape(item.text)}"' * (item.level == 1)
        return f"<h{item.level + 1}{named}>{escape(item.text)}</h{item.level + 1}>"
    if isinstance(item, Line):
        lead = f"<strong>{escape(item.lead)}:</strong> " * bool(item.lead)
        return f"<p>{lead}{escape(item.text)}</p>"
    if isinstance(item, paper.Small):
        return (
            f"<p><code>{escape(item.text)}</code></p>"
            if item.code
            else f'<p class="about">{escape(item.text)}</p>'
        )
    if isinstance(item, paper.Tabled):
        return _table(item)
    caption = f"<figcaption>Figure {item.number}. {escape(item.caption)}</figcaption>"
    return f'<figure><div class="plot"></div>{caption}</figure>'


def _table(item: paper.Tabled) -> str:
    table = item.table

    def row(cells: list[Cell]) -> str:
        (name, _), *rest = cells
        span = f' colspan="{len(table.head)}" class="part"' * (len(cells) < len(table.head))
        looks = (
            f' style="background:{fill};color:{ink_on(fill)}"' * bool(fill) for _, fill in rest
        )
        body = (
            f"<td{look}>{escape(text)}</td>" for (text, _), look in zip(rest, looks, strict=True)
        )
        return f"<tr><th{span}>{escape(name)}</th>{''.join(body)}</tr>"

    key = "<br>".join(
        "".join(
            f'<span style="color:{own.colour or MUTED}">{escape(own.text)}</span>' for own in line
        )
        for line in runs(table.key)
    )
    head = "".join(f"<th>{escape(name)}</th>" for name in table.head)
    return (
        f'<div class="table"><table class="{"prose" * table.prose}"><caption>Table {item.number}. '
        f"{escape(table.title)}<br>{key}</caption><thead><tr>{head}</tr></thead>"
        f"<tbody>{''.join(map(row, table.rows))}</tbody></table></div>"
    )
