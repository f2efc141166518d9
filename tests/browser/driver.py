"""A real server in a process of its own, and the dashboard in Chromium as a user drives it."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.outside import ROOT

PATIENCE_MS = 20_000
expect.set_options(timeout=PATIENCE_MS)


def serving(*views, home=None, cwd=ROOT, **environment):
    """Yields the URL of `spreadscope serve VIEWS` on a free port, with its library in `home`."""
    arguments = [sys.executable, "-m", "dashboard", "serve", "--no-browser", "--port", "0"]
    env = os.environ | environment | ({"SPREADSCOPE_HOME": str(home)} if home else {})
    return announcing([*arguments, *map(str, views)], cwd, env)


@contextmanager
def announcing(command, cwd=ROOT, env=None):
    """Runs a server that prints its URL, and yields that."""
    with subprocess.Popen(command, cwd=cwd, env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            announced = re.search(r"http://\S+", process.stdout.readline())
            assert announced, "the server did not start"
            yield announced[0]
        finally:
            process.terminate()


def launch(playwright):
    """The system's Chromium if there is one, else Playwright's own."""
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    # Chromium would otherwise render its own address bar for every tab, at a second's cost each.
    bars = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI"
    lean = f"--disable-features={bars}"
    return playwright.chromium.launch(executable_path=next(filter(None, found), None), args=[lean])


class Dashboard:
    """One browser tab. `faults` collects console errors and requests to any other host."""

    def __init__(self, browser, url, size=(1366, 768)):
        self.url, self.faults = url, []
        # West of Greenwich, a date that is taken for UTC falls on the day before.
        viewport = {"width": size[0], "height": size[1]}
        self.page = browser.new_context(
            viewport=viewport, timezone_id="America/Sao_Paulo"
        ).new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        self.page.on("request", self._check_host)

    def _check_host(self, request):
        url = urlsplit(request.url)
        if url.scheme.startswith(("http", "ws")) and url.netloc != urlsplit(self.url).netloc:
            self.faults.append(f"request to another host: {request.url}")

    def open(self, address=""):
        """Load the application the first time; after that, follow a link, which is quicker."""
        if self.page.url.startswith(self.url):
            with self.repainting():
                self.page.evaluate("url => spreadscope.go(url)", self.url + address)
        else:
            self.page.goto(self.url + address)
            self.settle()

    def settle(self):
        """Wait until no reply is awaited, and every chart and table is drawn."""
        self.page.locator("body[data-page]:not(.busy)").wait_for()
        self.page.locator("body:not([data-page=overview]), body.filled").wait_for()
        expect(self.page.locator("#job-progress")).to_have_count(0, timeout=3 * PATIENCE_MS)
        self.page.evaluate(
            """async () => {
                await new Promise(requestAnimationFrame);
                do await new Promise((done) => setTimeout(done, 150));
                while (!spreadscope.caughtUp());
            }"""
        )
        drawn = ".drawing, .ag-cell, .ag-overlay-no-rows-center"
        undrawn = f":is(.card-body, .tile-chart):not(:empty, :has({drawn})):visible"
        expect(self.page.locator(undrawn)).to_have_count(0)

    def control(self, name):
        """A setting's control, with its group unfolded."""
        row = self.page.locator(f'[data-setting="{name}"]')
        row.evaluate(
            "row => { const group = row.closest('details'); if (group) group.open = true }"
        )
        return row

    @contextmanager
    def repainting(self):
        """Around anything that asks the server for a new screen."""
        with self.page.expect_response(re.compile("/screen/")):
            yield
        self.settle()

    def type(self, name, value):
        box = self.control(name).locator("input:visible").first
        with self.repainting():
            box.fill(str(value))
            box.press("Enter")

    def nudge(self, name):
        with self.repainting():
            self.control(name).get_by_role("slider").press("ArrowRight")

    def choose(self, name, label):
        field = self.page.locator(".view-picker") if name == "view" else self.control(name)
        field.locator("input:visible").first.click()
        with self.repainting():
            self.page.get_by_role("option", name=label, exact=True).click()

    def press(self, label, role="button"):
        with self.repainting():
            self.page.get_by_role(role, name=label, exact=True).first.click()

    def tab(self, label):
        """Open a tab, by way of More if it is not in sight."""
        wanted = self.page.get_by_role("tab", name=label, exact=True)
        if not wanted.count():
            self.press("More", "tab")
            if wanted.get_attribute("aria-selected") == "true":
                return
        self.press(label, "tab")

    def point_at(self, across, down, card=None):
        """Rest the mouse at shares of a chart's first panel, by default the main chart's."""
        within = f'.card[data-card="{card}"]' if card else ".card"
        area = self.page.locator(f"{within} .drawing .area").first
        area.scroll_into_view_if_needed()
        box = area.bounding_box()
        x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
        self.page.mouse.move(x + 1, y)
        self.page.locator(f"{within} .tips:not(.due) .hoverlayer").first.wait_for(state="attached")
        self.page.mouse.move(x, y)
        expect(self.page.locator(f"{within} .hoverlayer > *").first).to_be_attached()

    def click_chart(self, across, down, card=None):
        self.point_at(across, down, card)
        with self.repainting():
            self.page.mouse.down()
            self.page.mouse.up()

    def violations(self, address=None):
        """What axe-core finds at an address, or on screen. A chart's shapes would only slow it."""
        if address is not None:
            self.open(address)
        self.page.evaluate("document.querySelectorAll('details').forEach(x => x.open = true)")
        found = Axe().run(self.page, context={"exclude": [".figure"]}).response["violations"]
        return [f"{x['id']}: {node['html'][:160]}" for x in found for node in x["nodes"][:3]]

    def finding(self):
        return self.page.locator(".card-title").first.inner_text()

    def drawn(self):
        """The values that the main chart is drawn from."""
        chart = self.page.locator(".figure, .js-plotly-plot").first
        # An exported page has none of the application's scripts.
        figure = "(window.spreadscope?.figureOf(chart) ?? chart)"
        return chart.evaluate(f"chart => {figure}.data.map(trace => trace.y)")

    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))
