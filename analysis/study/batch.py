"""A study on the command line: a file or a saved study, with the changes that flags ask for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from analysis.errors import PanelError
from analysis.methods.frame.method import Result
from analysis.methods.frame.options import AUTO
from analysis.methods.registry import METHODS, find_method
from analysis.methods.run import analyze
from analysis.reading.files import load
from analysis.study.saved import Saved
from analysis.wording import listing

if TYPE_CHECKING:  # the figures load only when they are needed
    from analysis.report.outline import Work


def changed(
    saved: Saved, name: str | None, options: Mapping[str, str], without: Mapping[str, Sequence[str]]
) -> Saved:
    """An option of another method that a report uses is given as `clustatis.clusters`."""
    settings = _as_on_the_page(saved, name) if saved.settings else {}
    method = find_method(name or settings.get("method"), saved.panel)
    chosen = {owner: dict(own) for owner, own in (settings.get("options") or {}).items()}
    for key, value in options.items():
        owner, _, option = key.rpartition(".")
        if owner and owner not in METHODS:
            raise PanelError(f'There is no method "{owner}". There are {listing(METHODS, 40)}.')
        parsed = METHODS.get(owner, method).option(option).parse(value)
        chosen.setdefault(owner or method.name, {})[option] = parsed
    before = settings.get("without") or {}
    gone = {noun: [*dict.fromkeys([*before.get(noun, ()), *own])] for noun, own in without.items()}
    return replace(
        saved, settings=settings | {"method": method.name, "options": chosen, "without": gone}
    )


def for_report(saved: Saved, template: str | None, *, anonymous: bool) -> Saved:
    """Anonymised here and now, so that what is printed holds no name either."""
    if anonymous or (saved.settings.get("report") or {}).get("anonymous"):
        from analysis.report.outline import Work
        from analysis.study.anonymous import anonymised

        kept = {role: own for role, own in saved.origin.files.items() if role == "template"}
        saved = anonymised(Work.of(saved)).saved()
        report = {**(saved.settings.get("report") or {}), "anonymous": True}
        saved = Saved(
            saved.panel, replace(saved.origin, files=kept), {**saved.settings, "report": report}
        )
    files = {**saved.origin.files, "template": [load(template)]} if template else saved.origin.files
    return replace(saved, origin=replace(saved.origin, files=files))


def result(saved: Saved) -> Result:
    settings, without = saved.settings, saved.settings["without"]
    panel = saved.panel.without(assessors=without["assessor"], products=without["product"])
    return analyze(panel, settings["method"], **settings["options"].get(settings["method"], {}))


def work(saved: Saved, found: Result) -> "Work":
    """With what was left on auto fixed as in the result, so that a report shows that result."""
    from analysis.report.outline import Work

    settings, used = dict(saved.settings), found.options
    own = dict(settings["options"].get(found.method, {}))
    rows = own.pop("row_sparsity", 0)
    if own.pop("sparsity", 0) == AUTO or rows == AUTO:
        own["dimensions"], rows = used["dimensions"], used.get("row_sparsity", 0)
    if "clusters" in used and not used["resamples"]:
        own["clusters"] = used["clusters"]
    settings |= {"sparsity": used.get("sparsity", 0), "rows": {"sparsity": rows}}
    settings["options"] = {**settings["options"], found.method: own}
    return Work.of(replace(saved, settings=settings))


def _as_on_the_page(saved: Saved, name: str | None) -> dict[str, Any]:
    """With the sliders among the method's options, where `--set` can overrule them."""
    from analysis.report.outline import Work

    study = Work.of(saved).study
    study = replace(study, setup=replace(study.setup, method=name or study.setup.method))
    method, own = study.method, dict(study.options(study.method))
    own |= {"sparsity": study.setup.sparsity} if method.sparse else {}
    if method is study.clusterer and own.get("clusters", AUTO) == AUTO:
        own["resamples"] = study.draws  # the test decides the number
    options = {**study.setup.options, method.name: own}
    return {**saved.settings, "method": method.name, "options": options}
