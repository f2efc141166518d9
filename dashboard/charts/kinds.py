"""The few kinds of chart, as plain data.

An `x` is a `PeriodIndex` or numbers. Missing values are NaN and leave a gap. A `colour` is a name
from `theme.COLOURS`. A layer whose name is empty is left out of the legend. All text is plain.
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
    dash: Literal["solid", "dot"] = "solid"
    width: float = 2.25


@dataclass(frozen=True)
class Band:
    """The area between two lines. Nested bands share a colour: list the widest and palest first."""

    name: str
    x: Values
    lower: Values
    upper: Values
    colour: str = "blue"
    strength: float = 0.25


@dataclass(frozen=True)
class Bars:
    """Bars from zero. Several layers stack, negatives below zero."""

    name: str
    x: Values
    y: Values
    colour: str = "blue"
    strength: float = 1.0


@dataclass(frozen=True)
class Points:
    name: str
    x: Values
    y: Values
    colour: str = "navy"
    symbol: Literal["circle", "diamond"] = "circle"


Layer = Line | Band | Bars | Points


@dataclass(frozen=True)
class Rule:
    """An upright reference line."""

    x: Any


@dataclass(frozen=True)
class Plot:
    """Layers on one pair of axes, drawn in order."""

    layers: Sequence[Layer]
    x_title: str = ""
    decimals: int = 2
    include_zero: bool = False
    y_range: tuple[float, float] | None = None
    rules: Sequence[Rule] = ()
    title: str = ""
    """The heading of a panel in a grid."""


@dataclass(frozen=True)
class Grid:
    """Small plots, row by row, under one legend."""

    panels: Sequence[Plot]
    columns: int


Chart = Plot | Grid
