import pandas as pd
from playwright.sync_api import expect

from dashboard.reports.analysis import analyse
from tests.browser.driver import serving
from tests.cases import CASES

MOVES = {
    "decomposition": lambda tab: tab.nudge("recovery"),
    "dispersion": lambda tab: tab.choose("highlight", "Lender F"),
    "margins": lambda tab: tab.nudge("libor_change_bp"),
    "stress": lambda tab: tab.nudge("size"),
}


def check_control_and_url(dashboard, page):
    before = dashboard.drawn()
    MOVES[page](dashboard)
    after = dashboard.drawn()
    assert after != before
    assert "Lender" not in dashboard.page.url

    dashboard.press("Reset")
    assert dashboard.drawn() == before
    with dashboard.repainting():
        dashboard.page.go_back()
    assert dashboard.drawn() == after


def check_downloads_table_and_method(dashboard):
    files = {}
    for kind in ("CSV", "PNG"):
        with dashboard.page.expect_download() as download:
            dashboard.page.get_by_role("button", name=kind).first.click()
        files[kind] = download.value.path()
    assert files["PNG"].read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv(files["CSV"])
    assert "data" in table  # the mark of synthetic data

    dashboard.press("Table")
    expect(dashboard.page.locator(".ag-header-cell-text").first).to_have_text(table.columns[0])
    dashboard.page.get_by_role("button", name="Method").first.click()
    expect(dashboard.page.locator(".method mjx-container").first).to_be_visible()


def test_controls_urls_downloads_tables_and_methods(dashboard):
    for page in MOVES:
        dashboard.open(page)
        check_control_and_url(dashboard, page)
    check_downloads_table_and_method(dashboard)
    dashboard.page.keyboard.press("Escape")
    dashboard.press("Chart")
    before = dashboard.drawn()
    dashboard.page.reload()
    dashboard.settle()
    assert dashboard.drawn() == before
    assert "size" in dashboard.query()


def test_a_late_reply_never_overwrites_a_newer_one(dashboard):
    dashboard.open("stress")
    held = []
    dashboard.page.route("**/screen/*size=2", lambda route: held.append(route))
    for size in ("2", "3"):
        dashboard.page.evaluate("size => spreadscope.change({size})", size)
    title = dashboard.page.locator(".card-title").first
    expect(title).to_contain_text("A 3-point fall")
    held[0].continue_()
    dashboard.settle()
    expect(title).to_contain_text("A 3-point fall")


def test_half_a_reply_is_taken_back_and_a_page_being_left_changes_nothing(dashboard):
    def first_line(route):
        route.fulfill(body=route.fetch().text().splitlines(keepends=True)[0])

    page, held = dashboard.page, []
    dashboard.open("stress")
    finding = dashboard.finding()
    page.route("**/screen/*", first_line, times=1)
    dashboard.nudge("size")
    expect(page.locator("body.stale")).to_have_count(1)
    assert dashboard.finding() == finding
    assert dashboard.query()["size"] == "1.1"
    dashboard.press("Try again")
    assert dashboard.finding().startswith("A 1.1-point fall")

    page.route("**/screen/margins", lambda route: held.append(route))
    page.locator(".menu [data-page=margins]").click()
    dashboard.control("size").get_by_role("slider").press("ArrowRight")
    assert "size" not in page.evaluate("spreadscope.address().query")
    held[0].continue_()
    dashboard.settle()


def test_a_bad_value_keeps_the_last_chart_and_offers_a_way_out(dashboard):
    dashboard.open("decomposition")
    finding = dashboard.finding()
    dashboard.type("recovery", 500)
    expect(dashboard.page.locator("#problem")).to_contain_text("should be at most 100")
    expect(dashboard.page.locator("body.stale")).to_have_count(1)
    assert dashboard.finding() == finding
    dashboard.press("Undo this setting")
    expect(dashboard.page.locator("body.stale")).to_have_count(0)
    expect(dashboard.control("recovery").locator("input:visible")).to_have_value("65")

    dashboard.open("decomposition?recovery=500&ltv=90")
    expect(dashboard.control("ltv").locator("input:visible")).to_have_value("90")


def test_a_number_box_takes_a_decimal_comma_and_the_arrow_keys(dashboard):
    dashboard.open("stress")
    dashboard.type("size", "2,5")
    assert dashboard.finding().startswith("A 2.5-point fall")
    box = dashboard.control("size").locator("input:visible")
    with dashboard.repainting():
        box.press("ArrowUp")
    assert float(box.input_value()) == float(dashboard.query()["size"]) > 2.5


