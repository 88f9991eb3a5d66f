"""Cells -> questions: each with its type and scale, and the answers as numbers on that scale."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.errors import PanelError
from analysis.notes import Note, Topic, listing
from analysis.panel.kinds import KINDS, SINGLE_TABLE, SQUARE
from analysis.panel.questions import TYPES, Question
from analysis.reading.assembly.cells import Cells
from analysis.reading.assembly.scales import Scale, on_their_scales, scales
from analysis.reading.assembly.tallies import Tally, in_numbers, tallies, with_lists_spread
from analysis.reading.assembly.types import Typed, is_aspect, positions, typed
from analysis.reading.assembly.verdict import Verdict, judge
from analysis.reading.flags import KEYS, ReadingFlags
from analysis.reading.language import headers, phrases, words
from analysis.reading.plan import Doubt, Plan

UNSCALED = (*SINGLE_TABLE, *SQUARE)  # kinds whose numbers are on no scale
MEASURED = (*UNSCALED, "temporal")


@dataclass(frozen=True, eq=False)
class Asked:
    cells: Cells  # in which a stray answer has no number
    verdict: Verdict
    uses: dict[str, str]  # each attribute's type, or the role of one that is no question
    questions: tuple[Question, ...]
    notes: tuple[Note, ...]
    doubts: tuple[Doubt, ...]


def asked(cells: Cells, plan: Plan, flags: ReadingFlags) -> Asked:
    chosen = _by_name(flags.roles, cells.attribute.names)
    # The analyst may say that a wide table's one question is of another type.
    retyped = plan.lacks == "attribute" and chosen.get(cells.attribute.names[0]) in TYPES
    kind = flags.kind or (None if retyped else plan.kind)
    cells, found, spread, notes = _spread(cells, plan, {**plan.uses, **chosen}, kind)
    chosen = _by_name(flags.roles, cells.attribute.names)
    classes = [name for name in chosen if chosen[name] == "group" and _is_class(cells, name)]
    fixed = chosen | {**plan.uses, **spread} | chosen | dict.fromkeys(classes, "description")
    fixed |= dict.fromkeys(_personal(found, fixed, plan, kind), "personal")
    one_question = plan.kind and plan.lacks == "attribute"
    if kind and (one_question or kind in (*MEASURED, "discrimination")):
        guessed = _all_alike(found, fixed, kind)
    else:
        guessed = typed(cells, found, fixed)
    verdict = judge(found, guessed.types, fixed, kind)
    types = _settled(guessed.types, verdict)
    if not kind and verdict.kind == "sorting":  # the last resort, also of a file of comments alone
        named = (n for n in verdict.scores if "comment" in (fixed.get(n), words.meaning(n)))
        types |= dict.fromkeys(named, "comment")
    types |= {t.name: "ignore" for t in found if not t.total and types[t.name] == "description"}
    aspects = [] if flags.kind else _aspects(found, verdict, plan, fixed)
    types |= dict.fromkeys(aspects, "liking")
    notes += (Note(f"{listing(aspects)} were read as how much each was liked."),) * bool(aspects)
    ticks = {t.name for t in found if t.ticked and types[t.name] in ("tick", "rating", "trial")}
    ends = ({} if verdict.kind in UNSCALED else scales(found, types)) | _given(flags, types)
    cells, strays = on_their_scales(in_numbers(cells, found, ticks), found, ends, types)
    questions = [
        _question(t, types[t.name], ends.get(t.name)) for t in found if types[t.name] in TYPES
    ]
    if verdict.kind in SQUARE:
        questions = [Question(KINDS[verdict.kind].title.split()[0], "distance")]
    notes = (*notes, *strays, *_remarks(found, types, verdict), *_liking_notes(types, verdict))
    doubts = _doubts(verdict, guessed, ends)
    return Asked(cells, verdict, types, tuple(questions), notes, tuple(doubts))


def _by_name(given: Mapping[str, str], names: list[str]) -> dict[str, str]:
    """What the analyst said of these, however they spelt them, and in their order."""
    if not given:
        return {}
    spelt = {words.folded(name): name for name in names} | {name: name for name in names}
    found = ((spelt.get(name) or spelt.get(words.folded(name)), own) for name, own in given.items())
    return {name: own for name, own in found if name and own not in KEYS}


def _given(flags: ReadingFlags, types: Mapping[str, str]) -> dict[str, Scale]:
    found = _by_name({name: name for name in flags.scales}, list(types))
    if unknown := [name for name in flags.scales if name not in found.values()]:
        known = listing((name for name in types if types[name] in TYPES), 15)
        raise PanelError(f'There is no question "{unknown[0]}". The questions are {known}.')
    ends = {name: flags.ends(spelt) for name, spelt in found.items()}
    return {name: Scale(min(own), max(own), turned=own[0] > own[1]) for name, own in ends.items()}


def _is_class(cells: Cells, name: str) -> bool:
    """Whether it is the same for everyone, and so a class of the products and no sort."""
    own = (cells.attribute.codes == cells.attribute.names.index(name)) & ~cells.blank
    pairs = cells.product.codes[own].astype(np.int64) * len(cells.text) + cells.text.codes[own]
    return len(np.unique(pairs)) == len(np.unique(cells.product.codes[own]))


def _describes_groups(cells: Cells, name: str, group: str) -> bool:
    """Whether each person wrote one text for each of the groups that they made, as in a sort."""
    serving = cells.assessor.crossed(cells.replicate.codes, len(cells.replicate))
    columns = {"person": serving, "product": cells.product.codes, "text": cells.text.codes}
    table = pd.DataFrame(columns)[~cells.blank].set_index(["person", "product"])["text"]
    asked = cells.attribute.codes[~cells.blank]
    said, made = (table[asked == cells.attribute.names.index(own)] for own in (name, group))
    both = said.to_frame().join(made.rename("group"), how="inner").reset_index()
    groups = both.groupby(["person", "group"])["text"]
    shared = groups.nunique()[groups.size() > 1]
    sorts = groups.ngroups > both["person"].nunique()
    return sorts and len(shared) > 2 and bool((shared == 1).mean() >= 0.9)


def _spread(
    cells: Cells, plan: Plan, fixed: Mapping[str, str], kind: str | None
) -> tuple[Cells, list[Tally], dict[str, str], tuple[Note, ...]]:
    """With a tick for each term of a list, the types that this settles, and a note."""
    found = tallies(cells, plan.wording)
    free = [tally for tally in found if tally.name not in fixed]
    placed = positions([tally for tally in free if tally.numeric])
    if kind in (*MEASURED, "sorting", "napping") or (placed and kind != "cata"):
        return cells, found, {}, ()
    alone = not any(tally.numeric for tally in free)
    groups = [tally.name for tally in free if words.meaning(tally.name) == "group"]

    def may_list(name: str) -> bool:
        """Numbers are never lists, and are not asked about: this can go through every cell."""
        prose = words.meaning(name) in ("comment", "liking") or words.says(name, headers.NOTES)
        ticking = words.says(name, headers.TICKING)
        likely = words.meaning(name) != "group" and (alone or ticking or not prose)
        if name in fixed or not likely:
            return fixed.get(name) == "tick"
        return kind == "cata" or not any(_describes_groups(cells, name, own) for own in groups)

    wanted = [not tally.numeric and may_list(tally.name) for tally in found]
    cells, terms = with_lists_spread(cells, found, wanted)
    if not terms:
        return cells, found, {}, ()
    found = tallies(cells, plan.wording)
    types = {t.name: "rating" for t in found if t.ticked and t.name not in fixed}
    types |= {term: "tick" for own in terms.values() for term in own}
    note = Note(f"The lists under {listing(terms, 3)} were read as the terms that were ticked.")
    return cells, found, types, (note,)


def _personal(
    found: list[Tally], fixed: Mapping[str, str], plan: Plan, kind: str | None
) -> Iterator[str]:
    """Whatever its role, an address is no answer and no fact. Nor is a person's name."""
    people = kind == "categorical" or plan.orientation != "rows"
    for tally in found if kind not in SQUARE else ():
        worded = not (tally.numeric or tally.ticked or kind == "sorting")
        theirs = people and (worded or fixed.get(tally.name) == "description")
        theirs = theirs and not words.says(tally.name, headers.MEANINGS["product"])
        if words.is_personal(tally.name, tally.texts, of_people=theirs):
            yield tally.name


