"""Who a page rests on, and the footer that says so with its test and level."""

from collections.abc import Iterable

from analysis.core.statistics.testing import level_percent, under
from analysis.methods.questions.compare import COMPARE
from analysis.methods.steps.facts import has_liking
from analysis.notes import counted, listing
from analysis.panel.scored import chosen_aspect
from analysis.report.teller import Exhibit
from analysis.study import drawing
from analysis.study.model import Study
from analysis.views.frame import Basis
from analysis.views.registry import VIEWS
from analysis.views.tabs import study_type

OF_LIKING = ("product_liking", "distribution", "taste_segments", "benchmark")


def people(study: Study) -> str:
    """What they are called."""
    panel = study.panel
    if not panel.rules.has_assessors or panel.of_blocks:
        return "respondents" if panel.rules.rows_are_people else "rows"
    return "consumers" if _like_for_themselves(study) or panel.rules.ticks else "assessors"


def who(study: Study) -> str:
    """With their number."""
    panel = study.active()
    if panel.unnamed:
        return counted(len(panel.long_table()), "answer")
    alone = not panel.rules.has_assessors or panel.of_blocks
    return counted(len(panel.products if alone else panel.assessors), people(study)[:-1])


def subject(study: Study) -> str:
    """Such as "Sorting task: 24 assessors and 8 products"."""
    panel = study.everything.panel
    kind = study_type(panel)
    products = [counted(len(study.active().products), panel.rules.product)] * (
        panel.rules.has_assessors and not study.panel.of_blocks
    )
    return f"{kind}: {listing([who(study), *products])}"


def footer(study: Study, exhibits: Iterable[Exhibit] = ()) -> str:
    shown = list(exhibits)
    bases = dict.fromkeys(map(_base, shown)) or [who(study)]
    tests = [
        evidence.test.partition(" (")[0]
        for own in shown
        if (evidence := own.chart.finding.evidence)
    ]
    with under(study.testing):
        level = level_percent()
    tested = (
        f"{'; '.join(list(dict.fromkeys(tests))[:3])}, at {level}" if tests else f"tests at {level}"
    )
    maps = [f"Map by {own.study.result().title}" for own in shown if VIEWS[own.view].names_method]
    parts = [f"Base: {'; '.join(bases)}", drawing.scope(study, client=True)]
    parts += [f"Liking is {aspect}"] if (aspect := chosen_aspect(study.edited().panel)) else []
    parts += maps[: len(study.active().products) > 2]
    return ". ".join(filter(None, [*parts, tested[0].upper() + tested[1:]])) + "."


def _like_for_themselves(study: Study) -> bool:
    liking, panel = study.panel.extras.liking, study.panel
    return panel.rules.hedonic or (liking is not None and bool({*liking} & {*panel.assessors}))


def _base(exhibit: Exhibit) -> str:
    """People may have answered some questions and not others, or had only some products."""
    study, basis, whole = exhibit.study, VIEWS[exhibit.view].basis, who(exhibit.study)
    if study.panel.unnamed:
        return whole
    noun = people(study)
    other = study.options(COMPARE).get("question") or exhibit.display.attribute
    if (Basis.LIKING in basis or (exhibit.view in OF_LIKING and not other)) and has_liking(
        study.panel
    ):
        counts, what = study.liking().tables["liking_means"]["consumers"].to_numpy(), " for liking"
        noun = "consumers"
    elif Basis.COMPARISON in basis and (found := study.comparison()):
        counts, what = found.tables["bases"].to_numpy().ravel(), ", by question"
    elif study.panel.rules.has_assessors and not study.panel.of_blocks:
        counts, what = study.active().met.sum(axis=0), f" a {study.panel.rules.product}"
    else:
        return whole
    ends = sorted({int(counts[counts > 0].min()), int(counts.max())})
    own = f"{' to '.join(f'{end:,}' for end in ends)} {noun}"
    return whole if own == whole or ends == [1] else own + what
