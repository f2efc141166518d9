"""axe-core on every tab of every page with its folded controls open, on dialogs and on Present."""

import tempfile

from playwright.sync_api import sync_playwright

from dashboard.pages.shell import OTHER_PAGES
from dashboard.reports.registry import PAGES
from tests.browser.driver import Dashboard, launch, serving


def screens(dashboard):
    """Brings each screen up in turn, and yields its name."""
    page = dashboard.page
    for name in [*OTHER_PAGES, *PAGES]:
        dashboard.open(name)
        yield name
        tabs = page.locator(".page-tab:visible")
        position = 1
        while position < tabs.count():  # opening More adds its tabs
            with dashboard.repainting():
                tabs.nth(position).click()
            yield f"{name}, {tabs.nth(position).inner_text()}"
            position += 1
    dashboard.open("decomposition")
    for label in ("Method", "Use my data", "Save", "Export", "Present"):
        page.get_by_role("button", name=label, exact=True).first.click()
        opened = page.locator(":is([role=dialog], [role=menu], .present-bar):visible").first
        opened.wait_for()
        page.wait_for_load_state("networkidle")
        dashboard.settle()
        page.evaluate("Promise.allSettled(document.getAnimations().map((x) => x.finished))")
        yield label
        page.keyboard.press("Escape")
        opened.wait_for(state="hidden")


def run():
    with tempfile.TemporaryDirectory() as home, serving(home=home) as url, sync_playwright() as p:
        dashboard = Dashboard(launch(p), url)
        found = {screen: dashboard.violations() for screen in screens(dashboard)}
    faults = [f"- {screen}: {fault}" for screen, listed in found.items() for fault in listed]
    summary = (
        f"axe-core finds {len(faults)} violations on {len(found)} screens: every tab of every page "
        "with all controls unfolded, Method, Use my data, Save, Export and Present. The drawings "
        "themselves are left out; each has a table."
    )
    return "\n\n".join(filter(None, ["## Accessibility", summary, "\n".join(faults)]))


if __name__ == "__main__":
    print(run())
