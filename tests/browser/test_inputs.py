"""Asking where a figure comes from, and confirming what it has borrowed."""

from playwright.sync_api import expect


def test_a_figure_opens_its_arithmetic_from_the_keyboard_and_it_follows_a_slider(dashboard):
    page = dashboard.page
    dashboard.open("decomposition?view=decomposition-tracker")
    figure, arithmetic = (
        page.get_by_role("button", name="capital charge"),
        page.locator(".arithmetic"),
    )
    with dashboard.repainting():
        figure.press("Enter")
    expect(arithmetic).to_contain_text("28.0 bp")
    dashboard.type("cost_of_capital", 15)
    expect(arithmetic).to_contain_text("42.0 bp")
    assert dashboard.violations() == []
    with dashboard.repainting():
        page.keyboard.press("Escape")
    expect(arithmetic).to_have_count(0)
    expect(figure).to_be_focused()


def test_borrowed_inputs_are_typed_or_confirmed_on_the_spot(dashboard):
    page = dashboard.page
    dashboard.open("decomposition?view=decomposition-tracker&confirmed=")
    assert "above its cost of funds" in dashboard.finding()
    box = page.locator('[data-asked="recovery"] input')
    with dashboard.repainting():
        box.fill("60")
        box.press("Enter")
    expect(box).to_have_count(0)
    expect(dashboard.control("recovery")).to_contain_text("Assumed")
    dashboard.press("Confirm: Loan to value")
    dashboard.press("Confirm these")
    assert "to spare" in dashboard.finding()
    assert dashboard.query()["recovery"] == "60"
    assert dashboard.query()["confirmed"].startswith("ltv,pd_scale")
