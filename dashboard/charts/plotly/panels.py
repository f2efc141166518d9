"""A grid of plots, laid out here as one.

Plotly takes about 10 ms to redraw each pair of axes, so sixteen panels could not follow a slider.
Here each panel is scaled into its place on the unit square, whatever looks alike is joined into
one trace, and scales and headings are traces too. Files draw these with Plotly, and the screen
with assets/01-panels.js.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.kinds import Band, Bars, Boxes, Grid, Layer, Plot, Points, is_listed
from dashboard.charts.plotly.scales import Along, Scale, formatted, round_ticks
from dashboard.charts.plotly.traces import Trace, plot_traces
from dashboard.charts.plotly.values import as_index, axis_kind, label, numbers, plain
from dashboard.charts.tabulate import layer_columns

Box = tuple[float, float, float, float]
"""Left, right, bottom and top, as shares of the plotting area."""
Corners = list[tuple[Any, Any]]

_DIGIT_PX, _LINE_PX = 6.5, 14
_BAR_SHARE = 0.75
_MAX_BARS, _MAX_CATEGORIES = 60, 8
_GAP = (None, None)


def panel_box(grid: Grid, position: int) -> Box:
    rows = grid_rows(grid)
    row, column = divmod(position, grid.columns)
    # Between columns, for the next one's tick labels. The first column's are in the margin.
    gap = 0.065 if grid.columns <= 4 else 0.26 / grid.columns
    width = (1 + gap) / grid.columns - gap
    left = column * (width + gap)
    top = 1 - (row + (0.24 if rows > 2 else 0.15 if rows > 1 else 0.06)) / rows
    bottom = 1 - (row + (1 if row == rows - 1 else 0.85)) / rows
    return left, min(left + width, 1), bottom, top


def grid_rows(grid: Grid) -> int:
    return -(-len(grid.panels) // grid.columns)


def heading_of(grid: Grid, panel: Plot) -> tuple[str, dict[str, Any]]:
    """Its text and font."""
    font = {"size": 12 if grid.columns <= 4 else 10, "weight": 600}
    return plain(panel.title, 110 // grid.columns), font


def ticks_shown(grid: Grid, position: int) -> bool:
    """In a tall grid, the ticks under one panel serve those above it that have the same steps."""
    panel, below = grid.panels[position], grid.panels[position + grid.columns :][:1]
    if grid_rows(grid) <= 2 or not below or panel.horizontal:
        return True
    if panel.x_range != below[0].x_range or not (panel.layers and below[0].layers):
        return True
    first, *others = (as_index(layer.x) for layer in (*panel.layers, *below[0].layers))
    return not all(x is first or x.equals(first) for x in others)


def can_flatten(grid: Grid) -> bool:
    """Sideways plots, many names and whatever must be clipped are left to Plotly's own axes."""
    return all(_is_simple(panel, grid_rows(grid)) for panel in grid.panels)


def _is_simple(plot: Plot, rows: int) -> bool:
    if plot.horizontal or plot.x_range or plot.y_title or not any(len(x.x) for x in plot.layers):
        return False
    if plot.stacked and sum(isinstance(layer, Bars) for layer in plot.layers) > 1:
        return False
    for layer in plot.layers:
        named = axis_kind(layer.x) == "category"
        if (
            (named and (rows > 1 or len(layer.x) > _MAX_CATEGORIES or isinstance(layer, Band)))
            or (isinstance(layer, Bars | Boxes) and len(layer.x) > _MAX_BARS)
            or (isinstance(layer, Points) and not (layer.lower is None and layer.texts is None))
        ):
            return False
    if plot.y_range is None:
        return True
    low, high = plot.y_range
    values = np.append(_values(plot), [0.0] * any(isinstance(x, Bars) for x in plot.layers))
    return bool(low < high and ((low <= values) & (values <= high)).all())


