"""The report as a zip of pictures and tables."""

import pandas as pd

from analysis.core import progress
from analysis.export.pictures import picture
from analysis.export.tables import table_csv
from analysis.plotting.finish import titled
from analysis.report.content import Report
from analysis.study.saved import zipped


def bundle(report: Report, tables: dict[str, pd.DataFrame], own_titles: set[str]) -> bytes:
    """Every figure as PNG and SVG, every table as CSV, and the methods."""
    parts = {f"{name}.csv": table_csv(table) for name, table in tables.items()}
    lines = [report.title, report.subtitle]
    for exhibit in report.exhibits:
        progress.report(exhibit.number / len(report.exhibits))
        own_title = exhibit.view in own_titles
        figure = titled(exhibit.figure, exhibit.title) if own_title else exhibit.figure
        stem = f"figures/{exhibit.number:02}-{exhibit.view.replace('_', '-')}"
        parts |= {f"{stem}.{to}": picture(figure, to, exhibit.millimetres) for to in ("png", "svg")}
        heading = f"Figure {exhibit.number}. {exhibit.title}"
        lines.append("\n".join([heading, exhibit.finding, *exhibit.details]))
    lines += [
        line for title, own in report.account.sections().items() for line in (title.upper(), *own)
    ]
    return zipped(parts | {"methods.txt": "\n\n".join(lines).encode("utf-8-sig")})
