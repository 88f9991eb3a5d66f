"""Place labels beside their points so that none covers another label or a point."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Bools, Floats

MARKER = 5.5  # pixels from a point's centre that stay clear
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


def place_labels(points: Floats, sizes: Floats, area: tuple[float, float]) -> Placement:
    """Give each label, the most crowded first, the nearest free spot within the area."""
    count = len(points)
    centres, anchors = points.copy(), points.copy()
    far, placed = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    marker = np.full_like(points, MARKER)
    halves, leaders = sizes / 2 + [2.0, 0.5], np.zeros((0, 2))
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    for label in np.argsort(-(apart < 45).sum(axis=1), kind="stable"):
        half, ends = halves[label], points[label] + DIRECTIONS * DISTANCES[:, None]
        spots = ends + np.clip(DIRECTIONS * 1.6, -1, 1) * half
        cost = np.where(((spots >= half) & (spots <= area - half)).all(axis=1), PREFERENCE, np.inf)
        near = apart[label] < 2 * GAPS[-1]
        others = centres[placed & near], halves[placed & near]
        cost[_touching(spots, half, points[near], marker[near])] = np.inf
        cost[_touching(spots, half, *others)] = np.inf
        # A label that sits as close to another point as to its own would be misread.
        strangers = near & (apart[label] > 1)
        cost += 7 * _touching(spots, half + 4, points[strangers], marker[strangers])
        cost += 60 * _touching(spots, half, leaders, np.zeros_like(leaders))
        line = points[label] + ALONG * (ends - points[label])
        crossed = _touching(line.reshape(-1, 2), np.zeros(2), *others).reshape(len(ALONG), -1)
        cost += 60 * crossed.any(axis=0)
        best = int(cost.argmin())
        if np.isfinite(cost[best]):
            centres[label], anchors[label], placed[label] = spots[best], ends[best], True
            far[label] = DISTANCES[best] > GAPS[0]
            leaders = np.vstack([leaders, line[:, best]]) if far[label] else leaders
    return Placement(centres, anchors, far, placed)


def _touching(spots: Floats, half: Floats, centres: Floats, halves: Floats) -> Bools:
    """Whether a box at each spot overlaps any of the other boxes."""
    across = np.abs(spots[:, :1] - centres[:, 0]) < half[0] + halves[:, 0]
    return (across & (np.abs(spots[:, 1:] - centres[:, 1]) < half[1] + halves[:, 1])).any(axis=1)
