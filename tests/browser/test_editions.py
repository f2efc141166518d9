from playwright.sync_api import expect

from dashboard.library.view_saving import save_view
from dashboard.library.views import parse_view
from tests.browser.driver import serving
from tests.committee import JUNE, NAME, VIEW, add_rates, start
from tests.export.reading import slides_of, table_on, words_on


def deck_from(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="PowerPoint").click()
    return slides_of(download.value.path().read_bytes())


def test_a_frozen_briefing_keeps_its_figures_and_says_what_changed_and_why(visit, home, tmp_path):
    start(tmp_path)
    with serving(home=home) as url:
        tab = visit(url)
        page = tab.page
        tab.open(f"decomposition?view={NAME}")
        page.get_by_role("button", name="Pin").first.click()
        tab.open("briefing")
        page.get_by_label("Title of the briefing").fill("Committee")
        page.get_by_role("button", name="Freeze").click()
        expect(page.locator(".edition .card-title")).to_contain_text("65 bp to spare")
        frozen = tab.query()["name"]

        add_rates(tmp_path, JUNE)  # a month, and a revision of the one before
        save_view(parse_view(VIEW.replace("Ruritania", "Utopia")), "Another economy's")
        tab.press("What changed since", "link")
        split = ["Residual", "65 bp", "−14 bp", "−79 bp", "−59 bp", "−20 bp", "–"]
        expect(page.locator(".changes-summary td:not(:first-child)")).to_have_text(split)
        then, now = page.locator(".then-and-now dd").all_inner_texts()
        assert "65 bp to spare" in then
        assert "14 bp short" in now
        expect(page.locator(".reasons li")).to_have_text(
            [
                "New periods: the data runs to Jun 2026, where it ran to May 2026.",
                "Revised data: lending rate (May 2026).",
            ]
        )
        assert tab.violations() == []
        assert table_on(deck_from(page)[1])[1][1:] == split

        tab.press("As it was", "link")
        said = " ".join(map(words_on, deck_from(page)))
        assert "65 bp to spare" in said
        assert "14 bp" not in said
        tab.press("Open today's view on this data", "link")
        assert "65 bp to spare" in tab.finding()
        tab.press("Use the latest data")
        page.get_by_role("button", name="Compare").first.click()
        page.get_by_role("dialog").get_by_role("button", name="Committee").click()
        expect(page.locator(".key-comparison").last).to_contain_text("65 bp (−79 bp)")
        assert tab.query()["hold"] == f"edition:{frozen}"

        tab.open("./")
        expect(page.locator(".tile .tile-view")).to_have_text(["Another economy's"])
        expect(page.locator(".since")).to_be_hidden()
        tab.press("Ruritania")
        expect(page.locator(".since li")).to_contain_text("Residual: from 65 bp to −14 bp")
        expect(page.locator(".tile .tile-view")).to_have_text(["Made-up mortgage"])
        page.close()
