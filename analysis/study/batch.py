"""A study on the command line, with the changes that flags ask for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from analysis.core.statistics.testing import under
from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.methods.frame.options import ALPHA, AUTO
from analysis.methods.questions.compare import COMPARE
from analysis.methods.registry import METHODS
from analysis.methods.run import analyze
from analysis.methods.steps.subgroups import Condition
from analysis.notes import listing
from analysis.panel.blocks import blocks
from analysis.reading.files import load
from analysis.study.anonymous import anonymised
from analysis.study.choices import check, condition, is_first
from analysis.study.model import Study
from analysis.study.saved import checked


def about(study: Study, questions: str | None) -> Study:
    """With another block of its questions."""
    if questions and questions not in (known := blocks(study.whole)):
        others = listing((f'"{key}"' for key in known if key), 20) or "no other"
        raise PanelError(f'There is no block of questions "{questions}". This study has {others}.')
    return study.changed(questions=questions) if questions else study


def changed(
    study: Study,
    name: str | None,
    options: Mapping[str, str],
    without: Mapping[str, Sequence[str]],
    only: Sequence[str] = (),
) -> Study:
    """An option of another method that a report uses is given as `clustatis.clusters`."""
    study = (
        _as_on_the_page(checked(study), name)
        if study.settings.stored.keys() - {"questions"}
        else study
    )
    study = study.changed(method=name.lower()) if name else study
    # With one product each another method is the usual one. Segments wait for the options.
    first = [Condition()] * any(map(is_first, only))
    method, chosen = (study.changed(only=first) if first else study).method, study.settings.options
    for key, value in options.items():
        owner, _, option = key.rpartition(".")
        if owner and owner not in METHODS:
            raise PanelError(f'There is no method "{owner}". There are {listing(METHODS, 40)}.')
        if not owner and option == ALPHA.name:  # the study has one level, whatever the method
            owner = COMPARE.name
        parsed = METHODS.get(owner, method).option(option).parse(value)
        chosen.setdefault(owner or method.name, {})[option] = parsed
    before = study.settings.without
    gone = {noun: [*dict.fromkeys([*before(noun), *own])] for noun, own in without.items()}
    study = study.changed(options=chosen, without={**study.settings.part("without"), **gone})
    if only:
        study = study.changed(only=[condition(study, text) for text in only])
    study = study.changed(method=method.name)
    check(study, as_typed=any(key.startswith(COMPARE.name) for key in options) or method is COMPARE)
    return study


def for_report(study: Study, template: str | None, *, anonymous: bool) -> Study:
    """Anonymised here and now, so that what is printed holds no name either."""
    files = dict(study.origin.files)
    if anonymous or study.settings.anonymous:
        files = {role: own for role, own in files.items() if role == "template"}
        study = anonymised(study)
        study = study.changed(report={**study.settings.part("report"), "anonymous": True})
    files |= {"template": [load(template)]} if template else {}
    return replace(study, origin=replace(study.origin, files=files))


def with_segments_tested(study: Study) -> Study:
    """The test decides the number of clusters, as it does on the page and in every report."""
    options = study.settings.options
    own = options.setdefault(study.method.name, {})
    if study.method is not study.clusterer or own.get("clusters", AUTO) != AUTO:
        return study
    own["resamples"] = study.draws
    return study.changed(options=options)


def with_sliders(study: Study) -> Study:
    """As the page would have it: sparsities that `--set` gave become the sliders' positions."""
    own = study.settings.options.get(study.method.name, {})
    return showing(study, result(study)) if {"sparsity", "row_sparsity"} & own.keys() else study


def result(study: Study) -> Result:
    method = study.method.name
    with under(study.testing):
        return analyze(study.active(), method, **study.settings.options.get(method, {}))


def showing(study: Study, found: Result) -> Study:
    """With what was left on auto fixed as in the result, so that a report shows that result."""
    options, used = study.settings.options, found.options
    own = options.setdefault(found.method, {})
    rows = own.pop("row_sparsity", 0)
    if own.pop("sparsity", 0) == AUTO or rows == AUTO:
        own["dimensions"], rows = used["dimensions"], used.get("row_sparsity", 0)
    return study.changed(sparsity=used.get("sparsity", 0), rows={"sparsity": rows}, options=options)


def _as_on_the_page(study: Study, name: str | None) -> Study:
    """With the sliders among the method's options, where `--set` can overrule them."""
    study = study.changed(method=name) if name else study
    method, own = study.method, dict(study.options(study.method))
    own |= {"sparsity": study.settings.sparsity} if method.sparse else {}
    options = study.settings.options | {method.name: own}
    return with_segments_tested(study.changed(method=method.name, options=options))
