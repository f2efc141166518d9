"""Transfer pricing: its controls, the analysis that they call, and its clicks.

A click on a curve prices the loan at that maturity.
"""

from dashboard.analyses.ftp.needs import NEEDS
from dashboard.analyses.ftp.report import build, flags
from dashboard.analyses.ftp.settings import Settings
from dashboard.pages.ftp import CONTROLS
from dashboard.reports.wiring import Clicks, Wiring

CLICKS: Clicks = {
    card: lambda click, _: {"loan_years": round(float(click.x), 2)}
    for card in ("matched", "long-term")
}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
    flags=flags,
)
