"""Each use in assets/00-private-apis.js still holds, against the libraries as installed."""

import pytest
from playwright.sync_api import expect

FIGURE = {
    "data": [
        {"x": ["one<br>two", "three"], "y": [1000, 2000]},
        {"type": "heatmap", "z": [[77, 88]], "xaxis": "x2", "yaxis": "y2"},
    ],
    "layout": {
        "width": 700,
        "height": 400,
        "margin": {"l": 1, "r": 150, "t": 20, "b": 90},
        "xaxis": {"domain": [0, 0.4], "tickangle": 45},
        "yaxis": {"automargin": True, "tickvals": [1500], "title": {"text": "Spread"}},
        "xaxis2": {"domain": [0.6, 1], "anchor": "y2"},
        "yaxis2": {"anchor": "x2", "tickvals": [0], "ticktext": ["inner"]},
    },
}


@pytest.fixture(scope="module")
def page(demo_tab):
    """A page with a slider, a drop-down list and a table."""
    demo_tab.page.goto(demo_tab.url + "stress?tab=impact")
    demo_tab.page.locator("body[data-page]:not(.busy)").wait_for()
    return demo_tab.page


@pytest.fixture(scope="module")
def plot(page):
    """FIGURE, drawn by Plotly alone."""
    return page.evaluate_handle(
        """async ({data, layout}) => {
            await spreadscope.loadScript(spreadscope.privateApis.plotly.script);
            const box = document.body.appendChild(document.createElement("div"));
            return Plotly.newPlot(box, data, layout);
        }""",
        FIGURE,
    )


def use(page, expression, subject=None):
    """Evaluates an expression that names the script's parts, and `subject` as `x`."""
    names = "const {dash, mantine, agGrid, plotly} = spreadscope.privateApis"
    return page.evaluate(f"x => {{ {names}; return {expression} }}", subject)


@pytest.mark.parametrize("library", ["agGrid", "plotly"])
def test_dash_serves_a_large_script_where_it_is_asked_for(page, library):
    assert use(page, f"fetch({library}.script, {{method: 'HEAD'}}).then(r => r.status)") == 200


def test_an_id_is_written_as_dash_writes_it_in_the_page(page):
    drawn = "dash_clientside.set_props('page', {children: x})"
    props = {"id": {"type": "probe", "at": 1}, "className": "probe"}
    node = {"namespace": "dash_html_components", "type": "H2", "props": props}
    use(page, drawn, node)
    element = page.locator(".probe")
    assert element.get_attribute("id") == use(page, "dash.stringifyId(x.props.id)", node)
    assert element.evaluate("x => x.localName") == use(page, "dash.tagOf(x)", node)


def test_a_component_drawn_outside_dash_reports_through_set_props(page):
    slider = "{namespace: 'dash_mantine_components', type: 'Slider'}"
    assert use(page, f"Boolean(dash.componentOf({slider}))"), "Dash keeps components elsewhere"
    thumb = page.locator('[data-setting="size"] .mantine-Slider-root [role=slider]')
    with page.expect_response("**/screen/*size=*"):
        thumb.press("ArrowRight")


def test_mantine_marks_the_box_of_an_open_list(page):
    box = page.locator(".view-picker input:visible")
    assert not use(page, "mantine.isExpanded(x)", box.element_handle())
    box.click()
    expect(page.get_by_role("option").first).to_be_visible()
    assert use(page, "mantine.isExpanded(x)", box.element_handle())
    box.press("Escape")


def test_a_reply_with_a_grid_is_told_from_one_without(page):
    has_grid = "fetch(x).then(r => r.text()).then(agGrid.isIn)"
    assert use(page, has_grid, "screen/stress?tab=impact")
    assert not use(page, has_grid, "screen/briefing")


def test_ag_grid_marks_its_cells(page):
    cell = page.get_by_role("gridcell").first.element_handle()
    assert use(page, "x.matches(agGrid.cellSelector)", cell)


def test_no_style_rule_slows_every_repaint_with_a_bare_has(page):
    page.get_by_role("gridcell").first.wait_for()
    rules = page.evaluate(
        "[...document.styleSheets].flatMap(x => [...x.cssRules]).map(x => x.selectorText ?? '')"
    )
    assert any(rule.startswith(".table:has(") for rule in rules)
    assert [rule for rule in rules if rule.startswith(":has(")] == []


def test_plotly_marks_a_plot_and_its_layers(page, plot):
    assert use(page, "x.matches(plotly.plotSelector)", plot)
    widths = "[...x.querySelectorAll(plotly.layerSelector)].map(svg => svg.getAttribute('width'))"
    assert set(use(page, widths, plot)) == {"700"}
    assert plot.query_selector(".svg-container > .main-svg"), "07-print.css scales these"


def test_plotly_tells_the_margins_that_it_fitted(page, plot):
    margins = use(page, "plotly.fittedMargins(x)", plot)
    frame, axes = plot.bounding_box(), plot.query_selector(".nsewdrag").bounding_box()
    left = axes["x"] - frame["x"]
    assert left > 20
    assert margins == pytest.approx({"l": left, "r": 150, "t": 20, "b": 90}, abs=1)


def test_plotly_s_labels_are_found_with_their_axes_lines_and_rotation(page, plot):
    labels = use(page, "[...plotly.labelsOf(x)].map(plotly.readLabel)", plot)
    found = {tuple(x["lines"]): (x["letter"] + x["number"], x["rotation"]) for x in labels}
    assert found[("one", "two")] == ("x", "rotate(45")
    assert found[("1500",)] == ("y", "")
    assert found[("inner",)] == ("y2", "")
    assert found[("Spread",)] == ("", "rotate(-90")
    assert ("80",) in found, "the colour bar's ticks"


def test_plotly_only_reads_a_trace_s_arrays_and_takes_a_date_in_local_time(page, plot):
    """01-chart.js shares those arrays between drawings, and parses each date itself."""
    drawn = page.evaluate(
        """async () => {
            const x = ["2020-03-01", "2020-02-01"].map((day) => new Date(`${day}T00:00`));
            const [y, box] = [[2, "1"], document.body.appendChild(document.createElement("div"))];
            await Plotly.newPlot(box, [{x, y, mode: "lines"}], {});
            return [box.layout.xaxis.range, x.map((date) => date.getMonth()), y];
        }"""
    )
    assert drawn == [["2020-02-01", "2020-03-01"], [2, 1], [2, "1"]]
