import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Dashboard, launch, serving


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def demo_server(tmp_path_factory):
    """One server for all tests that save nothing. A test that saves starts its own."""
    with serving(home=tmp_path_factory.mktemp("demo")) as url:
        yield url


@pytest.fixture
def visit(browser):
    """Opens a tab on a server. A console error or a request to another host fails the test."""
    tabs = []

    def open_tab(url):
        tabs.append(Dashboard(browser, url))
        return tabs[-1]

    yield open_tab
    faults = [fault for tab in tabs for fault in tab.faults]
    for tab in tabs:
        tab.page.context.close()
    assert faults == []


@pytest.fixture(scope="module")
def demo_tab(browser, demo_server):
    """The tests of one file share a tab, since loading the scripts takes seconds."""
    tab = Dashboard(browser, demo_server)
    yield tab
    tab.page.context.close()


@pytest.fixture
def dashboard(demo_tab):
    demo_tab.faults.clear()
    yield demo_tab
    demo_tab.page.unroute_all()
    # The menu would lead the next test back to this one's settings.
    demo_tab.page.evaluate(
        """() => window.spreadscope && JSON
            .parse(sessionStorage.getItem(spreadscope.draftKey("changes")) ?? "[]")
            .forEach(spreadscope.forgetChanges)"""
    )
    assert demo_tab.faults == []
