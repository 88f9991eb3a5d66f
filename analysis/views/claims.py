"""A finding says that something differs, goes together or divides only if its test has passed."""

from dataclasses import replace
from typing import TypeGuard

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.steps.map_tests import FAILURES
from analysis.notes import Claim, Evidence, Finding, Topic, Weight, about
from analysis.plotting import theme
from analysis.plotting.text import p_value
from analysis.views.frame import Basis, Chart, Display, Results, View

NOISE = "This map may be noise"
PENDING = Finding("The test of this map has not finished.")


def passed(evidence: Evidence | None) -> TypeGuard[Evidence]:
    return evidence is not None and evidence.p is not None and evidence.p <= level()


def tested(claim: str, evidence: Evidence | None, otherwise: str, gist: str = "") -> Finding:  # noqa: PT028
    if passed(evidence):
        return Claim(claim, evidence=evidence, gist=gist, otherwise=otherwise)
    return Finding(otherwise, evidence=evidence)


def planned(claim: str, evidence: Evidence | None, gist: str) -> Finding:
    """Of an action standard, whose verdict has already been tested."""
    return Claim(claim, evidence=evidence, gist=gist, otherwise=claim, planned=True)


def untested(description: str) -> Finding:
    """Of a figure for which there is no test."""
    return Finding(f"As drawn, and not tested: {description}")


def weakest(*needed: Evidence | None) -> Evidence | None:
    """For a claim that needs all of these tests to pass."""
    known = [evidence for evidence in needed if evidence and evidence.p is not None]
    return max(known, key=lambda own: own.p or 0) if len(known) == len(needed) else None


def basis_of(finding: Finding) -> str:
    """The test behind a finding, which stands beside the sentence and not in it."""
    test, p = finding.evidence or ("", None)
    return "" if p is None else f"{test[0].upper()}{test[1:]}, {p_value(p)}"


def map_test(tests: Result | None) -> Evidence | None:
    note = tests and about(Topic.MAP, tests.full_notes)
    return note.evidence if note else None


def of_map(description: str, tests: Result | None, axis: int = 1, gist: str = "") -> Finding:
    """A reading of one dimension of a map."""
    if tests is None:
        return PENDING
    if not (whole := map_test(tests)):
        return untested(description)
    if not passed(whole):
        fact = f"{NOISE}: {FAILURES[whole.test]}."
        return Finding(fact, weight=Weight.WARNING, evidence=whole)
    if axis == 1:
        return tested(description, whole, f"{NOISE}.", gist)
    if not (own := dimension_test(tests, axis)):
        return untested(description)
    return tested(description, own, f"Dimension {axis} may be noise.")


def dimension_test(tests: Result | None, axis: int) -> Evidence | None:
    table = tests.tables.get("dimension_tests") if tests else None
    if table is None or axis > len(table):
        return None
    return Evidence("permutation test of dimensions", table["p"].iloc[axis - 1])


def on_tested_map(chart: Chart, tests: Result | None, axis: int = 1) -> Chart:
    """The chart, whose finding reads this dimension, under the test of its map."""
    if chart.empty:
        return chart
    finding = of_map(chart.finding.fact, tests, axis, chart.finding.gist)
    if finding.weight is Weight.WARNING and chart.dimensions:
        key = chart.figure["layout"]["annotations"][0]
        key["text"] = f"{theme.alert(NOISE)} · {key['text']}"
    details = () if finding.weight is Weight.WARNING else chart.details
    return replace(chart, finding=finding, details=details)


def reading_the_map(view: View) -> View:
    """A view whose finding reads the map's horizontal axis, or else its first."""

    def draw(study: Results, display: Display) -> Chart:
        tests, chart = study.tests(), view.draw(study, display)
        axis = display.shown_axes(chart.dimensions or max(display.axes))[0]
        axis = axis if "axes" in view.uses else 1
        return on_tested_map(chart, tests, axis)

    return replace(view, draw=draw, basis=view.basis | Basis.TESTS)
