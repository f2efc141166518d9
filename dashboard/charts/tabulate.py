"""The numbers behind a chart, as a table."""

import numpy as np
import pandas as pd

from dashboard.charts.kinds import (
    Band,
    Boxes,
    Chart,
    Grid,
    HeatMap,
    Layer,
    Plot,
    Points,
    Values,
    Waterfall,
)


def tabulate(chart: Chart) -> pd.DataFrame:
    """Every value that the chart draws, under headings in words."""
    match chart:
        case Plot():
            return _plot(chart)
        case Grid():
            panels = [_plot(panel).assign(Panel=panel.title) for panel in chart.panels]
            table = pd.concat(panels, ignore_index=True)
            return table[["Panel", *table.columns.drop("Panel")]]
        case Waterfall():
            rows = [(step.label, step.value) for step in chart.steps]
            table = pd.DataFrame(rows, columns=["Item", chart.y_title or "Value"])
            held = chart.held_values()
            return table.assign(**{"Comparison, where it differs": held}) if held else table
        case HeatMap():
            x, y = np.meshgrid(chart.x, chart.y)
            return pd.DataFrame(
                {
                    chart.x_title: x.ravel(),
                    chart.y_title: y.ravel(),
                    chart.z_title: np.ravel(chart.z),
                }
            )


def layer_columns(layer: Layer) -> dict[str, Values]:
    """A layer's values, each under its heading."""
    name = layer.name or "Value"
    if isinstance(layer, Boxes):
        parts = ("low", "lower quartile", "median", "upper quartile", "high")
        values = (layer.low, layer.q1, layer.median, layer.q3, layer.high)
        return {f"{name}, {part}": x for part, x in zip(parts, values, strict=True)}
    columns = {} if isinstance(layer, Band) else {name: layer.y}
    if isinstance(layer, Band | Points) and layer.lower is not None:
        columns |= {f"{name}, from": layer.lower, f"{name}, to": layer.upper}
    return columns


def _plot(plot: Plot) -> pd.DataFrame:
    columns: dict[str, pd.Series] = {}
    for layer in plot.layers:
        x = pd.Index(layer.x)
        # Numbering repeats lets layers that revisit an x, as a circle does, share the table.
        repeat = pd.Series(0, index=x).groupby(level=0, dropna=False).cumcount().to_numpy()
        index = pd.MultiIndex.from_arrays([x, repeat])
        for heading, values in layer_columns(layer).items():
            unique = f"{heading} ({len(columns) + 1})" if heading in columns else heading
            columns[unique] = pd.Series(np.asarray(values, dtype=float), index=index)
    if not columns:
        return pd.DataFrame()
    table = pd.concat(columns, axis=1, sort=False).droplevel(1)
    timed = isinstance(table.index, pd.PeriodIndex | pd.DatetimeIndex)
    if timed or pd.api.types.is_numeric_dtype(table.index):
        table = table.sort_index(kind="stable")
    heading = plot.x_title or ("Period" if timed else "Item")
    return table.rename_axis(f"{heading} (axis)" if heading in columns else heading).reset_index()
