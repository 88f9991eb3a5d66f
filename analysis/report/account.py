"""The methods paragraph, notes and references that end every report."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from analysis.core.statistics.testing import confidence_percent, level_percent, under
from analysis.methods.frame.method import Result
from analysis.methods.frame.options import AUTO, Option, Value
from analysis.methods.frame.papers import YU, Citation
from analysis.methods.registry import METHODS
from analysis.methods.steps.differences import NEARLY_ALL, pair_test
from analysis.notes import Reader, Weight, counted, listing
from analysis.report.command import commands
from analysis.report.teller import told
from analysis.report.wording import value_word
from analysis.study.model import Study
from analysis.study.settings import NOUNS
from analysis.version import VERSION
from analysis.views.frame import Basis

SAID = ("dimensions", "scale", "table_norm", "similarity", "clusters", "consolidate", "model")
UNSAID = ("sparsity", "row_sparsity", "resamples", "seed", "refits", "index_weight", "pair")
SEGMENT_TESTS = (
    "Segments were tested twice: for gaps between them, by simulation, and for how well they "
    "predict an answer that was hidden."
)
OF_QUESTIONS = {
    Basis.COMPARISON: "Each ordered question was tested by analysis of variance, and its top two "
    "boxes by Cochran's Q, or chi-squared if each person had one product.",
    Basis.SUBGROUPS: "Subgroups were compared by the F of group × product, with Huynh and Feldt's "
    "degrees of freedom.",
    Basis.JAR: "A complaint's cost is the fall in liking from those who found it just right.",
    Basis.IDEALS: "Gaps to each person's own ideal were tested by paired t tests.",
    Basis.COMMENTS: "A word is typical of a product if a binomial test finds it used more there.",
}
NOTES = "Notes on the data"
TICKS = "Ticks were tested by Cochran's Q, and set against liking within people."
CLAIMS = (
    "A finding claims a difference only if its own test passed at {}, and one of the study's main "
    "tests passed after allowing for their number."
)


@dataclass(frozen=True)
class Account:
    paragraphs: tuple[str, ...]
    notes: tuple[str, ...]
    references: tuple[str, ...]
    commands: dict[str, str]  # by what each is for

    def sections(self) -> dict[str, list[str]]:
        lines = [line for lead, command in self.commands.items() for line in (lead, command)]
        parts = {"Methods": list(self.paragraphs), NOTES: list(self.notes)}
        parts |= {"References": list(self.references), "To make this report again": lines}
        return {heading: own for heading, own in parts.items() if own}


def account(
    study: Study,
    used: Basis,
    pinned: Sequence[tuple[str, Study]],
    extension: str,
    *,
    ticks: bool = False,
    views: Collection[str] = (),
) -> Account:
    """`used` is the basis of its figures, and `pinned` the figures of other analyses.

    With `ticks`, it also tells of ticks that are beside the main questions. `views` are drawn.
    """
    with under(study.testing):
        more = [*_of_preference(study, views), *[TICKS] * ticks]
        return _account(study, used, pinned, extension, more)


def _account(
    study: Study, used: Basis, pinned: Sequence[tuple[str, Study]], extension: str, more: list[str]
) -> Account:
    result, *_ = results = study.results(used)
    notes = dict.fromkeys(note for one in results for note in one.full_notes)
    estimated = [note.on_paper for note in notes if note.weight is Weight.ESTIMATE]
    data = [*_data(study), *(estimated or ["No score was estimated."]), *_edits(study)]
    of_pins = (f"“{title}” is from {_analysis(other.result())}." for title, other in pinned)
    analyses = [
        [f"The data were analysed by {_analysis(result)}.", *_of_map(study, used)],
        [told(study).methods] * (Basis.OWN in used),
        [*_of_segments(study, used)],
        [*_of_products(study, used), *more],
        [*dict.fromkeys(of_pins)],
    ]
    rules = [
        *[CLAIMS.format(level_percent())] * bool(used & ~Basis.SLIDER),
        f"Computations used Panelmap {VERSION}, with the random seed "
        f"{result.options.get('seed', 0)}.",
    ]
    rest = (
        n.on_paper for n in notes if n.reader is Reader.CLIENT and n.weight is not Weight.ESTIMATE
    )
    described = [result, *(other.result() for _, other in pinned)]
    described += [study.segments()] if Basis.SEGMENTS in used else []
    described += [study.own()] if Basis.OWN in used else []
    papers = {cited.reference for one in described for cited in _citations(one)}
    references = tuple(sorted(papers - {""}))
    return Account(
        tuple(" ".join(own) for own in (data, *analyses, rules) if own),
        tuple(rest),
        references,
        commands(study, extension),
    )


def _data(study: Study) -> Iterator[str]:
    panel = study.panel
    names = [
        file.name for role, own in study.origin.files.items() if role != "template" for file in own
    ]
    source = f" were read from {listing(names)}, and" if names else ""
    yield f"The data ({panel.rules.title.lower()}){source} comprised {panel.size}."
    gone = {noun: study.absent(noun) for noun in NOUNS}
    parts = [f"{counted(len(own), noun)} ({listing(own, 60)})" for noun, own in gone.items() if own]
    yield f"Left out: {listing(parts)}." if parts else "No assessor or product was left out."


def _analysis(result: Result) -> str:
    method, options = METHODS[result.method], result.options
    sparse = [f"{n.replace('_', ' ')} {options[n]:g}" for n in UNSAID[:2] if options.get(n)]
    chosen = [
        f"{option.label.lower()} = {_word(options[option.name], option)}".replace(" by = ", " by ")
        for option in method.options
        if option.name not in UNSAID
        and option.applies_to(result.data.kind)
        and (not option.needs or options[option.needs])
        and (options[option.name] != option.default or option.name in SAID)
        and options[option.name] not in ((), "")
    ]
    cited = [cited.short for cited in _citations(result) if cited.short]
    text = result.title + f" ({'; '.join(cited)})" * bool(cited)
    if sparse:
        text += f" at {listing(sparse)}, which kept {result.summary['fit']:.0%} of the fit"
    return text + f", with these options: {', '.join(chosen)}" * bool(chosen)


def _citations(result: Result) -> list[Citation]:
    own = METHODS[result.method].citation
    return [own, own.sparse_paper or YU] if result.is_sparse and not own.with_sparsity else [own]


def _word(value: Value, option: Option) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    step = option.steps.get(value) if isinstance(value, float) else None
    return option.choices.get(str(value)) or step or value_word(value)


def _of_map(study: Study, used: Basis) -> Iterator[str]:
    if Basis.TESTS in used and (tests := study.tests()) and "consensus_p" in tests.summary:
        yield (
            "On the classical analysis, agreement was tested by permuting each assessor's products "
            f"({study.draws:,} draws). Two products differ if swapping them within assessors says "
            "so, or if they differ on any attribute."
        )
        if study.settings.display().ellipses != "none":
            yield f"The {confidence_percent()} ellipses are from a bootstrap of assessors."


def _of_segments(study: Study, used: Basis) -> Iterator[str]:
    if Basis.SEGMENTS in used and study.method is not study.clusterer:
        yield f"Assessors were clustered by {_analysis(study.segments())}."
    if Basis.SEGMENTS in used and "clusters_p" in study.segments().summary:
        yield SEGMENT_TESTS
        if study.options(study.clusterer).get("clusters", AUTO) == AUTO:
            yield "The number of segments followed from those tests."
    if Basis.TASTES in used and not study.panel.rules.hedonic:
        yield "Consumers' liking was tested for segments, and clustered by CLUSTATIS."


def _of_products(study: Study, used: Basis) -> Iterator[str]:
    if study.panel.between_people and used & (Basis.PERFORMANCE | Basis.LIKING):
        yield (
            "Products were compared between people, by a mixed model with random assessors (REML, "
            "with Satterthwaite's degrees of freedom)."
        )
    elif Basis.PERFORMANCE in used and study.panel.rules.ticks:
        pairs = (
            "McNemar's" if study.active().met.mean() >= NEARLY_ALL else "t tests of adjusted shares"
        )
        yield f"Terms were tested by Cochran's Q, and pairs by {pairs}, with Holm's correction."
    elif Basis.PERFORMANCE in used:
        yield (
            "Each attribute was tested by analysis of variance, with product against product × "
            f"assessor, and adjusted means were compared by {pair_test()}."
        )
    if Basis.PERFORMANCE in used:
        rate = f"the false discovery rate was held at {level_percent()}"
        yield f"Across attributes, {rate} (Benjamini–Hochberg)."
    yield from (sentence for basis, sentence in OF_QUESTIONS.items() if basis in used)


def _of_preference(study: Study, views: Collection[str]) -> Iterator[str]:
    if "internal_map" in views:
        yield "The internal preference map is a principal component analysis of liking."
    if "preference_contour" in views:
        model = study.liking().options["model"]
        yield f"The external preference map fits a {model} model to each consumer."


def _edits(study: Study) -> Iterator[str]:
    products, questions = study.as_filed().names
    if names := {**products, **questions}:
        yield f"Renamed: {listing((f'{old} as {new}' for old, new in names.items()), 60)}."
    if flipped := study.settings.edits.flipped:
        yield f"The sign of dimension {listing(flipped)} was reversed."
