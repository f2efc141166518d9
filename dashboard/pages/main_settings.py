"""The settings that stand open on a tab are the ones that exports print as its assumptions."""

from collections.abc import Sequence

from dashboard.reports.registry import page_named


def main_settings(page: str, tab: str) -> tuple[Sequence[str], Sequence[str]]:
    """The tab's open settings, and those that the page keeps for other tabs."""
    controls = page_named(page).wiring.controls
    opened, groups = controls.on_tab(tab)
    here = {*opened, *controls.main, *(name for group in groups for name in group.settings)}
    everywhere = [*controls.by_tab.values(), *(group.settings for group in controls.groups)]
    return opened, [name for names in everywhere for name in names if name not in here]
