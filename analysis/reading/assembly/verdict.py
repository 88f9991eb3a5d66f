"""From the questions' types: the kind of data, and which questions are its scores."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.errors import PanelError
from analysis.notes import listing
from analysis.panel.kinds import KINDS, SQUARE
from analysis.panel.questions import TYPES
from analysis.reading.assembly.tallies import Tally
from analysis.reading.language import headers, words

TICKS_TO_A_RATING = 4  # how many ticks say as much as one attribute on a scale


@dataclass(frozen=True)
class Verdict:
    kind: str
    scores: tuple[str, ...]
    liking: str | None  # the overall liking


def judge(
    found: list[Tally], types: Mapping[str, str], fixed: Mapping[str, str], kind: str | None
) -> Verdict:
    def of(*wanted: str) -> list[str]:
        return [tally.name for tally in found if types[tally.name] in wanted]

    numeric = {tally.name for tally in found if tally.numeric}
    asked, forced = of(*TYPES), [name for name in of(*TYPES) if fixed.get(name) == "score"]
    given = [name for name, role in fixed.items() if role == "liking"]
    liking = sorted(
        (name for name in of("liking") if name in numeric),
        key=lambda name: (
            given.index(name) if name in given else len(given),
            not words.says(name, headers.OVERALL),
        ),
    )
    if forced and not kind and {types[name] for name in forced} <= {"liking"}:
        kind = "liking"
    kind = kind or _kind({own: len(of(own)) for own in TYPES})
    numbers = [name for name in asked if name in numeric]
    others = [name for name in numbers if name not in liking]
    # A column called "group" classes a table's rows, and is no answer.
    items = [n for n in asked if n in forced or words.folded(n) not in headers.MEANINGS["group"]]
    named_groups = [name for name in of("group") if words.meaning(name) == "group"]
    preferences = {
        "profile": (of("intensity"), of("jar", "ideal"), others, numbers),
        "cata": (of("tick"),),
        "liking": (
            forced,
            liking,
            of("rating"),
            [n for n in numbers if words.meaning(n) == "value"],
            numbers,
        ),
        "ranking": (forced, sorted(of("rank"), key=lambda n: words.asks(n) != "liking"), numbers),
        "temporal": (of("time"),),
        "discrimination": (forced, of("trial"), of("tick")),
        "sorting": (
            forced,
            named_groups,
            of("group"),
            [n for n in asked if types[n] not in ("comment", "position")],
            asked,
        ),
        "napping": (of("position"), others * (len(others) == 2)),
        "table": ([name for name in items if name in numeric],),
        "categorical": (items,),
    }.get(kind, ([tally.name for tally in found],) if kind in SQUARE else (asked,))
    scores = next(filter(None, preferences), [])
    if not scores:
        raise PanelError(
            f'No column holds scores that fit "{KINDS[kind].title}". The columns found are '
            f"{listing(types)}. Fill in the scores, or check the kind and the columns' roles."
        )
    if KINDS[kind].has_attributes:
        scores = [name for name in asked if name in scores or name in forced]
    elif kind not in SQUARE:
        scores = scores[: KINDS[kind].width]
    return Verdict(kind, tuple(scores), next(iter(liking), None))


def _kind(counts: Mapping[str, int]) -> str:
    """The block that says most about how the products differ."""
    ticks, scores = counts["tick"], counts["intensity"]
    scaled = scores + counts["jar"] + counts["rating"]
    if counts["position"] == 2:
        return "napping"
    if ticks > 1 and (
        ticks >= 0.7 * (ticks + scaled) or scores < max(ticks / TICKS_TO_A_RATING, 2)
    ):
        return "cata"
    if scores > 1 or (scores and not counts["liking"]):
        return "profile"
    kinds = {"liking": "liking", "rank": "ranking", "trial": "discrimination", "time": "temporal"}
    kinds |= {"jar": "profile", "ideal": "profile", "rating": "liking", "tick": "cata"}
    return next((kind for own, kind in kinds.items() if counts[own]), "sorting")
