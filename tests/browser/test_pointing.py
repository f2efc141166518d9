"""A file that is misread is mended by pointing, and next month's needs no answer."""

from playwright.sync_api import expect

from tests.browser.driver import serving
from tests.browser.test_own_data import DROP


def bulletin(count):
    """It is dated by its first column unless told otherwise, and its last column is no series."""
    rows = (f"2024-{n + 1:02}-09,2024-{n:02},{4 + n / 10},{n}.5,{n}\n" for n in range(1, count + 1))
    return "Monthly bulletin\n\nPosted,Covers,Homes,Cards,Desk\n,,h-01,c-07,d-00\n" + "".join(rows)


def test_pointing_mends_a_layout_and_is_remembered(visit, tmp_path):
    with serving(home=tmp_path) as url:
        dashboard = visit(url)
        page = dashboard.page
        dashboard.open("data")
        page.evaluate(DROP, {"april.csv": bulletin(4)})
        april = page.get_by_role("region", name="april.csv")

        def cell(place):
            return april.locator(f'[data-place="{place}"]')

        def point(what, *places):
            april.get_by_role("button", name=what, exact=True).click()
            with dashboard.repainting():
                for place in places:
                    cell(place).click()

        expect(cell("A5")).to_have_class("holds-d")
        expect(april).to_contain_text("Feb 2024 to May 2024")
        expect(april.get_by_label("Name of h-01")).to_be_visible()
        assert dashboard.violations() == []

        point("Dates", "B6")
        expect(cell("B5")).to_have_class("holds-d")
        point("Numbers", "C5", "D8")
        expect(cell("E5")).not_to_have_class("holds-v")
        april.get_by_role("button", name="Headings", exact=True).press("Enter")
        with dashboard.repainting():  # by keyboard, from A1 to row 3
            for key in ("ArrowDown", "ArrowDown", "Enter"):
                page.keyboard.press(key)
        expect(april.get_by_label("Name of Homes")).to_be_visible()
        expect(april).to_contain_text("Jan 2024 to Apr 2024")
        dashboard.press("Add")
        expect(page.locator(".items tbody tr")).to_have_count(2)

        page.evaluate(DROP, {"may.csv": bulletin(5)})
        may = page.get_by_role("region", name="may.csv")
        expect(may).to_contain_text("laid out as april.csv was")
        expect(may.locator(".notice-prompt, .notice-error")).to_have_count(0)
        expect(
            may.get_by_text("A new release of the series of this name (values: 1 new)")
        ).to_have_count(2)
        dashboard.press("Add")
        expect(page.locator(".items tbody tr")).to_have_count(2)
        expect(page.locator(".items")).to_contain_text("Jan 2024 to May 2024")


def test_a_roles_list_finds_what_the_librarys_search_does(visit, tmp_path):
    rows = (f"S{n:03},Region {n},Loans,{'Pesos' if n == 7 else 'Euro'},1,2\n" for n in range(200))
    with serving(home=tmp_path) as url:
        dashboard = visit(url)
        page = dashboard.page
        dashboard.open("data")
        page.evaluate(DROP, {"many.csv": "Code,Area,Item,Unit,2020,2021\n" + "".join(rows)})
        dashboard.press("Add")
        dashboard.open("decomposition")
        page.get_by_role("button", name="Use my data").click()
        role = page.get_by_role("dialog").locator('[data-role="0"]')
        role.get_by_placeholder("Choose, or type").click()
        page.keyboard.type("pesos loans")  # a unit, of a series that the short list leaves out
        expect(page.get_by_role("option")).to_have_count(1)
        page.get_by_role("option", name="S007").click()
        expect(role).to_contain_text("Latest 2")