class _Sheet:
    """What all the panels draw, gathered by how it looks."""

    def __init__(self) -> None:
        self.layers: dict[Layer, list[list[Any]]] = defaultdict(list)
        self.strokes: dict[tuple[str, str, float], Corners] = defaultdict(list)
        self.fills: dict[tuple[str, str], Corners] = defaultdict(list)
        """By colour and name in the legend."""
        self.texts: dict[tuple[str, str], list[tuple[float, float, str]]] = defaultdict(list)
        """By position and colour. Headings have none."""
        self.tips: list[tuple[float, float, str]] = []
        self.widest = self.lines = 0
        """What the margins must hold: characters on the left, and lines below."""

    def stroke(
        self,
        colour: str,
        x: Sequence[float],
        y: Sequence[float],
        dash: str = "solid",
        width: float = 1,
    ) -> None:
        self.strokes[colour, dash, width] += [*zip(x, y, strict=True), _GAP]

    def fill(self, colour: str, box: Box, name: str = "") -> None:
        left, right, bottom, top = box
        corners = [(left, bottom), (left, top), (right, top), (right, bottom)]
        self.fills[colour, name] += [*corners, _GAP]


def flattened(grid: Grid) -> tuple[list[Trace], dict[str, Any]]:
    """The traces, and the keys of the layout that they need."""
    sheet = _Sheet()
    for position in range(len(grid.panels)):
        _add_panel(sheet, grid, position)
    under: list[Trace] = []
    over: list[Trace] = []
    for (colour, dash, width), corners in sheet.strokes.items():
        trace = _outline(corners, line={"color": colour, "dash": dash, "width": width})
        (under if colour == theme.GRID else over).append(trace)
    for (colour, name), corners in sheet.fills.items():
        filled = _outline(corners, fill="toself", fillcolor=colour, line={"width": 0})
        under.append(filled | {"name": plain(name), "showlegend": bool(name)})
    heading_font = heading_of(grid, grid.panels[0])[1]
    texts = [
        _outline([x[:2] for x in items], mode="text", text=[x[2] for x in items])
        | {"textposition": where, "cliponaxis": False}
        | {"textfont": {"size": 11, "color": colour} if colour else heading_font}
        for (where, colour), items in sheet.texts.items()
    ]
    # One tip for each place of each panel, at mid-height, so that the nearest is the right one.
    tips = _outline([x[:2] for x in sheet.tips], line={"width": 0})
    tips |= {"hoverinfo": "text", "hovertext": [x[2] for x in sheet.tips]}
    hidden = {"type": "linear", "visible": False, "fixedrange": True, "range": [0, 1]}
    left = max(44, 12 * math.ceil((10 + _DIGIT_PX * sheet.widest) / 12))
    layout = {
        "meta": "panels",
        "xaxis": hidden,
        "yaxis": hidden | {"range": [-0.02, 1]},  # Plotly hides a label that stands outside
        "margin": {"l": left, "r": 24, "t": 12, "b": 8 + _LINE_PX * sheet.lines},
        "hovermode": "closest",
        "hoverdistance": -1,
    }
    joined = _joined(sheet)
    dots = [trace for trace in joined if trace["mode"] == "markers"]
    rest = [trace for trace in joined if trace["mode"] != "markers"]
    return [*under, *rest, *over, *dots, *texts, tips], layout


def place_of(grid: Grid, tip: int) -> tuple[int, Any, int]:
    """The panel, the `x` and its position in the panel, of a tip that was clicked."""
    for position, panel in enumerate(grid.panels):
        along = Along(panel)
        if tip < len(along.places):
            pairs = (zip(along(layer.x), as_index(layer.x), strict=True) for layer in panel.layers)
            return position, {at: x for pair in pairs for at, x in pair}[along.places[tip]], tip
        tip -= len(along.places)
    raise IndexError(tip)


