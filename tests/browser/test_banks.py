"""From a file of returns to the ranking, and from the ranking to one bank."""

from playwright.sync_api import expect

from tests.browser.driver import serving

COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"


def test_from_a_real_file_of_returns_to_the_ranking(visit, shared, tmp_path):
    with serving(home=tmp_path) as url:
        dashboard = visit(url)
        page = dashboard.page
        dashboard.open("data")
        page.evaluate(COUNT_CLICKS)
        dashboard.press("Banks", "link")
        page.get_by_role("button", name="Use my data").click()
        with page.expect_file_chooser() as chooser:
            page.get_by_role("dialog").get_by_role("button", name="Choose files").click()
        chooser.value.set_files(shared / "real/us_eu/us_bank_ratios_fdic.csv")

        preview = page.get_by_role("region", name="us_bank_ratios_fdic.csv")
        expect(preview).to_contain_text("15 banks, 2019Q1 to 2026Q1")
        expect(preview).to_contain_text("'NTLNLS' accumulates through the year")
        preview.get_by_role("button", name="Add", exact=True).click()
        page.get_by_role("dialog").get_by_role("button", name="Save and show").click()
        expect(page.locator(".card-title").first).to_contain_text("of 14 banks")
        dashboard.settle()
        dashboard.tab("Ranking")
        assert "its hurdle" in dashboard.finding()
        assert 5 <= page.evaluate("window.clicks") <= 15
        left_out = page.get_by_text("1 bank in the returns cannot be projected")
        left_out.scroll_into_view_if_needed()
        expect(page.get_by_role("row", name="Silicon Valley Bank")).to_contain_text("2022Q4")


def test_a_slider_moves_the_count_and_a_row_opens_its_bank(dashboard):
    dashboard.open("banks?view=banks-system")
    dashboard.type("severity", 0)
    assert "none of 10 banks falls below 7%" in dashboard.finding()
    dashboard.type("path.write_offs", "9, 9, 9, 9")
    dashboard.type("severity", 2)
    assert "If 18.0% of loans are lost" in dashboard.finding()
    dashboard.tab("Ranking")
    with dashboard.repainting():
        dashboard.page.get_by_role("gridcell", name="Lender C").click()
    assert dashboard.finding().startswith("Lender C falls from")
    assert "Lender" not in dashboard.page.url
