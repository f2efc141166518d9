"""Scenario: its controls, the analysis that they call, and its clicks.

A click on a bar of the waterfall opens the tab behind it, and on a step, that step's page.
"""

from dashboard.analyses.scenario.needs import NEEDS
from dashboard.analyses.scenario.report import build, flags
from dashboard.analyses.scenario.settings import Settings
from dashboard.pages.scenario import CONTROLS
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes
from dashboard.reports.wiring import Click, Clicks, Wiring

_TABS = {"Credit losses": "paths", "Mortgage margin": "book", "Credit spread": "book"}


def _open_tab(click: Click, _: Analysis) -> Changes:
    return {"tab": _TABS[click.x]} if click.x in _TABS else {}


def _open_step(click: Click, analysis: Analysis) -> str:
    return analysis.table("steps").set_index("page").at[click.row, "address"]


CLICKS: Clicks = {"profit": _open_tab, "steps": _open_step}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
    flags=flags,
)
