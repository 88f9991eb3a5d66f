"""Can we trust it: what the study could and could not see. No assessor is named."""

from collections.abc import Iterator

import numpy as np

from analysis.core.statistics.comparisons import range_tail
from analysis.core.statistics.testing import level, level_percent, under
from analysis.notes import Finding, Weight, counted, minus, out_of
from analysis.report.base import who
from analysis.report.blocks import Line
from analysis.report.statement import Statement
from analysis.report.teller import Teller, told
from analysis.study import drawing
from analysis.study.model import Study
from analysis.views.attributes.differences import product_test, telling_attributes
from analysis.views.claims import map_test, of_map, passed, tested
from analysis.views.frame import Basis


def trust(teller: Teller) -> Statement:
    study = teller.study.edited()
    with under(study.testing):
        view, finding = _finding(study)
    return teller.saying("trust", "panel", view, finding)


def segments_verdict(teller: Teller) -> Statement | None:
    """None where there could be no test, which is of no interest to a client."""
    said = map(teller.said, ("internal_map", "dendrogram"))
    return next((own for own in said if own and own.finding.evidence), None)


def checks(teller: Teller) -> list[Line]:
    study = teller.study.edited()
    with under(study.testing):
        own = told(study).checks
        lines = [Line("Base", _base(study)), *map(Line._make, own.items())]
        lines += (*_of_scores(study), *_of_map(study))
        if (precision := _precision(study)) and precision not in trust(teller).text:
            lines.append(Line("Precision", f"{precision}."))
        segments = segments_verdict(teller)
        lines += [Line("Segments", segments)] if segments else []
        return [*lines, *(line for line in _of_data(study) if line.lead not in own)]


def _finding(study: Study) -> tuple[str, Finding]:
    """And the view that is its evidence."""
    views, rests = study.views, f"The findings rest on {who(study)}"
    if "adjusted_means" in views and passed(test := product_test(found := study.performance())):
        tests = found.tables["attribute_tests"]["p_fdr"]
        noun = "term" if study.panel.rules.ticks else "attribute"
        share = out_of(len(telling_attributes(found)), tests.count(), noun)
        view, agree = "performance" if "performance" in views else "attribute_tests", ""
        usual = (
            found.tables["assessor_summary"]["agreement"].median()
            if view == "performance"
            else np.nan
        )
        if not np.isnan(usual):
            agree = f"agreed {_grade(usual)}, and {'as a group ' * bool(usual < 0.35)}"
        claim = f"The {who(study)} {agree}told the products apart on {share}."
        return view, tested(claim, test, f"{rests}.")
    precision = _precision(study)
    otherwise = Finding(told(study).trust or f"{precision or rests}.")
    if "agreement" in views and "adjusted_means" not in views and not precision:
        said = of_map(
            f"The {who(study)} agreed with each other more than by chance.", study.tests()
        )
        return "agreement", said if said.claim else otherwise
    return next((v for v in ("mean_liking", "adjusted_means") if v in views), ""), otherwise


def _base(study: Study) -> str:
    everyone = who(study)
    if "mean_liking" not in study.views or study.panel.unnamed:
        return f"{everyone}."
    counts = study.liking().tables["liking_means"]["consumers"]
    least = "at least " * bool(counts.min() < counts.max())
    if least == "" and counts.min() == len(study.active().assessors):
        return f"{everyone}."
    return f"{everyone}. Each product's liking is from {least}{counted(counts.min(), 'consumer')}."


