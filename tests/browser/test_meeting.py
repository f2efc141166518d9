"""From an analysis to the meeting: pins, the briefing, Present, and every kind of export."""

import re
import zlib

import pytest
from playwright.sync_api import expect

from tests.browser.driver import serving
from tests.export.gallery import institution_template
from tests.export.reading import charts_on, slides_of, words_on


def button(dashboard, name, nth=0):
    return dashboard.page.get_by_role("button", name=name, exact=True).nth(nth)


def download(dashboard, control):
    with dashboard.page.expect_download() as event:
        control.click()
    return event.value.path().read_bytes()


def pin(dashboard):
    button(dashboard, "Pin").click()
    return dashboard.finding()


def assert_titled(slides, findings):
    """A slide may put its subject before the finding, which then loses its capital."""
    for slide, finding in zip(slides, findings, strict=True):
        assert slide.shapes.title.text.endswith(finding[1:])


def test_a_scenario_is_pinned_presented_and_taken_away_as_slides(visit, tmp_path):
    with serving(home=tmp_path / "home") as url:
        dashboard = visit(url)
        page = dashboard.page
        dashboard.open("scenario?views.loans=")  # pricing the tape would only make the test slow
        before = dashboard.finding()
        dashboard.choose("preset", "Funding squeeze")
        dashboard.type("gap_shock", -3)
        findings = [pin(dashboard)]
        assert findings[0] != before
        for tab in page.get_by_role("tab").all_inner_texts()[1:3]:
            dashboard.tab(tab)
            findings.append(pin(dashboard))

        page.locator('.menu [data-page="briefing"][data-count="3"]').click()
        titles = page.locator(".pin .card-title")
        expect(titles).to_have_text(findings)
        page.get_by_label("Title of the briefing").fill("June committee")
        page.get_by_label("Your title").nth(2).fill("<b>x</b>")
        page.get_by_label("Your note").nth(2).fill("For decision")
        button(dashboard, "Up", 2).click()
        findings[1:] = findings[:0:-1]
        expect(titles).to_have_text(findings)
        button(dashboard, "Save").click()
        saved = page.get_by_role("link", name="June committee")
        saved.wait_for()
        button(dashboard, "New briefing").click()
        expect(titles).to_have_count(0)
        saved.click()
        expect(titles).to_have_text(findings)
        expect(page.get_by_label("Your note").nth(1)).to_have_value("For decision")

        button(dashboard, "Present").click()
        shown = page.locator(".presenting #cards .card-title:visible")
        expect(shown).to_have_text([findings[0]])
        expect(page.locator(".menu")).to_be_hidden()
        expect(page.locator(".present-changed")).to_be_hidden()
        with dashboard.repainting():  # the question from the floor
            page.locator("#open-controls .mantine-Slider-root:visible").first.click(
                position={"x": 20, "y": 5}
            )
        expect(shown).not_to_have_text([findings[0]])
        expect(page.locator(".present-changed")).to_be_visible()
        page.keyboard.press("ArrowRight")
        expect(shown).to_have_text([findings[1]])
        expect(page.locator(".present-title")).to_have_text("<b>x</b>")
        page.keyboard.press("ArrowRight")
        expect(shown).to_have_text([findings[2]])
        page.keyboard.press("Escape")
        expect(titles).to_have_text(findings)

        with page.expect_file_chooser() as chooser:
            button(dashboard, "Use your own…").click()
        template = {"name": "bank.potx", "mimeType": "", "buffer": institution_template("potx")}
        chooser.value.set_files(template)
        expect(page.locator(".briefing aside")).to_contain_text("built on bank.potx")
        cover, summary, *slides, _ = slides_of(download(dashboard, button(dashboard, "PowerPoint")))
        dashboard.open("nowhere")  # like the overview, a plain Div in the briefing's place
        expect(page.locator("#page")).to_contain_text("There is no page")

    assert cover.shapes.title.text == "June committee"
    assert summary.shapes.title.text == "June committee: the findings"
    assert_titled(slides, [findings[0], "<b>x</b>", findings[2]])
    assert all(charts_on(slide) and "Monetary Authority" in words_on(slide) for slide in slides)
    assert findings[1] in words_on(slides[1])


