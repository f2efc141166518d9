"""Questions from the floor: hold, zoom and events; and changes that are not yet saved."""

from playwright.sync_api import expect

from tests.browser.driver import serving


def names(dashboard):
    chart = dashboard.page.locator(".figure").first
    return chart.evaluate("chart => spreadscope.figureOf(chart).data.map(trace => trace.name)")


def test_a_result_is_held_through_reset_and_another_view(dashboard):
    held = dashboard.page.locator(".key-comparison").first
    dashboard.open("stress?size=2")
    before = dashboard.page.locator(".key-value").first.inner_text()
    dashboard.press("Hold")
    expect(held).to_have_text(f"Held: {before} (same)")
    dashboard.press("Reset")
    assert dashboard.query() == {
        "view": "stress-aggregate",
        "hold": "stress-aggregate",
        "hold.size": "2",
    }
    expect(held).to_contain_text(f"Held: {before} (−")
    assert "Response, held" in names(dashboard)

    dashboard.choose("view", "US unemployment, 1959 to 2009")
    expect(dashboard.page.locator(".badge")).to_have_text("Synthetic")
    dashboard.press("Release")
    assert dashboard.query() == {"view": "stress-us-macro"}
    expect(dashboard.page.locator(".badge")).to_have_count(0)


def test_present_zooms_and_compares(dashboard):
    page = dashboard.page
    dashboard.open("decomposition")
    page.get_by_role("button", name="Present").click()
    dashboard.press("1 year")
    assert {len(values) for values in dashboard.drawn()} == {13}
    expect(page.locator(".present-changed")).to_be_hidden()
    page.get_by_role("button", name="Compare").click()
    dashboard.press("Demo fixed-rate personal loan")
    assert "Lending rate, other view" in names(dashboard)
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.keyboard.press("Escape")
    expect(page.locator("body.presenting")).to_have_count(0)


def test_a_grid_follows_a_slider_and_answers_the_pointer(dashboard):
    page = dashboard.page
    dashboard.open("stress?tab=grid")
    dashboard.type("size", 3)
    expect(page.locator(".drawing text", has_text="Inflation ▲: Inflation")).to_be_visible()
    dashboard.point_at(0.01, 0.5)
    expect(page.locator(".hoverlayer")).to_contain_text("Response: 3.0")
    box = page.locator(".drawing .area").nth(11).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator(".hoverlayer")).not_to_contain_text("Response: 3.0")
    with dashboard.repainting():
        page.mouse.down()
        page.mouse.up()
    assert (dashboard.query()["shock"], dashboard.query()["response"]) == ("rate", "inflation")


def test_events_and_unsaved_changes_outlast_a_visit_to_another_page(visit, tmp_path):
    with serving(home=tmp_path) as url:
        dashboard = visit(url)
        page, mark = dashboard.page, dashboard.page.get_by_text("Unsaved changes", exact=True)
        dashboard.open("decomposition")
        page.get_by_role("button", name="Events").click()
        dialog = page.get_by_role("dialog")
        dialog.get_by_label("Label").fill("<b>Lehman</b>")
        dialog.get_by_label("Date").fill("September")
        dialog.get_by_role("button", name="Add").click()
        expect(dialog).to_contain_text("'September' is not a period")
        dialog.get_by_label("Date").fill("2008-09-15")
        dashboard.press("Add")
        page.keyboard.press("Escape")
        expect(mark).to_be_hidden()
        dashboard.type("ltv", 90)
        expect(mark).to_be_visible()

        dashboard.press("Lender dispersion", "link")
        expect(page.locator(".annotations text", has_text="<b>Lehman</b>")).to_be_visible()
        expect(mark).to_be_hidden()
        dashboard.press("Rate decomposition", "link")
        assert dashboard.query()["ltv"] == "90"

        dashboard.open("overview")
        dashboard.open("decomposition?view=decomposition-tracker")
        dashboard.press("Restore unsaved changes")
        assert dashboard.query()["ltv"] == "90"
        page.get_by_role("button", name="Save", exact=True).click()
        with dashboard.repainting():
            dialog.get_by_role("button", name="Save", exact=True).click()
        expect(mark).to_be_hidden()
        dashboard.open("decomposition?view=decomposition-tracker")
        expect(page.get_by_text("Restore unsaved changes")).to_be_hidden()
        expect(page.locator(".menu .unsaved")).to_have_count(0)
