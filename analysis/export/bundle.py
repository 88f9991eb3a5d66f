"""The report as a zip of pictures and tables."""

import pandas as pd

from analysis.core import progress
from analysis.export.paper import ON_PAPER
from analysis.export.pictures import picture
from analysis.export.tables import table_csv
from analysis.plotting.finish import footnoted, titled
from analysis.plotting.text import escaped, joined
from analysis.report.content import Report
from analysis.study import drawing
from analysis.study.saved import zipped


def bundle(report: Report, tables: dict[str, pd.DataFrame]) -> bytes:
    """Every figure as PNG and SVG, every table as CSV, and the methods."""
    assert report.account
    parts = {f"{name}.csv": table_csv(table) for name, table in tables.items()}
    lines, exhibits = [report.cover.title, report.cover.subtitle], report.exhibits
    for number, exhibit in enumerate(exhibits, 1):
        progress.report(number / len(exhibits))
        scope = drawing.scope(exhibit.study, client=True) * exhibit.display.client
        figure = footnoted(exhibit.drawn(*ON_PAPER), [escaped(scope)] * bool(scope))
        subject = exhibit.study.names.products.get(own := exhibit.display.product or "", own)
        title = joined(exhibit.title, subject)
        figure = titled(figure, title) if exhibit.own_title or subject else figure
        stem = f"figures/{number:02}-{exhibit.view.replace('_', '-')}"
        parts |= {f"{stem}.{to}": picture(figure, to, exhibit.millimetres) for to in ("png", "svg")}
        lines.append(
            "\n".join([f"Figure {number}. {title}", *(own.printed for own in exhibit.statements())])
        )
    lines += [
        line for title, own in report.account.sections().items() for line in (title.upper(), *own)
    ]
    return zipped(parts | {"methods.txt": "\n\n".join(lines).encode("utf-8-sig")})
