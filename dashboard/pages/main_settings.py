"""The settings that stand open on a tab are the ones that exports print as its assumptions."""

from collections.abc import Sequence

from dashboard.reports.registry import page_named


def main_settings(page: str, tab: str) -> tuple[Sequence[str], Sequence[str]]:
    """The tab's open settings, and those that the page keeps for other tabs."""
    controls = page_named(page).wiring.controls
    return controls.on_tab(tab)[0], controls.elsewhere(tab)
