"""The few kinds of chart, as plain data. Each becomes a Plotly figure and a PowerPoint chart.

An `x` is a `PeriodIndex` or `DatetimeIndex` (a time axis), numbers, or strings (categories, in
the order given). Missing values are NaN and leave a gap. A `colour` is a name from
`theme.COLOURS`. A layer whose name is empty has no entry in the legend. All text is plain text.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

Values = Any
"""Anything one-dimensional: a list, an array, an index or a series."""


@dataclass(frozen=True)
class Line:
    name: str
    x: Values
    y: Values
    colour: str = "navy"
    dash: Literal["solid", "dash", "dot"] = "solid"
    width: float = 2.25
    markers: bool = False
    listed: bool = True
    """Whether the legend gives its name, as tables and tips do in any case."""


@dataclass(frozen=True)
class Band:
    """The area between two lines. Nested bands share a colour: list the widest and palest first.

    On a category axis it is a floating bar for each category, as in a tornado chart.
    """

    name: str
    x: Values
    lower: Values
    upper: Values
    colour: str = "blue"
    strength: float = 0.25


@dataclass(frozen=True)
class Bars:
    """Bars from zero. Several layers stack, negatives below zero, unless the plot says not."""

    name: str
    x: Values
    y: Values
    colour: str = "blue"
    strength: float = 1.0
    colours: Sequence[str] | None = None
    """A colour for each bar, in place of `colour`."""
    labelled: bool = False
    """Print each value at the end of its bar."""
    listed: bool = True


@dataclass(frozen=True)
class Points:
    """Markers, with whiskers from `lower` to `upper` and a text beside each, if given."""

    name: str
    x: Values
    y: Values
    colour: str = "navy"
    symbol: Literal["circle", "diamond"] = "circle"
    lower: Values | None = None
    upper: Values | None = None
    texts: Sequence[str] | None = None
    listed: bool = True


@dataclass(frozen=True)
class Boxes:
    """Box plots from statistics already computed, one for each category in `x`."""

    name: str
    x: Values
    low: Values
    q1: Values
    median: Values
    q3: Values
    high: Values
    colour: str = "blue"


Layer = Line | Band | Bars | Points | Boxes


def is_listed(layer: Layer) -> bool:
    """Whether a legend names the layer."""
    return bool(layer.name) and (isinstance(layer, Band | Boxes) or layer.listed)


@dataclass(frozen=True)
class Rule:
    """A reference line at `x` or at `y`. Zero is marked without asking."""

    x: Any = None
    y: float | None = None
    label: str = ""
    colour: str = "grey"


@dataclass(frozen=True)
class Span:
    """A shaded stretch of the x axis, such as a crisis."""

    start: Any
    end: Any
    label: str = ""


@dataclass(frozen=True)
class Plot:
    """Layers on one pair of axes, drawn in order."""

    layers: Sequence[Layer]
    x_title: str = ""
    y_title: str = ""
    """Usually empty: the card's subtitle gives the unit."""
    decimals: int = 2
    stacked: bool = True
    horizontal: bool = False
    """Categories run down the side, first on top. `x` is still the category."""
    include_zero: bool = False
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    rules: Sequence[Rule] = ()
    spans: Sequence[Span] = ()
    title: str = ""
    """The heading of a panel in a grid."""


@dataclass(frozen=True)
class Step:
    """One bar of a waterfall. A total stands on zero; a change starts where the last one ended."""

    label: str
    value: float
    colour: str | None = None
    total: bool = False
    held: float | None = None
    """Its value in a comparison, which is marked where this bar would then end."""
    held_text: str = ""

    @property
    def caption(self) -> str:
        return f"{self.label} ({self.held_text})" if self.held_text else self.label

    @property
    def fill(self) -> str:
        if self.colour:
            return self.colour
        return "total" if self.total else "favourable" if self.value >= 0 else "adverse"


@dataclass(frozen=True)
class Waterfall:
    steps: Sequence[Step]
    decimals: int = 0
    y_title: str = ""

    def extents(self) -> list[tuple[float, float]]:
        """Where each bar starts and ends."""
        extents, level = [], 0.0
        for step in self.steps:
            start = 0.0 if step.total else level
            level = start + step.value
            extents.append((start, level))
        return extents

    def held_values(self) -> list[float] | None:
        """NaN where a step is as it was. None if nothing is compared."""
        if all(step.held is None for step in self.steps):
            return None
        return [float("nan") if step.held is None else step.held for step in self.steps]


@dataclass(frozen=True)
class HeatMap:
    """`z[row][column]` over numeric `y` and `x`: adverse below zero, favourable above it.

    `overlay` is drawn on top: the zero line, say, and the current scenario.
    """

    x: Values
    y: Values
    z: Any
    x_title: str
    y_title: str
    z_title: str
    overlay: Sequence[Line | Points] = ()
    decimals: int = 0


@dataclass(frozen=True)
class Grid:
    """Small plots, row by row, under one legend."""

    panels: Sequence[Plot]
    columns: int


Chart = Plot | Waterfall | HeatMap | Grid