def _add_panel(sheet: _Sheet, grid: Grid, position: int) -> None:
    panel, (left, right, bottom, top) = grid.panels[position], panel_box(grid, position)
    along, (row, column) = Along(panel), divmod(position, grid.columns)
    places, solid = along.places, [x for x in panel.layers if isinstance(x, Bars | Boxes)]
    marked = [along([rule.x])[0] for rule in panel.rules if rule.x is not None]
    edge = along.spacing / 2 if solid or along.names or len(places) == 1 else 0
    ends = np.append(marked, [places[0] - edge, places[-1] + edge])
    x, y = Scale(np.nanmin(ends), np.nanmax(ends), left, right), Scale(*_limits(panel), bottom, top)

    for value, text in round_ticks(y.low, y.high, 4 if grid_rows(grid) > 1 else 6):
        sheet.stroke(theme.GRID if value else theme.MUTED, (left, right), [y(value)] * 2)
        sheet.texts["middle left", theme.MUTED].append((left, y(value), text + "\u00a0\u00a0"))
        sheet.widest = max(sheet.widest, 0 if column else len(text))
    under, lines = sheet.texts["bottom center", theme.MUTED], 1
    if ticks_shown(grid, position):
        for value, text in along.ticks(3 if grid.columns > 2 else 6, 110 // grid.columns):
            sheet.stroke(theme.shade("grey"), [x(value)] * 2, (bottom, bottom - 0.008))
            under.append((x(value), bottom - 0.01, text))
            lines = max(lines, text.count("<br>") + 1)
    if panel.x_title and row == grid_rows(grid) - 1:
        title, lines = "\u00a0<br>" * lines + plain(panel.x_title), lines + 1
        under.append(((left + right) / 2, bottom - 0.018, title))
    sheet.lines = max(sheet.lines, lines)
    sheet.texts["top right", ""].append((left, top + 0.008, heading_of(grid, panel)[0]))

    _add_markings(sheet, panel, along, x, y)
    width = _BAR_SHARE * (x(along.spacing) - x(0)) / max(len(solid), 1)
    for lane, layer in enumerate(solid):
        starts = x(along(layer.x)) + width * (lane - len(solid) / 2)
        if isinstance(layer, Bars):
            _add_bars(sheet, layer, starts, width, y, panel.decimals)
        else:
            _add_boxes(sheet, layer, starts + 0.15 * width, 0.7 * width, y)
    for other in (layer for layer in panel.layers if not isinstance(layer, Bars | Boxes)):
        columns = [y(np.asarray(values, float)) for values in layer_columns(other).values()]
        empty: dict[str, Any] = dict.fromkeys(("x", *_fields(other)), ())
        sheet.layers[replace(other, **empty)].append([x(along(other.x)), *columns])
    middle = [(top + bottom) / 2] * len(places)
    sheet.tips += zip(x(places).tolist(), middle, _tips(panel, along), strict=True)


def _add_bars(
    sheet: _Sheet, bars: Bars, starts: Any, width: float, y: Scale, decimals: int
) -> None:
    name = bars.name if is_listed(bars) and not bars.colours else ""
    for at, (left, value) in enumerate(zip(starts, np.asarray(bars.y, float), strict=True)):
        if not math.isfinite(value):
            continue
        colour = theme.shade(bars.colours[at] if bars.colours else bars.colour, bars.strength)
        sheet.fill(colour, (left, left + width, y(0), y(value)), name)
        if bars.labelled:
            words = (
                left + width / 2,
                y(value) + math.copysign(0.004, value),
                label(value, decimals),
            )
            sheet.texts["bottom center" if value < 0 else "top center", theme.INK].append(words)


def _add_boxes(sheet: _Sheet, boxes: Boxes, starts: Any, width: float, y: Scale) -> None:
    ink, tint = theme.text_colour(boxes.colour), theme.shade(boxes.colour, 0.4)
    levels = y(np.array(list(layer_columns(boxes).values()), float)).T.tolist()
    for left, (low, q1, median, q3, high) in zip(starts, levels, strict=True):
        if not math.isfinite(q1 + q3):
            continue
        right, middle = left + width, left + width / 2
        sheet.fill(tint, (left, right, q1, q3), boxes.name)
        sheet.stroke(ink, (left, left, right, right, left), (q1, q3, q3, q1, q1), width=1.5)
        for x, ends in (
            ((left, right), (median,) * 2),
            ((middle,) * 2, (low, q1)),
            ((middle,) * 2, (q3, high)),
        ):
            if math.isfinite(sum(ends)):
                sheet.stroke(ink, x, ends, width=1.5)


def _add_markings(sheet: _Sheet, panel: Plot, along: Along, x: Scale, y: Scale) -> None:
    upright = []
    for span in panel.spans:
        start, end = np.clip(x(along([span.start, span.end])), x.start, x.end).tolist()
        if start < end:
            sheet.fill(theme.SPAN, (start, end, y.start, y.end))
            upright.append((start, span.label, "grey"))
    for rule in panel.rules:
        colour = theme.shade(rule.colour)
        if rule.y is None:
            at = float(x(along([rule.x])[0]))
            sheet.stroke(colour, (at, at), (y.start, y.end), "dash", 1.25)
            upright.append((at, rule.label, rule.colour))
        elif y.low <= rule.y <= y.high:
            sheet.stroke(colour, (x.start, x.end), [y(rule.y)] * 2, "dash", 1.25)
            if rule.label:
                words = (x.start, y(rule.y), plain(rule.label))
                sheet.texts["top right", theme.text_colour(rule.colour)].append(words)
    # Labels step down in turn, so that neighbours do not collide, and point inwards.
    for turn, (at, text, colour) in enumerate(mark for mark in upright if mark[1]):
        side = "left" if at > (x.start + x.end) / 2 else "right"
        text = "\u00a0<br>" * (turn % 3) + f"\u00a0{plain(text)}\u00a0"
        sheet.texts[f"bottom {side}", theme.text_colour(colour)].append((at, y.end, text))


def _joined(sheet: _Sheet) -> list[Trace]:
    """A trace for each look of layer, with a gap between one panel's part and the next."""
    layers = []
    for look, parts in sheet.layers.items():
        columns: list[Any] = [
            np.concatenate([piece for run in runs for piece in (run, [np.nan])]).round(4)
            for runs in zip(*parts, strict=True)
        ]
        layers.append(replace(look, **dict(zip(("x", *_fields(look)), columns, strict=True))))
    layers.sort(key=lambda layer: not isinstance(layer, Band))
    traces, listed = plot_traces(Plot(layers)), set()
    for trace in traces:
        for key in ("customdata", "hovertemplate", "meta"):
            trace.pop(key, None)
        first = trace["showlegend"] and trace["name"] not in listed
        listed |= {trace["name"]} if first else set()
        trace |= {"hoverinfo": "skip", "showlegend": first}
    return traces


def _fields(layer: Layer) -> tuple[str, ...]:
    return ("lower", "upper") if isinstance(layer, Band) else ("y",)


def _outline(corners: Sequence[tuple[Any, Any]], **keys: Any) -> Trace:
    places = np.array(corners, float).reshape(-1, 2).round(4)
    unnamed = {"type": "scatter", "mode": "lines", "showlegend": False, "hoverinfo": "skip"}
    return unnamed | {"x": numbers(places[:, 0]), "y": numbers(places[:, 1])} | keys


def _values(plot: Plot) -> np.ndarray:
    columns = (x for layer in plot.layers for x in layer_columns(layer).values())
    values = np.concatenate([np.asarray(column, float) for column in columns])
    return values[np.isfinite(values)]


def _limits(panel: Plot) -> tuple[float, float]:
    if panel.y_range:
        return panel.y_range
    bars = [layer for layer in panel.layers if isinstance(layer, Bars)]
    levels = [rule.y for rule in panel.rules if rule.y is not None]
    values = np.append(_values(panel), levels + [0.0] * (panel.include_zero or bool(bars)))
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if high - low <= 1e-9 * max(abs(high), 1e-9):
        return low - max(abs(low), 1), high + max(abs(high), 1)
    room = (0.1 if any(layer.labelled for layer in bars) else 0.05) * (high - low)
    return low - room, high + room


def _tips(panel: Plot, along: Along) -> list[str]:
    tips = {place: along.name(place) for place in along.places.tolist()}
    for layer in panel.layers:
        name = f"{plain(layer.name)}: " if layer.name else ""
        columns, places = np.array(list(layer_columns(layer).values()), float), along(layer.x)
        columns = columns[1:4] if isinstance(layer, Boxes) else columns
        known = np.isfinite(places + columns.sum(axis=0))
        texts = zip(
            *(formatted(x, panel.decimals) for x in columns[:, known].tolist()), strict=True
        )
        shape = "{0} to {2}, median {1}".format if isinstance(layer, Boxes) else None
        for place, values in zip(places[known].tolist(), texts, strict=True):
            tips[place] += f"<br>{name}<b>{shape(*values) if shape else ' to '.join(values)}</b>"
    return list(tips.values())
