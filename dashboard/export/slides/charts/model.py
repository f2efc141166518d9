"""A chart in PowerPoint's own terms: worksheet columns, the series that plot them, and axes.

The report's values stand in columns of their own. Whatever exists only to draw them, such as
the invisible base under a band, is a formula on those columns, so that editing a value redraws.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, Literal

import numpy as np

from dashboard.export.slides.measure import Box
from dashboard.export.spreadsheet import number_format
from dashboard.reports import wording


@dataclass(frozen=True)
class Formula:
    """An Excel expression, whose {0}, {1}… are cells, each given as its column and row."""

    expression: str
    cells: "Sequence[tuple[Column, int]]"


@dataclass(eq=False)
class Column:
    """NaN or None leaves a cell empty."""

    heading: str
    values: Any
    number_format: str = "General"
    formulas: Sequence[Formula | None] = ()
    aid: bool = False
    """It serves the drawing only, and is set apart from the data."""


def data_column(heading: str, values: Any, decimals: int) -> Column:
    numbers = np.asarray(values, dtype=float)
    return Column(heading, np.where(np.isfinite(numbers), numbers, np.nan), number_format(decimals))


def derived(heading: str, values: Any, expression: str, *inputs: Column) -> Column:
    """An aid that follows from the same row of other columns, wherever they all have values."""
    formulas = [
        Formula(expression, [(column, row) for column in inputs])
        if all(np.isfinite(column.values[row]) for column in inputs)
        else None
        for row in range(len(values))
    ]
    return Column(heading, values, formulas=formulas, aid=True)


def printed(column: Column, decimals: int, signed: Sequence[bool] = ()) -> Column:
    """An aid that holds a column's values as labels. What rounds to zero has no sign.

    FIXED takes no format code, which Excel would read by the machine's regional settings.
    """
    rounded, texts, formulas = f"ROUND({{0}},{decimals})", [], []
    for row, (value, plus) in enumerate(zip_longest(column.values, signed, fillvalue=False)):
        known = np.isfinite(value)
        texts.append(wording.format_number(value, decimals, signed=plus) if known else None)
        otherwise = f'IF({rounded}>0,"+","")' if plus else '""'
        expression = f'IF({rounded}<0,"−",{otherwise})&FIXED(ABS({{0}}),{decimals})'
        formulas.append(Formula(expression, [(column, row)]) if known else None)
    return Column(f"{column.heading}, label", texts, formulas=formulas, aid=True)


def typeset(code: str) -> str:
    """A number format with a true minus sign."""
    return f'{code};"−"{code};{code}'


@dataclass(frozen=True)
class Stroke:
    colour: str
    width: float
    dash: str = "solid"


@dataclass(frozen=True)
class Marker:
    colour: str
    symbol: str = "circle"
    size: int = 9
    rim: str | None = None


@dataclass(frozen=True)
class Labels:
    """The points' values or, if given, the cells of `texts`."""

    position: str
    colour: str
    texts: Column | None = None


@dataclass(frozen=True)
class Whiskers:
    direction: Literal["x", "y"]
    minus: Column
    plus: Column
    stroke: Stroke


@dataclass(frozen=True)
class Series:
    """Colours are #RRGGBB. With no fill, stroke or marker, a series is invisible."""

    kind: Literal["area", "bar", "line", "scatter"]
    x: Column
    y: Column
    name: Column | None = None
    """The column whose heading names the series, if not `y`."""
    fill: str | None = None
    opacity: float = 1
    point_fills: Sequence[str] = ()
    stroke: Stroke | None = None
    marker: Marker | None = None
    point_markers: Sequence[int] | None = None
    """The only points that carry the marker."""
    labels: Labels | None = None
    whiskers: Whiskers | None = None
    in_legend: bool = False


@dataclass(frozen=True)
class Axis:
    """`low` and `high` are the plot's edges: in values, in categories from 0, or in months."""

    kind: Literal["value", "category", "month"]
    low: float
    high: float
    step: float = 1
    number_format: str = "General"
    title: str = ""
    ticks: Sequence[str] = ()
    """The labels that will show, for working out margins."""
    hidden: bool = False

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Mark:
    """A shape inside the chart's frame: a line, a shaded box or a text."""

    box: Box
    stroke: Stroke | None = None
    shade: str | None = None
    text: str = ""
    colour: str = ""
    align: str = "l"


@dataclass
class NativeChart:
    """`frame` and `inner` (the plotting area) are measured from the chart's own corner."""

    frame: Box
    inner: Box
    along: Axis
    across: Axis
    font_size: float
    horizontal: bool = False
    """`along` runs down the side."""
    title: str = ""
    legend: Box | None = None
    bar_grouping: Literal["stacked", "clustered", "overlaid"] = "stacked"
    bar_gap: int = 35
    columns: list[Column] = field(default_factory=list)
    """The data, in the worksheet's order. Other columns that series plot follow it."""
    series: list[Series] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)

    @property
    def slot(self) -> float:
        """Points to one unit of `along`."""
        length = self.inner.height if self.horizontal else self.inner.width
        return length / (self.along.high - self.along.low)

    def all_columns(self) -> list[Column]:
        found = list(self.columns)
        for series in self.series:
            found += [series.x, series.y]
            if series.labels and series.labels.texts:
                found.append(series.labels.texts)
            if series.whiskers:
                found += [series.whiskers.minus, series.whiskers.plus]
        return sorted(dict.fromkeys(found), key=lambda column: column.aid)
