"""A colleague's changes while a page is open, signing out, and names that run on."""

import pytest
from playwright.sync_api import expect

from dashboard.library import store
from dashboard.library.view_registry import find_view, views_for
from dashboard.library.view_saving import delete_view, save_view
from dashboard.library.views import View
from tests.browser.driver import serving
from tests.export.reading import slides_of
from tests.library.holdings import monthly

SERIES = {"rate": "rate", "reference_rate": "3", "credit_spread": "0.5", "arrears": "1"}
VIEW = View(page="decomposition", series=SERIES, settings={"ltv": 75})


@pytest.fixture
def tab(home, visit):
    store.current().add_series([monthly("rate", [5, 5.5])], "rates.csv")
    save_view(VIEW, "Mortgages")
    with serving(SPREADSCOPE_PASSWORD="open up") as url:
        tab = visit(url)
        tab.page.goto(url + "decomposition")
        sign_in(tab)
        yield tab


def sign_in(tab):
    tab.page.get_by_label("Your name").fill("Tester")
    tab.page.get_by_label("Password").fill("open up")
    click(tab, "Sign in")
    tab.settle()


def click(tab, name):
    tab.page.get_by_role("button", name=name, exact=True).first.click()


def test_a_colleagues_save_changes_no_export_and_is_not_lost_and_signing_out_clears_pins(tab):
    page = tab.page
    tab.type("ltv", 80)
    finding, mine = tab.finding(), find_view("my-decomposition-1")
    save_view(mine.model_copy(update={"settings": {"ltv": 95}}), "Mortgages", over=True)
    store.current().add_series([monthly("rate", [5, 5.5, 9])], "rates.csv")
    click(tab, "Export")
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="PowerPoint, this tab").click()
    assert finding in [x.shapes.title.text for x in slides_of(download.value.path().read_bytes())]

    tab.nudge("recovery")
    assert tab.finding() != finding
    expect(page.locator("#toast")).to_contain_text("saved again since you opened it")
    click(tab, "Save")
    click(tab, "Save changes")
    expect(page.get_by_role("dialog")).to_contain_text("has been saved again by")
    tab.press("Replace, and keep a copy")
    saved = {x.title: x.settings["ltv"] for x in views_for(VIEW.page) if x.origin == "saved"}
    assert saved == {"Mortgages": 80, "Mortgages (replaced version)": 95}

    click(tab, "Pin")
    page.evaluate("localStorage.setItem('another application', 'kept')")
    page.once("dialog", lambda question: question.dismiss())
    click(tab, "Sign out")
    expect(page.locator(".menu [data-page=briefing]")).to_have_attribute("data-count", "1")
    page.once("dialog", lambda question: question.accept())
    click(tab, "Sign out")
    expect(page.get_by_label("Password")).to_be_visible()
    assert page.evaluate("Object.keys(localStorage)") == ["another application"]


def test_very_long_names_do_not_widen_any_page(tab, tmp_path):
    long = "W" * 290
    store.current().add_series([monthly(long, [5, 5.5], label=long, unit=long)], f"{long}.csv")
    rows = [f"2024-0{m},{long}{n},{3 + n * n / 7}\n" for m in (1, 2, 3) for n in range(7)]
    (file := tmp_path / "quotes.csv").write_text("date,lender,rate\n" + "".join(rows))
    with store.current().editing() as edit:
        table = {"origin": long, "rows": 21, "headings": ["date", "lender", "rate"]}
        edit.add_table(
            f"{long}p", file, "panel", columns={x: x for x in table["headings"]}, **table
        )
    words = {"series": SERIES | {"rate": long}, "labels": {"rate": long}, "economy": long}
    own = save_view(VIEW.model_copy(update=words | {"source": long, "notes": (long,)}), long)
    panel = save_view(View(page="dispersion", panel={"file": f"library:{long}p"}), long)
    delete_view(save_view(VIEW, long))
    pin = f'page = "decomposition"\nview = "{own}"\ncard = "components"\ntitle = "{long[:200]}"'
    briefing = f'title = "{long[:200]}"\n[[pins]]\n{pin}'
    store.current().save_document("briefings", long[:200], briefing)
    items = [f"data?item={store.current().find(name)[1].id}" for name in (long, f"{long}p")]
    stress = find_view("stress-corporate")
    stress = save_view(
        stress.model_copy(update={"labels": dict.fromkeys(stress.series, long)}), "S"
    )
    addresses = [f"decomposition?view={own}", f"dispersion?view={panel}&tab=standing", *items]
    addresses += [f"stress?view={stress}", f"stress?view={stress}&start=2023Q1", "data"]
    addresses += ["data?tab=views", "data?tab=history", f"briefing?open={long[:200]}"]
    widths = {}
    for address in addresses:
        tab.open(address)
        widths[address[:60]] = tab.page.evaluate("document.documentElement.scrollWidth")
    assert {address: width for address, width in widths.items() if width > 1366} == {}
