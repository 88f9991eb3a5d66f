"""What a header or a set of labels suggests."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from analysis.reading.language import headers, labels

UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u9fff\uac00-\ud7a3]")
STROKED = str.maketrans("łıđ", "lid")
JAR = re.compile(
    r"(?<![a-z])jar(?![a-z])|(?-i:(?<=[a-z])JAR(?![A-Z])|JAR(?=[A-Z][a-z]))"
    r"|(just|about).?right|juste bien|punto justo|genau richtig|适宜度",
    re.IGNORECASE,
)
ADDRESS = re.compile(r"[^@\s]+@[^@\s]+\.\w+|\d{1,3}(\.\d{1,3}){3}|[\da-f]{1,4}(:[\da-f]{0,4}){3,7}")
MOMENT = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}\b.*|\d{1,2}:\d\d(:\d\d)?( ?[AP]M)?", re.I)
# In "Sample_Position" and "Sample_Set_Number" it is the other word that counts.
RANKED = ("order", "about", "replicate", "group", "site", "total", "assessor", "product", "value")


def plain(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", letters).casefold().translate(STROKED)


@lru_cache(maxsize=20_000)
def tokens(header: str) -> tuple[str, ...]:
    """ "ProductName_2" -> ("product", "name")."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\w) ?\(\w{1,3}\)", " ", header[:200])
    return tuple(re.findall(r"[^\W\d_]+", plain(parted)))


def says(text: str, known: frozenset[str]) -> bool:
    """Whether any word of the text is one of these."""
    if not known.isdisjoint(tokens(text)):
        return True
    return bool(UNSPACED.search(text)) and any(word in text for word in _unspaced(known))


@lru_cache(maxsize=20_000)
def hinted(text: str, role: str) -> bool:
    """Whether any word of a header points to a key of MEANINGS or HINTS."""
    if re.fullmatch(r"(?i)var_?\d+", text):  # SPSS's name for any column
        return False
    return any(says(text, own[role]) for own in (headers.MEANINGS, headers.HINTS) if role in own)


@lru_cache(maxsize=20_000)
def meaning(header: str) -> str | None:
    """What a header as a whole names: a key of MEANINGS, "liking", "comment", or None."""
    words = tokens(header)
    liked = {"you", "like"} <= set(words) or "like" in words[:1] or {"overall", "like"} <= {*words}
    liked |= "how" in words and not {"pleasant", "enjoy", "tasty", "good"}.isdisjoint(words)
    if liked or says(header, headers.LIKING):
        return "liking"
    if says(header, headers.COMMENT):
        return "comment"
    telling = [word for word in words if word not in headers.FILLERS] or words
    found = {_meaning(word) for word in telling if not (word == "q" and len(telling) > 1)}
    if None in found or not found:
        return None
    return next((role for role in RANKED if role in found), "attribute")


def asks(header: str) -> str | None:
    """The type of question that a header names, if it names one."""
    if JAR.search(header):
        return "jar"
    if says(header, headers.IDEAL):
        return "ideal"
    if says(header, headers.RATING):
        return "rating"
    return meaning(header) if meaning(header) in ("liking", "comment") else None


def share(among: Iterable[str], known: frozenset[str]) -> float:
    """Of these labels, the share that has one of these words."""
    found = [says(label, known) for label in set(among)]
    return sum(found) / max(len(found), 1)


def is_statistic(label: str) -> bool:
    """Whether it could be "Mean" or "SD"."""
    found = tokens(label)
    figure = len(label) > 1 and found and headers.STATISTICS.issuperset(found)
    return bool(figure) or meaning(label) == "total" or found == ("rata", "rata")


def mostly(pattern: re.Pattern[str], among: Sequence[str]) -> bool:
    """Whether more than half of these entries match; a long list is judged by its start."""
    first = [entry for entry in among[:60] if entry]
    return sum(bool(pattern.fullmatch(entry)) for entry in first) > len(first) / 2


def is_personal(header: str, entries: Sequence[str], *, of_people: bool) -> bool:
    """Whether a column holds addresses or, if it is known to be `of_people`, their names."""
    if mostly(ADDRESS, entries):
        return True
    if not of_people:
        return False
    found = set(tokens(header))
    others = found - headers.FILLERS - {"first", "last", "full", "given", "family", "recipient"}
    named = bool(found & headers.NAME) and (
        all(_meaning(word) == "assessor" for word in others) or "your" in found
    )
    worded = any(entry[:1].isalpha() for entry in entries[:20])
    called = len(entries) > 3 and share(entries[:60], labels.FIRST_NAMES) > 0.5
    return (says(header, headers.PERSONAL) and len(found) < 7) or (named and worded) or called


def stem(among: Iterable[str]) -> str | None:
    """What most of a numbered series shares, as "J" in J1, J2, J3; empty for bare numbers."""
    listed = list(among)
    matches = [re.fullmatch(r"([^\W\d_]*(?: [^\W\d_]+)?)[ _.#-]*\d+号?", label) for label in listed]
    stems = Counter(match[1] for match in matches if match)
    series = sum(count for count in stems.values() if count > 1)
    return stems.most_common(1)[0][0] if series >= max(0.75 * len(listed), 2) else None


def series_meaning(among: Sequence[str]) -> str | None:
    """What the members of a numbered series are, if their stem says so."""
    shared = stem(among)
    if shared and plain(shared) in headers.ASSESSOR_INITIALS:
        return "assessor"
    if shared and plain(shared) == "r":
        return "replicate"
    if shared and plain(shared) in labels.SENSES:
        return "attribute"
    return meaning(shared) if shared else None


def tick(text: str) -> float:
    """1 for a tick, 0 for an explicit no, and NaN for anything else."""
    word = plain(text) if len(text) < 13 else ""
    if word in headers.TICKED:
        return 1.0
    return 0.0 if word in headers.UNTICKED or word == "not selected" else float("nan")


def folded(label: str) -> str:
    """What labels that differ only in case, accents or spaces have in common."""
    if label.isascii():
        return label.lower().replace(" ", "")
    return re.sub("[ \u0300-\u036f]", "", unicodedata.normalize("NFKD", label)).casefold()


@cache
def _unspaced(known: frozenset[str]) -> list[str]:
    return [word for word in known if UNSPACED.match(word)]


def _meaning(word: str) -> str | None:
    if UNSPACED.match(word):
        bare = re.sub("(编号|代码|名称|序号|号|id)$", "", word)
        return next((role for role, own in headers.MEANINGS.items() if bare in own), None)
    bare = next((word.removesuffix(end) for end in headers.SUFFIXES if word.endswith(end)), word)
    for candidate in (word, bare, bare.removesuffix("n"), bare.removesuffix("s")):
        for role, words in headers.MEANINGS.items():
            if candidate in words and (candidate == word or len(candidate) > 2):
                return role
    return None
