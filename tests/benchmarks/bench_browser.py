"""Slider to repaint, and command to first chart, beside a minimal Dash application."""

import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from operator import truediv

from playwright.sync_api import sync_playwright

from dashboard.reports.analysis import analyse_address
from dashboard.reports.registry import PAGES
from tests.browser.driver import Dashboard, announcing, launch, serving

MOVES, STARTS = 9, 5
REPAINT, START = 1.5, 2
"""The targets, as ratios to the peer."""
DRAWN = ".js-plotly-plot .main-svg .cartesianlayer .subplot"

# To the frame after the last change to the key figures, or to the main card's finding and body.
TIME_ONE_MOVE = """async (thumb) => {
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const card = document.querySelector('#cards .card');
  const chart = (card ?? document).querySelector('.js-plotly-plot');
  const words = [card?.querySelector('.card-title'), document.getElementById('key-figures')];
  let end;
  const changed = () => requestAnimationFrame(() => (end = performance.now()));
  const observer = new MutationObserver(changed);
  for (const part of card ? [...words, ...card.querySelectorAll('.table')] : []) {
    observer.observe(part, {subtree: true, childList: true, characterData: true});
  }
  chart?.on('plotly_afterplot', changed);
  const start = performance.now();
  thumb.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight', bubbles: true}));
  do await pause(400);
  while (document.querySelector('body.busy, #job-progress'));
  observer.disconnect();
  chart?.removeListener('plotly_afterplot', changed);
  return end ? end - start : null;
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


def moves_by_tab(ours, name, peer):
    """For each tab with an open slider that changes it, pairs of our time and the peer's."""
    found = {}
    for tab in analyse_address(name, {}).report.tabs:
        ours.open(f"{name}?tab={tab.key}")
        for thumb in ours.page.locator("#open-controls [role=slider]:visible").all():
            if times := moves_ms(thumb, peer):
                found[tab.label] = times
                print(name, tab.key, *(f"{x:.0f}" for x in medians(times)), file=sys.stderr)
                break
    return found


def moves_ms(thumb, peer):
    """They move in turn, so that both meet the same machine.

    Every move goes to a value not seen before, so no cache of whole results can answer it.
    """
    times, other = [], peer.locator("[role=slider]")
    other.press("Home")
    peer.wait_for_timeout(400)
    while len(times) < MOVES and not at_end(thumb) and (ours := one_move_ms(thumb)):
        times.append((ours, one_move_ms(other)))
    return times


def medians(pairs):
    return [statistics.median(side) for side in zip(*pairs, strict=True)]


def at_end(thumb):
    return thumb.get_attribute("aria-valuenow") == thumb.get_attribute("aria-valuemax")


def one_move_ms(thumb):
    thumb.focus()
    return thumb.evaluate(TIME_ONE_MOVE)


def first_chart_s(browser, server):
    start = time.perf_counter()
    with server as url, opened(browser, url):
        return time.perf_counter() - start


def compared(pairs, target, unit):
    ours, peer = medians(pairs)
    verdict = "met" if ours <= target * peer else "missed"
    return f"{ours:{unit}} | {peer:{unit}} | {ours / peer:.2f} | {target} | {verdict}"


def page_row(name, tabs):
    ratios = {label: truediv(*medians(times)) for label, times in tabs.items()}
    slow = ", ".join(f"{label} {ratio:.1f}" for label, ratio in ratios.items() if ratio > REPAINT)
    pooled = compared([pair for times in tabs.values() for pair in times], REPAINT, ".0f")
    return f"| {PAGES[name].title}, ms | {pooled} | {len(tabs)} | {slow} |"


def run(names):
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = launch(playwright)
        with minimal() as peer_url, serving(home=home) as url, opened(browser, peer_url) as peer:
            ours = Dashboard(browser, url)
            rows = [page_row(name, moves_by_tab(ours, name, peer)) for name in names]
            ours.page.close()
        starts = [
            (first_chart_s(browser, serving(home=home)), first_chart_s(browser, minimal()))
            for _ in range(STARTS)
        ]
    return "\n".join(
        [
            "## In the browser",
            "",
            f"On every tab that has an open slider, the first that changes it is moved up to "
            f"{MOVES} steps. Each is timed from the key press to the frame that completes the key "
            "figures and the main card; later cards are not timed. A page's figure is the median "
            f"over all its tabs. Start-up is the median of {STARTS}, from the command to the "
            "overview's first chart in an open Chromium with nothing cached. The peer is a Dash "
            "application with one slider and one line, on the same server software, moved in turn "
            "with ours.",
            "",
            "| | Spreadscope | Minimal Dash | Ratio | At most | | Tabs | Tabs over the ratio |",
            "|---|--:|--:|--:|--:|---|--:|---|",
            *rows,
            f"| Command to first chart, s | {compared(starts, START, '.2f')} | | |",
        ]
    )


if __name__ == "__main__":
    print(run(sys.argv[1:] or PAGES))
