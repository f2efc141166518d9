"""Every kind of chart as a native chart: what it draws, and that editing it works."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from dashboard.charts.kinds import Line, Plot
from dashboard.export.slides import write_deck
from dashboard.export.slides.charts.axes import value_axis
from tests.export import reading
from tests.export.gallery import AWKWARD, ORIGIN, charts, gallery

CHARTS = charts()
SHEET = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


@pytest.fixture(scope="module")
def deck():
    return write_deck(gallery())


@pytest.fixture(scope="module")
def drawn(deck):
    slides = reading.slides_of(deck)
    return {x.shapes.title.text.rpartition(": ")[2]: reading.charts_on(x) for x in slides}


def formulas_in(chart):
    sheet = dict(reading.parts_of(reading.workbook_of(chart)))["xl/worksheets/sheet1.xml"]
    cells = etree.fromstring(sheet.encode()).iter(f"{SHEET}c")
    return {cell.get("r"): cell[0].text for cell in cells if cell.find(f"{SHEET}f") is not None}


@pytest.mark.parametrize("kind", CHARTS)
def test_each_kind_draws_its_values(kind, drawn):
    reading.assert_draws(CHARTS[kind], drawn[kind])


def test_the_check_notices_a_wrong_value(drawn):
    line = CHARTS["days"].layers[0]
    with pytest.raises(AssertionError):
        reading.assert_draws(Plot([Line("Rate", line.x, line.y + 1e-6)]), drawn["days"])


@pytest.mark.parametrize("kind", ["fan", "forecast", "dots", "boxes", "curve", "waterfall"])
def test_formulas_give_what_is_drawn(kind, drawn):
    """So editing a value moves the shapes that depend on it, and nothing else."""
    rows = reading.sheets_of(reading.workbook_of(drawn[kind][0]))["Data"]

    def value(reference):
        row, column = reading.cell_position(reference)
        return rows[row][column] or 0.0

    formulas = formulas_in(drawn[kind][0])
    assert formulas
    for cell, formula in formulas.items():
        if "FIXED(" not in formula:
            arithmetic = re.sub(r"[A-Z]+\d+", lambda found: f"({value(found[0])!r})", formula)
            result = eval(arithmetic, {"MIN": min, "MAX": max})
            assert result == pytest.approx(value(cell), abs=1e-12), f"{cell}: {formula}"


def test_fans_and_stacks_with_lines_are_single_charts(drawn):
    def groups(kind):
        (chart,) = drawn[kind]
        return [(type(plot).__name__, len(plot.series)) for plot in chart.plots]

    assert groups("fan") == [("AreaPlot", 4), ("LinePlot", 2)]
    assert groups("stack") == [("BarPlot", 2), ("LinePlot", 1)]
    assert drawn["stack"][0].element.xpath(".//c:barChart/c:grouping/@val") == ["stacked"]


def test_values_stand_at_their_periods(drawn):
    history = CHARTS["forecast"].layers[-1]
    (series,) = drawn["forecast"][0].element.xpath(".//c:lineChart/c:ser")
    days, values = (reading.cached(series.xpath(tag)[0]) for tag in ("c:cat", "c:val"))
    quarters = pd.to_datetime(days, unit="D", origin="1899-12-30").to_period("Q")
    assert pd.Series(values, quarters).dropna().to_dict() == dict(
        zip(history.x, history.y, strict=True)
    )


def test_a_line_through_some_periods_only_is_not_broken(drawn):
    (series,) = drawn["sparse"][0].element.xpath(".//c:ser[c:tx//c:v='Peak']")
    assert not np.isnan(reading.cached(series.xpath("c:yVal")[0])[:7]).any()


def test_a_rule_stands_at_its_value(drawn):
    (chart,) = drawn["ranking"]
    (marks,) = (x.target_part for x in chart.part.rels.values() if "UserShapes" in x.reltype)
    across = float(
        etree.fromstring(marks.blob).xpath("//*[*/*/*/*/@val='dash']/*/*[local-name()='x']/text()")[
            0
        ]
    )
    left, width = (
        float(chart.element.xpath(f".//c:plotArea/c:layout//c:{x}/@val")[0]) for x in "xw"
    )
    low, high = chart.value_axis.minimum_scale, chart.value_axis.maximum_scale
    assert low + (across - left) / width * (high - low) == pytest.approx(1, abs=1e-3)


def test_names_stay_text_and_workbooks_are_marked(drawn):
    for kind in ("grouped", "dots", "waterfall"):
        (chart,) = drawn[kind]
        book = reading.workbook_of(chart)
        rows = reading.sheets_of(book)["Data"]
        assert "=1+1" in [row[0] for row in rows]
        assert not {"1+1", "A1"} & set(formulas_in(chart).values())
        assert not any("<hyperlink" in text for _, text in reading.parts_of(book))
        assert rows[0][0] == f"SYNTHETIC DATA · {ORIGIN.stamp}"
    assert list(drawn["grouped"][0].plots[0].categories) == AWKWARD


@given(st.floats(-1e12, 1e12), st.floats(0, 1e12), st.floats(0, 12), st.booleans(), st.booleans())
def test_an_axis_covers_any_range_with_few_distinct_ticks(low, width, most, exact, whole):
    axis = value_axis(low, low + width, most, exact=exact, whole=whole)
    slack = 1e-6 * axis.step
    assert axis.low - slack <= low <= low + width <= axis.high + slack
    assert 2 <= len(set(axis.ticks)) == len(axis.ticks) <= max(most, 3) + 1
    assert np.isclose(axis.high - axis.low, axis.step * (len(axis.ticks) - 1), rtol=1e-2)
