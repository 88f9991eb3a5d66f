"""Comments as a table of terms, counted once a person and product, and each product's own."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.core import progress
from analysis.core.arrays import Floats, Ints
from analysis.core.statistics import mentions
from analysis.core.statistics.comparisons import false_discovery
from analysis.errors import MissingInputError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Method, Outcome, Tables
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.products.penalties import lifts, liking_by_serving
from analysis.methods.questions.languages import LANGUAGES
from analysis.methods.questions.terms import TOKEN, Reader, Term, languages_of, tokens
from analysis.methods.steps.facts import has_liking
from analysis.notes import Note, Topic, about, counted, listing
from analysis.panel import Panel
from analysis.panel.kinds import OF_PEOPLE
from analysis.panel.scored import serving_places

MOST_TERMS, MOST_LIFTS, SAMPLE = 300, 60, 300
RARELY_ALIKE = 0.3
BETWEEN = "; "  # the terms of one comment


class Counted(NamedTuple):
    """One question."""

    names: list[str]  # of the terms, from the most used
    uses: Floats  # terms x people x products; NaN for a product that someone did not have
    people: pd.Index
    comments: pd.DataFrame


def comment_questions(panel: Panel) -> list[str]:
    if (servings := panel.extras.servings) is None or not panel.rules.has_assessors:
        return []
    asked = (q.name for q in panel.questions if q.type == "comment" and q.name in servings)
    return [name for name in asked if servings[name].notna().any()]


def comments(
    panel: Panel, *, language: str, merge: str, hide: tuple[str, ...], fewest: int | None
) -> Outcome:
    """Each question by itself, so that likes stay apart from dislikes."""
    if not (questions := comment_questions(panel)):
        raise MissingInputError(
            "This needs comments. If a column holds them, give it that type (under Change; on the "
            "command line, --role COL=comment)."
        )
    languages = spoken(panel) if language == AUTO else [language]
    reader, parts = Reader(languages), {}
    fewest = fewest or usual_fewest(panel)
    for done, name in enumerate(questions):
        progress.report(done / len(questions))
        if (found := counted_terms(panel, name, reader, merge, hide, fewest)).names:
            parts[name] = _tables(panel, found)
    if not parts:
        raise MissingInputError(f"No word was used by {fewest} people, so there is none to count.")
    names = dict.fromkeys(name for own in parts.values() for name in own)
    tables = {
        name: pd.concat(
            {q: own[name] for q, own in parts.items() if name in own}, names=["question"]
        )
        for name in names
    }
    if about(Topic.ANONYMISED, panel.remarks):
        del tables["comments"]
    notes = tuple(_notes(languages, merge, hide, fewest, [q for q in questions if q not in parts]))
    asked = [own.strip() for entry in (merge, *hide) for own in re.split("[,;]", entry)]
    if unused := [own for own in asked if own and not reader.has_read(own)]:
        notes += (Note(f"Nobody wrote {listing(unused)}, so that changes nothing."),)
    return Outcome(tables, {}, notes, {"language": languages[0], "fewest": fewest})


def only_comments(panel: Panel) -> bool:
    """Such a file is read as a sort, in which hardly any two products share a label."""
    if not panel.rules.groups or not panel.only_written:
        return False
    labels = np.sort(panel.scores[0], axis=0)
    return bool((np.diff(labels, axis=0) == 0).mean() < RARELY_ALIKE)


def usual_fewest(panel: Panel) -> int:
    return int(np.clip(len(serving_places(panel)[0]) // 12, 2, 5))


def common_terms(panel: Panel, question: str, reader: Reader, fewest: int) -> pd.Series:
    """Each comment as no more than the list of its common terms, which reads as the same terms.

    A word that nobody wrote in lower case may be a name, and goes however many used it.
    """
    assert panel.extras.servings is not None
    table = counted_terms(panel, question, reader, "", (), fewest).comments
    written = set(TOKEN.findall(unicodedata.normalize("NFC", " ".join(table["comment"].unique()))))

    def plain(terms: str) -> str:
        kept = (own for own in terms.split(BETWEEN) if own.rpartition(" ")[2] in written)
        return BETWEEN.join(kept) or "-"

    return table["terms"].map(plain).reindex(panel.extras.servings.index)


def spoken(panel: Panel) -> list[str]:
    assert panel.extras.servings is not None
    texts = panel.extras.servings[comment_questions(panel)].stack().dropna()
    return languages_of(tokens(str(text)) for text in texts.iloc[:: len(texts) // SAMPLE + 1])


def counted_terms(
    panel: Panel, question: str, reader: Reader, merge: str, hide: Sequence[str], fewest: int
) -> Counted:
    """Whoever answered the question for any product, but not for this one, used no term for it."""
    assert panel.extras.servings is not None
    people, who, what, _ = serving_places(panel)
    texts = panel.extras.servings[question]
    rows = np.flatnonzero(texts.notna().to_numpy() & (what >= 0))
    codes, distinct = pd.factorize(texts.iloc[rows].astype(str))
    merged = _Merger(merge, reader)
    hidden = {reader.named(part) for entry in hide for part in entry.split(",")}
    read = [reader.terms(tokens(text)) for text in distinct]
    read = [{merged(term) for term in own} - hidden for own in read]
    said = {
        (term, who[row], what[row])
        for row, code in zip(rows, codes, strict=True)
        for term in read[code]
    }
    users = Counter(term for term, _ in {(term, person) for term, person, _ in said})
    names = {term: merged.name(term) for term, count in users.items() if count >= fewest}
    kept = sorted(names, key=lambda term: (-users[term], names[term]))[:MOST_TERMS]
    place = {term: at for at, term in enumerate(kept)}
    uses = np.where(_served(panel, people, who, what), np.zeros((len(kept), 1, 1)), np.nan)
    cells = np.array([(place[t], *at) for t, *at in said if t in place], dtype=int).reshape(-1, 3)
    uses[tuple(cells.T)] = 1
    listed = [
        BETWEEN.join(names[kept[at]] for at in sorted(place[t] for t in own if t in place))
        for own in read
    ]
    table = (
        texts.iloc[rows]
        .astype(str)
        .to_frame("comment")
        .assign(terms=np.array(listed, object)[codes])
    )
    asked = np.unique(who[rows])
    return Counted([names[term] for term in kept], uses[:, asked], people[asked], table)


class _Merger:
    """Merging "sour, tart" also merges "too sour" with "too tart"."""

    def __init__(self, text: str, reader: Reader) -> None:
        self._reader = reader
        self._into: dict[Term, Term] = {}
        self._sources: dict[Term, set[Term]] = {}
        for group in text.split(";"):
            terms = [term for part in group.split(",") if (term := reader.named(part))]
            self._into |= {term: self._into.get(terms[0], terms[0]) for term in terms[1:]}

    def __call__(self, term: Term) -> Term:
        plain = self._into.get(Term(term.stem))
        into = term._replace(stem=plain.stem) if plain and plain == Term(plain.stem) else term
        into = self._into.get(term, into)
        self._sources.setdefault(into, set()).add(term)
        return into

    def name(self, term: Term) -> str:
        return self._reader.spelling(
            term if term in self._sources[term] else min(self._sources[term])
        )


def _served(panel: Panel, people: pd.Index, who: Ints, what: Ints) -> np.ndarray:
    met = np.zeros((len(people), len(panel.products)), dtype=bool)
    met[who[what >= 0], what[what >= 0]] = True
    own = pd.Index(panel.assessors).get_indexer(people)
    return met | (panel.met[own] & (own >= 0)[:, None])


def _tables(panel: Panel, found: Counted) -> Tables:
    terms, products = index(found.names, "term"), index(panel.products, "product")
    met, counts = ~np.isnan(found.uses[0]), np.nansum(found.uses, axis=1)
    statistic, p = mentions.term_tests(found.uses)
    expected, more = mentions.excesses(found.uses)
    bases = np.where(np.any(met, axis=0), met.sum(axis=0), np.nan)
    cells = {
        "people": counts,
        "percent": 100 * counts / bases,
        "expected_percent": 100 * expected / bases,
        "p": more,
    }
    typical = pd.DataFrame(
        {name: own.ravel() for name, own in cells.items()},
        pd.MultiIndex.from_product([terms, products]),
    ).dropna(subset="percent")
    typical["p_fdr"] = false_discovery(typical["p"].to_numpy())
    tests = {
        "mentions": counts.sum(axis=1),
        "statistic": statistic,
        "p": p,
        "p_fdr": false_discovery(p),
    }
    tables = {"term_tests": pd.DataFrame(tests, terms), "typical_terms": typical}
    if has_liking(panel) and len(changes := _lifts(panel, found)):
        tables["term_lifts"] = changes.rename_axis("term")
    return tables | {"comments": found.comments.droplevel("replicate")}


def _lifts(panel: Panel, found: Counted) -> pd.DataFrame:
    rows = pd.MultiIndex.from_product([found.people, panel.products])
    uses = found.uses[:MOST_LIFTS]
    ticks = pd.DataFrame(uses.reshape(len(uses), -1).T, rows, found.names[:MOST_LIFTS])
    return lifts(ticks, liking_by_serving(panel))


def _notes(
    languages: list[str], merge: str, hide: Sequence[str], fewest: int, bare: list[str]
) -> Iterator[Note]:
    yield Note(
        f"The comments were read as {listing(map(str.capitalize, languages))}. A term counts once "
        f"a person and product, and is dropped if fewer than {counted(fewest, 'assessor')} used it."
    )
    yield from [Note(f"Terms that were merged: {merge}.")] * bool(merge)
    yield from [Note(f"Terms that were hidden: {listing(hide, 20)}.")] * bool(hide)
    yield from [Note(f"No term is that common in {listing(bare)}.")] * bool(bare)


COMMENTS = Method(
    name="comments",
    title="Comments",
    question="What did people say?",
    description="Each product's typical words, with the comments behind them.",
    kinds=OF_PEOPLE,
    options=(
        Option(
            "language",
            "Language",
            "choice",
            AUTO,
            "It decides which words are dropped, and how the rest are stemmed.",
            choices={name: name.capitalize() for name in LANGUAGES},
            auto=True,
        ),
        Option(
            "merge", "Merge", "text", "", 'Terms to count as one, as in "sour, tart; soft, mushy".'
        ),
        Option("hide", "Hide", "names", (), "Terms to leave out."),
        Option(
            "fewest",
            "Fewest people",
            "count",
            None,
            "A term that fewer used is dropped. From 2 to 5 by default, by the size of the study.",
            least=1,
            most=1000,
        ),
    ),
    views={"Overview": ("typical_words", "quotations")},
    fit=comments,
    needs=comment_questions,
    listed=False,
)
