"""Place labels beside their points so that none covers another label or a point."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Bools, Floats

MARKER = 5.5  # pixels from a point's centre that stay clear
CROWD = 45  # pixels within which points compete for room
GAPS = np.array([7.0, 16, 27, 40, 55, 72, 92, 116, 145])
# Above, right, left and below read best, so they come first.
ANGLES = np.radians([90, 0, 180, 270, 45, 135, 315, 225, 20, 160, 340, 200, 70, 110, 290, 250])
DIRECTIONS = np.tile(np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]), (len(GAPS), 1))
DISTANCES = np.repeat(GAPS, len(ANGLES))
PREFERENCE = DISTANCES + np.tile(np.arange(len(ANGLES)) * 0.25, len(GAPS))
ALONG = np.linspace(0.25, 1.0, 6)[:, None, None]  # where a leader line is tested


@dataclass(frozen=True, eq=False)
class Placement:
    """Positions in pixels. A label with no room is not `placed`."""

    centres: Floats
    anchors: Floats  # where a leader line meets the label
    far: Bools  # far enough from its point to need that line
    placed: Bools


def place_labels(
    points: Floats,
    sizes: Floats,
    area: tuple[float, float],
    *,
    obstacles: Floats | None = None,
    centre: Floats | None = None,
) -> Placement:
    """Give each label, the most crowded first, the nearest free spot within the area.

    Labels avoid `obstacles`, which are unlabelled points, where they can, and lean away from
    `centre`, by default the middle of their neighbours.
    """
    count = len(points)
    centres, anchors = points.copy(), points.copy()
    far, placed = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    halves = sizes / 2 + [2.0, 0.5]
    soft = np.zeros((0, 2)) if obstacles is None else obstacles
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    for label in np.argsort(-(apart < CROWD).sum(axis=1), kind="stable"):
        point, half, near = points[label], halves[label], apart[label] < 2 * GAPS[-1]
        ends = point + DIRECTIONS * DISTANCES[:, None]
        spots = ends + np.clip(DIRECTIONS * 1.6, -1, 1) * half
        others = centres[placed & near], halves[placed & near]
        inside = ((spots >= half) & (spots <= area - half)).all(axis=1)
        taken = _touching(spots, half, points[near], MARKER) | _touching(spots, half, *others)
        if not len(free := np.flatnonzero(inside & ~taken)):
            continue
        spots, line = spots[free], point + ALONG * (ends[free] - point)
        strangers = points[near & (apart[label] > 1)]
        away = point - (points[apart[label] < CROWD].mean(axis=0) if centre is None else centre)
        cost = PREFERENCE[free] - 5 * DIRECTIONS[free] @ away / max(np.linalg.norm(away), 8)
        # A label that sits as close to another point as to its own would be misread.
        cost += 7 * _touching(spots, half + 4, strangers, MARKER)
        cost += 50 * _touching(spots, half, soft, 2.5)
        cost += 60 * _crossing(line, *others) + 20 * _crossing(line[1:], strangers, 3.5)
        best = int(cost.argmin())
        centres[label], anchors[label], placed[label] = spots[best], line[-1, best], True
        far[label] = DISTANCES[free[best]] > GAPS[0]
        soft = np.vstack([soft, line[:, best]]) if far[label] else soft
    return Placement(centres, anchors, far, placed)


def _crossing(lines: Floats, centres: Floats, halves: Floats | float) -> Bools:
    """Whether each line, given as points along it, runs through any of the boxes."""
    hits = _touching(lines.reshape(-1, 2), np.zeros(2), centres, halves)
    return np.any(hits.reshape(len(lines), -1), axis=0)


def _touching(spots: Floats, half: Floats, centres: Floats, halves: Floats | float) -> Bools:
    """Whether a box at each spot overlaps any of the other boxes."""
    width, height = (half + halves).T
    across = np.abs(spots[:, :1] - centres[:, 0]) < width
    return (across & (np.abs(spots[:, 1:] - centres[:, 1]) < height)).any(axis=1)
