"""Lender dispersion: its controls, the analysis that they call, and its clicks.

A click on a chart over time picks the date, and a click on a lender highlights it, or undoes that.
"""

from dashboard.analyses.dispersion.needs import NEEDS
from dashboard.analyses.dispersion.report import build, flags
from dashboard.analyses.dispersion.settings import Settings
from dashboard.pages.dispersion import CONTROLS
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes
from dashboard.reports.wiring import Click, Clicks, Wiring

_MEASURES = ("rate", "funding", "residual")
_OVER_TIME = (*_MEASURES, *(f"{x}_width" for x in _MEASURES), "lenders", "lender", "standing_out")


def _date(click: Click, _: Analysis) -> Changes:
    # A sample of one period is drawn as a box, whose position is a label.
    return {} if isinstance(click.x, str) else {"date": str(click.x)}


def _lender(click: Click, analysis: Analysis) -> Changes:
    ids = {name: key for key, name in (analysis.report.hints["highlight"].options or {}).items()}
    clicked, chosen = click.row or ids[click.x], analysis.settings.model_dump()["highlight"]
    return {"highlight": [x for x in chosen if x != clicked] + [clicked] * (clicked not in chosen)}


CLICKS: Clicks = {**dict.fromkeys(_OVER_TIME, _date), "ranking": _lender, "watch": _lender}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
    flags=flags,
)
