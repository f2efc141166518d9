"""An impatient user on a bad line, after whom the screen must equal a fresh load of its URL.

python -m tests.validation.check_repaint [SEED [PAGE ...]]
"""

import random
import sys
import tempfile
from contextlib import suppress

from playwright.sync_api import Error, sync_playwright

from dashboard.reports.registry import PAGES
from tests.browser.driver import Dashboard, launch, serving

WALKS, ACTIONS = 3, 10

SCREEN = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const seen = {url: location.href, title: document.title, stale: document.body.matches('.stale')};
  const regions = '#page-title, #badges, #key-figures, #tabs, #problem, #warnings, #notes';
  for (const region of all(regions)) seen[region.id] = region.textContent;
  seen.tab = all('#tabs [aria-selected=true]').map((tab) => tab.textContent);
  seen.view = document.querySelector('.view-picker input')?.value;
  for (const row of all('#controls [data-setting]')) {
    const inputs = [...row.querySelectorAll('input')]
      .map((x) => [x.value || x.placeholder, x.checked]);
    const thumbs = [...row.querySelectorAll('[role=slider]')]
      .map((x) => [x.ariaValueMin, x.ariaValueNow, x.ariaValueMax]);
    const words = row.matches('.control-table') ? '' : row.textContent;
    seen[`control ${row.dataset.setting}`] = [row.hidden, words, inputs, thumbs];
  }
  for (const [place, card] of all('#cards .card').entries()) {
    const name = `card ${place} ${card.dataset.card}`;
    const within = (selector) => [...card.querySelectorAll(selector)];
    const words = '.card-title, .card-subtitle, .card-formula, .card-note, .card-footer, .legend';
    seen[`${name} words`] = within(words).map((x) => x.textContent);
    seen[`${name} mode`] = within('[aria-pressed=true]').map((x) => x.textContent);
    seen[`${name} cells`] = within('.ag-row:is([row-index="0"], [row-index="3"]) .ag-cell')
      .map((x) => x.textContent).sort();
    seen[`${name} chart`] = within('.drawing').map((x) => x.outerHTML);
  }
  return seen;
}"""


class Walker:
    """Acts without waiting for the screen, while replies are held up, refused or cut short."""

    def __init__(self, tab, seed):
        self.tab, self.page, self.random = tab, tab.page, random.Random(seed)
        self.line = random.Random(seed)
        self.held, self.done = [], []

    def walk(self):
        actions = [self.drag] * 3 + [self.hold_key, self.type, self.type, self.choose, self.switch]
        actions += [self.reset, self.back, self.back, self.change_tab, self.toggle, self.view]
        actions += [self.leave, self.click_chart, self.scroll]
        with suppress(IndexError):
            self.change_tab()
        self.tab.settle()
        self.page.evaluate(
            "document.querySelectorAll('#controls details').forEach(x => x.open = true)"
        )
        self.page.route("**/screen/*", self.interfere)
        while len(self.done) < ACTIONS:
            action = self.random.choice(actions)
            late, self.held = self.held, []
            with suppress(Error, IndexError):  # what was aimed at has gone, or was never there
                action()
                self.done.append(action.__name__)
            self.release(late)
            self.page.wait_for_timeout(self.random.choice([0, 0, 50, 400]))
        self.page.unroute("**/screen/*")
        self.release(self.held)
        self.page.keyboard.press("Escape")
        self.page.evaluate("document.activeElement.blur()")
        self.page.mouse.move(0, 0)
        self.recover()

    def recover(self):
        """Take the ways out that the screen offers, since a fresh load has no last good result."""
        ways = self.page.locator("#toast button, #problem .notice-error button:last-child")
        for _ in range(ACTIONS):
            self.page.wait_for_timeout(300)
            self.tab.settle()
            if not ways.count():
                return
            ways.first.dispatch_event("click")

    def interfere(self, route):
        luck = self.line.random()
        with suppress(Error):
            if luck < 0.2:
                self.held.append(route)
            elif luck < 0.25:
                route.abort()
            elif luck < 0.3:
                reply = route.fetch()
                route.fulfill(response=reply, body=reply.text().splitlines(keepends=True)[0])
            else:
                route.continue_()

    def release(self, routes):
        while routes:
            with suppress(Error):
                routes.pop().continue_()

    def any(self, selector):
        return self.random.choice(self.page.query_selector_all(f"{selector} >> visible=true"))

    def press(self, selector):
        self.any(selector).evaluate("element => element.click()")

    def box_of(self, selector):
        element = self.any(selector)
        element.evaluate("element => element.scrollIntoView({block: 'nearest'})")
        if box := element.bounding_box():
            return box
        raise IndexError(selector)

    def drag(self):
        box = self.box_of(".mantine-Slider-track")
        xs = [box["x"] + box["width"] * self.random.random() for _ in range(4)]
        y = box["y"] + box["height"] / 2
        self.page.mouse.move(xs[0], y)
        self.page.mouse.down()
        for x in xs[1:]:
            self.page.mouse.move(x, y, steps=3)
        self.page.mouse.up()

    def hold_key(self):
        self.any("[role=slider]").focus()
        key = self.random.choice(["ArrowLeft", "ArrowRight"])
        for _ in range(8):
            self.page.keyboard.down(key)
        self.page.keyboard.up(key)

    def type(self):
        box = self.any("#controls .number-box input")
        box.fill(self.random.choice(["", "0", "1", "2.5", "12", "40", "-99999"]), timeout=2000)
        if self.random.random() < 0.5:
            self.page.keyboard.press("Enter")

    def choose(self, selector="#controls .mantine-Select-input"):
        self.press(selector)
        self.page.wait_for_timeout(150)
        self.press("[role=option]")

    def view(self):
        self.choose(".view-picker input")

    def switch(self):
        self.press("#controls .mantine-Switch-body")

    def reset(self):
        self.press(".panel [data-action=reset]")

    def back(self):
        for way in self.random.choice([["back"], ["forward"], ["back", "forward"]]):
            self.page.evaluate(f"navigation.currentEntry.index > 1 && history.{way}()")

    def change_tab(self):
        self.press("#tabs [role=tab]")

    def toggle(self):
        self.press(".modes [aria-pressed=false]")

    def leave(self):
        here = self.page.evaluate("spreadscope.address().page")
        self.press(".menu [data-analysis]")
        self.page.wait_for_timeout(self.random.choice([0, 300]))
        with suppress(Error, IndexError):
            self.hold_key()
        self.press(f".menu [data-page={here}]")

    def click_chart(self):
        box = self.box_of("#cards .drawing .area")
        x = box["x"] + box["width"] * self.random.random()
        self.page.mouse.click(x, box["y"] + box["height"] / 2)

    def scroll(self):
        self.page.evaluate("y => scrollTo(0, y)", self.random.choice([0, 600]))


def differences(tab, fresh):
    fresh.page.goto(tab.page.url)
    for _ in range(3):  # tables are drawn a moment after the rest
        fresh.settle()
        ours, theirs = tab.page.evaluate(SCREEN), fresh.page.evaluate(SCREEN)
        if ours == theirs:
            break
    return [
        f"{key} is {ours.get(key)!s:.200}, not {theirs.get(key)!s:.200}"
        for key in ours | theirs
        if ours.get(key) != theirs.get(key)
    ]


def faults_on(page, tab, fresh, seed):
    for number in range(WALKS):
        tab.open(page)
        walker = Walker(tab, f"{seed} {page} {number}")
        walker.walk()
        errors = [fault for fault in tab.faults if "net::ERR_FAILED" not in fault]
        tab.faults.clear()
        address, story = tab.page.url.removeprefix(tab.url), ", ".join(walker.done)
        for fault in errors + differences(tab, fresh):
            yield f"- `{address}` after {story}: {fault}"


def run(seed="1", *pages):
    pages = pages or list(PAGES)
    with tempfile.TemporaryDirectory() as home, serving(home=home) as url, sync_playwright() as p:
        browser = launch(p)
        tab, fresh = Dashboard(browser, url), Dashboard(browser, url)
        tab.open()
        faults = [fault for page in pages for fault in faults_on(page, tab, fresh, seed)]
    summary = (
        f"{WALKS * len(pages)} random walks of {ACTIONS} actions each, on {len(pages)} pages: "
        "drags, held keys, good and bad numbers, clicks on charts, Reset, Back, and changes of "
        "tab, view and page, none waiting for the screen. A fifth of the replies are held up, and "
        "a tenth refused or cut short. After each walk the URL, words, controls and drawn "
        f"charts are compared with a fresh load's. There are {len(faults)} differences."
    )
    return "\n\n".join(filter(None, ["## Repainting", summary, "\n".join(faults)]))


if __name__ == "__main__":
    print(run(*sys.argv[1:]))
