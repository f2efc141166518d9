"""Putting a chart on a slide: one native chart, or one for each panel of a grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.opc.package import XmlPart

from dashboard.charts import theme
from dashboard.charts.kinds import Bars, Chart, Grid, HeatMap, Line, Plot, Points, Waterfall
from dashboard.charts.legend import layers_of
from dashboard.export.provenance import Provenance
from dashboard.export.slides.charts.axes import across_axis, along_axis
from dashboard.export.slides.charts.categories import draw_on_categories
from dashboard.export.slides.charts.chart_xml import chart_xml, marks_xml
from dashboard.export.slides.charts.elements import NAMESPACES, node
from dashboard.export.slides.charts.frame import add_marks, empty_chart
from dashboard.export.slides.charts.heat_map import classes, heat_map_chart
from dashboard.export.slides.charts.key import Entry, entries_for, key_runs
from dashboard.export.slides.charts.model import NativeChart
from dashboard.export.slides.charts.scatter import draw_as_scatter
from dashboard.export.slides.charts.waterfall import waterfall_chart
from dashboard.export.slides.charts.workbook import Sheet
from dashboard.export.slides.measure import Box, printable, text_height, text_width
from dashboard.export.slides.text import add_text

_FONT_SIZE = 13


@dataclass(frozen=True)
class _Written:
    """What python-pptx asks of a chart's data."""

    xml: bytes
    xlsx_blob: bytes

    def xml_bytes(self, chart_type: None) -> bytes:
        return self.xml


def add_chart(slide: Any, chart: Chart, box: Box, provenance: Provenance, finding: str) -> None:
    """`finding` is the chart's description for screen readers."""
    placed = []
    match chart:
        case Plot():
            lone_bars = len(chart.layers) == 1 and isinstance(chart.layers[0], Bars)
            entries = [] if lone_bars else entries_for(chart.layers)
            if not _has_native_legend(chart, box):
                box, entries = _add_key(slide, entries, box), []
            names = [entry.text for entry in entries]
            placed = [(box, _plot(replace(chart, title=""), box, _FONT_SIZE, names))]
        case Waterfall():
            placed = [(box, waterfall_chart(chart, _frame(box), _FONT_SIZE))]
        case HeatMap():
            entries = [Entry("", theme.INK, chart.z_title), *classes(chart)[1]]
            box = _add_key(slide, [*entries, *entries_for(chart.overlay)], box)
            placed = [(box, heat_map_chart(chart, _frame(box), _FONT_SIZE))]
        case Grid():
            entries = entries_for(layers_of(chart))
            placed = _panels(chart, _add_key(slide, entries if len(entries) > 1 else [], box))
    for place, native in placed:
        _embed(slide, native, place, provenance, finding)


def _frame(box: Box) -> Box:
    return Box(0, 0, box.width, box.height)


def _has_native_legend(plot: Plot, box: Box) -> bool:
    """A native legend would show a scatter chart's bars and bands as thick lines."""
    plain = all(isinstance(layer, Line | Points) for layer in plot.layers)
    names = [layer.name for layer in plot.layers if layer.name]
    listed = along_axis(plot, box.width, _FONT_SIZE).categories
    return bool(plain or listed) and len(set(names)) == len(names)


def _add_key(slide: Any, entries: Sequence[Entry], box: Box) -> Box:
    """Write the key at the top of the box, and return the room that is left."""
    if not entries:
        return box
    runs, size = key_runs(entries), _FONT_SIZE - 1
    height = text_height("".join(run.text for run in runs), size, box.width) * 1.3 + 4
    add_text(slide, "Legend", replace(box, height=height), [runs], size, fill="#FFFFFF")
    return box.inset(top=height)


def _plot(
    plot: Plot, box: Box, size: float, legend: Sequence[str] = (), named: bool = True
) -> NativeChart:
    along = along_axis(plot, box.width - 4 * size, size)
    if along.places is not None and pd.api.types.is_string_dtype(along.places):
        rows = len(along.axis.ticks)  # every name must show, so many names get smaller type
        fitting = (box.height - 5 * size) / rows / 1.25 if plot.horizontal else box.width / rows / 4
        size = max(min(size, int(fitting)), min(size, 8))
    if not named:
        along = replace(along, axis=replace(along.axis, ticks=(), hidden=True))
    steps = box.width / (7 * size) if plot.horizontal else (box.height - 4 * size) / (2.6 * size)
    across = across_axis(plot, min(steps, 9))
    chart = empty_chart(
        _frame(box),
        along.axis,
        across,
        size,
        horizontal=plot.horizontal,
        title=plot.title,
        legend=legend,
        dashed=any(isinstance(layer, Line) and layer.dash != "solid" for layer in plot.layers),
    )
    if not along.categories:
        draw_as_scatter(chart, plot, along)
    else:
        draw_on_categories(chart, plot, along)
    add_marks(chart, plot, along)
    return chart


def _panels(grid: Grid, box: Box) -> list[tuple[Box, NativeChart]]:
    rows = -(-len(grid.panels) // grid.columns)
    width, height = box.width / grid.columns, box.height / rows
    size = max(7, min(12, int(height / 11), int(width / 20)))
    # Panels on their sides with the same categories share one column of names.
    listed = [[str(x) for layer in panel.layers for x in layer.x] for panel in grid.panels]
    shared = all(panel.horizontal for panel in grid.panels) and all(x == listed[0] for x in listed)
    margin = min(text_width("\n".join(listed[0]), size), 0.2 * box.width) if shared else 0
    width -= margin / grid.columns
    placed = []
    for position, panel in enumerate(grid.panels):
        row, column = divmod(position, grid.columns)
        place = Box(box.left + margin + column * width, box.top + row * height, width, height)
        if column == 0:
            place = place.inset(left=-margin)
        place = place.inset(right=size if grid.columns > 1 else 0)  # clear of the next one's scale
        if row < rows - 1 or rows > 2:
            panel = replace(panel, x_title="")
        placed.append((place, _plot(panel, place, size, named=column == 0 or not shared)))
    return placed


def _embed(slide: Any, chart: NativeChart, box: Box, provenance: Provenance, finding: str) -> None:
    sheet = Sheet(chart.all_columns())
    written = _Written(chart_xml(chart, sheet), sheet.workbook(provenance))
    shape = slide.shapes.add_chart(None, *box.emu(), written)
    shape.name = printable(chart.title or "Chart")
    shape.element.nvGraphicFramePr.cNvPr.set("descr", printable(chart.title or finding))
    if chart.marks:
        part = shape.chart.part
        name = part.package.next_partname("/ppt/drawings/drawing%d.xml")
        drawing = XmlPart.load(name, CONTENT_TYPE.DML_CHARTSHAPES, part.package, marks_xml(chart))
        link = node("c:userShapes")
        relation = part.relate_to(drawing, RELATIONSHIP_TYPE.CHART_USER_SHAPES)
        link.set(f"{{{NAMESPACES['r']}}}id", relation)
        shape.chart.element.append(link)
