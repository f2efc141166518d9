"""A waterfall as stacked columns: an invisible base, and the parts above and below zero."""

from dataclasses import replace

import numpy as np

from dashboard.charts import theme
from dashboard.charts.kinds import Waterfall
from dashboard.export.slides.charts.axes import value_axis
from dashboard.export.slides.charts.frame import empty_chart
from dashboard.export.slides.charts.model import (
    Axis,
    Column,
    Formula,
    Labels,
    Marker,
    NativeChart,
    Series,
    Stroke,
    data_column,
    derived,
    printed,
)
from dashboard.export.slides.measure import Box


def waterfall_chart(waterfall: Waterfall, frame: Box, size: float) -> NativeChart:
    steps, decimals = waterfall.steps, waterfall.decimals
    starts, ends = np.array(waterfall.extents()).reshape(-1, 2).T
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    held = waterfall.held_values()
    marked = starts + held if held else ends
    floor, ceiling = np.nanmin([low, marked], initial=0), np.nanmax([high, marked], initial=0)
    across = value_axis(floor, ceiling + 0.08 * (ceiling - floor), frame.height / (3 * size))
    x = Column("Item", [step.caption for step in steps])
    along = Axis("category", -0.5, len(steps) - 0.5, ticks=x.values)
    chart = empty_chart(frame, along, replace(across, title=waterfall.y_title), size)
    chart.bar_gap = min(max(35, round(chart.slot - 100)), 500)

    value = data_column(waterfall.y_title or "Value", [step.value for step in steps], decimals)
    start = Column("Start", starts, aid=True)
    end = derived("End", ends, "{0}+{1}", start, value)
    start.formulas = [
        None if step.total or row == 0 else Formula("{0}", [(end, row - 1)])
        for row, step in enumerate(steps)
    ]
    chart.columns += [x, value, start, end]

    fills = [theme.shade(step.fill) for step in steps]
    unseen: list[str] = []
    lower, upper = "MIN({0},{1})", "MAX({0},{1})"
    parts = (
        ("Base", low.clip(min=0) + high.clip(max=0), f"MAX(0,{lower})+MIN(0,{upper})", unseen),
        ("Above zero", high.clip(min=0) - low.clip(min=0), f"MAX(0,{upper})-MAX(0,{lower})", fills),
        ("Below zero", low.clip(max=0) - high.clip(max=0), f"MIN(0,{lower})-MIN(0,{upper})", fills),
    )
    for heading, values, expression, colours in parts:
        column = derived(heading, values, expression, start, end)
        chart.series.append(Series("bar", x, column, point_fills=colours))

    texts = printed(value, decimals, [not step.total for step in steps])
    top = derived("Top", high, upper, start, end)
    if held:
        then = data_column("Comparison", held, decimals)
        chart.columns.append(then)
        level = derived("Comparison, end", marked, "{0}+{1}", start, then)
        marker = Marker(theme.shade(theme.PALE + "navy"), "diamond", 10, "#FFFFFF")
        chart.series.append(Series("line", x, level, marker=marker))
        top = derived(
            "Top, with the comparison", np.fmax(high, marked), "MAX({0},{1},{2})", start, end, level
        )
        top.formulas = [
            own or Formula(upper, [(start, row), (end, row)])
            for row, own in enumerate(top.formulas)
        ]
    chart.series.append(Series("line", x, top, labels=Labels("t", theme.INK, texts)))
    for row in range(len(steps) - 1):
        chart.series.append(_link(x, end, row))
    return chart


def _link(x: Column, end: Column, row: int) -> Series:
    """The level line from one bar's end to the next bar."""
    joined = [i in (row, row + 1) for i in range(len(x.values))]
    formulas = [Formula("{0}", [(end, row)]) if on else None for on in joined]
    levels = np.where(joined, end.values[row], np.nan)
    column = Column(f"Link {row + 1}", levels, formulas=formulas, aid=True)
    return Series("line", x, column, stroke=Stroke(theme.shade("grey"), 0.75))