def _all_alike(found: list[Tally], fixed: Mapping[str, str], kind: str) -> Typed:
    """Where the layout leaves no room for questions of several types."""

    def use(tally: Tally) -> str:
        own = fixed.get(tally.name, "score" if tally.total or kind in SQUARE else "ignore")
        return KINDS[kind].asks if own == "score" else own

    return Typed({tally.name: use(tally) for tally in found})


def _settled(types: Mapping[str, str], verdict: Verdict) -> dict[str, str]:
    """The scores have the type of their kind. Words beside them sort nothing, except on a sheet."""
    own = KINDS[verdict.kind].asks
    facts = TYPES if verdict.kind in SINGLE_TABLE else () if own == "position" else ("group",)
    settled = {name: "description" if use in facts else use for name, use in types.items()}
    scales = [name for name in verdict.scores if words.asks(name) == "jar" == types[name]]
    return (
        settled
        | dict.fromkeys(verdict.scores, own)
        | dict.fromkeys(scales * (own == "intensity"), "jar")
    )


def _aspects(
    found: list[Tally], verdict: Verdict, plan: Plan, fixed: Mapping[str, str]
) -> list[str]:
    """Appearance, taste and texture in a hedonic test with no overall liking make a profile."""
    scores = [tally for tally in found if tally.name in verdict.scores and tally.name not in fixed]
    broad = all(is_aspect(tally.name) for tally in scores)
    said = plan.hedonic or any(words.asks(t.wording) == "liking" for t in scores)
    return [tally.name for tally in scores] if verdict.kind == "profile" and broad and said else []


