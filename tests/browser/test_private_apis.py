"""Each use in assets/00-private-apis.js still holds, against the libraries as installed."""

import pytest
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def page(demo_tab):
    """A page with a slider, a drop-down list and a table."""
    demo_tab.page.goto(demo_tab.url + "stress?tab=impact")
    demo_tab.page.locator("body[data-page]:not(.busy)").wait_for()
    return demo_tab.page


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


def test_a_grid_outside_dash_s_tree_gives_its_api(page):
    page.goto(page.url.partition("stress")[0] + "stress?tab=impact")
    page.locator(".ag-cell").first.wait_for()
    grid = page.locator(".table").first.get_attribute("id")
    assert use(page, "agGrid.apiOf(x).getDisplayedRowCount()", grid) == 4
    assert use(page, "agGrid.apiOf('none')") is None


def test_plotly_draws_marks_in_its_first_layer_and_tips_in_another(page):
    """01-chart.css hides the first."""
    hidden = page.evaluate(
        """async () => {
            const box = document.body.appendChild(document.createElement("div"));
            await (await spreadscope.plotly()).newPlot(box, [{y: [1, 2], type: "bar"}]);
            return [".bars", ".gridlayer", ".hoverlayer"].map((part) =>
                box.querySelector(part).matches(".main-svg:first-child *"));
        }"""
    )
    assert hidden == [True, True, False]
