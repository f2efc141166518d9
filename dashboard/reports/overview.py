"""The home page's content: each analysis in brief, and what in it deserves attention."""

from dataclasses import dataclass

import pandas as pd

from dashboard.reports import wording
from dashboard.reports.analysis import Analysis, analyse_address
from dashboard.reports.model import Card, KeyFigure
from dashboard.reports.thresholds import Signals, Thresholds


@dataclass(frozen=True)
class Brief:
    analysis: Analysis
    key_figure: KeyFigure | None
    card: Card | None
    flags: list[str]


def brief(page: str, limits: Thresholds, today: pd.Timestamp) -> Brief:
    """The page's opening answer, from the user's own view if there is one."""
    analysis = analyse_address(page, {})
    section = analysis.section()
    flags = list(analysis.page.wiring.flags(Signals(analysis.report.signals), limits))
    # A bundled view's age says nothing about the user's data.
    if analysis.view.origin != "bundled" and isinstance(analysis.data.as_of, pd.Period):
        age = (today.to_period("M") - analysis.data.as_of.asfreq("M", "end")).n
        if age > limits.stale_after_months:
            which = "chosen period" if analysis.data.as_of == analysis.data.end else "data"
            flags.append(f"The {which} ends {wording.counted(age, 'month')} ago")
    if warnings := sum(notice.level == "warning" for notice in section.notices):
        flags.append(f"{wording.counted(warnings, 'warning')} beside the result")
    first_figure = next(iter(section.key_figures or ()), None)
    return Brief(analysis, first_figure, next(iter(section.cards), None), flags)
