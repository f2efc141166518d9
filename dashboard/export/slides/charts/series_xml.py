"""A series as DrawingML, with a copy of the cells that it plots."""

import uuid
from html import escape

import pandas as pd
from lxml import etree

from dashboard.export.slides.charts.elements import (
    NAMESPACES,
    Element,
    fill,
    font,
    node,
    outline,
    rich_text,
    text_style,
    values,
)
from dashboard.export.slides.charts.model import Column, Labels, Marker, Series, Stroke, typeset
from dashboard.export.slides.charts.workbook import Sheet
from dashboard.export.slides.measure import printable

# The extensions by which labels take their text from cells.
_LABEL_EXTENSION = "{CE6537A1-D6FC-4f65-9D91-7224C49458BB}"
_RANGE_EXTENSION = "{02D57815-91ED-43cb-92C2-25804820EDAC}"
_UNWRAPPED = {"wrap": "none", "lIns": 38100, "tIns": 19050, "rIns": 38100, "bIns": 19050}


def series_element(series: Series, index: int, sheet: Sheet, size: float) -> Element:
    named = series.name or series.y
    heading = node("c:strCache", *_points([named.heading], 1))
    name = node("c:tx", node("c:strRef", node("c:f", sheet.heading(named)), heading))
    parts = [*values(idx=index, order=index), name]
    lined = series.kind in ("line", "scatter")
    if lined:
        everywhere = series.point_markers is None
        parts += [
            node("c:spPr", outline(series.stroke)),
            _marker(series.marker if everywhere else None),
            *(
                node("c:dPt", *values(idx=point), _marker(series.marker), *values(bubble3D=False))
                for point in series.point_markers or ()
            ),
        ]
    else:
        parts.append(node("c:spPr", fill(series.fill, series.opacity), outline(None)))
    if series.kind == "bar":
        parts += values(invertIfNegative=False)
        for point, colour in enumerate(series.point_fills):
            own = values(idx=point, invertIfNegative=False, bubble3D=False)
            parts.append(node("c:dPt", *own, node("c:spPr", fill(colour), outline(None))))
    if series.labels:
        parts.append(_labels(series, series.labels, size))
    if whiskers := series.whiskers:
        direction = whiskers.direction if series.kind == "scatter" else None
        kind = values(errDir=direction, errBarType="both", errValType="cust", noEndCap=True)
        ends = [_cells("c:plus", whiskers.plus, sheet), _cells("c:minus", whiskers.minus, sheet)]
        parts.append(node("c:errBars", *kind, *ends, node("c:spPr", outline(whiskers.stroke))))
    x_tag, y_tag = ("c:xVal", "c:yVal") if series.kind == "scatter" else ("c:cat", "c:val")
    parts += [_cells(x_tag, series.x, sheet), _cells(y_tag, series.y, sheet)]
    if lined:
        parts += values(smooth=False)
    if series.labels and (texts := series.labels.texts):
        cache = node("c15:dlblRangeCache", *_points(list(texts.values), sheet.rows))
        cells = node("c15:datalabelsRange", node("c15:f", sheet.cells(texts)), cache)
        parts.append(node("c:extLst", node("c:ext", cells, uri=_RANGE_EXTENSION)))
    return node("c:ser", *parts)


def _points(cells: list[str | None], count: int) -> list[Element]:
    """Parsed from text, which for thousands of points is much quicker than `node`."""
    points = "".join(
        f'<pt idx="{row}"><v>{escape(printable(cell))}</v></pt>'
        for row, cell in enumerate(cells)
        if cell is not None
    )
    namespace = NAMESPACES["c"]
    return list(etree.fromstring(f'<x xmlns="{namespace}"><ptCount val="{count}"/>{points}</x>'))


def _is_text(column: Column) -> bool:
    return any(isinstance(cell, str) for cell in column.values)


def _cells(tag: str, column: Column, sheet: Sheet) -> Element:
    reference = node("c:f", sheet.cells(column))
    if _is_text(column):
        cache = node("c:strCache", *_points(list(column.values), sheet.rows))
        return node(tag, node("c:strRef", reference, cache))
    numbers = [None if pd.isna(x) else repr(float(x)) for x in column.values]
    cache = node(
        "c:numCache", node("c:formatCode", column.number_format), *_points(numbers, sheet.rows)
    )
    return node(tag, node("c:numRef", reference, cache))


def _marker(marker: Marker | None) -> Element:
    if marker is None:
        return node("c:marker", *values(symbol="none"))
    shape = values(symbol=marker.symbol, size=marker.size)
    paint = node("c:spPr", fill(marker.colour), outline(Stroke(marker.rim or marker.colour, 0.75)))
    return node("c:marker", *shape, paint)


def _labels(series: Series, labels: Labels, size: float) -> Element:
    def shown(value: bool) -> list[Element]:
        return values(
            dLblPos=labels.position,
            showLegendKey=False,
            showVal=value,
            showCatName=False,
            showSerName=False,
            showPercent=False,
            showBubbleSize=False,
        )

    def from_cells(*before: Element) -> Element:
        switch = node("c15:showDataLabelsRange", val=True)
        return node("c:extLst", node("c:ext", *before, switch, uri=_LABEL_EXTENSION))

    style = [
        node("c:spPr", fill(None), outline(None)),
        text_style(size, labels.colour, **_UNWRAPPED),
    ]
    if labels.texts is None:
        code = node("c:numFmt", formatCode=typeset(series.y.number_format), sourceLinked=False)
        return node("c:dLbls", code, *style, *shown(True))
    each = []
    for point, text in enumerate(labels.texts.values):
        if not text or pd.isna(series.y.values[point]):
            continue
        identity = "{" + str(uuid.uuid4()).upper() + "}"
        contents = (font("a:rPr", size, labels.colour), node("a:t", "[CELLRANGE]"))
        field = node("a:fld", *contents, id=identity, type="CELLRANGE")
        align = {"l": "r", "r": "l"}.get(labels.position, "ctr")
        words = node("c:tx", rich_text("c:rich", field, align, **_UNWRAPPED))
        table = from_cells(node("c15:dlblFieldTable"))
        each.append(node("c:dLbl", *values(idx=point), words, *shown(False), table))
    return node("c:dLbls", *each, *style, *shown(False), from_cells())
