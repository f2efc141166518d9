"""What changes the picture of any tab and none of its results: a comparison, a zoom and events."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from dashboard.charts import timeline
from dashboard.compute.errors import InputError
from dashboard.library.events import Event, any_events, economy_for, events_of
from dashboard.reports.address import HOLD, released
from dashboard.reports.comparison import compared
from dashboard.reports.holding import comparison_for
from dashboard.reports.model import Card, Notice, Remedy, Section
from dashboard.reports.redaction import lenders_of
from dashboard.reports.wording import when

if TYPE_CHECKING:
    from dashboard.reports.analysis import Analysis

_MAX_YEARS = 100


def displayed(
    analysis: "Analysis", tab: str, analyse: Callable[[str, Mapping[str, str]], "Analysis"]
) -> Section:
    """A tab as the analysis' URL asks to see it. `analyse` takes a page and a query."""
    plain = section = analysis.plain_section(tab)
    query, faults = analysis.query, []
    years = _years(query.get("zoom", ""))
    if query.get(HOLD) and plain.cards and not plain.borrowed:
        try:
            other = comparison_for(analysis, tab, analyse)
            same = query[HOLD] == analysis.view.name
            economy = other.economy if same else economy_for(analysis.view)
            tabled = query.get("tables", "").split(",")
            section = compared(plain, other, analysis.credit, economy, tabled)
        except InputError as error:
            faults.append(Notice(str(error), remedies=[Remedy("Stop comparing", released(query))]))
    marks: list[timeline.Mark] = []
    try:
        if query.get("events") != "off" and any_events():
            marks = [(event.label, *event.days) for event in events_for(analysis)]
    except InputError as error:
        faults.append(Notice(str(error), "note", audience=""))
    if not (years or marks or faults):
        return section
    cards = list(section.cards)
    for position, (card, own) in enumerate(zip(section.cards, plain.cards, strict=True)):
        if own.chart is None or card.chart is None or not (ends := timeline.extent(own.chart)):
            continue
        if marks and not card.credit:
            card = replace(card, chart=timeline.marked(card.chart, marks))
        cards[position] = _zoomed(card, _today(analysis, ends), years) if years else card
    return replace(section, cards=cards, notices=[*section.notices, *faults])


def events_for(analysis: "Analysis") -> list[Event]:
    """Those of its economy. Confidential mode leaves out any that names one of its lenders."""
    events = events_of(economy_for(analysis.view))
    if events and analysis.confidential:
        names = lenders_of(analysis.view)
        return [event for event in events if not names.in_any_form(event.label)]
    return list(events)


def _years(text: str) -> int:
    if text.lower() in ("", "all"):
        return 0
    if not (text.isascii() and text.isdecimal() and len(text) < 4 and 0 < int(text) <= _MAX_YEARS):
        raise InputError(f"The zoom is a number of years from 1 to {_MAX_YEARS}, or all.", "zoom")
    return int(text)


def _today(analysis: "Analysis", ends: tuple[pd.Timestamp, pd.Timestamp]) -> pd.Timestamp:
    """Years are counted back from the last observation, so that a projection stays whole."""
    first, last = ends
    as_of = re.split(", | and ", analysis.as_of)[0]  # a report may have several
    with suppress(ValueError):
        if as_of and first <= (observed := pd.Period(as_of).start_time) < last:
            return observed
    return last


def _zoomed(card: Card, today: pd.Timestamp, years: int) -> Card:
    if (whole := card.chart) is None:
        return card
    chart = timeline.since(whole, today - pd.DateOffset(years=years))
    if (ends := timeline.extent(chart)) is None or ends == timeline.extent(whole):
        return card
    first = timeline.first_place(chart)
    subtitle = ". ".join(filter(None, (card.subtitle.rstrip("."), f"Chart from {when(first)}")))
    return replace(card, chart=chart, whole=whole, subtitle=subtitle)
