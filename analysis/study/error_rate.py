"""The error rate of a study as a whole: no claim stands until one of its main tests has shown that
it is not all noise. See docs/inference.md.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from analysis.core.statistics.testing import level
from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.methods.questions.compare import COMPARE, ordered_questions
from analysis.methods.questions.families import OVERALL, families, least_p
from analysis.notes import Claim, Finding
from analysis.study.model import Study
from analysis.views.compare.comments import words_test
from analysis.views.frame import Basis
from analysis.views.registry import story_of
from analysis.views.segments.verdict import divides

# With the test of the map, these views show the main tests.
MAIN_VIEWS = {"attribute_tests", "mean_liking", "lifts", "penalties"}
MAIN_VIEWS |= {"ranking", "ideal_gaps", "typical_words"}


def upheld(study: Study, findings: list[Finding], basis: Basis) -> list[Finding]:
    """These findings of one view, with their claims withdrawn if the study may be all noise."""
    if not any(finding.claim for finding in findings) or _more_than_noise(study, basis):
        return findings
    return [
        _withdrawn(own) if isinstance(own, Claim) and not own.planned else own for own in findings
    ]


def _withdrawn(claim: Claim) -> Finding:
    why = "One test passes, but among so many that may be chance."
    return Finding(f"{claim.otherwise} {why}", evidence=claim.evidence)


def _more_than_noise(study: Study, first: Basis) -> bool:
    """The main tests share the level equally. Those for segments are cautious enough without that.

    A view's own analyses are asked first, so that it seldom waits for any other.
    """
    share = level() / _main_tests(study)

    def of_map() -> bool:
        return bool((tests := study.tests()) and tests.summary.get("map_p", 1) <= share)

    def of_liking() -> Iterator[float]:
        found = study.liking()
        yield found.summary.get("liking_p", 1)
        yield from (
            found.tables[n]["p_fdr"].min() for n in ("lifts", "penalties") if n in found.tables
        )

    def any_below(found: Result | None, table: str) -> bool:
        return bool(found and found.tables[table]["p_fdr"].min() <= share)

    def of_questions(found: Result | None, table: str, but: set[str]) -> bool:
        if not found:
            return False
        family, p = found.tables["question_tests"]["family"], found.tables[table]["p_fdr"]
        return least_p(p[~family.isin(but)], family) <= share

    checks: dict[Basis, Callable[[], bool]] = {
        Basis.OWN: lambda: story_of(study.panel).main_p(study.own()) <= share,
        Basis.TESTS: of_map,
        Basis.LIKING: lambda: any(p <= share for p in of_liking()),
        Basis.PERFORMANCE: lambda: (
            study.performance().tables["attribute_tests"]["p_fdr"].min() <= share
        ),
        Basis.COMPARISON: lambda: of_questions(
            study.comparison(), "question_tests", _tested_elsewhere(study)
        ),
        Basis.SUBGROUPS: lambda: (
            (_by_fact(study) or Basis.SUBGROUPS in first)
            and of_questions(study.subgroups(), "subgroup_tests", set())
        ),
        Basis.RANKING: lambda: bool((own := study.ranking()) and own.summary["ranking_p"] <= share),
        Basis.IDEALS: lambda: any_below(study.ideals(), "ideal_gaps"),
        Basis.COMMENTS: lambda: bool(
            (own := study.comments()) and (words_test(own).p or 0) <= share
        ),
        Basis.SEGMENTS: lambda: divides(study.segments()),
        Basis.TASTES: lambda: divides(study.tastes()),
    }
    for source in sorted(checks, key=lambda own: own not in first):
        with suppress(PanelError):
            if source in study.basis and checks[source]():
                return True
    return False


def beyond_the_main(study: Study) -> bool:
    """Whether the scorecard has questions that no other view tests."""
    panel = study.everything.panel
    return not set(families(panel)[list(ordered_questions(panel))]) <= _tested_elsewhere(study)


def _tested_elsewhere(study: Study) -> set[str]:
    """Families of questions."""
    own = {study.panel.rules.asks} if "attribute_tests" in study.views else set()
    return own | ({OVERALL} if "mean_liking" in study.views else set())


def _by_fact(study: Study) -> bool:
    return bool(study.options(COMPARE).get("by"))


def _main_tests(study: Study) -> int:
    shown = set(study.views & MAIN_VIEWS)
    if "scorecard" in study.views and beyond_the_main(study):
        shown.add("scorecard")
    shown |= {"own"} if Basis.OWN in study.basis else set()
    shown |= {"subgroups"} if _by_fact(study) else set()
    shown -= set() if study.panel.products[1:] else {"mean_liking", "scorecard", "typical_words"}
    if Basis.TESTS not in study.basis:
        return max(len(shown), 1)
    # Where the map is all there is, as in sorts, the test for segments errs up to 3% of the time.
    return 1 + max(len(shown), Basis.SEGMENTS in study.basis)
