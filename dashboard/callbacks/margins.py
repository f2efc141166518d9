"""HIBOR–LIBOR margins: its controls, the analysis that they call, and its clicks.

A click on a month sets the horizon, on the map the scenario, and on a row the margin shown.
"""

from dashboard.analyses.margins.needs import NEEDS
from dashboard.analyses.margins.report import build, flags
from dashboard.analyses.margins.settings import Settings
from dashboard.pages.margins import CONTROLS
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes
from dashboard.reports.wiring import Click, Clicks, Wiring


def _month_or_margin(click: Click, _: Analysis) -> Changes:
    if click.row:
        return dict(zip(("book", "funding"), click.row.split("/"), strict=True))
    return {} if isinstance(click.x, str) else {"months": max(int(click.x), 1)}


def _scenario(click: Click, _: Analysis) -> Changes:
    changes = {"libor_change_bp": round(click.x), "premium_target_bp": round(click.y or 0)}
    return changes | {"libor_path_bp": ""}


CLICKS: Clicks = dict.fromkeys(("margins", "causes", "rates", "break_even"), _month_or_margin) | {
    "map": _scenario
}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
    flags=flags,
)
