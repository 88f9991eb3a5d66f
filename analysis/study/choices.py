"""The choices about a study as a whole: its benchmark, level and filter, checked before use."""

from collections.abc import Iterator
from contextlib import suppress

from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.methods.questions.compare import COMPARE, checked, named_product, ordered_questions
from analysis.methods.questions.divisions import design_of
from analysis.methods.run import resolve
from analysis.methods.steps.facts import SEGMENT, TASTE
from analysis.methods.steps.subgroups import (
    FIRST,
    Condition,
    classes_of,
    dividing_facts,
    has_order,
    people_facts,
)
from analysis.notes import natural
from analysis.study.model import Study
from analysis.views.frame import Basis
from analysis.views.segments.verdict import divides


def check(study: Study, *, as_typed: bool = False) -> None:
    """Raises PanelError, and computes no result. `as_typed` forgives no choice that has lapsed."""
    study.method  # noqa: B018  # the filter may leave too few, or one product
    options = study.settings.options.get(COMPARE.name, {}) if as_typed else study.options(COMPARE)
    if not options.keys() - {"alpha"}:
        return
    panel, own = study.everything.active(), resolve(COMPARE, study.whole.kind, options)[0]
    if (panel.rules.trials or panel.extras.course) and not ordered_questions(panel):
        # All that applies to these is the test of pairs.
        unused = named_product(panel, str(own["benchmark"])) and own["post_hoc"] != "dunnett"
        if unused or options.keys() - {"alpha", "post_hoc", "benchmark"}:
            are = "ranks. The letters say which products beat which;"
            raise PanelError(
                "A benchmark, a standard and subgroups need scores on a scale, and these are "
                f"{are if panel.asks('rank') else 'none;'} a filter shows one group."
            )
        return
    benchmark, question, test, standard, by, cuts = (
        str(own[name]) for name in ("benchmark", "question", "post_hoc", "standard", "by", "cuts")
    )
    checked(panel, benchmark, question, test, standard, float(str(own["margin"])))
    design_of(panel, own["factors"] if isinstance(own["factors"], tuple) else ())
    if by and not study.names_segments(COMPARE):
        classes_of(panel, by, cuts)


def conditions(study: Study) -> Iterator[Condition]:
    """What the study can be filtered by. Segments are there once their test has finished."""
    study = study.changed(only=None)
    panel, own = study.everything.panel, study.options(COMPARE)
    yield from [Condition()] * has_order(panel)
    for fact in dividing_facts(panel):
        with suppress(PanelError):
            classes = classes_of(panel, fact, str(own.get("cuts", "")) * (own.get("by") == fact))
            yield from (Condition(fact, value) for value in sorted(classes.unique(), key=natural))
    yield from _segments(study)


def is_first(text: str) -> bool:
    return text.strip().casefold() in ("first", FIRST)


def condition(study: Study, text: str) -> Condition:
    """From FACT=VALUE, or "first"."""
    fact, equals, value = (part.strip() for part in text.partition("="))
    if is_first(text):
        return Condition()
    if not equals:
        raise PanelError(f'--only takes FACT=VALUE, as in Gender=F, or "first", not "{text}".')
    own = {str(name).casefold(): str(name) for name in people_facts(study.whole)}
    if fact.casefold() in own or fact.capitalize() not in (SEGMENT, TASTE):
        return Condition(own.get(fact.casefold(), fact), value)
    found = [one for one in _segments(study.changed(only=None)) if one.fact == fact.capitalize()]
    for one in found:
        if one.value.split()[-1] == value.split(" ")[-1]:
            return one
    there = f"There are {len(found)}" if found else "The panel does not divide"
    raise PanelError(f"There is no {fact.lower()} {value}. {there}.")


def _segments(study: Study) -> Iterator[Condition]:
    """Only those that are more than noise, as others would show differences that are not there."""
    found: dict[str, Result | None] = {}
    with suppress(PanelError):
        found[SEGMENT] = study.segments() if Basis.SEGMENTS in study.basis else None
        if Basis.TASTES in study.basis and not study.panel.rules.hedonic:
            found[TASTE] = study.tastes()
    for fact, result in found.items():
        if result and divides(result):
            clusters = result.tables["clusters"]["cluster"]
            for number in range(1, clusters.max() + 1):
                yield Condition(fact, f"{fact} {number}", tuple(clusters.index[clusters == number]))
