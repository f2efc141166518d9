"""A click on a panel of the grid, or on a row of the impact table, opens that response."""

from dashboard.callbacks.clicks import Click, Clicks
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes


def _open_panel(click: Click, analysis: Analysis) -> Changes:
    names = list(analysis.view.series)
    response, shock = divmod(click.panel, len(names))
    return {"shock": names[shock], "response": names[response], "tab": None}


CLICKS: Clicks = {
    "grid": _open_panel,
    "impact": lambda click, _: {"shock": click.row, "response": None, "tab": None},
}
