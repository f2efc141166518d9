from playwright.sync_api import expect

from dashboard.library.view_registry import find_view
from dashboard.reports.registry import PAGES
from tests.browser.driver import serving
from tests.servers import LONG_JOB


def test_every_analysis_has_a_card_that_opens_it_and_flags_follow_thresholds(dashboard):
    dashboard.open()
    page = dashboard.page
    expect(page.locator(".tile .drawing")).to_have_count(len(PAGES))
    flags = page.locator("#flags-margins")
    expect(flags).to_contain_text("A net margin ends at")
    dashboard.type("margin_below_bp", -500)
    expect(flags).to_be_empty()
    assert dashboard.query() == {"margin_below_bp": "-500"}

    finding = page.locator("#tile-stress .tile-finding").inner_text()
    with dashboard.repainting():
        page.locator("#tile-stress").click()
    assert dashboard.finding() == finding
    with dashboard.repainting():
        page.go_back()
    expect(page.locator("#tile-stress .tile-finding")).to_have_text(finding)


def test_a_card_whose_job_was_cancelled_starts_it_again(visit, tmp_path):
    slow = find_view("loans-register")
    slow = slow.model_copy(update={"settings": slow.settings | LONG_JOB})
    (tmp_path / "slow.toml").write_text(slow.to_toml())
    with serving(tmp_path / "slow.toml", home=tmp_path) as url:
        page = visit(url).page
        page.goto(url + "loans")
        expect(page.get_by_text("Working out capital")).to_be_visible()
        page.get_by_role("button", name="Cancel").click()
        page.get_by_role("link", name="Overview").click()
        tile = page.locator("#tile-loans")
        expect(tile).to_contain_text("Working out capital was cancelled")
        tile.get_by_role("button", name="Start again").click()
        expect(tile).to_contain_text("Working out capital: ")
        page.close()
