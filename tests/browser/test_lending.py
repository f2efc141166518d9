import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import serving
from tests.cases import run


def test_from_the_rate_to_what_moved_it_and_what_it_leaves_out(dashboard):
    dashboard.open("decomposition?tab=changes")
    dashboard.choose("date", "Jul 2010")
    dashboard.click_chart(0.15, 0.5, "spread")
    assert dashboard.query()["since"].startswith("2006")
    assert re.search(r"the rate fell .* the policy rate", dashboard.finding())

    dashboard.tab("Funding")
    without = dashboard.finding()
    dashboard.control("transfer_view").locator("input:visible").click()
    with dashboard.repainting():
        dashboard.page.get_by_role("option").nth(1).click()
    assert dashboard.finding() != without
    expect(dashboard.page.locator("#warnings")).to_contain_text("liquidity add-ons")


def test_the_rate_and_the_credit_spread_are_taken_from_a_panel(visit, home, tmp_path):
    quotes = [
        f"2024-0{month},{lender},{term},{rate},{spread},{share}"
        for month in (1, 2, 3)
        for term, extra in (("1 year", 0), ("5 years", 1))
        for lender, rate, spread, share in (("Ash", 5 + extra, 1, 75), ("Elm", 7 + extra, 2, 25))
    ]
    (tmp_path / "quotes.csv").write_text("\n".join(["date,lender,term,rate,cds,share", *quotes]))
    (tmp_path / "market.csv").write_text(
        "date,Interbank,Arrears\n" + "".join(f"2024-0{month},3,1.5\n" for month in (1, 2, 3))
    )
    assert run("add", tmp_path / "quotes.csv", tmp_path / "market.csv").exit_code == 0
    with serving(home=home) as url:
        dashboard = visit(url)
        page, dialog = dashboard.page, dashboard.page.get_by_role("dialog")

        def pick(box, option):
            box.click()
            page.get_by_role("option", name=option).click()

        dashboard.open("decomposition")
        page.get_by_role("button", name="Use my data").click()
        dialog.get_by_text("from a lender panel").click()
        pick(dialog.get_by_role("textbox", name="Lender panel"), "quotes")
        pick(dialog.get_by_role("textbox", name="Keep term"), "1 year")
        for row, series in ((1, "Interbank"), (3, "Arrears")):
            role = dialog.locator(f'[data-role="{row}"]')
            pick(role.get_by_placeholder("Choose, or type"), series)
            expect(role).to_contain_text("Latest")
        with dashboard.repainting():
            dialog.get_by_role("button", name="Save and show").click()
        assert dashboard.finding().endswith("was 250 bp above the reference rate")
        for name in ("fixed_years", "reference_years"):
            with dashboard.repainting():
                pick(page.locator(f'[data-asked="{name}"] input:visible'), "1 year")
        dashboard.press("Confirm these")
        # 5.5 − (3 + 1.25) − 0.7 × 1.5 × (1 − 65/75) − 0.28
        assert re.search("5.50% rate .* 83 bp to spare", dashboard.finding())
        page.goto("about:blank")


def test_unlike_rows_are_asked_about_and_two_lenders_followed_over_the_median(visit, tmp_path):
    rows = [
        f"2024-0{month},{lender},{outlook},{rate + month / 10 - fall}"
        for month in (1, 2, 3)
        for outlook, fall in (("Calm", 0), ("Harsh", 2))
        for lender, rate in (("Ash", 5), ("Elm", 6), ("Oak", 8), ("All banks", 6.3))
    ]
    (tmp_path / "q.csv").write_text("\n".join(["date,lender,outlook,rate", *rows]))
    (tmp_path / "q.toml").write_text('page = "dispersion"\n[panel]\nfile = "q.csv"')
    with serving(tmp_path / "q.toml", home=tmp_path / "home") as url:
        dashboard = visit(url)
        dashboard.open("dispersion")
        expect(dashboard.page.locator("#warnings")).to_contain_text("the column 'outlook'")
        dashboard.press("Harsh")
        assert "(Harsh) ran from 3.30% to 6.30%" in dashboard.finding()
        dashboard.choose("over", "Over the median")
        for lender in ("Ash", "Oak"):
            dashboard.choose("highlight", lender)
            dashboard.page.keyboard.press("Escape")
        assert dashboard.drawn()[-2:] == [pytest.approx([-100] * 3), pytest.approx([200] * 3)]
        dashboard.page.goto("about:blank")


def test_a_lender_is_followed_and_then_kept_off_the_wire(dashboard):
    dashboard.open("dispersion?view=dispersion-fixed&tab=standing")
    before = dashboard.finding()
    dashboard.choose("terms", "5 years")
    dashboard.page.keyboard.press("Escape")
    assert dashboard.query()["terms"] == "2 years,5 years"
    assert dashboard.finding() != before

    dashboard.click_chart(0.3, 0.95, "ranking")
    assert re.fullmatch("[0-9a-f]{10}", dashboard.query()["highlight"])
    expect(dashboard.page.locator('[data-card="lender"] .card-title')).to_contain_text("below")

    replies = []

    def overhear(route):  # Chromium does not always keep a reply that was read as a stream
        reply = route.fetch()
        replies.append(reply.text())
        route.fulfill(response=reply)

    dashboard.page.route("**/screen/*", overhear)
    with dashboard.repainting():
        dashboard.control("confidential").get_by_role("switch").click()
    dashboard.tab("Rate")
    assert len(replies) >= 2
    for text in (dashboard.page.content(), dashboard.page.url, *replies):
        assert not re.search(r"Lender [A-L]\b", text)
    assert "the middle half" in dashboard.finding()
    dashboard.page.get_by_role("button", name="Present").click()
    expect(dashboard.page.locator('[data-setting="confidential"]')).to_have_css("display", "none")
    dashboard.page.keyboard.press("Escape")
