"""Slider to repaint, and command to first chart, beside a minimal Dash application."""

import statistics
import sys
import tempfile
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from dashboard.reports.registry import PAGES
from tests.benchmarks.sliders import SLIDERS
from tests.browser.driver import announcing, launch, serving

MOVES, STARTS = 20, 5
DRAWN = ".js-plotly-plot .main-svg .cartesianlayer .subplot"

TIME_ONE_MOVE = """async ([thumb, key]) => {
  const chart = document.querySelector('.js-plotly-plot');
  const drawn = new Promise((resolve, reject) => {
    chart.once('plotly_afterplot', resolve);
    setTimeout(() => reject(new Error('the chart was not redrawn')), 20000);
  });
  const start = performance.now();
  thumb.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true, cancelable: true}));
  await drawn;
  await new Promise(requestAnimationFrame);
  return performance.now() - start;
}"""


def minimal():
    return announcing([sys.executable, "-m", "tests.benchmarks.minimal_dash"])


@contextmanager
def opened(browser, url):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url, wait_until="commit")
    page.locator(DRAWN).first.wait_for(state="attached", timeout=60_000)
    yield page
    page.close()


def repaint_ms(browser, url, control, peer_url):
    """Our median and the peer's. They move in turn, so that both meet the same machine.

    Every move goes to a value not seen before, so no cache of whole results can answer it.
    """
    with opened(browser, url) as page, opened(browser, peer_url) as peer:
        page.wait_for_timeout(1500)
        thumbs = [page.locator(f"{control} [role=slider]"), peer.locator("[role=slider]")]
        times = []
        while len(times) < MOVES and not at_end(thumbs[0]):
            times.append([one_move_ms(thumb) for thumb in thumbs])
        return [statistics.median(side) for side in zip(*times, strict=True)]


def at_end(thumb):
    return thumb.get_attribute("aria-valuenow") == thumb.get_attribute("aria-valuemax")


def one_move_ms(thumb):
    thumb.focus()
    thumb.page.wait_for_timeout(400)  # whatever the last move left to do is done meanwhile
    return thumb.page.evaluate(TIME_ONE_MOVE, [thumb.element_handle(), "ArrowRight"])


def first_chart_s(browser, server):
    start = time.perf_counter()
    with server as url, opened(browser, url):
        return time.perf_counter() - start


def row(label, ours, peer, target, unit):
    verdict = "met" if ours <= target * peer else "missed"
    return f"| {label} | {ours:{unit}} | {peer:{unit}} | {ours / peer:.2f} | {target} | {verdict} |"


def run():
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = launch(playwright)
        with minimal() as peer_url, serving(home=home) as url:
            pages = {
                name: repaint_ms(
                    browser, f"{url}{name}?tab={tab}", f"[data-setting={slider}]", peer_url
                )
                for name, (slider, tab) in SLIDERS.items()
            }
        starts = [
            (first_chart_s(browser, serving(home=home)), first_chart_s(browser, minimal()))
            for _ in range(STARTS)
        ]
    ours_s, peer_s = (statistics.median(times) for times in zip(*starts, strict=True))
    rows = [row(f"{PAGES[name].title}, ms", *ms, 1.5, ".0f") for name, ms in pages.items()]
    return "\n".join(
        [
            "## In the browser",
            "",
            f"The median of up to {MOVES} steps of one slider on each page, from key press to the "
            f"frame after the chart is redrawn; and of {STARTS} starts, from the command to the "
            "overview's first chart in an open Chromium with nothing cached. That frame has the "
            "key figures, the warnings and the main card. The rest of the screen follows in the "
            "next frames, and charts out of sight after a pause; they are not timed. The peer is "
            "a Dash application with one slider and one line, on the same server software, moved "
            "in turn with ours.",
            "",
            "| | Spreadscope | Minimal Dash | Ratio | At most | |",
            "|---|--:|--:|--:|--:|---|",
            *rows,
            row("Command to first chart, s", ours_s, peer_s, 2, ".2f"),
        ]
    )


if __name__ == "__main__":
    print(run())
