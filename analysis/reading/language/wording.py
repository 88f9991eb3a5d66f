"""Short names from a form's long questions, by leaving out what they all say."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence

WORD = re.compile(r"\d+|[\u3040-\u9fff]|[A-ZÀ-Þ]+(?![a-zß-ÿ])|[A-ZÀ-Þ]?[a-zß-ÿ]+|[^\W\d_]+")
MARKS = " :-–_.,;|/[]()?¿\uff1a—"
LEAD = 12  # letters that names must start with alike, to be the same question


def shortened(names: Sequence[str]) -> list[str]:
    """ "Please rate [Sweet] now" and "Please rate [Sour] now" are Sweet and Sour."""
    families = defaultdict(list)
    for name in dict.fromkeys(names):
        families[name[:LEAD]].append(name)
    short = {name: own for kin in families.values() for name, own in _without_shared(kin).items()}
    distinct = all(short.values()) and len(set(short.values())) == len(short)
    return [short[name] for name in names] if distinct else list(names)


def _without_shared(names: list[str]) -> dict[str, str]:
    parts = [re.split(r"(?<=[\s\[?:])|(?=\])", name) for name in names]
    if len(names) < 2 or min(map(len, parts)) < 4:
        return {name: name for name in names}
    start = len(os.path.commonprefix(parts))  # noqa: RUF071
    end = len(os.path.commonprefix([own[start:][::-1] for own in parts]))  # noqa: RUF071
    if start + end < 3:
        return {name: name for name in names}
    kept = ("".join(own[start : len(own) - end]).strip(" :-–.,;[]?¿") for own in parts)
    return dict(zip(names, kept, strict=True))
