"""The home page's content: one economy's views in brief, and what in it deserves attention."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from dashboard.library.economies import DEMO_ECONOMY, home_of
from dashboard.library.view_registry import all_views
from dashboard.library.views import View
from dashboard.reports import wording
from dashboard.reports.analysis import Analysis, analyse_address
from dashboard.reports.model import Card, KeyFigure
from dashboard.reports.registry import PAGES
from dashboard.reports.thresholds import Signals, Thresholds

UNSTATED = "no economy stated"


@dataclass(frozen=True)
class Brief:
    analysis: Analysis
    key_figure: KeyFigure | None
    card: Card | None
    flags: list[str]


class Tile(NamedTuple):
    key: str
    """The page's name, with a number after it for all but that page's first."""
    page: str
    view: str


def views_by_economy() -> dict[str, list[View]]:
    """The user's views, the latest saved first. The demo comes last, and is always there."""
    found: dict[str, list[View]] = {}
    for view in all_views():
        if view.origin != "bundled" and view.page in PAGES:
            found.setdefault(home_of(view) or UNSTATED, []).append(view)
    return {x: found[x] for x in found if x != DEMO_ECONOMY} | {
        DEMO_ECONOMY: found.get(DEMO_ECONOMY, [])
    }


def chosen_economy(views: Mapping[str, Sequence[View]], asked: str) -> str:
    """The first, unless the URL names one of the others."""
    return next((x for x in views if x.casefold() == asked.casefold()), next(iter(views)))


def tiles_of(economy: str, views: Sequence[View]) -> list[Tile]:
    """In the menu's order. The demo has a bundled view of each page that lacks a saved one."""
    tiles = []
    for name, page in PAGES.items():
        own = [view.name for view in views if view.page == name]
        for number, view in enumerate(own or [page.default_view] * (economy == DEMO_ECONOMY), 1):
            tiles.append(Tile(name + f"-{number}" * (number > 1), name, view))
    return tiles


def tiles_at(query: Mapping[str, str]) -> tuple[str, list[Tile]]:
    """The economy that a URL shows, and its tiles."""
    views = views_by_economy()
    economy = chosen_economy(views, query.get("economy", ""))
    return economy, tiles_of(economy, views[economy])


def brief(page: str, limits: Thresholds, today: pd.Timestamp, view: str = "") -> Brief:
    """A view's opening answer. By default it is the user's own view of the page, if she has one."""
    analysis = analyse_address(page, {"view": view} if view else {})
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
