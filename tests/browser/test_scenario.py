import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import serving
from tests.outside import SHARED

RAW_FILES = {
    "us_banks": ["net_charge_off_rates", "fed_2026_historic", "fed_2026_severely_adverse"],
    "us_eu": ["fred_TERMCBPER24NS", "fred_GS2", "fred_BAA10Y", "fred_DRCLACBS"],
}
COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"


def made_up_files(folder):
    """Synthetic figures, under the publishers' names and in their layouts."""
    rng, past = np.random.default_rng(0), pd.period_range("1995Q1", "2025Q4", freq="Q")

    def around(mean, size):
        shocks = rng.normal(0, size, len(past))
        return mean + np.convolve(shocks, 0.8 ** np.arange(len(past)))[: len(past)]

    def supervisors(name, quarters, *columns):
        headings = ["Unemployment rate", "CPI inflation rate", "3-month Treasury rate"]
        headings += ["10-year Treasury yield", "BBB corporate yield", "Prime rate"]
        dates = {"Scenario Name": name, "Date": quarters.strftime("%Y Q%q")}
        return pd.DataFrame(dates | dict(zip(headings, columns, strict=True)))

    jobs, ahead = around(5, 0.3), pd.period_range("2026Q1", periods=8, freq="Q")
    tables = {
        "net_charge_off_rates": {"quarter": past, "cards": around(1, 0.1) + np.roll(jobs, 1) / 2},
        "fed_2026_historic": supervisors(
            "Actual", past, jobs, around(2, 0.3), around(3, 0.3), 4, 5, 6
        ),
        "fed_2026_severely_adverse": supervisors(
            "Supervisory Severely Adverse", ahead, np.linspace(6, 10, 8), 1, 0.1, 2, 6.05, 3
        ),
    }
    for code, mean in (("TERMCBPER24NS", 11), ("GS2", 3), ("BAA10Y", 2), ("DRCLACBS", 3)):
        tables[f"fred_{code}"] = {"observation_date": past.start_time, code: around(mean, 0.1)}
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False, float_format="%.2f")
    return [folder / f"{name}.csv" for name in tables]


def test_from_raw_files_to_the_joined_result_in_25_clicks(visit, tmp_path):
    files = [SHARED / "real" / at / f"{x}.csv" for at, names in RAW_FILES.items() for x in names]
    if not all(file.is_file() for file in files):
        files = made_up_files(tmp_path)
    with serving(home=tmp_path / "home") as url:
        dashboard = visit(url)
        page, dialog = dashboard.page, dashboard.page.get_by_role("dialog")
        dashboard.open("ftp")
        page.evaluate(COUNT_CLICKS)

        def pick(row, series):
            role = dialog.locator(f'[data-role="{row}"]')
            role.get_by_placeholder("Choose, or type").click()
            page.get_by_role("option", name=series).first.click()
            expect(role).to_contain_text("Latest")

        def save():
            with dashboard.repainting():
                dialog.get_by_role("button", name="Save and show").click()
            expect(dialog).to_be_hidden()

        dashboard.press("Data", "link")
        with page.expect_file_chooser() as chooser:
            page.locator(".choose-files:visible").first.click()
        chooser.value.set_files(files)
        page.get_by_role("button", name="Add all 7").click()
        page.locator(".next-steps").get_by_role("button", name="Stress responses").click()
        pick(0, "cards")  # The scenario's history fills the other rows.
        save()

        dashboard.press("Rate decomposition", "link")
        page.get_by_role("button", name="Use my data").click()
        for row, series in enumerate(["TERMCBPER24NS", "GS2", "BAA10Y", "DRCLACBS"]):
            pick(row, series)
        dialog.get_by_label("Kind of loan").first.click()
        with page.expect_response("**/library/**"):
            page.get_by_role("option", name="Unsecured").click()
        save()

        dashboard.press("Scenario", "link")
        page.get_by_role("button", name="Use my data").click()
        save()
        page.locator("[data-asked=loans] input").click()
        for amount in ("1000", "40", "120"):
            with dashboard.repainting():
                page.keyboard.type(amount)
                page.keyboard.press("Tab")

        assert dashboard.finding().startswith("Federal Reserve 2026 severely adverse: US credit")
        expect(page.locator("#key-figures")).to_contain_text("of Tier 1")
        expect(page.locator("#key-figures")).to_contain_text("on new loans")
        spread = dashboard.control("credit_spread_bp").locator("input:visible").first
        expect(spread).to_have_value("305")  # The mean of the BBB less the 10-year yield, less 1.
        assert page.locator("#warnings .notice-warning").count() <= 2
        assert page.evaluate("window.clicks") <= 25


def test_a_scenario_is_built_compared_and_traced_to_its_own_page(dashboard, tmp_path):
    page = dashboard.page
    dashboard.open("scenario?views.loans=")
    assert dashboard.finding().startswith("Recession: profit over 3 years falls")
    (tmp_path / "paths.csv").write_text(
        "Case,Date,Real GDP growth,Unemployment rate,3-month Treasury rate\n"
        "Severe,2030-03-31,-9,6,2.5\nSevere,2030-06-30,-3,7,1\n"
        "Mild,2030-03-31,1,5,3\nMild,2030-06-30,1,5,3\n"
    )
    dashboard.choose("preset", "A file")
    page.locator(".table-opener").click()
    page.locator("dialog input[type=file]").set_input_files(tmp_path / "paths.csv")
    page.locator("dialog").get_by_role("button", name="Severe 2030").click()
    expect(page.locator("dialog tbody tr").nth(1).locator("input").nth(2)).to_have_value("-3")
    dashboard.press("Apply")
    assert dashboard.finding().startswith("Your paths: profit over 3 years falls")
    before = dashboard.drawn()
    dashboard.nudge("potential_growth")
    assert dashboard.drawn() != before

    dashboard.choose("preset", "Funding squeeze")
    before = dashboard.drawn()
    dashboard.nudge("credit_spread_bp")
    assert dashboard.query()["credit_spread_bp"] == "155"
    assert dashboard.drawn() != before
    assert dashboard.finding().startswith("Funding squeeze, adjusted")

    dashboard.tab("Compare")
    expect(page.locator(".ag-header-cell-text", has_text="Rates higher for longer")).to_be_visible()

    dashboard.tab("New lending")
    residual = page.locator(".key-value").nth(1).inner_text()
    dashboard.choose("views.margins", "Hong Kong, January 2005: the HKMA's model")
    expect(page.locator("#warnings")).to_contain_text("mix real and synthetic")

    dashboard.tab("Links")
    with dashboard.repainting():
        page.locator(".ag-cell", has_text="Rate decomposition").click()
    expect(page.locator("#page-title")).to_have_text("Rate decomposition")
    expect(page.locator(".key-value").last).to_have_text(residual)
