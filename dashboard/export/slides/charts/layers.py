"""Lines and points as series, which is the same job on categories and on a scatter chart."""

from typing import Literal

import numpy as np

from dashboard.charts import theme
from dashboard.charts.kinds import Line, Points, is_listed
from dashboard.export.slides.charts.model import (
    Column,
    Labels,
    Marker,
    Series,
    Stroke,
    Whiskers,
    derived,
)

Kind = Literal["line", "scatter"]


def line_series(line: Line, kind: Kind, x: Column, y: Column, horizontal: bool = False) -> Series:
    colour = theme.shade(line.colour)
    # A value between two gaps has no segment to show it, so it gets a dot.
    known = np.pad(np.isfinite(y.values), 1)
    alone = np.flatnonzero(known[1:-1] & ~known[:-2] & ~known[2:]).tolist()
    return Series(
        kind,
        *((y, x) if horizontal else (x, y)),
        name=y,
        stroke=Stroke(colour, line.width, line.dash),
        marker=Marker(colour, size=6) if line.markers or alone else None,
        point_markers=None if line.markers else alone,
        in_legend=is_listed(line),
    )


def point_series(
    points: Points,
    kind: Kind,
    x: Column,
    data: list[Column],
    texts: Column | None,
    horizontal: bool = False,
) -> Series:
    """`data` is the points' values and, if they have whiskers, the two ends."""
    y, colour, whiskers = data[0], theme.shade(points.colour), None
    if len(data) == 3:
        _, lower, upper = data
        whiskers = Whiskers(
            "x" if horizontal else "y",
            derived(f"{y.heading}, less", y.values - lower.values, "{0}-{1}", y, lower),
            derived(f"{y.heading}, more", upper.values - y.values, "{0}-{1}", upper, y),
            Stroke(colour, 1.5),
        )
    position = "r" if horizontal != bool(whiskers) else "t"
    return Series(
        kind,
        *((y, x) if horizontal else (x, y)),
        name=y,
        marker=Marker(colour, points.symbol, 10 if len(points.x) <= 60 else 6, "#FFFFFF"),
        whiskers=whiskers,
        labels=Labels(position, theme.text_colour(points.colour), texts) if texts else None,
        in_legend=is_listed(points),
    )
