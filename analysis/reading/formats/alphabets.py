"""Which code page a text file that is not Unicode was saved in."""

import re
from collections.abc import Iterable
from itertools import islice

WESTERN = "cp1252"
LATIN = (WESTERN, "mac_roman", "cp1250", "cp1254")
SAMPLED_WORDS, SAMPLED_BYTES = 500, 1_000_000
# Words are cut only at bytes that no code page uses as the second half of a letter.
WORD = re.compile(rb"[^\x00-\x2f\x3a-\x3f]+")
# French, German, Spanish and Catalan, Portuguese, Italian, Dutch, Swedish, Danish and Norwegian
LANGUAGES = ("àâçéèêëîïôœùûü", "äöüßé", "áàçéèíïñóòúü", "áàâãçéêíóôõú", "àèéìòù", "éèëïöü")
ALPHABETS = [set(letters) for letters in (*LANGUAGES, "åäöéü", "æøåéü")]
ICELANDIC = set("áéíóúýæöðþ")
HAN = re.compile("[\u4e00-\u9fff\uf900-\ufaff]")
SMALL, CAPITAL = "[a-zà-öø-ÿœšž]", "[À-ÖØ-ÞŒŠŽŸ]"
ACCENTED = "[À-ÖØ-öø-ÿŒœŠšŽžŸ]"
LETTER = f"(?:[A-Za-z]|{ACCENTED})"
# What the bytes of other alphabets look like when they are read as Western European.
GARBLED = re.compile(
    "[\ufffdƒ\u02c6¤¦\xb8]"
    f"|{SMALL}{CAPITAL}"
    f"|{LETTER}[¡¢£¥§¨¬¯¶¹¼¾¿†‡‰\u201a„\u2039\u203a\u02dc]{LETTER}"
    f"|{LETTER}[³™±º]{SMALL}"
    f"|{SMALL}{{2}}[£¥¿¡¾¼]|^[£¥¾¼³€]{SMALL}{{3}}(?<!uro)"
    f"|{ACCENTED}{{4}}"
    f"|^(?=.*{ACCENTED})[^A-Za-z0-9]{{2,}}$"
)
# Western letters where Western words seldom have them: Czech "Vìra", Hungarian "Gergõ", Croatian
# "Èaj", Romanian "Sãrat", Polish "Wiœnia", and the Macintosh's "Pi–a" and "Mar’a".
UNUSUAL = re.compile(
    r"[ìù]\w|õ(?!e)|\w{3}û$|è[aiou]|ã[^aeios]|[^çlmh]ã$|œ(?![uidns])|iœ|[ëï]{2}"
    r"|[a-z]{2}[–—][a-z]{1,2}$|[a-z]{2}’[an]$"
)


def guess(content: bytes, candidates: Iterable[str]) -> str:
    """Western European where that reads well, as a few accents are too little for statistics."""
    sample = b" ".join(_telling_words(content))
    text = sample.decode(WESTERN, "replace").replace("\xa0", " ")
    words = [word.strip("«»“”\u2018’…") for word in text.split(" ")]
    garbled = sum(bool(GARBLED.search(word)) for word in words) / len(words)
    if garbled <= 0.1 and _is_western([word.lower() for word in words]):
        return WESTERN
    names = candidates if garbled > 0.1 else LATIN
    possible = [
        name for name in names if _fits(sample, name) and (name != WESTERN or garbled < 0.3)
    ]
    return _likeliest(sample, possible) if possible else WESTERN


def _likeliest(sample: bytes, possible: list[str]) -> str:
    import chardet  # few files need it

    # Its names for the code pages are its own, so they are told by what they make of the bytes.
    found = chardet.detect(sample, include_encodings=possible, no_match_encoding=possible[0])
    text = sample.decode(found["encoding"] or WESTERN, "replace")
    return next((name for name in possible if sample.decode(name) == text), possible[0])


def _telling_words(content: bytes) -> list[bytes]:
    """The words with a byte beyond ASCII, once each: the mass of digits would drown them."""
    lines = b"".join(line + b"\n" for line in content.splitlines() if not line.isascii())
    words = dict.fromkeys(WORD.findall(lines[: lines.rfind(b"\n", 0, SAMPLED_BYTES)]))
    return list(islice((word for word in words if not word.isascii()), SAMPLED_WORDS))


def _is_western(words: list[str]) -> bool:
    """Whether each word could be of a Western language; a panel's names may be of several."""
    accents = [set(re.findall(ACCENTED, word)) for word in words]
    used = set().union(*accents)
    if used <= ICELANDIC and used & set("ðþ") and used & set("áéíóúæ"):  # else it may be Turkish
        return True
    spelt = all(any(letters <= alphabet for alphabet in ALPHABETS) for letters in accents)
    return spelt and not any(map(UNUSUAL.search, words))


def _fits(sample: bytes, encoding: str) -> bool:
    try:
        text = sample.decode(encoding)
    except UnicodeDecodeError:
        return False
    # Chinese bytes are valid Korean too, but give Han characters, which Korean seldom uses.
    return encoding != "cp949" or len(HAN.findall(text)) < len(text) / 20
