"""A card's buttons for zoom, events and comparison."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from dashboard.charts.kinds import Chart
from dashboard.charts.timeline import extent
from dashboard.pages.buttons import action_button, change_button
from dashboard.pages.serial import fragment
from dashboard.reports.address import HOLD
from dashboard.reports.wording import counted

ZOOMS = (1, 3, 5)


def display_tools(chart: Chart | None, query: Mapping[str, str]) -> Any:
    ends = extent(chart) if chart else None
    zooms = [x for x in ZOOMS if (ends[1] - ends[0]).days > 366 * x] if ends else None
    return fragment(_tools, zooms, query.get("zoom", ""), bool(query.get(HOLD)))


def _tools(zooms: Sequence[int] | None, chosen: str, holding: bool) -> html.Div:
    """`zooms` is None unless the chart is over time."""

    def zoom(label: str, years: int | None, meaning: str, pressed: bool) -> html.Button:
        state = {"aria-pressed": str(pressed).lower(), "aria-label": meaning}
        return change_button(label, {"zoom": years}, title=meaning, **state)

    parts: list[Any] = []
    if zooms:
        whole = not chosen.isdecimal() or chosen in map(str, set(ZOOMS) - set(zooms))
        buttons = [zoom(f"{x}y", x, counted(x, "year"), chosen == str(x)) for x in zooms]
        buttons.append(zoom("All", None, "All years", whole))
        parts.append(html.Div(buttons, className="modes", role="group", **{"aria-label": "Zoom"}))
    if zooms is not None:
        about = "Label a date or shade a span, on every chart of this economy"
        parts.append(action_button("Events", "dialog", "events", title=about))
    if holding:
        hold = action_button("Release", "release", title="Stop comparing")
    else:
        hold = action_button("Hold", "hold", title="Keep this result, pale, and move a control")
    other = action_button("Compare", "dialog", "compare", title="Compare with another view")
    return html.Div(
        [*parts, html.Div([hold, other], className="comparing")], className="card-display"
    )
