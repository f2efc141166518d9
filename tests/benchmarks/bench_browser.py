"""Slider to repaint, and command to first chart, beside a minimal Dash application."""

import statistics
import sys
import tempfile
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from dashboard.reports.analysis import analyse_address
from dashboard.reports.registry import PAGES
from tests.browser.driver import Dashboard, announcing, launch, serving

MOVES, STARTS = 9, 5
REPAINT, START = 1.5, 2
"""The targets, as ratios to the peer."""
DRAWN = ".drawing .area, .js-plotly-plot .main-svg .cartesianlayer .subplot"

# To the frame after the last change to the key figures, or to the main card's finding and body.
TIME_ONE_MOVE = """async (thumb, key) => {
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const card = document.querySelector('#cards .card');
  const peer = card ? null : document.querySelector('.js-plotly-plot');
  let end;
  const changed = () => requestAnimationFrame(() => (end = performance.now()));
  const observer = new MutationObserver(changed);
  for (const part of card ? [document.getElementById('key-figures'), card] : []) {
    observer.observe(part, {subtree: true, childList: true, characterData: true});
  }
  peer?.on('plotly_afterplot', changed);
  const start = performance.now();
  thumb.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
  // Later cards must be done too, or they would slow the next move.
  const busy = () => document.querySelector('body.busy, #job-progress') || !spreadscope.caughtUp();
  do await pause(40);
  while (card ? busy() : !end);
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done, 60)));
  observer.disconnect();
  peer?.removeListener('plotly_afterplot', changed);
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
    """For each tab with an open slider that changes it, its moves without and with a comparison."""
    found, analysis = {}, analyse_address(name, {})
    for tab in analysis.report.tabs:
        ours.open(address := f"{name}?view={analysis.view.name}&tab={tab.key}")
        for thumb in ours.page.locator("#open-controls [role=slider]:visible").all():
            if not (plain := moves_ms(thumb, peer)):
                continue
            ours.press("Hold")
            held = moves_ms(thumb, peer)
            if len(held) < len(plain) / 2:  # the slider has run out: go the other way
                ours.open(f"{address}&hold={analysis.view.name}")
                held += moves_ms(thumb, peer, "ArrowLeft")
            found[tab.label] = plain, held
            print(name, tab.key, *(f"{ratio(x):.2f}" for x in (plain, held) if x), file=sys.stderr)
            break
    return found


def peer_move_ms(page):
    thumb = page.locator("[role=slider]")
    if thumb.get_attribute("aria-valuenow") == "100":
        one_move_ms(thumb, "Home")
    return one_move_ms(thumb, "ArrowRight")


def moves_ms(thumb, peer, key="ArrowRight"):
    """Our time and the peer's, which moves straight after, so that both meet the same machine.

    Every move goes to a value not seen before, so no cache of whole results can answer it.
    """
    times, end = (
        [],
        thumb.get_attribute("aria-valuemax" if key == "ArrowRight" else "aria-valuemin"),
    )
    while len(times) < MOVES and thumb.get_attribute("aria-valuenow") != end:
        if not (ours := one_move_ms(thumb, key)):
            break
        times.append((ours, peer_move_ms(peer)))
    return times


def ratio(pairs):
    return statistics.median(ours / peer for ours, peer in pairs)


def one_move_ms(thumb, key):
    thumb.focus()
    return thumb.evaluate(TIME_ONE_MOVE, key)


def first_chart_s(browser, server):
    start = time.perf_counter()
    with server as url, opened(browser, url):
        return time.perf_counter() - start


def compared(pairs, target, unit):
    ours, peer = map(statistics.median, zip(*pairs, strict=True))
    verdict = "met" if ratio(pairs) <= target else "missed"
    return f"{ours:{unit}} | {peer:{unit}} | {ratio(pairs):.2f} | {target} | {verdict}"


def page_rows(name, tabs):
    """Without a comparison, and with one."""
    for side, title in enumerate((PAGES[name].title, "… with a comparison held")):
        timed = {label: moves[side] for label, moves in tabs.items() if moves[side]}
        ratios = sorted(((ratio(x), label) for label, x in timed.items()), reverse=True)
        slowest = ", ".join(
            f"{label} {x:.2f}" + " (missed)" * (x > REPAINT)
            for at, (x, label) in enumerate(ratios)
            if not at or x > REPAINT
        )
        pooled = compared([x for moves in timed.values() for x in moves], REPAINT, ".0f")
        yield f"| {title}, ms | {pooled} | {len(timed)} | {slowest} |"


def run(names):
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = launch(playwright)
        with minimal() as peer_url, serving(home=home) as url, opened(browser, peer_url) as peer:
            ours = Dashboard(browser, url)
            timed = {name: moves_by_tab(ours, name, peer) for name in names}
            rows = [row for name, tabs in timed.items() for row in page_rows(name, tabs)]
            ours.page.close()
        starts = [
            (first_chart_s(browser, serving(home=home)), first_chart_s(browser, minimal()))
            for _ in range(STARTS)
        ]
    start_up = compared(starts, START, ".2f")
    return "\n".join(
        [
            "## In the browser",
            "",
            f"On every tab that has an open slider, the first that changes it is moved up to "
            f"{MOVES} steps, and as many again after Hold is pressed. "
            "Each is timed from the key press to the frame that completes the key "
            "figures and the main card; later cards are not timed. A page's figure is the median "
            f"over all its tabs. Start-up is the median of {STARTS}, from the command to the "
            "overview's first chart in an open Chromium with nothing cached. The peer is a Dash "
            "application with one slider and one line, on the same server software, moved after "
            "each of our moves. A ratio is the median over those pairs.",
            "",
            "| | Spreadscope | Minimal Dash | Ratio | At most | | Tabs | Slowest tab |",
            "|---|--:|--:|--:|--:|---|--:|---|",
            *rows,
            f"| Command to first chart, s | {start_up} | | |",
        ]
    )


if __name__ == "__main__":
    print(run(sys.argv[1:] or PAGES))
