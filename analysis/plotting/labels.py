"""Place labels beside their points so that none covers another label or a point."""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import Bools, Floats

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
    first: int = 0,
) -> Placement:
    """Give each label, the most crowded first, the nearest free spot within the area.

    Labels avoid `obstacles`, which are unlabelled points, where they can, and lean away from
    `centre`, by default the middle of their neighbours. The `first` ones choose before the others.
    """
    count = len(points)
    centres, anchors = points.copy(), points.copy()
    far, placed = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    halves = sizes / 2 + [2.0, 0.5]
    soft = np.zeros((0, 2)) if obstacles is None else obstacles
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    # These run by label, then by spot.
    ends = points[:, None] + DIRECTIONS * DISTANCES[:, None]
    spots = ends + np.clip(DIRECTIONS * 1.6, -1, 1) * halves[:, None]
    within = (spots >= halves[:, None]) & (spots <= area - halves[:, None])
    inside, costs = within[..., 0] & within[..., 1], _leaning(points, apart < CROWD, centre)
    for label in np.lexsort((-(apart < CROWD).sum(axis=1), np.arange(count) >= first)):
        point, half, near = points[label], halves[label], apart[label] < 2 * GAPS[-1]
        own, others = spots[label], (centres[placed & near], halves[placed & near])
        taken = _touching(own, half, points[near], MARKER) | _touching(own, half, *others)
        if not len(free := np.flatnonzero(inside[label] & ~taken)):
            continue
        own, strangers = own[free], points[near & (apart[label] > 1)]
        # A label that sits as close to another point as to its own would be misread.
        cost = costs[label, free] + 7 * _touching(own, half + 4, strangers, MARKER)
        cost += 50 * _touching(own, half, soft, 2.5)
        for at in (cost.argmin(keepdims=True), np.arange(len(free))):  # the cheapest mostly does
            lines = point + ALONG * (ends[label, free[at]] - point)
            extra = 60 * _crossing(lines, *others) + 20 * _crossing(lines[1:], strangers, 3.5)
            if not extra.any():
                break
        best = int((cost[at] + extra).argmin())
        spot, line = free[at[best]], lines[:, best]
        centres[label], anchors[label], placed[label] = spots[label, spot], line[-1], True
        far[label] = DISTANCES[spot] > GAPS[0]
        soft = np.vstack([soft, line]) if far[label] else soft
    return Placement(centres, anchors, far, placed)


def _leaning(points: Floats, neighbours: Bools, centre: Floats | None) -> Floats:
    """What each spot of each label costs while nothing is in its way."""
    middles = neighbours @ points / neighbours.sum(axis=1, keepdims=True)
    away = points - (middles if centre is None else centre)
    length = np.maximum(np.linalg.norm(away, axis=1, keepdims=True), 8)
    return PREFERENCE - 5 * away @ DIRECTIONS.T / length


def _crossing(lines: Floats, centres: Floats, halves: Floats | float) -> Bools:
    """Whether each line, given as points along it, runs through any of the boxes."""
    hits = _touching(lines.reshape(-1, 2), np.zeros(2), centres, halves)
    return np.any(hits.reshape(len(lines), -1), axis=0)


def _touching(spots: Floats, half: Floats, centres: Floats, halves: Floats | float) -> Bools:
    """Whether a box at each spot overlaps any of the other boxes."""
    if not len(centres):
        return np.zeros(len(spots), dtype=bool)
    (x, y), reach = spots.T, (half + halves).reshape(-1, 2)
    across = np.abs(centres[:, :1] - x) < reach[:, :1]  # NumPy is quicker with the long side last
    return (across & (np.abs(centres[:, 1:] - y) < reach[:, 1:])).any(axis=0)
