"""From a comment to its terms: word stems, each with the "not" or "too" that governs it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from analysis.methods.questions.languages import LANGUAGES, NO, Role, folded, roles_in

TOKEN = re.compile(r"[^\W\d_]+|[.,;:!?()/&\n]| - ")
CONTRACTION = re.compile(r"(?<=[a-z])n['’`\u00b4]t\b")
PRONOUNS = ("it", "they", "this", "that", "these", "que", "qu", "il", "elle", "ce")
SECOND_LANGUAGE = 0.15  # of the comments that show any language
UNFIT = re.compile("[a-z]+nt|cannot|n[io]r?|nem|neither|weder")  # to stand before a term's name
COMPARATIVE = re.compile("(.{3,}?)(i?)er")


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

        self._stemmer, self._no = snowballstemmer.stemmer(languages[0]), NO[languages[0]]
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

    def has_read(self, text: str) -> bool:
        term = self.named(text)
        return term is not None and any(own.stem == term.stem for own in self._spellings)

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
        mark, last, wish, passing = _Mark(), _Mark(), "", -1
        for at, (word, (role, stem)) in enumerate(zip(words, read, strict=True)):
            if at < passing:
                continue
            if role is Role.VERB and mark.negated and (passing := _object(words, roles, at)) > at:
                continue
            if role is Role.VERB and (after := _negation_after(words, roles, at)):
                yield Term(stem, True), f"{word} {after}"
            elif role is None and wish and (lacking := self._wished(words, at, wish)):
                yield lacking
            elif role is None or role is Role.VERB:
                yield Term(stem, *mark[:2]), f"{mark.words} {word}".strip()
                mark, last = _Mark(), mark
            elif role is Role.THINK:
                passing = at + 1 + len(list(takewhile(PRONOUNS.__contains__, words[at + 1 :])))
            elif role is Role.BREAK:
                mark, last, wish = _Mark(), _Mark(), wish * word.isalpha()
            elif role is Role.OR:
                mark = last if last.negated else mark
            elif role is Role.WISH:
                wish = word
            else:
                mark = self._marked(mark, word, role, roles[max(at - 2, 0) : at], wish)

    def _wished(self, words: Sequence[str], at: int, wish: str) -> tuple[Term, str] | None:
        """Of "could be sweeter" and "könnte süßer sein", which say that it is not sweet."""
        found, around = COMPARATIVE.fullmatch(words[at]), {*words[max(at - 3, 0) : at + 2]}
        if not found or around.isdisjoint(("be", "been", "sein")):
            return None
        spelling = f"{wish} {words[at]} sein" if "sein" in around else f"{wish} be {words[at]}"
        return Term(self._word(found[1] + "y" * bool(found[2]))[1], True), spelling

    def _marked(
        self, mark: _Mark, word: str, role: Role, before: list[Role | None], wish: str
    ) -> _Mark:
        no = self._no
        if role is Role.NOT:
            return _Mark(True, False, no if UNFIT.fullmatch(word) and word != "no" else word)
        if role is Role.TOO or (role is Role.MUCH and before[-1:] == [Role.TOO]):
            return _Mark(mark.negated, True, f"{mark.words} {word}".strip())
        if role is Role.MUCH and before[-1:] == [Role.NOT]:
            return mark._replace(words=f"{mark.words} {word}")
        if role is Role.LITTLE and Role.ARTICLE not in before:
            return _Mark(True, False, word)
        if role is Role.LESS:
            return _Mark(False, True, f"{wish} {word}") if wish else _Mark(True, False, word)
        return _Mark(True, False, f"{wish} {word}") if role is Role.MORE and wish else mark


def _object(words: Sequence[str], roles: list[Role | None], verb: int) -> int:
    """Where the word is that follows "taste" or "taste like"; -1 if the clause ends first."""
    start = verb + 1 + (list(words[verb + 1 : verb + 2]) == ["like"])
    for at in range(start, len(roles)):
        if roles[at] not in (Role.FILLER, Role.ARTICLE, Role.MUCH):
            return at if roles[at] in (None, Role.TOO) else -1
    return -1


def _negation_after(words: Sequence[str], roles: list[Role | None], verb: int) -> str:
    """The last word of a clause such as "schmeckt mir nicht"; empty if it ends otherwise."""
    clause = takewhile(lambda at: roles[at] is not Role.BREAK, range(verb + 1, len(words)))
    rest = [at for at in clause if roles[at] is not Role.FILLER]
    return words[rest[0]] if [roles[at] for at in rest] == [Role.NOT] else ""