def _precision(study: Study) -> str:
    """From the F, which is the variance of the means over that of one mean."""
    from scipy.special import stdtrit

    found = study.comparison() if "scorecard" in study.views else None
    if not found or len(found.tables["adjusted_means"]) < 2:
        return ""
    tests = (
        found.tables["question_tests"]
        .query("type != 'tick' and statistic > 0")
        .dropna(subset="error_df")
    )
    overall = tests[tests["family"] == "overall"]
    tests = overall if len(overall) else tests[tests["type"] == "intensity"]
    if tests.empty:
        return ""
    errors = (2 * found.tables["adjusted_means"][tests.index].var() / tests["statistic"]) ** 0.5
    freedom = float(tests["error_df"].median())
    t = stdtrit(freedom, 1 - level() / 2)
    if found.options["post_hoc"] != "lsd":  # Dunnett's letters are Tukey's
        count, tried = len(found.tables["adjusted_means"]), t * np.linspace(1, 3, 201)
        t = tried[np.argmax(range_tail(tried * np.sqrt(2), count, freedom) <= level())]
    reach, what = (
        t * float(errors.median()),
        "in liking" if len(overall) else "on a typical attribute",
    )
    gap = f"about {reach:.{1 if reach >= 0.1 else 2}f} points"
    return f"Two products had to be {gap} apart {what} for the difference to be clear"


def _grade(r: float) -> str:
    return (
        "closely"
        if r >= 0.6
        else "fairly well"
        if r >= 0.35
        else "loosely"
        if r >= 0.1
        else "hardly at all"
    )


def _of_scores(study: Study) -> Iterator[Line]:
    if "performance" not in study.views:
        return
    tables = study.performance().tables
    each, noise = tables["assessor_summary"], tables["attribute_tests"]["mse"].median() ** 0.5
    if not np.isnan(usual := each["agreement"].median()):
        agrees = f"A typical person agrees {_grade(usual)} with the rest: {minus(f'{usual:.2f}')}"
        yield Line("Agreement", f"{agrees}, where 0 is no better than chance and 1 is perfect.")
    again = (
        f"One person's repeated scores for one product have a standard deviation of "
        f"{noise:.1f} {study.panel.rules.points}, on a typical attribute."
    )
    yield Line(
        "Repeatability",
        "Not measured, as each product was scored once." if np.isnan(noise) else again,
    )
    if doubtful := int((each["concern"] != "").sum()):
        odd = f"{doubtful:,} of {len(each):,} did less well than the rest"
        how = (
            "at agreeing" if np.isnan(noise) else "at agreeing, repeating or telling products apart"
        )
        yield Line("Individuals", f"{odd} {how}. Their scores were kept.")
    elif len(each) > 1:
        yield Line("Individuals", "Nobody was much weaker than the rest.")


def _of_map(study: Study) -> Iterator[Line]:
    tests = study.tests() if Basis.TESTS in study.basis and not study.panel.rules.hedonic else None
    if not (test := map_test(tests)):
        return
    assert tests
    if "performance" not in study.views and (own := tests.tables.get("assessor_tests")) is not None:
        share = f"{(own['p'] <= level()).sum():,} of {len(own):,}"
        yield Line(
            "Agreement", f"Taken one by one, {share} agree with the rest more than by chance."
        )
    if (
        "performance" not in study.views
        and study.panel.rules.has_assessors
        and len(study.panel.scores) == 1
    ):
        yield Line("Repeatability", "Not measured, as each person did the task once.")
    holds = "is too strong to be chance." if passed(test) else "may be chance, and is not shown."
    if study.active().products[2:]:
        yield Line("The map", f"Its pattern {holds}")


def _of_data(study: Study) -> Iterator[Line]:
    scope = drawing.scope(study, client=True)
    yield Line("Left out", f"{scope}." if scope else "Nobody, and no product.")
    weights = [note.weight for note in study.result().full_notes]
    if Weight.ESTIMATE in weights:
        yield Line("Gaps", "Some scores were missing. The map estimates them, and no test does.")
    if Weight.DOUBT in weights or Weight.QUESTION in weights:
        yield Line(
            "The file", "Part of it was open to interpretation. The appendix says how it was read."
        )
    rule = f"A difference is called clear only if its test passed at {level_percent()}"
    yield Line("Chance", f"{rule}. Products with no clear difference are not shown to be the same.")
