"""A pinned chart's results as they are now, and a whole briefing's as an edition."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from threading import Lock
from typing import Any, TypeVar

from cachetools import TTLCache

from dashboard.compute.errors import InputError
from dashboard.export.briefing import MAX_PINS, Briefing, Pin
from dashboard.export.editions import lineage
from dashboard.export.editions.model import Edition, FrozenChart
from dashboard.export.pack import MainSettings, exhibit
from dashboard.library import store
from dashboard.library.economies import home_of
from dashboard.reports.analysis import Analysis, analyse_address
from dashboard.reports.model import Card, KeyFigure
from dashboard.work.cache import digest

T = TypeVar("T")

_kept: TTLCache[str, Any] = TTLCache(8 * MAX_PINS, ttl=900)
_guard = Lock()


def edition_of(briefing: Briefing, main: MainSettings | None = None) -> Edition:
    """Every chart or none. It has no name until it is saved."""
    if not briefing.title.strip():
        raise InputError("Give the briefing a title first: its editions are listed under it.")
    if not briefing.pins:
        raise InputError("The briefing has no charts yet. Press Pin under any chart.")
    typed = [briefing.title, *(text for pin in briefing.pins for text in (pin.title, pin.note))]
    charts = []
    for number, pin in enumerate(briefing.pins, 1):
        try:
            charts.append(chart_now(pin, main))
            pin.refuse_names(charts[-1].shown, typed)
        except InputError as error:
            raise InputError(f"Chart {number} of the briefing cannot be drawn. {error}") from None
    briefing.audit([chart.shown.origin for chart in charts])
    now = datetime.now(UTC).replace(microsecond=0)
    title, today = " ".join(briefing.title.split()), now.astimezone().date()
    return Edition("", title, today, now, store.actor.get(), lineage.program(), "", charts)


def chart_now(pin: Pin, main: MainSettings | None = None) -> FrozenChart:
    try:
        key = digest(pin.identity(), main is None)
    except InputError:  # its page says what is wrong, discreetly if need be
        chart = _drawn(pin, main)
    else:
        chart = kept(key, lambda: _drawn(pin, main))
    named = pin.model_copy(update={"tab": chart.pin.tab})
    return replace(chart, pin=named, shown=pin.worded(chart.shown))


def kept(key: str, work: Callable[[], T]) -> T:
    """A pass over many charts ends at each job that is not done, and must not lose the rest."""
    with _guard:
        if (key := digest(key, store.current().folder)) in _kept:
            return _kept[key]
    result = work()
    with _guard:
        _kept[key] = result
    return result


def results_of(analysis: Analysis, pin: Pin) -> tuple[Card, list[KeyFigure]]:
    """The pinned card, plain, and the key figures of its tab."""
    section = analysis.plain_section(pin.tab or None)
    card = next((x for x in section.cards if x.key == pin.card), None)
    if card is None:
        raise InputError(f"This tab has no chart '{pin.card}'.")
    return card, [KeyFigure(x.value, x.label, bool(x.adverse)) for x in section.key_figures or ()]


def _drawn(pin: Pin, main: MainSettings | None) -> FrozenChart:
    analysis = analyse_address(pin.page, pin.query)
    shown = exhibit(analysis, pin.tab or None, pin.card, main, pin.as_table)
    disclosure = analysis.report.disclosure
    with analysis.reading():
        views = lineage.views_around(analysis.view)
        return FrozenChart(
            pin.model_copy(update={"tab": analysis.tab(pin.tab or None).key}),
            shown,
            *results_of(analysis, pin),
            analysis.plain_section(pin.tab or None).cards[0].key == pin.card,
            home_of(analysis.view),
            disclosure.rules if disclosure else None,
            lineage.frozen_views(views),
            lineage.extents_of(views),
            lineage.releases_of(analysis.view),
        )
