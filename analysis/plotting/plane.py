"""A two-dimensional map with equal scales, on which points are labelled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.plotting import theme
from analysis.plotting.labels import place_labels
from analysis.plotting.room import Room
from analysis.plotting.text import escaped, folded, text_width
from analysis.plotting.theme import Json

MARGIN, PADDING = (52, 10, 22, 40), (36, 24)
MOST_LABELS = 120
COINCIDING = 0.01  # of the width of what is mapped
MOST_AVOIDED = 300  # of more points than this, a sample marks the crowded places as well


class Axes(list[int]):
    """The dimensions, from 1, that a map has across and up. With only one it is a line."""

    @classmethod
    def first(cls, available: int) -> "Axes":
        return cls([1, 2][:available])

    def of(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.iloc[:, [axis - 1 for axis in self]]

    def xy(self, table: pd.DataFrame) -> Floats:
        xy = table.to_numpy()[:, np.array(self) - 1]
        return xy if len(self) == 2 else np.column_stack([xy, np.zeros(len(xy))])

    def titles(self, eigenvalues: pd.DataFrame) -> list[str]:
        percent = eigenvalues["percent"].to_numpy()
        return [f"Dimension {axis} ({percent[axis - 1]:.1f}%)" for axis in self]


@dataclass(frozen=True, eq=False)
class Plane:
    """The part of the map that is shown, and how many units a pixel is."""

    corner: Floats
    unit: float
    area: tuple[float, float]
    smallest: int = 10  # of the labels' type
    unlabelled: list[int] = field(default_factory=list)  # how many found no room, each time

    @classmethod
    def around(cls, xy: Floats, area: tuple[float, float], padding: tuple[int, int]) -> "Plane":
        """The largest scale at which the points fit, with this many pixels on each side."""
        low, high = xy.min(axis=0), xy.max(axis=0)
        inner = np.maximum(np.array(area) - 2 * np.array(padding), 20)
        unit = float(((high - low) / inner).max()) or 1.0
        return cls((low + high - unit * np.array(area)) / 2, unit, area)

    @classmethod
    def filling(cls, room: Room, *xy: Floats, padding: tuple[int, int] = PADDING) -> "Plane":
        return replace(cls.around(np.vstack(xy), plot_area(room), padding), smallest=room.smallest)

    def axes(self, titles: Sequence[str], number: int = 1) -> Json:
        """The layout entries of subplot `number`. With one title the map is a line."""
        suffix = str(number) if number > 1 else ""
        ranges = np.column_stack([self.corner, self.corner + self.unit * np.array(self.area)])
        style = {"zeroline": True, "zerolinecolor": "#ccd3db", "linecolor": theme.RULE}
        x, y = (
            theme.axis(title, range=span.tolist(), mirror=True, nticks=7, **style)
            for title, span in zip([*titles, None][:2], ranges, strict=True)
        )
        y |= {"scaleanchor": f"x{suffix}", "anchor": f"x{suffix}"}
        y |= {} if len(titles) > 1 else {"showticklabels": False, "ticks": ""}
        return {f"xaxis{suffix}": x | {"anchor": f"y{suffix}"}, f"yaxis{suffix}": y}

    def labels(
        self,
        xy: Floats,
        names: Sequence[str],
        *,
        colours: Sequence[str] = (),
        avoid: Floats | None = None,
        radial: bool = False,
        halo: bool = False,
        leading: int = 0,
    ) -> list[Json]:
        """Leader and label traces, in the largest type that fits.

        If there are `leading` ones, they are bold, and the others may go without a word of it.
        """
        if len(names) > MOST_LABELS:  # the outermost are the ones that can be told apart
            far = np.argsort(-np.linalg.norm(xy, axis=1), kind="stable")[:MOST_LABELS].tolist()
            tints = [colours[at] for at in far] if colours else ()
            self.unlabelled.append(len(names) - MOST_LABELS)
            return self.labels(xy[far], [names[at] for at in far], colours=tints, halo=halo)
        pixels = self._pixels(xy)
        obstacles = (
            None if avoid is None else self._pixels(avoid[:: len(avoid) // MOST_AVOIDED + 1])
        )
        centre = self._pixels(np.zeros(2)) if radial else None
        stacks = [folded(name, 26, 4 if len(names) <= 30 else 2) for name in names]
        widths = np.array([max(text_width(line, 1) for line in lines) for lines in stacks])
        widths[:leading] *= 1.07
        shapes = np.column_stack([widths, [1.3 * len(lines) - 0.1 for lines in stacks]])
        crowding = shapes.prod(axis=1).sum() * 12**2 / (self.area[0] * self.area[1])
        tried = (12, 11, 10) if crowding < 0.1 else (11, 10) if crowding < 0.2 else (10,)
        for size in dict.fromkeys(max(own, self.smallest) for own in tried):
            found = place_labels(
                pixels, size * shapes, self.area, obstacles=obstacles, centre=centre, first=leading
            )
            if found.placed.all():
                break
        leaders = np.stack([pixels, found.anchors], axis=1)[found.far] * self.unit + self.corner
        placed = np.flatnonzero(found.placed).tolist()
        words = theme.texts(
            found.centres[placed] * self.unit + self.corner,
            [_label(stacks[at], strong=at < leading) for at in placed],
            size,
            [theme.darker(colours[at]) for at in placed] if colours else theme.INK,
        )
        ends = (found.anchors * self.unit + self.corner).round(6).tolist()
        # What it takes to drag a label, or to tie it to its point in a native chart.
        words["meta"] = {
            "labels": [names[at] for at in placed],
            "points": xy[placed].tolist(),
            "ends": [ends[at] if found.far[at] else None for at in placed],
        }
        words["textfont"] |= {"shadow": theme.HALO} if halo else {}
        self.unlabelled.append(int((~found.placed[: leading or None]).sum()))
        return [theme.lines(leaders, "#8994a1", 0.7), words]

    def products(
        self,
        xy: Floats,
        rows: pd.Index,
        room: Room,
        *,
        others: Mapping[str, tuple[Floats, str]] | None = None,
        avoid: Floats | None = None,
    ) -> list[Json]:
        """The products' marks and labels, and those of `others`: each a place and a colour."""
        names, more = rows.tolist(), others or {}
        places = np.vstack([xy, *(place for place, _ in more.values())])
        colours = [*room.marks(names)[0], *(colour for _, colour in more.values())]
        labels = self.labels(
            places, [*names, *more], colours=colours, avoid=avoid, halo=True, leading=len(names)
        )
        return [*labels, product_points(xy, rows, room)]

    def figure(self, traces: Sequence[Json], titles: Sequence[str], key: str) -> Json:
        """One map, with a line above it that says what its marks are."""
        unlabelled = sum(self.unlabelled)
        key += f" · {unlabelled:,} without room for a label" if unlabelled else ""
        return theme.figure(traces, MARGIN, annotations=[theme.caption(key)], **self.axes(titles))

    def reach(self, directions: Floats, padding: tuple[int, int] = PADDING) -> float:
        """How long unit lines from the centre can be, and all end within the map."""
        low = self.corner + self.unit * np.array(padding)
        high = self.corner + self.unit * (np.array(self.area) - padding)
        limits = np.where(directions > 0, high, low) / np.where(directions == 0, np.nan, directions)
        return float(np.nanmin(np.abs(limits))) if directions.any() else 0.0

    def around_group(self, xy: Floats, radius: float = 11) -> Floats:
        """A closed, rounded outline, so many pixels from the outermost of these points."""
        ways = unit_circle()[::2]
        return xy[(xy @ ways.T).argmax(axis=0)] + radius * self.unit * ways

    def _pixels(self, xy: Floats) -> Floats:
        return (xy - self.corner) / self.unit


