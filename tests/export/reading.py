"""Reading a deck back as PowerPoint would draw it, using none of the code that wrote it."""

import io
import re
import zipfile

import numpy as np
import pandas as pd
import pptx
from python_calamine import CalamineWorkbook

from dashboard.charts.kinds import Band, Bars, Boxes, Grid, HeatMap, Points, Waterfall


def slides_of(content):
    return list(pptx.Presentation(io.BytesIO(content)).slides)


def words_on(slide):
    frames = [shape.text_frame for shape in slide.shapes if shape.has_text_frame]
    return "\n".join(frame.text for frame in frames)


def charts_on(slide):
    return [shape.chart for shape in slide.shapes if shape.has_chart]


def table_on(slide):
    (table,) = (shape.table for shape in slide.shapes if shape.has_table)
    return [[cell.text.strip() for cell in row.cells] for row in table.rows]


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = book.sheet_names
    return {x: book.get_sheet_by_name(x).to_python(skip_empty_area=False) for x in names}


def workbook_of(chart):
    return chart.part.chart_workbook.xlsx_part.blob


def parts_of(content):
    """The text of every part of an Office file, and of the workbooks inside it."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if name.endswith(".xlsx"):
                yield from parts_of(archive.read(name))
            else:
                yield name, archive.read(name).decode(errors="replace")


def cached(holder):
    """The copy of its cells that a chart draws from, with NaN for a gap."""
    cells = [np.nan] * int(holder.xpath(".//*[local-name()='ptCount']/@val")[0])
    numeric = bool(holder.xpath(".//*[local-name()='numCache']"))
    for point in holder.xpath(".//*[local-name()='pt']"):
        text = point[0].text or ""
        cells[int(point.get("idx"))] = float(text) if numeric else text
    return cells


def cell_position(reference):
    letters, digits = re.fullmatch(r"\$?([A-Z]+)\$?(\d+)", reference).groups()
    column = sum(26**i * (ord(letter) - 64) for i, letter in enumerate(reversed(letters)))
    return int(digits) - 1, column - 1


def assert_workbook_is_drawn(chart):
    """Opening "Edit Data" redraws from the workbook, so it must hold what is drawn now."""
    rows = sheets_of(workbook_of(chart))["Data"]
    for reference in chart.element.xpath(".//c:numRef | .//c:strRef"):
        first = reference[0].text.removeprefix("Data!").partition(":")[0]
        row, column = cell_position(first)
        for offset, drawn in enumerate(cached(reference)):
            cell = rows[row + offset][column] if row + offset < len(rows) else ""
            if hasattr(cell, "year"):
                cell = (pd.Timestamp(cell) - pd.Timestamp("1899-12-30")).days
            if isinstance(drawn, str):
                assert cell == drawn
            elif np.isnan(drawn):
                assert cell in ("", 0)
            else:
                assert abs(cell - drawn) <= 1e-12 * max(1, abs(drawn))


def _numbers(series, tag):
    return np.array(cached(series.xpath(f"c:{tag}")[0]), dtype=float)


def drawn_values(chart, horizontal=False):
    """Every run of values that the chart puts on its axis of values."""
    runs, space = [], chart.element
    stack = 0
    for series in space.xpath(".//c:areaChart/c:ser"):
        depth = _numbers(series, "val")
        if not series.xpath("c:spPr/a:noFill"):
            runs += [stack, stack + depth]
        stack = stack + depth
    for series in space.xpath(
        ".//c:barChart/c:ser | .//c:lineChart/c:ser | .//c:scatterChart/c:ser"
    ):
        tag = "val" if series.xpath("c:val") else "xVal" if horizontal else "yVal"
        runs.append(centre := _numbers(series, tag))
        if series.xpath("c:errBars"):
            runs.append(centre + _numbers(series, "errBars/c:plus"))
            runs.append(centre - _numbers(series, "errBars/c:minus"))
    return runs


def _is_drawn(values, runs):
    """Whether one run has these values in this order, perhaps among others."""
    wanted = np.asarray(values, dtype=float)
    wanted = wanted[np.isfinite(wanted)].tolist()

    def holds(run):
        rest = iter(np.atleast_1d(run).tolist())
        return all(any(abs(x - y) <= 1e-9 * max(1, abs(x)) for y in rest) for x in wanted)

    return any(holds(run) or holds(np.flip(run)) for run in runs)


def _assert_plot(plot, chart):
    runs = drawn_values(chart, plot.horizontal)
    scatter = bool(chart.element.xpath(".//c:scatterChart"))
    listed = chart.element.xpath(".//c:catAx | .//c:dateAx")
    for layer in plot.layers:
        if isinstance(layer, Boxes):
            wanted = [layer.low, layer.q1, layer.median, layer.q3, layer.high]
        elif isinstance(layer, Band):
            wanted = [layer.lower, layer.upper]
        else:
            wanted = [layer.y]
            if isinstance(layer, Points) and layer.lower is not None:
                wanted += [layer.lower, layer.upper]
        named = pd.api.types.is_string_dtype(pd.Index(layer.x))
        for values in wanted:
            values = np.asarray(values, dtype=float)
            if scatter and isinstance(layer, Bars):  # a bar is the length of a piece of line
                lengths = np.concatenate([np.diff(run) for run in runs])
                assert all(_is_drawn([value], [lengths]) for value in values), layer.name
            elif scatter and isinstance(layer, Band) and not named:  # strips between the values
                assert _is_drawn(values, _columns(chart)), layer.name
            elif listed and not _is_drawn(values, runs):  # categories in another layer's order
                assert _is_drawn(np.sort(values), [np.sort(run) for run in runs]), layer.name
            else:
                assert _is_drawn(values, runs), layer.name


def _columns(chart):
    rows = sheets_of(workbook_of(chart))["Data"]
    return [[x for x in column if isinstance(x, float)] for column in zip(*rows, strict=True)]


def _assert_waterfall(waterfall, chart):
    base, above, below = (_numbers(x, "val") for x in chart.element.xpath(".//c:barChart/c:ser"))
    # Columns stack upwards from zero and downwards from zero, separately.
    top = np.where(above > 0, base.clip(min=0) + above, base)
    bottom = np.where(below < 0, base.clip(max=0) + below, base)
    ends = np.array(waterfall.extents())
    np.testing.assert_allclose([bottom, top], [ends.min(axis=1), ends.max(axis=1)], atol=1e-9)
    assert cached(chart.element.xpath(".//c:cat")[0]) == [step.label for step in waterfall.steps]


def assert_draws(source, charts):
    """The native charts hold the values of the report's chart."""
    panels = source.panels if isinstance(source, Grid) else [source]
    assert len(charts) == len(panels)
    for panel, chart in zip(panels, charts, strict=True):
        if isinstance(panel, Waterfall):
            _assert_waterfall(panel, chart)
        elif isinstance(panel, HeatMap):
            assert _is_drawn(np.ravel(panel.z), _columns(chart))
            assert all(_is_drawn(layer.y, drawn_values(chart)) for layer in panel.overlay)
        else:
            _assert_plot(panel, chart)
        assert_workbook_is_drawn(chart)


def assert_deck_shows(content, cards):
    """Each card has its slides, in order, under its finding and with its chart's values."""
    slides = iter(slides_of(content))
    slide = next(slides)
    for card in cards:
        title = card.title[1:]  # which behind its subject may lose its capital
        while not slide.shapes.title.text.endswith(title):
            slide = next(slides)
        charts = charts_on(slide)
        while (slide := next(slides, None)) and slide.shapes.title.text.endswith(
            f"{title} (continued)"
        ):
            charts += charts_on(slide)
        if card.chart is not None:
            assert_draws(card.chart, charts)
