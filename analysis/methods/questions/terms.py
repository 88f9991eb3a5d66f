"""From a comment to its terms: word stems, each with the "not" or "too" that governs it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from analysis.methods.questions.languages import LANGUAGES, MARKS, Role, folded, roles_in

TOKEN = re.compile(r"[^\W\d_]+|[.,;:!?()/&\n]| - ")
CONTRACTION = re.compile(r"(?<=[a-z])n['’`\u00b4]t\b")
SECOND_LANGUAGE = 0.15  # of the comments that show any language
CONTRACTED = ("isnt", "dont", "cant", "wont", "lack")  # short, but no way to name a term


class Term(NamedTuple):
    stem: str
    negated: bool = False
    excessive: bool = False


class _Mark(NamedTuple):
    """What is waiting for its word."""

    negated: bool = False
    excessive: bool = False
    words: str = ""


def tokens(text: str) -> list[str]:
    return TOKEN.findall(CONTRACTION.sub(" not", unicodedata.normalize("NFC", text.lower())))


def languages_of(comments: Iterable[Sequence[str]]) -> list[str]:
    """Those whose small words many comments have, the commonest first; or else English."""
    votes: Counter[str] = Counter()
    for words in comments:
        plain = [folded(word) for word in words if len(word) > 1]
        hits = {name: sum(map(roles_in(name).__contains__, plain)) for name in LANGUAGES}
        leading = [name for name, count in hits.items() if count == max(hits.values())]
        votes.update(leading * (len(leading) == 1))
    enough = max(SECOND_LANGUAGE * votes.total(), min(3, max(votes.values(), default=0)))
    return [name for name, count in votes.most_common() if count >= enough] or ["english"]


class Reader:
    """Reads comments in these languages, and remembers how each term was most often written."""

    def __init__(self, languages: Sequence[str]) -> None:
        import snowballstemmer

        self._stemmer, self._marks = snowballstemmer.stemmer(languages[0]), MARKS[languages[0]]
        self._roles = {w: role for name in languages[::-1] for w, role in roles_in(name).items()}
        self._known: dict[str, tuple[Role | None, str]] = {}
        self._spellings: dict[Term, Counter[str]] = {}

    def terms(self, words: Sequence[str]) -> set[Term]:
        found = set()
        for term, spelling in self._read(words):
            found.add(term)
            self._spellings.setdefault(term, Counter())[spelling] += 1
        return found

    def named(self, text: str) -> Term | None:
        """The term that the analyst means by this."""
        return next((term for term, _ in self._read(tokens(text))), None)

    def spelling(self, term: Term) -> str:
        spellings = self._spellings.get(term, Counter([term.stem]))
        return min(spellings, key=lambda own: (-spellings[own], len(own), own))

    def _word(self, word: str) -> tuple[Role | None, str]:
        if word not in self._known:
            role = self._roles.get(folded(word)) if word[0].isalpha() else Role.BREAK
            role = Role.FILLER if role is None and len(word) < 2 else role
            self._known[word] = role, folded(self._stemmer.stemWord(word))
        return self._known[word]

    def _read(self, words: Sequence[str]) -> Iterator[tuple[Term, str]]:
        read = [self._word(word) for word in words]
        roles = [role for role, _ in read]
        mark, last, wishing, passing = _Mark(), _Mark(), False, -1
        for at, (word, (role, stem)) in enumerate(zip(words, read, strict=True)):
            if at < passing:
                continue
            if role is Role.VERB and mark.negated and (passing := _object(words, roles, at)) > at:
                continue
            if role is None or role is Role.VERB:
                yield Term(stem, *mark[:2]), f"{mark.words} {word}".strip()
                mark, last = _Mark(), mark
            elif role is Role.BREAK:
                mark, last, wishing = _Mark(), _Mark(), wishing and word.isalpha()
            elif role is Role.OR:
                mark = last if last.negated else mark
            elif role is Role.WISH:
                wishing = True
            else:
                mark = self._marked(mark, word, role, roles[max(at - 2, 0) : at], wishing)

    def _marked(
        self, mark: _Mark, word: str, role: Role, before: list[Role | None], wishing: bool
    ) -> _Mark:
        no, too = self._marks
        if role is Role.NOT:
            return _Mark(True, False, word if len(word) < 5 and word not in CONTRACTED else no)
        if role is Role.TOO or (role is Role.MUCH and before[-1:] == [Role.TOO]):
            return _Mark(mark.negated, True, f"{mark.words} {word}".strip())
        if role is Role.MUCH and before[-1:] == [Role.NOT]:
            return mark._replace(words=f"{mark.words} {word}")
        if role is Role.LITTLE and Role.ARTICLE not in before:
            return _Mark(True, False, word)
        if role is Role.LESS:
            return _Mark(False, True, too) if wishing else _Mark(True, False, word)
        return _Mark(True, False, no) if role is Role.MORE and wishing else mark


def _object(words: Sequence[str], roles: list[Role | None], verb: int) -> int:
    """Where the word is that follows "taste" or "taste like"; -1 if the clause ends first."""
    start = verb + 1 + (list(words[verb + 1 : verb + 2]) == ["like"])
    for at in range(start, len(roles)):
        if roles[at] not in (Role.FILLER, Role.ARTICLE, Role.MUCH):
            return at if roles[at] in (None, Role.TOO) else -1
    return -1
