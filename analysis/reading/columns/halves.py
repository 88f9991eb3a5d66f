"""Ways to divide headers in two: over two rows, at a separator, or around a recurring name."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Texts
from analysis.reading.columns.described import Column, Columns
from analysis.reading.columns.options import Options
from analysis.reading.language import words
from analysis.reading.language.wording import MARKS, WORD

Halves = dict[Column, tuple[str, str]]
Spans = dict[Column, tuple[int, int]]  # where in each header a name stands
SPLITS = [
    re.compile(pattern)
    for pattern in (
        r"(.+?)\s*\[(.+)\]",
        *(
            rf"(.+{lazy})\s*{separator}\s*(.+)"
            for separator in (":", " - ", r"\|", "_+", r"\.", "-", "/", " ")
            for lazy in ("?", "")
        ),
        r"(\D+ \d+) (.+)",
        r"(.*[^\d_])(\d+)",
        r"(\d+)(\D+)",
    )
]
QUESTION_NUMBER = re.compile(r"^(?:[QP]?\d+[a-z]?(?:\.\d+)?[.):、]\s*|Q\d+[_ -]+(?:\d+_+)?)(?=\D)")
COPY = re.compile(r"[ ._]*\(?\d+\)?$|^\d+_")
LONGEST_NAME, MOST_SEARCHED = 6, 600  # in words; in columns


@dataclass(frozen=True, eq=False)
class Division:
    halves: Halves
    stacked: bool = False  # the halves stand on two rows
    corner: str = ""  # what the upper row is called
    flipped: bool = False  # the halves stand the other way round in the headers
    nameless: bool = False  # the first half only counts the repeats of the second
    mixed: bool = False  # blocks of categories, which may be one column wide, stand among scores


def divisions(columns: Columns, among: list[Column], options: Options | None) -> Iterator[Division]:
    table = columns.table
    for upper in table.above:
        corner = upper[0] * (columns[0] not in among)
        yield Division(stacked := two_rows(upper, among), stacked=True, corner=corner)
        # A survey's upper row is its wording, with the product somewhere in it.
        if any(len(a.split()) > 5 for a, _ in stacked.values()) and len(stacked) <= MOST_SEARCHED:
            whole = {c: a[:300] + f" - {b}" * (a != b) for c, (a, b) in stacked.items()}
            yield from (Division(own, stacked=True) for own in _around_names(whole))
    texts = {column: column.header[:300] for column in among}
    bare = {column: QUESTION_NUMBER.sub("", text) for column, text in texts.items()}
    for own in (texts, *[bare] * (bare != texts)):
        yield from map(Division, _at_separators(own))
        if len(own) <= MOST_SEARCHED:
            yield from map(Division, _around_names(own))
    if table.over is not None and all(table.over):  # a survey's codes, over its wording
        for halves in _at_separators({column: table.over[column.at] for column in among}):
            yield Division({c: (owner, bare[c]) for c, (owner, _) in halves.items()})
    yield Division(_repeated(bare), nameless=True)
    if options:
        yield Division(_after_each(columns, options.served), nameless=True)


def two_rows(upper: Texts, among: list[Column]) -> Halves:
    """The upper label of merged cells is written once, and holds until the next."""
    halves, owner, start = {}, "", among[0].at if among else 0
    for column in among:
        # It may stand over a column that only describes the rows.
        owner = next(filter(None, upper[start : column.at + 1][::-1]), owner)
        start = column.at + 1
        if owner and column.header:
            halves[column] = owner, column.header
    return halves


def _at_separators(texts: dict[Column, str]) -> Iterator[Halves]:
    # FIZZ starts every header alike, as in P1_P3_A7.
    shared = re.match(r"(.*_)?", os.path.commonprefix(list(texts.values())))  # noqa: RUF071
    start = shared.end() if shared else 0
    for pattern in SPLITS:
        matches = {column: pattern.fullmatch(text[start:]) for column, text in texts.items()}
        yield {column: (_bare(m[1]), _bare(m[2])) for column, m in matches.items() if m}


def _bare(half: str) -> str:
    half = re.sub(r"^[-–|] +| +[-–|]$", "", half.strip(" :"))  # the sign of -5 stays
    return half[1:-1] if half[:1] + half[-1:] == "[]" else half


def _around_names(texts: dict[Column, str]) -> Iterator[Halves]:
    """Headers that are the same but for a few words, which run through one set of names."""

    def name(column: Column, span: tuple[int, int]) -> str:
        return words.folded(texts[column][slice(*span)])

    frames = [(frozenset(map(name, own, own.values())), own) for own in _frames(texts)]
    frames = [(names, own) for names, own in frames if len(names) >= max(0.6 * len(own), 2)]
    covered: Counter[frozenset[str]] = Counter()
    for names, _ in frames:
        covered[names] += len(names)
    ranked = sorted(covered, key=lambda names: (-covered[names], sum(map(len, names))))
    seen: set[frozenset[frozenset[Column]]] = set()
    for names in ranked[:40]:
        alike = [f for own, f in frames if len(own & names) >= 0.6 * max(len(own), len(names))]
        if (key := frozenset(map(frozenset, alike))) not in seen and len(seen) < 10:
            seen.add(key)
            spans = {c: s for own in alike[::-1] for c, s in own.items() if name(c, s) in names}
            spans |= _leading(texts, names, spans)
            yield _cut(texts, {column: spans[column] for column in texts if column in spans})


def _frames(texts: dict[Column, str]) -> list[Spans]:
    """Each set of headers that have the same words before and after a gap."""
    frames: dict[tuple[object, ...], Spans] = defaultdict(dict)
    for column, text in texts.items():
        found = list(WORD.finditer(text))[:45]
        parts = tuple(word[0].casefold() for word in found)
        for start in range(len(found)):
            for end in range(start + 1, min(start + LONGEST_NAME, len(found) - (not start)) + 1):
                span = found[start].start(), found[end - 1].end()
                frames[parts[:start], parts[end:]][column] = span
    return [spans for spans in frames.values() if len(spans) > 1]


def _leading(texts: dict[Column, str], names: frozenset[str], spans: Spans) -> Spans:
    """Where the names start their headers, so do they those that were asked of only one."""
    if any(start for start, _ in spans.values()):
        return {}
    return {
        column: (0, word.end())
        for column, text in texts.items()
        for word in list(WORD.finditer(text))[:LONGEST_NAME][:-1]
        if column not in spans and words.folded(text[: word.end()]) in names
    }


def _cut(texts: dict[Column, str], spans: Spans) -> Halves:
    """A name takes with it a noun that stands before it everywhere, as in "Tea A"."""
    before = {c: re.search(r"[^\W\d_]+[ _#.-]*$", texts[c][:at]) for c, (at, _) in spans.items()}
    nouns = {words.folded(found[0].strip(MARKS)) if found else "" for found in before.values()}
    noun = nouns.pop() if len(nouns) == 1 else ""
    naming = len(noun) == 1 or words.hinted(noun, "product") or words.hinted(noun, "assessor")
    leads = all(found and not found.start() for found in before.values())
    rests = {texts[column][end:].strip(MARKS) for column, (_, end) in spans.items()}
    halves = {}
    for column, (start, end) in spans.items():
        if (found := before[column]) and noun and (naming or (leads and len(rests) > 1)):
            start = found.start()
        text = texts[column]
        gap = " … " if text.count(" ") > 4 else " "  # where a sentence had the name
        rest = gap.join(filter(None, (text[:start].strip(MARKS), text[end:].strip(MARKS))))
        halves[column] = text[start:end], rest + ")" * (rest.count("(") > rest.count(")"))
    return halves


def _repeated(texts: dict[Column, str]) -> Halves:
    """The same headers over and over, which R numbers as Sweet, Sweet.1, Sweet.2."""
    bare = {column: COPY.sub("", text) for column, text in texts.items()}
    counts = Counter(bare.values())
    sizes = Counter(times for name, times in counts.items() if times > 1 and name)
    usual = max(sizes, key=lambda times: times * sizes[times], default=0)
    turns: Counter[str] = Counter()
    halves = {}
    for column, name in bare.items():
        if name and counts[name] == usual:
            turns[name] += 1
            halves[column] = str(turns[name]), name
    # If every one has a number, then the numbers are names, and another division has them.
    return halves if any(texts[column] == bare[column] for column in halves) else {}


def _after_each(columns: Columns, served: Sequence[Column]) -> Halves:
    """A column that names a product, then its answers; and the same again."""
    starts = [column.at for column in served]
    width = int(np.diff(starts).min())
    if width < 2 or starts[-1] + width > len(columns.table.names):
        return {}
    names = [columns[starts[0] + step].header for step in range(width)]
    bare = [COPY.sub("", name) for name in names]
    names = bare if len(set(bare)) == width and all(len(name) > 1 for name in bare) else names
    return {
        columns[start + step]: (str(turn), names[step] or f"Question {step}")
        for turn, start in enumerate(starts, 1)
        for step in range(width)
    }
