"""Simulated panels whose truth is known, for measuring error rates."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis import Panel
from analysis.core.arrays import Floats
from benchmarks.timing import SHARED

ATTRIBUTES, TERMS = 6, 14
SALIENCE = np.array([1.3, 1.0, 0.6])


def configuration(random: Generator, products: int) -> Floats:
    """Products on three traits of falling importance, with a mean square of 1."""
    traits = random.normal(size=(products, 3))
    traits = np.linalg.qr(traits - traits.mean(axis=0))[0] * SALIENCE
    return traits / np.sqrt((traits**2).mean())


def simulated(kind: str, truths: Floats, noise: float, random: Generator) -> Panel:
    """What assessors report who perceive `truths` (assessors x products x 3) with this noise.

    Assessors differ in precision and in their use of the scale. In a profile each one's errors are
    correlated between attributes, and the last attribute is noise alone.
    """
    count, products, _ = truths.shape
    errors = noise * random.uniform(0.6, 1.4, (count, 1, 1))
    seen = truths + errors * random.normal(size=truths.shape)
    if kind == "profile":
        loadings = np.linalg.qr(random.normal(size=(ATTRIBUTES - 1, 3)))[0].T
        tables = np.dstack([seen @ loadings, np.zeros((count, products))])
        tables += 0.6 * errors * random.normal(size=tables.shape)
        tables *= random.uniform(0.5, 1.5, (count, 1, 1))
    elif kind == "napping":  # the two directions that stand out most to each, at any angle
        centred = seen - seen.mean(axis=1, keepdims=True)
        leading = np.linalg.svd(centred, full_matrices=False)[2][:, :2].swapaxes(1, 2)
        tables = centred @ leading @ np.linalg.qr(random.normal(size=(count, 2, 2)))[0]
    elif kind == "cata":  # each has favourite terms, and ticks more or fewer of them all
        odds = 0.6 * seen @ random.normal(size=(3, TERMS)) + random.normal(-0.7, 0.7, TERMS)
        odds += random.normal(0, 0.6, (count, 1, 1)) + random.normal(0, 0.6, (count, 1, TERMS))
        tables = 1.0 * (odds + random.logistic(size=odds.shape) > 0)
    else:
        tables = np.stack([_sort(own, random) for own in seen])[:, :, None]
    return panel_of(kind, tables)


def liking(truths: Floats, random: Generator, *, middle: float = 5.5, reach: float = 0) -> Floats:
    """Consumers x products on nine points, with noise of 1.3 and a level for each consumer.

    Each one's spread on the scale is from 1 - `reach` to 1 + `reach` times the usual.
    """
    own = random.uniform(1 - reach, 1 + reach, (len(truths), 1))
    scores = own * (truths + random.normal(0, 1.3, truths.shape))
    return (middle + random.normal(0, 0.9, own.shape) + scores).round().clip(1, 9)


def thinned(tables: Floats, share: float, random: Generator) -> Floats:
    """With this share of each assessor's products not served."""
    order = random.random(tables.shape[:2]).argsort(axis=1)
    served = (order >= round(share * tables.shape[1])).reshape(
        *order.shape, *[1] * (tables.ndim - 2)
    )
    return np.where(served, tables, np.nan)


def served(tables: Floats, design: str, random: Generator) -> Floats:
    people, products = (np.arange(size) for size in tables.shape[:2])
    if design == "40% not served":
        return thinned(tables, 0.4, random)
    groups = {"two groups": 2, "one product each": len(products)}.get(design, 1)
    return np.where((people[:, None] % groups == products % groups)[:, :, None], tables, np.nan)


def panel_of(kind: str, tables: Floats) -> Panel:
    """Assessors x products x columns as a panel; a sort's one column holds group numbers."""
    count, products, width = tables.shape
    return Panel(
        kind,
        tuple(f"P{number:02}" for number in range(products)),
        tuple(f"A{number:03}" for number in range(count)),
        tuple(f"V{number}" for number in range(width)),
        np.tile(np.arange(width), count),
        np.arange(count + 1) * width,
        np.hstack(list(tables))[None].astype(float),
        levels=tuple(map(str, range(products))) if kind == "sorting" else (),
    )


def _sort(seen: Floats, random: Generator) -> Floats:
    """Three to five unlike products, with every other beside the closest of them."""
    apart = np.linalg.norm(seen[:, None] - seen, axis=2)
    anchors = [int(random.integers(len(seen)))]
    for _ in range(min(int(random.integers(2, 5)), len(seen) // 2 - 1)):
        anchors.append(int(apart[anchors].min(axis=0).argmax()))
    return apart[anchors].argmin(axis=0).astype(float)


def consumers(count: int, folder: Path, noise: float = 12) -> Path:
    """A file of 14 products and 21 attributes: the perfumes' consumers, repeated with noise."""
    real, random = pd.read_csv(SHARED / "panels" / "perfumes.csv"), np.random.default_rng(count)
    tables = [table for _, table in real.groupby("assessor", sort=False)]
    copies = pd.concat([tables[n % len(tables)].assign(assessor=f"C{n:04}") for n in range(count)])
    scores = copies.iloc[:, 2:] + random.normal(0, noise, (len(copies), copies.shape[1] - 2))
    copies[scores.columns] = scores.clip(0, 100).round(1)
    copies.to_csv(file := folder / f"consumers_{count}.csv", index=False)
    return file


def at_the_limit(folder: Path) -> Path:
    """A file of 6,000 assessors, 100 products and 20 attributes, on a scale from 0 to 10."""
    random = np.random.default_rng(0)
    truth = configuration(random, 100) @ random.normal(size=(3, 20))
    scores = (5 + truth + random.normal(0, 2, (6000, *truth.shape))).clip(0, 10).round(1)
    labels = [f"C{n:04}" for n in range(6000)], [f"P{n:03}" for n in range(100)]
    rows = pd.MultiIndex.from_product(labels, names=["assessor", "product"])
    pd.DataFrame(scores.reshape(-1, 20), rows).add_prefix("V").to_csv(file := folder / "limit.csv")
    return file
