"""Stress responses: its controls, the analysis that they call, and its clicks.

A click opens a response, adopts a variant of the model, or sets the number of lags.
"""

from dashboard.analyses.stress.needs import NEEDS
from dashboard.analyses.stress.report import build
from dashboard.analyses.stress.settings import Settings
from dashboard.analyses.stress.study import Study, study_of
from dashboard.analyses.stress.tabs.responses import grid_pairs
from dashboard.analyses.stress.variants import variants
from dashboard.pages.stress import CONTROLS
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes
from dashboard.reports.wiring import Click, Clicks, Wiring


def _study(analysis: Analysis) -> Study:
    return study_of(analysis.view, Settings.of(analysis.view), analysis.data)


def _open_panel(click: Click, analysis: Analysis) -> Changes:
    study = _study(analysis)
    shock, response = grid_pairs(study)[click.panel]
    return {"shock": study.names[shock], "response": study.names[response], "tab": None}


def _adopt_variant(click: Click, analysis: Analysis) -> Changes:
    row = int(click.row or 0)  # the first is the model as it is set
    return {**variants(_study(analysis))[row - 1].changes, "tab": None} if row else {}


CLICKS: Clicks = {
    "grid": _open_panel,
    "impact": lambda click, _: {"shock": click.row, "response": None, "tab": None},
    "variants": _adopt_variant,
    "lags": lambda click, _: {"lags": click.row},
}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
)