def test_warnings_that_are_cut_short_on_a_projector_can_be_shown_in_full(dashboard):
    def is_cut():
        return dashboard.page.locator("#warnings").evaluate("x => x.scrollHeight > x.clientHeight")

    mixed = "views.loans=&views.dispersion=&views.margins=margins-published"
    dashboard.open(f"scenario?{mixed}&rate_shock_bp=-700&preset=episode&episode=1990Q1")
    button(dashboard, "Present").click()
    button(dashboard, "All warnings").wait_for()
    assert is_cut()
    button(dashboard, "All warnings").click()
    assert not is_cut()
    dashboard.page.keyboard.press("Escape")
    dashboard.open("decomposition")
    button(dashboard, "Present").click()
    expect(dashboard.page.locator(".present-more")).to_be_hidden()
    dashboard.page.keyboard.press("Escape")


def test_a_page_becomes_pictures_paper_and_one_offline_file(dashboard, tmp_path):
    page = dashboard.page
    dashboard.open("decomposition?ltv=95")
    finding, drawn = dashboard.finding(), dashboard.drawn()

    svg = download(dashboard, button(dashboard, "SVG")).decode()
    words = " ".join(re.findall(r"<text[^>]*>([^<]*)", svg))
    for text in (finding, "SYNTHETIC DATA", "Source:", "95%", "view decomposition-tracker · data"):
        assert text in words
    png = download(dashboard, button(dashboard, "PNG"))
    end = 41 + int.from_bytes(png[33:37])
    assert b"ltv = 95" in png[41:end]
    assert zlib.crc32(png[37:end]) == int.from_bytes(png[end : end + 4])

    # Runs after the application's own listener, so it sees the page as it goes to paper.
    page.evaluate("""() => addEventListener("beforeprint", () => window.onPaper = {
        width: document.querySelector(".drawing").getAttribute("width"),
        text: document.getElementById("main").textContent })""")
    size = re.search(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert [int(x) for x in size.groups()] == pytest.approx([595, 842], abs=1)  # A4
    on_paper = page.evaluate("onPaper")
    assert 0.8 * float(on_paper["width"]) == pytest.approx(180 / 25.4 * 96, abs=1)  # at its zoom
    assert "Synthetic data · Spreadscope" in on_paper["text"]
    assert re.search(r"Printed from Spreadscope on \d+ \w+ \d{4}", on_paper["text"])
    expect(page.locator(".print-only")).to_have_count(0)

    button(dashboard, "Present").click()
    titles = page.locator("#cards .card-title")
    for _ in range(titles.count()):
        page.keyboard.press("ArrowRight")
    expect(page.locator(".present-count")).to_contain_text("What changed, 1 of")
    page.keyboard.press("Escape")

    button(dashboard, "Export").click()
    work = {"job": "0" * 32, "message": "Pricing the loans", "done": 0.4}
    page.route("**/download/**", lambda route: route.fulfill(status=202, json=work))
    with page.expect_download() as event:
        page.get_by_role("menuitem", name="PowerPoint, this tab").click()
        expect(page.locator("#toast")).to_contain_text("Pricing the loans: 40%")
        page.unroute_all()
    expect(page.locator("#toast")).to_be_empty()
    deck = event.value.path().read_bytes()
    assert_titled(slides_of(deck)[2:-1], titles.all_inner_texts())
    button(dashboard, "Export").click()
    file = tmp_path / "page.html"
    file.write_bytes(download(dashboard, page.get_by_role("menuitem", name="Web page")))
    page.context.set_offline(True)
    page.goto(file.as_uri())
    expect(page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
    assert dashboard.drawn() == drawn
    page.locator(".chart").first.hover()
    expect(page.locator(".hoverlayer").first).to_contain_text("Residual")
