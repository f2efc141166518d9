from playwright.sync_api import expect

from dashboard.library import demo
from dashboard.reports.analysis import analyse
from tests.browser.driver import serving


def test_from_the_break_even_map_to_the_capped_product_and_new_names(dashboard):
    page = dashboard.page
    dashboard.open("margins?view=margins-estimated&tab=break_even")
    dashboard.click_chart(0.85, 0.05)
    assert float(dashboard.query()["libor_change_bp"]) > 200
    assert "turns negative in month" in dashboard.finding()
    with dashboard.repainting():
        page.locator(".ag-cell", has_text="All deposits").first.click()
    assert "funded by all deposits stays above zero" in dashboard.finding()

    dashboard.tab("Pricing")
    dashboard.press("Price new loans this way")
    assert dashboard.query()["product"] == "capped"
    dashboard.type("cash_rebate", 1)
    expect(page.locator('[data-card="rebate"] .card-title')).to_contain_text("33 bp a year")

    dashboard.type("local_label", "<b>CIBOR</b>")
    dashboard.tab("Margins")
    expect(page.locator('[data-card="rates"] .card-title')).to_contain_text("<b>CIBOR</b> moves")
    before = dashboard.drawn()
    dashboard.nudge("interbank_share")
    assert dashboard.drawn() != before


def test_own_rates_become_a_margins_view_and_then_part_of_a_scenario(visit, tmp_path):
    rates = ["period", "hibor", "libor", "lending_rate", "time_deposit_rate"]
    demo.table("peg")[rates].to_csv(tmp_path / "ours.csv", index=False)
    with serving(home=tmp_path / "home") as url:
        dashboard = visit(url)
        page, dialog = dashboard.page, dashboard.page.get_by_role("dialog")
        dashboard.open("margins")
        page.get_by_role("button", name="Use my data").click()
        with page.expect_file_chooser() as chooser:
            dialog.get_by_role("button", name="Choose files").click()
        chooser.value.set_files(tmp_path / "ours.csv")
        page.get_by_role("button", name="Add", exact=True).click()
        dialog.get_by_label("Title of the view").fill("Our peg")
        dashboard.press("Save and show")
        assert "margin on interbank funds falls by" in dashboard.finding()
        box = page.locator('[data-asked="new_discount_bp"] input')
        with dashboard.repainting():
            box.fill("200")
            box.press("Enter")
        same = analyse("margins-estimated", {"local_label": "HIBOR"}).card("margins").title
        assert (
            dashboard.finding() == f"Hong Kong, {same.partition('estimated, ')[2]}, at 2005 costs"
        )

        dashboard.open("scenario")
        page.get_by_role("button", name="Use my data").click()
        for step, view in (("Stress responses", "Leave out"), ("HIBOR–LIBOR margins", "Our peg")):
            dialog.get_by_label(step).first.click()
            page.get_by_role("option", name=view).click()
        dashboard.press("Save and show")
        expect(page.locator(".badge")).to_have_count(0)  # no demo view was proposed beside hers
        assert "move the Hong Kong mortgage margin" in dashboard.finding()
        page.goto("about:blank")
