"""The report as PDF, as one HTML file, and as a zip of pictures."""

import json
from html import escape
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from string import Template

import pandas as pd

from analysis.core import progress
from analysis.export.pictures import HERE, picture, typeset
from analysis.export.svg.figure import svg
from analysis.export.tables import heading, in_words, table_csv
from analysis.plotting.finish import titled
from analysis.report.content import Exhibit, Report
from analysis.study.saved import zipped

PLOTLY_JS = (
    Path(str(getattr(find_spec("plotly"), "origin", ""))).parent / "package_data" / "plotly.min.js"
)
MOST_CELLS = 3000


def pdf(report: Report) -> bytes:
    exhibits = [
        {
            "number": exhibit.number,
            "opens": opens,
            "title": exhibit.title,
            "finding": exhibit.finding,
            "caption": f"{exhibit.title.rstrip('.?')}. {exhibit.guide}",
            "svg": svg(exhibit.figure),
            "width": exhibit.width_on_paper,
            "table": exhibit.printed(),
        }
        for exhibit, opens in _with_parts(report)
    ]
    content = {"title": report.title, "subtitle": report.subtitle, "exhibits": exhibits}
    ending = {
        "sections": [*report.account.sections().items()],
        "commands": [*report.account.commands.values()],
    }
    return typeset((HERE / "report.typ").read_bytes(), content | ending, "pdf")


def web_page(report: Report) -> bytes:
    """It may load nothing, so it opens offline and tells no server that it was read."""
    links = (f'<li><a href="#f{e.number}">{escape(e.finding)}</a></li>' for e in report.exhibits)
    body = [f"<h2>Findings</h2><ol>{''.join(links)}</ol>"]
    for exhibit, opens in _with_parts(report):
        body += [f"<h2>{opens}</h2>" * bool(opens), _section(exhibit)]
    for title, lines in report.account.sections().items():
        tags = ["code" if line in report.account.commands.values() else "span" for line in lines]
        texts = (
            f"<p><{tag}>{escape(line)}</{tag}></p>" for tag, line in zip(tags, lines, strict=True)
        )
        body += [f"<h2>{title}</h2>", *texts]
    return (
        Template((HERE / "report.html").read_text("utf-8"))
        .substitute(
            title=escape(report.title),
            subtitle=escape(report.subtitle),
            body="\n".join(body),
            plotly=PLOTLY_JS.read_text("utf-8"),
            figures=json.dumps([exhibit.figure for exhibit in report.exhibits]).replace(
                "<", "\\u003c"
            ),
        )
        .encode()
    )


def bundle(report: Report, tables: dict[str, pd.DataFrame], own_titles: set[str]) -> bytes:
    """Every figure as PNG and SVG, every table as CSV, and the methods."""
    parts = {f"{name}.csv": table_csv(table) for name, table in tables.items()}
    lines = [report.title, report.subtitle]
    for exhibit in report.exhibits:
        progress.report(exhibit.number / len(report.exhibits))
        figure = (
            titled(exhibit.figure, exhibit.title) if exhibit.view in own_titles else exhibit.figure
        )
        stem = f"figures/{exhibit.number:02}-{exhibit.view.replace('_', '-')}"
        parts |= {f"{stem}.{to}": picture(figure, to, exhibit.millimetres) for to in ("png", "svg")}
        lines.append(f"Figure {exhibit.number}. {exhibit.title}\n{exhibit.finding}")
    lines += [
        line for title, own in report.account.sections().items() for line in (title.upper(), *own)
    ]
    return zipped(parts | {"methods.txt": "\n\n".join(lines).encode("utf-8-sig")})


def _with_parts(report: Report) -> list[tuple[Exhibit, str | None]]:
    """Each figure, and the part that it opens, if any."""
    parts = pairwise([None, *(exhibit.part for exhibit in report.exhibits)])
    return [(e, None if a == b else b) for e, (a, b) in zip(report.exhibits, parts, strict=True)]


def _section(exhibit: Exhibit) -> str:
    table = (
        in_words(exhibit.table).rename(columns=heading)
        if exhibit.table.size <= MOST_CELLS
        else None
    )
    numbers = (
        ""
        if table is None
        else f"<details><summary>Numbers</summary>{table.to_html(border=0)}</details>"
    )
    return (
        f'<h3 id="f{exhibit.number}">{escape(exhibit.title)}</h3><p>{escape(exhibit.finding)}</p>'
        f'<figure><div class="plot"></div><figcaption>Figure {exhibit.number}. '
        f"{escape(exhibit.guide)}</figcaption></figure>{numbers}"
    )
