"""A cell's text, without what makes equal names differ."""

import re
import unicodedata

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
# "_x005F_" protects an underscore, but nobody means to spell out a control character.
ESCAPE = re.compile("(?:(?:_x005F)+(?=_x00[01]))?_x([0-9A-Fa-f]{4})_")
# What exports leave behind: Latin-1 and punctuation. A header such as "pos_x1000_y" is meant.
LEFT_OVER = re.compile("(?:_x005[Ff])*_x(00[0-9A-Fa-f]{2}|20[0-6][0-9A-Fa-f]|FEFF)_")
CONTROLS = re.compile("[\x00-\x08\x0e-\x1b\x7f\ufffe\uffff]")


def trimmed(word: str) -> str:
    word = unescaped(word, LEFT_OVER)
    if not word.isascii():
        word = unicodedata.normalize("NFC", word).translate(INVISIBLE)
    return " ".join(word.split())


def unescaped(word: str, escape: re.Pattern[str] = ESCAPE) -> str:
    """Open XML writes a character that XML cannot hold as its number: "_x000D_"."""
    if "_x" not in word:
        return word
    word = CONTROLS.sub("", escape.sub(lambda found: chr(int(found[1], 16)), word))
    return word.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")  # joins pairs
