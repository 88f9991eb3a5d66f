"""The report as PDF."""

from analysis.export.pictures import HERE, typeset
from analysis.export.svg.figure import svg
from analysis.report.content import Report


def pdf(report: Report) -> bytes:
    exhibits = [
        {
            "number": exhibit.number,
            "opens": opens,
            "title": exhibit.title,
            "finding": exhibit.finding,
            "details": exhibit.details,
            "caption": f"{exhibit.title.rstrip('.?')}. {exhibit.guide}",
            "svg": svg(exhibit.figure),
            "width": exhibit.width_on_paper,
            "table": exhibit.printed(),
        }
        for exhibit, opens in report.with_parts()
    ]
    content = {"title": report.title, "subtitle": report.subtitle, "exhibits": exhibits}
    ending = {
        "sections": [*report.account.sections().items()],
        "commands": [*report.account.commands.values()],
    }
    return typeset((HERE / "report.typ").read_bytes(), content | ending, "pdf")
