"""Users' labels in figures: escaped, shortened, measured and read back."""

import html
import os
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

LONGEST = 26
# Advance widths of Arial, in ems, rounded up by class of letter.
WIDTHS = {
    **dict.fromkeys("ijl'|", 0.23),
    **dict.fromkeys("ftI .,:;!/[]\\", 0.28),
    **dict.fromkeys('r()-*"', 0.36),
    **dict.fromkeys("cksvxyzJ", 0.5),
    **dict.fromkeys("ABEFKPSTVXYZ&", 0.67),
    **dict.fromkeys("CDHNRUGOQw<", 0.76),
    **dict.fromkeys("mM%", 0.86),
    **dict.fromkeys("W@…", 1.0),
}
_WIDER = ContextVar("wider", default=1.0)


class Run(NamedTuple):
    text: str
    bold: bool
    colour: str | None
    size: float | None


def escaped(label: object) -> str:
    """Text that Plotly shows as typed: no HTML, no TeX and no template field."""
    return html.escape(str(label), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def shortened(label: object, most: int = LONGEST) -> str:
    """Cut from the middle: long labels tend to differ at their ends."""
    text = str(label)
    return text if len(text) <= most else f"{text[: most - most // 3 - 1]}…{text[-(most // 3) :]}"


def folded(label: object, letters: int, lines: int) -> list[str]:
    """On up to so many lines of about so many letters. Only what is longer still is cut."""
    text = shortened(label, letters * lines)
    if len(text) <= letters:
        return [text]
    fewest, word = -(-len(text) // letters), min(max(map(len, text.split()), default=0), letters)
    tried = [
        textwrap.wrap(text, width) for width in range(max(len(text) // fewest, word), 2 * letters)
    ]
    within = [own for own in tried if len(own) <= lines] or [[text]]
    narrow = [own for own in within if max(map(len, own), default=0) <= letters + 2]
    return min(narrow or within[:1], key=len) or [text]


def told_apart(labels: Sequence[object], longest: int = LONGEST) -> list[str]:
    """Shortened; and if two would then look alike, without the words that all start or end with."""
    short, whole = [shortened(label, longest) for label in labels], [str(label) for label in labels]
    if len(set(short)) == len(set(whole)):
        return short
    start = os.path.commonprefix(whole).rfind(" ") + 1  # noqa: RUF071
    end = os.path.commonprefix([own[start:][::-1] for own in whole]).rfind(" ") + 1  # noqa: RUF071
    cuts = (
        [
            shortened("…" * bool(start) + own[start : len(own) - tail] + "…" * bool(tail), most)
            for own in whole
        ]
        for most in (longest, longest + 14, longest + 34)
        for tail in (0, end)
    )
    return next((own for own in cuts if len(set(own)) == len(set(whole))), short)


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.{3 if p < 0.1 else 2}f}"


def short_p(p: float) -> str:
    return "<.001" if p < 0.001 else f"{p:.3f}".lstrip("0")[:4]


def shown(labels: Iterable[object]) -> list[str]:
    return [escaped(shortened(label)) for label in labels]


def joined(*parts: str) -> str:
    """A caption of those parts that are not empty."""
    return " · ".join(filter(None, parts))


def bold(label: object) -> str:
    return f"<b>{escaped(shortened(label, 3 * LONGEST))}</b>"


def text_width(label: str, size: float) -> float:
    """The width in pixels at this font size."""
    return size * _WIDER.get() * sum(WIDTHS.get(own) or _other_width(own) for own in label)


@contextmanager
def in_wider_type(factor: float) -> Iterator[None]:
    """Meanwhile, leave room for a font so much wider than Arial."""
    before = _WIDER.set(factor)
    try:
        yield
    finally:
        _WIDER.reset(before)


def wrapped(text: str, width: float, size: float) -> list[str]:
    """Broken at spaces, into lines of this width where the words allow."""
    lines: list[str] = []
    for word in text.split(" "):
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def runs(marked: str) -> list[list[Run]]:
    """The lines of a figure's text, which may use <br>, <b> and a coloured <span>."""
    lines: list[list[Run]] = [[]]
    bold, colour, size = False, None, None
    for part in re.split("(<[^>]*>)", marked):
        if part == "<br>":
            lines.append([])
        elif part in ("<b>", "</b>"):
            bold = part == "<b>"
        elif part.startswith("<"):
            tint, large = re.search(r"color:(#\w+)", part), re.search(r"size:([\d.]+)", part)
            colour, size = tint[1] if tint else None, float(large[1]) if large else None
        elif part:
            lines[-1].append(Run(legal(html.unescape(part)), bold, colour, size))
    return lines


def plain(marked: str) -> str:
    return " ".join("".join(run.text for run in line) for line in runs(marked))


def legal(text: object) -> str:
    """Without the control characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", str(text))


def marked_width(marked: str, size: float) -> float:
    widths = (
        sum(text_width(run.text, run.size or size) * (1 + 0.07 * run.bold) for run in line)
        for line in runs(marked)
    )
    return max(widths)


def widest(labels: Iterable[object], size: float) -> float:
    return max((text_width(shortened(label), size) for label in labels), default=0.0)


def _other_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.76 if letter.isupper() else 0.56