def test_a_drag_ends_on_the_last_value(dashboard):
    dashboard.open("stress")
    thumb = dashboard.control("size").get_by_role("slider").bounding_box()
    dashboard.page.mouse.move(thumb["x"] + 5, thumb["y"] + 5)
    dashboard.page.mouse.down()
    dashboard.page.mouse.move(thumb["x"] + 400, thumb["y"] + 5, steps=40)
    dashboard.page.mouse.up()
    expect(dashboard.page.locator(".card-title")).to_contain_text("A 10-point fall")
    dashboard.settle()
    assert dashboard.query()["size"] == "10"


def test_the_margin_grows_with_the_axis_labels(dashboard):
    def leftmost(selector):
        return min(x.bounding_box()["x"] for x in dashboard.page.locator(selector).all())

    dashboard.open("stress?size=10")
    before = leftmost(".drawing .area")
    dashboard.open("stress?size=0.001")
    assert leftmost(".drawing .area") > before
    assert leftmost(".y-labels text") >= leftmost(".plot")


def test_a_sorted_table_stays_sorted_and_follows_a_slider(dashboard):
    def peaks():
        cells = dashboard.page.locator('[data-card="impact"] .ag-cell[col-id="c1"]')
        return list(map(float, cells.all_inner_texts()))

    dashboard.open("stress?tab=impact")
    dashboard.page.get_by_role("columnheader", name="Peak", exact=True).first.click()
    dashboard.settle()
    before = peaks()
    dashboard.type("size", 2)
    assert before == sorted(before)
    table = analyse("stress-aggregate").card("impact", "impact").table
    assert peaks() == sorted((2 * table.frame["peak"]).round(2))


def test_a_table_changes_in_the_same_frame_as_its_title(dashboard):
    dashboard.open("stress?tab=impact&size=2")
    dashboard.page.evaluate(
        """() => {
            const card = document.querySelector("#cards .card");
            const read = (selector) => card.querySelector(selector).textContent;
            window.seen = [];
            window.observer = new MutationObserver(() => {
                seen.push([read(".card-title"), read('[row-id="0"] [col-id="c1"]')]);
            });
            observer.observe(card, {subtree: true, characterData: true, childList: true});
        }"""
    )
    for size in (3, 4, 5):
        dashboard.type("size", size)
    seen = dashboard.page.evaluate("observer.disconnect(), seen")
    assert len({peak for _, peak in seen}) == 3
    assert [title for title, peak in seen if f"by {peak} points" not in title] == []


def test_menu_view_picker_tabs_and_clicks(dashboard):
    dashboard.open("margins")
    dashboard.press("Stress responses", "link")
    expect(dashboard.page.locator(".badge")).to_have_text("Synthetic")
    dashboard.choose("view", "US unemployment, 1959 to 2009")
    expect(dashboard.page.locator(".badge")).to_have_count(0)
    dashboard.press("Maximum impact", "tab")
    with dashboard.repainting():
        dashboard.page.locator(".ag-cell", has_text="US bill rate").click()
    assert dashboard.query() == {"view": "stress-us-macro", "shock": "rate"}

    dashboard.press("Rate decomposition", "link")
    dashboard.point_at(0.001, 0.2)
    expect(dashboard.page.locator(".hoverlayer .legendtitletext")).to_have_text("Jan 2003")
    dashboard.click_chart(0.5, 0.5)
    assert dashboard.query()["date"][:4] in dashboard.finding()


def test_a_scenario_is_replayed_then_typed(dashboard):
    dashboard.open("stress?tab=scenario")
    with dashboard.repainting():
        dashboard.page.get_by_role("button", name="Replay the fall in the output gap").click()
    replayed = dashboard.finding()
    assert replayed.startswith("The scenario takes write-offs")
    dashboard.type("path.gap", "-8, -12")
    assert dashboard.finding() != replayed
    assert dashboard.query()["path.gap"] == "-8, -12"


def test_served_views_show_their_reports_findings(shared, visit):
    files = {name: shared / "cases" / name / "view.toml" for name in CASES}
    with serving(*files.values()) as url:
        tab = visit(url)
        for name, page in CASES.items():
            tab.open(f"{page}?view={name}")
            assert tab.finding() == analyse(files[name]).section().cards[0].title
