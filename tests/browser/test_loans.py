import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import serving


def card(dashboard, key):
    return dashboard.page.locator(f'.card[data-card="{key}"]')


def test_sliders_clicks_paging_the_rows_left_out_and_confidential_mode(dashboard):
    page = dashboard.page
    dashboard.open("loans")
    expect(card(dashboard, "waterfall")).to_contain_text("11,689 loans")
    before = dashboard.finding()
    dashboard.type("cost_ratio", 90)
    expect(card(dashboard, "waterfall")).to_contain_text("less than its costs in the short run")
    assert "more than its costs" in before

    dashboard.tab("Breakdown")
    dashboard.click_chart(0.2, 1.5 / 7, "bank")  # the second of seven
    expect(card(dashboard, "sector")).to_contain_text("only Lender B")
    assert "Lender" not in page.url
    dashboard.tab("Over time")
    dashboard.click_chart(0.05, 0.2, "month")
    assert dashboard.query()["month"] == "2018-09"

    dashboard.open("loans?tab=loans")
    dashboard.press("Next")
    expect(page.locator(".pager")).to_contain_text("Rows 101 to 200 of 500")
    cell = card(dashboard, "worst").locator('[row-index="0"] .ag-cell').first
    loan = cell.inner_text()
    with dashboard.repainting():
        cell.click()
    expect(card(dashboard, "loan")).to_contain_text(re.compile(f"Loan {loan} earns .* less"))
    expect(card(dashboard, "cash-flows")).to_contain_text("is expected to be lost")

    dashboard.tab("Headline")
    dashboard.press("See why")
    with page.expect_download() as download:
        card(dashboard, "unpriced").get_by_role("button", name="CSV").click()
    assert len(pd.read_csv(download.value.path())) == 12_000 - 11_689

    with dashboard.repainting():
        dashboard.control("confidential").locator("label").click()
    for tab in ("breakdown", "loans"):
        dashboard.open(f"loans?confidential=true&tab={tab}")
        assert not re.search(r"Lender [A-G]|Firm \d", page.content())

    page.goto(dashboard.url + "loans?trials=32768")
    expect(page.get_by_text("Working out capital")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Working out capital was cancelled")).to_be_visible()
    expect(page.get_by_role("button", name="Start again")).to_be_visible()


def test_a_real_tape_goes_from_upload_to_findings(visit, shared, tmp_path):
    with serving(home=tmp_path) as url:
        dashboard = visit(url)
        page, dialog = dashboard.page, dashboard.page.get_by_role("dialog")
        dashboard.open("data")
        with page.expect_file_chooser() as chooser:
            page.locator(".choose-files").first.click()
        chooser.value.set_files(shared / "real/us_eu/lending_club_loans_10000.csv")
        page.get_by_role("button", name=re.compile("^Add")).first.click()
        page.get_by_role("button", name="Loan pricing").first.click()
        with dashboard.repainting():
            dialog.get_by_role("button", name="Save and show").click()
        waterfall = card(dashboard, "waterfall")
        expect(waterfall).to_contain_text("10,000 loans, Jan 2018 to Mar 2018; assumed PD and LGD")
        assert "12.6% on average, from 6.7% for rating A" in dashboard.finding()
        expect(page.locator(".badge-synthetic")).to_have_count(0)

        page.locator('[data-asked="assumptions"] button').click()
        dialog.get_by_label("PD, %, row 1").fill("20")
        with dashboard.repainting():
            dialog.get_by_role("button", name="Apply").click()
        dashboard.press("Confirm these")
        expect(card(dashboard, "known")).to_have_count(0)
        dashboard.tab("Breakdown")
        expect(card(dashboard, "rating")).to_contain_text(
            re.compile("is underpriced in the short run: A ")
        )
        page.goto("about:blank")
