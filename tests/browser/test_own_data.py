"""An analyst's first five minutes: her files, her chart, and finding it again after a restart."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import serving

RATES = [0.045, 0.0475, 0.051, 0.05, 0.0525, 0.055]
FILES = {
    "mortgages.csv": "Monat;Hypothek\n"
    + "".join(
        f"01.0{month}.2024;{rate}\n".replace(";0.", ";0,") for month, rate in enumerate(RATES, 1)
    ),
    "market.csv": "Market rates\n\ndate,Interbank 3m,CDS,Arrears\n"
    + "".join(f"2024-0{month},{3 + month / 10},0.5,1.2\n" for month in range(1, 7)),
}
DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.body.dispatchEvent(drop);
}"""


def has_rates(dashboard):
    expected = pytest.approx([100 * rate for rate in RATES])
    return any(values == expected for values in dashboard.drawn())


def test_from_dropped_files_to_a_saved_view_that_outlives_the_server(visit, tmp_path):
    with serving(home=tmp_path) as url:
        dashboard = visit(url)
        page = dashboard.page
        dashboard.open("decomposition")
        page.get_by_role("button", name="Use my data").click()
        expect(page.get_by_role("dialog")).to_contain_text("no series yet")
        page.evaluate(DROP, FILES)

        mortgages = page.get_by_role("region", name="mortgages.csv")
        mortgages.get_by_role("button", name="Day first").click()
        expect(mortgages).to_contain_text("Jan 2024 to Jun 2024")
        mortgages.get_by_label("Name of Hypothek").fill("Mortgage rate")
        page.get_by_role("button", name="Add all 2").click()

        dialog = page.get_by_role("dialog")  # It opens again by itself.
        for row, series in enumerate(["Mortgage rate", "Interbank 3m", "CDS", "Arrears"]):
            role = dialog.locator(f'[data-role="{row}"]')
            role.get_by_placeholder("Choose, or type").click()
            page.get_by_role("option", name=series).click()
            expect(role).to_contain_text("Latest")
        dialog.get_by_role("button", name="Multiply by 100").press("Enter")
        expect(dialog).to_contain_text("Latest 5.5")
        expect(dialog.locator('[data-role="0"]')).to_be_focused()
        page.keyboard.press("Escape")  # by a slip, which loses nothing
        expect(dialog).to_be_hidden()
        page.get_by_role("button", name="Use my data").click()
        expect(dialog).to_contain_text("Latest 5.5")
        dialog.get_by_label("Title of the view").fill("Our mortgages")
        with dashboard.repainting():
            dialog.get_by_role("button", name="Save and show").click()
        assert has_rates(dashboard)
        expect(page.locator(".badge-synthetic")).to_have_count(0)

        dashboard.type("ltv", 90)
        page.get_by_role("button", name="Save", exact=True).click()
        dashboard.press("Save changes")
        finding = dashboard.finding()
        page.goto("about:blank")

    with serving(home=tmp_path) as url:
        dashboard = visit(url)
        page = dashboard.page
        dashboard.open("data")
        page.get_by_label("Search the library").fill("mortgage")
        expect(page.locator(".items tbody tr")).to_have_count(1)
        assert "mortgage" not in page.url
        page.get_by_role("button", name="Delete").click()
        page.get_by_role("button", name="Undo").click()
        dashboard.press("Our mortgages", "link")
        assert has_rates(dashboard)
        assert dashboard.finding() == finding
        expect(dashboard.control("ltv").locator("input:visible").first).to_have_value("90")
        page.goto("about:blank")
