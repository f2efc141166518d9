"""Banks: its controls, the analysis that they call, and its clicks. A click on a bank opens it."""

from dashboard.analyses.banks.needs import NEEDS
from dashboard.analyses.banks.report import build, flags
from dashboard.analyses.banks.settings import Settings
from dashboard.pages.banks import CONTROLS
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes
from dashboard.reports.wiring import Click, Clicks, Wiring


def _row(click: Click, _: Analysis) -> Changes:
    return {"bank": click.row, "tab": "bank"} if click.row else {}


def _ranked(click: Click, analysis: Analysis) -> Changes:
    """The chart draws the first rows of the table."""
    keys = analysis.card("standing", "ranking").numbers().row_keys or ()
    return {} if click.index is None else {"bank": keys[click.index], "tab": "bank"}


CLICKS: Clicks = {
    "ranking": _ranked,
    **dict.fromkeys(("standing", "pricing_dispersion", "pricing_loans"), _row),
}

WIRING = Wiring(
    settings=Settings,
    controls=CONTROLS,
    needs=NEEDS,
    build=build,
    clicks=CLICKS,
    flags=flags,
)