def _label(lines: list[str], *, strong: bool) -> str:
    return "<br>".join(f"<b>{escaped(line)}</b>" if strong else escaped(line) for line in lines)


def unit_circle() -> Floats:
    turn = np.linspace(0, 2 * np.pi, 73)
    return np.column_stack([np.cos(turn), np.sin(turn)])


def plot_area(room: Room) -> tuple[float, float]:
    left, right, top, bottom = MARGIN
    return room.width - left - right, room.height - top - bottom


def product_points(xy: Floats, rows: pd.Index, room: Room, size: int = 10) -> Json:
    names = rows.tolist()
    colours, shapes = room.marks(names)
    hover = [
        f"<b>{escaped(n)}</b><br>{x:.3g}, {y:.3g}" for n, (x, y) in zip(names, xy, strict=True)
    ]
    chosen = [name == room.product for name in names]
    # A mark that later ones would hide is drawn larger and hollow, as a rim round them.
    near = np.abs(xy[:, None] - xy).max(axis=2) <= COINCIDING * np.ptp(xy, axis=0).max()
    over = np.minimum(np.triu(near, 1).sum(axis=1), 4)
    sizes = (size + 7 * over).tolist() if over.any() else size
    shapes = [shape + "-open" * bool(own) for shape, own in zip(shapes, over, strict=True)]
    line = {
        "color": [theme.INK if c else "white" for c in chosen],
        "width": [2.5 if own else 1 + c for c, own in zip(chosen, over, strict=True)],
    }
    trace = theme.points(xy, hover, color=colours, symbol=shapes, size=sizes, line=line, opacity=1)
    if rows.name != "product":
        return trace
    return trace | {"meta": {"field": "product", "choices": names, "opens": True}}  # its page


def scatter(
    xy: Floats,
    names: Sequence[str],
    marks: Json,
    titles: Sequence[str],
    key: str,
    room: Room,
    also: Floats | None = None,
    *,
    guide: float | None = None,
) -> Json:
    """Marks on two axes whose units differ. The first of them are labelled, in their colours.

    The places in `also` are kept in view. With a `guide`, which is a dashed upright line, the axes
    are of amounts, and start at zero unless a mark lies below it.
    """
    area, seen = plot_area(room), xy if also is None else np.vstack([xy, also])
    wide, tall = (np.ptp(side) or 1 for side in seen.T)
    stretch = np.array([1, area[1] / area[0] * wide / tall])
    plane, named = Plane.filling(room, seen * stretch, padding=(24, 18)), xy[: len(names)] * stretch
    colours, avoid, dashed = marks["marker"]["color"], xy * stretch, []
    if guide is not None:
        lowest = seen.min(axis=0) * stretch
        plane = replace(plane, corner=np.where(lowest < 0, lowest - 8 * plane.unit, 0))
        ends = np.column_stack([[guide] * 2, plane.corner[1] + [0, plane.unit * area[1]]])
        avoid = np.vstack([avoid, np.linspace(ends[0], ends[1], int(area[1] / 8))])
        dashed = [theme.lines([ends / stretch], theme.FAINT, 1, "dash")]
    labels = plane.labels(named, names, colours=colours, avoid=avoid)
    for trace in labels:
        trace["y"] = theme.values(np.array(trace["y"], dtype=float) / stretch[1])
    meta = labels[-1]["meta"]
    meta |= {k: [at and [at[0], at[1] / stretch[1]] for at in meta[k]] for k in ("points", "ends")}
    figure = plane.figure([*dashed, *labels, marks], titles, key)
    up = figure["layout"]["yaxis"]
    up |= {"range": [end / stretch[1] for end in up["range"]], "scaleanchor": False}
    return figure
