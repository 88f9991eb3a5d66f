"""Format 1 kept no questions. These rules find the ones that its analyses took for granted.

They are what Panelmap 0.1.0 took to be just-about-right scales, and must never change.
"""

import re

import numpy as np
import pandas as pd

from analysis.panel import Panel
from analysis.panel.blocks import answers
from analysis.panel.questions import Question

JAR = re.compile(
    r"(?<![a-z])jar(?![a-z])|(?-i:(?<=[a-z])JAR(?![A-Z])|JAR(?=[A-Z][a-z]))"
    r"|(just|about).?right|juste bien",
    re.IGNORECASE,
)
LITTLE = re.compile(
    r"not .*enough|pas assez|trop (peu|faible)\b|^(r_)?ne$"
    r"|too (little|few|weak|low|light|pale|thin|soft|small|short|mild|bland)",
    re.IGNORECASE,
)
MUCH = re.compile(r"\b(?:too|trop)\b\s*(\w*)|^(?:r_)?t$", re.IGNORECASE)


def questions_of_format_1(panel: Panel) -> tuple[Question, ...]:
    scales = _scales(_candidates(panel))
    own = {name: Question(name, panel.rules.asks) for name in panel.attributes}
    return tuple((({} if panel.rules.square else own) | scales).values())


def _candidates(panel: Panel) -> dict[str, pd.Series]:
    columns: dict[str, pd.Series] = {}
    if panel.extras.servings is not None:
        kept = panel.extras.servings.droplevel("replicate")
        people, products = (kept.index.get_level_values(level) for level in (0, 1))
        kept = kept[people.isin(panel.assessors) & products.isin(panel.products)]
        columns = {str(name): column.dropna() for name, column in kept.items()}
    for name in filter(JAR.search, panel.attributes if panel.rules.intensities else ()):
        columns[name] = answers(panel, name).groupby(level=[0, 1], sort=False).mean()
    return {name: column for name, column in columns.items() if len(column)}


def _scales(columns: dict[str, pd.Series]) -> dict[str, Question]:
    numbers = {name: c for name, c in columns.items() if pd.api.types.is_numeric_dtype(c)}
    named = {name: column for name, column in numbers.items() if JAR.search(name)}
    fives = {
        name: column
        for name, column in numbers.items()
        if column.isin([1, 2, 3, 4, 5]).all() and column.reset_index(level=0).duplicated().any()
    }
    peaked = bool(fives) and pd.concat(fives).mode().tolist() == [3]
    found = {}
    for name, column in columns.items():
        if name in named:
            every = pd.concat(named)
            scale = every if _middle(every) in column.mode().tolist() else column
            top = float(scale.max())
            found[name] = Question(name, "jar", 2 * _middle(scale) - top, top)
        elif peaked and name in fives:
            found[name] = Question(name, "jar", 1, 5)
        elif name not in numbers and (points := _points(column)):
            found[name] = Question(name, "jar", -1, 1, points)
    return found


def _middle(given: pd.Series) -> float:
    low, top = given.min(), given.max()
    if low < 0 or top > 10:
        return 0 if low < 0 else 50
    return float(np.ceil(top / 2) if low == 0 else np.clip((top + 2) // 2, 2, 5))


def _points(column: pd.Series) -> tuple[tuple[str, float], ...]:
    rules = ((0.0, JAR), (-1.0, LITTLE), (1.0, MUCH))
    points = {
        word: next((side for side, rule in rules if rule.search(str(word))), np.nan)
        for word in column.unique()
    }
    sides = column.map(points)
    excesses = set(column[sides == 1].astype(str).str.extract(MUCH)[0].dropna().str.casefold())
    clear = len(excesses) < 2 or (sides == -1).any()
    readable = clear and sides.notna().mean() > 0.9 and (sides == 0).any()
    return tuple(point for point in points.items() if readable and not np.isnan(point[1]))
