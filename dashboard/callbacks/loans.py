"""Loan pricing: its controls, the analysis that they call, and its clicks.

A click on a bar filters the page to its group, or undoes that. One on a loan opens it.
"""

from functools import partial
from typing import Any

from dashboard.analyses.loans.disclosure import GROUPED_BY
from dashboard.analyses.loans.groups import DIMENSIONS
from dashboard.analyses.loans.needs import NEEDS
from dashboard.analyses.loans.report import build, flags
from dashboard.analyses.loans.settings import Settings
from dashboard.pages.loans import CONTROLS
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes
from dashboard.reports.wiring import Click, Clicks, Wiring


def _filter(dimension: str, click: Click, analysis: Analysis) -> Changes:
    # The filter's own options say how a URL writes each group, which for a bank is an id.
    options = analysis.report.hints[dimension].options or {}
    value = next((key for key, name in options.items() if str(click.x) in (key, name)), None)
    if value is None:
        return {}
    changes: dict[str, Any] = {}
    if analysis.confidential:  # which takes one filter at a time
        changes = {key: [] for key in GROUPED_BY if getattr(analysis.settings, key)}
    return changes | {
        dimension: [] if getattr(analysis.settings, dimension) == [value] else [value]
    }


CLICKS: Clicks = {
    **{dimension: partial(_filter, dimension) for dimension in DIMENSIONS},
    "month-weight": partial(_filter, "month"),
    "capital-rating": partial(_filter, "rating"),
    "capital-sector": partial(_filter, "sector"),
    "worst": lambda click, _: {"loan": click.row},
}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
    flags=flags,
)
