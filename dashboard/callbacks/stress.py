"""A click opens a response, adopts a variant of the model, or sets the number of lags."""

from typing import TYPE_CHECKING

from dashboard.callbacks.clicks import Click, Clicks
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Changes

if TYPE_CHECKING:
    from dashboard.reports.stress.study import Study


def _study(analysis: Analysis) -> "Study":
    # Imported here, because every module of callbacks is loaded when the server starts.
    from dashboard.reports.stress.settings import Settings
    from dashboard.reports.stress.study import study_of

    return study_of(analysis.view, Settings.checked(analysis.view.settings), analysis.data)


def _open_panel(click: Click, analysis: Analysis) -> Changes:
    from dashboard.reports.stress.responses import grid_pairs

    study = _study(analysis)
    shock, response = grid_pairs(study)[click.panel]
    return {"shock": study.names[shock], "response": study.names[response], "tab": None}


def _adopt_variant(click: Click, analysis: Analysis) -> Changes:
    from dashboard.reports.stress.variants import variants

    row = int(click.row or 0)  # the first is the model as it is set
    return {**variants(_study(analysis))[row - 1].changes, "tab": None} if row else {}


CLICKS: Clicks = {
    "grid": _open_panel,
    "impact": lambda click, _: {"shock": click.row, "response": None, "tab": None},
    "variants": _adopt_variant,
    "lags": lambda click, _: {"lags": click.row},
}