def _question(tally: Tally, asks: str, scale: Scale | None) -> Question:
    if scale is None:
        return Question(tally.name, asks)
    said = tally.worded.points if tally.worded and not scale.turned else {}
    points = tuple((text, float(said[text])) for text in sorted(said, key=said.__getitem__))
    unticked = asks == "tick" and len(tally.texts) == 1
    return Question(tally.name, asks, float(scale.low), float(scale.high), points, unticked)


def _doubts(verdict: Verdict, guessed: Typed, ends: Mapping[str, Scale]) -> Iterator[Doubt]:
    if guessed.by_shape and verdict.kind == "liking":
        fact = (
            f"The answers to {listing(guessed.by_shape)} look like just-about-right scales, so "
            "they give the penalties of liking."
        )
        remedy = "If they are intensities, set the kind to a profile."
        yield Doubt(Note(fact, remedy), {"kind": "profile"})
    main = (name for name in ends if name in (*verdict.scores, verdict.liking))
    if zeros := {name: f"0:{ends[name].high:g}" for name in main if ends[name].zeros}:
        remedy = "If it is the lowest score, let the scale start at 0."
        yield Doubt(
            Note(f"In {listing(zeros)}, 0 was read as no answer.", remedy), {"scales": zeros}
        )
    if odd := [name for name in guessed.doubtful if name in verdict.scores]:
        fact = f"On another scale than the rest, but read as attributes too: {listing(odd)}."
        yield Doubt(Note(fact), {"roles": dict.fromkeys(odd, "rating")})


def _remarks(found: list[Tally], types: Mapping[str, str], verdict: Verdict) -> Iterator[Note]:
    worded = [tally.worded for tally in found if tally.worded and types[tally.name] in TYPES]
    if worded and not KINDS[verdict.kind].has_levels:
        text, number = next(iter(worded[0].points.items()))
        example = f'"{text}" as {number:g}'
        yield Note(f"Points of a scale that are written in words were read as numbers: {example}.")
    short = (
        t for t in found if not t.numeric and len(t.texts) < 10 and t.name not in verdict.scores
    )
    if unread := [tally.name for tally in short if phrases.is_two_sided(tally.texts)]:
        fact = f"Too little cannot be told from too much in {listing(unread, 12)}."
        yield Note(fact, "Number the answers from 1 to 5, and put JAR in the column's name.")
    if verdict.kind == "ranking":
        remedy = "If the highest number is the best, turn the scale round."
        yield Note(f"In {verdict.scores[0]}, 1 was taken as the best.", remedy)


def _liking_notes(types: Mapping[str, str], verdict: Verdict) -> Iterator[Note]:
    chosen = verdict.scores[0] if verdict.kind == "liking" else verdict.liking
    others = [name for name, own in types.items() if own == "liking" and name != chosen]
    others = [name for name in others if name not in verdict.scores]
    others.sort(key=lambda name: not words.says(name, headers.OVERALL))
    if others and chosen:
        fact = f"{chosen} was taken as the overall liking. It is not pooled with the other"
        yield Note(f"{fact} liking questions: {listing(others, 4)}.", topic=Topic.BLOCK)
