"""The report as one HTML file."""

import json
from html import escape
from importlib.util import find_spec
from pathlib import Path
from string import Template

from analysis.export.pictures import HERE
from analysis.report.content import Exhibit, Report
from analysis.report.wording import heading, in_words

PLOTLY_JS = (
    Path(str(getattr(find_spec("plotly"), "origin", ""))).parent / "package_data" / "plotly.min.js"
)
MOST_CELLS = 3000


def web_page(report: Report) -> bytes:
    """It may load nothing, so it opens offline and tells no server that it was read."""
    links = (f'<li><a href="#f{e.number}">{escape(e.finding)}</a></li>' for e in report.exhibits)
    body = [f"<h2>Findings</h2><ol>{''.join(links)}</ol>"]
    for exhibit, opens in report.with_parts():
        body += [f"<h2>{opens}</h2>" * bool(opens), _section(exhibit)]
    for title, lines in report.account.sections().items():
        tags = ["code" if line in report.account.commands.values() else "span" for line in lines]
        texts = (
            f"<p><{tag}>{escape(line)}</{tag}></p>" for tag, line in zip(tags, lines, strict=True)
        )
        body += [f"<h2>{title}</h2>", *texts]
    figures = json.dumps([exhibit.figure for exhibit in report.exhibits]).replace("<", "\\u003c")
    parts = {"title": escape(report.title), "subtitle": escape(report.subtitle)}
    parts |= {"body": "\n".join(body), "plotly": PLOTLY_JS.read_text("utf-8"), "figures": figures}
    return Template((HERE / "report.html").read_text("utf-8")).substitute(parts).encode()


def _section(exhibit: Exhibit) -> str:
    numbers, details = "", "".join(f"<p>{escape(detail)}</p>" for detail in exhibit.details)
    if exhibit.table.size <= MOST_CELLS:
        table = in_words(exhibit.table).rename(columns=heading).to_html(border=0)
        numbers = f"<details><summary>Numbers</summary>{table}</details>"
    return (
        f'<h3 id="f{exhibit.number}">{escape(exhibit.title)}</h3><p>{escape(exhibit.finding)}</p>'
        f'{details}<figure><div class="plot"></div><figcaption>Figure {exhibit.number}. '
        f"{escape(exhibit.guide)}</figcaption></figure>{numbers}"
    )
