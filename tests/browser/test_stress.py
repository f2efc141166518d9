"""A stress tester's afternoon: change the model, heed a warning, then build scenarios."""

import re

from playwright.sync_api import expect

from tests.browser.driver import serving
from tests.simulated_var import sample, view_of


def click(tab, target):
    with tab.repainting():
        target.click()


def test_from_a_warning_to_a_scenario(visit, tmp_path):
    data = sample(130, 0)
    data.loc["2020Q2", "gap"] -= 12
    (tmp_path / "adverse.csv").write_text("date,Gap,Bill\n2022Q3,-3,1\n2022Q4,-5,0.5\n")
    view = view_of(data, tmp_path, "draws = 100\nexclude = []")
    with serving(view, home=tmp_path / "library") as url:
        tab = visit(url)
        page = tab.page
        tab.open("data")
        with page.expect_file_chooser() as chooser:
            page.locator(".choose-files").first.click()
        chooser.value.set_files(tmp_path / "adverse.csv")
        page.get_by_label("Read as").first.click()
        page.get_by_role("option", name="Other table").click()
        page.wait_for_load_state("networkidle")
        tab.settle()
        page.get_by_role("button", name=re.compile("^Add")).first.click()
        expect(page.get_by_label("Read as")).to_have_count(0)

        tab.open("stress?start=2021Q1")
        tab.press("Use the whole period")
        expect(page.locator(".notice-warning")).to_contain_text("2020Q2 is")
        tab.press("End in 2019Q4")
        expect(page.locator(".notice-warning")).to_have_count(0)

        tab.tab("All responses")
        expect(page.locator(".card-footer")).to_be_in_viewport(ratio=0.99)

        click(tab, tab.control("variables").get_by_role("button", name="Remove: Inflation"))
        click(tab, tab.control("variables").get_by_role("button", name="Move up: Output gap"))
        assert tab.query()["variables"] == "gap,write_offs,rate"

        tab.tab("Robustness")
        click(tab, page.locator(".ag-cell", has_text="Start in").first)
        assert "start" in tab.query() and "tab" not in tab.query()

        tab.tab("Scenario")
        tab.choose("scenario_file", "adverse")
        tab.press("Take 2022Q3 as 2020Q1")
        from_file = tab.finding()
        assert from_file.startswith("The adverse scenario (run from 2020Q1) takes write-offs")
        tab.type("path.rate", "9, 9")
        assert tab.finding() != from_file

        tab.tab("Reverse")
        tab.type("loss", 2)
        assert "add 2% of loans" in tab.finding()
        tab.tab("Back-test")
        tab.type("fit_to", "2010Q2")
        assert tab.finding().startswith("Fitted up to 2010Q2")
