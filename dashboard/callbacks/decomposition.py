"""Rate decomposition: its controls, the analysis that they call, and its clicks.

A click on a chart over time picks the date, or the date to compare it with.
"""

from dashboard.analyses.decomposition.needs import NEEDS
from dashboard.analyses.decomposition.report import build, flags
from dashboard.analyses.decomposition.settings import Settings
from dashboard.pages.decomposition import CONTROLS
from dashboard.reports.wiring import Clicks, Wiring

CLICKS: Clicks = {
    **dict.fromkeys(("components", "funding", "range"), lambda click, _: {"date": str(click.x)}),
    **dict.fromkeys(
        ("spread", "margin", "product_rates"), lambda click, _: {"since": str(click.x)}
    ),
}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
    flags=flags,
)
