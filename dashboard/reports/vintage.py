"""Opening a view on earlier data, and saying when its data is not what a record names."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from typing import TypeVar

from dashboard.compute.errors import InputError
from dashboard.library.dataset import fingerprint_of
from dashboard.library.store import reading
from dashboard.library.views import HASH_LENGTH, View
from dashboard.library.vintages import Vintage, day_of, own_vintage
from dashboard.reports.address import DATA
from dashboard.reports.model import KeyFigure, Notice, Remedy, Report, Section

T = TypeVar("T")


def bound(report: Report, block: Callable[[], AbstractContextManager[None]]) -> Report:
    """The report with all that it builds late built within `block`, wherever it is asked for."""

    def late(build: Callable[[], T]) -> Callable[[], T]:
        def within() -> T:
            with block():
                return build()

        return within

    def figure(own: KeyFigure) -> KeyFigure:
        return replace(own, arithmetic=own.arithmetic and late(own.arithmetic))

    def section(build: Callable[[], Section]) -> Callable[[], Section]:
        def built() -> Section:
            own = build()
            return replace(own, key_figures=own.key_figures and [*map(figure, own.key_figures)])

        return late(built)

    disclosure = report.disclosure
    return replace(
        report,
        key_figures=[*map(figure, report.key_figures)],
        tabs=[replace(tab, build=section(tab.build)) for tab in report.tabs],
        tables={name: late(build) for name, build in report.tables.items()},
        disclosure=disclosure and replace(disclosure, withheld=late(disclosure.withheld)),
    )


def _earlier_data(vintage: Vintage) -> Notice:
    since, until = day_of(vintage.since), vintage.until and day_of(vintage.until)
    span = f"on {since}" if until == since else f"from {since}" + f" to {until}" * bool(until)
    return Notice(
        f"This is the library's data as it stood {span} (data {vintage.hash}), not the latest.",
        remedies=[Remedy("Use the latest data", {DATA: None})],
        audience=f"These figures are from the data as it stood {span}.",
    )


def _other_than_recorded(view: View, in_use: str) -> list[Notice]:
    """`in_use` is the hash of the data that it is run on."""
    if in_use.startswith(wanted := view.recorded_data):
        return []
    text = (
        f"This view was recorded with data {wanted}, and is being run on data "
        f"{in_use[:HASH_LENGTH]}, so its figures may differ from the export's."
    )
    audience = "The data is not that with which this view was first recorded."
    with suppress(InputError):
        if own_vintage(view, wanted):
            text += f" The library still has the recorded data (--data {wanted})."
            remedy = Remedy("Use the recorded data", {DATA: wanted})
            return [Notice(text, remedies=[remedy], audience=audience)]
    return [Notice(f"{text} The library does not have the recorded data.", audience=audience)]


def data_notices(view: View, vintage: Vintage | None) -> list[Notice]:
    """`view` is as it was written, before any change that a URL makes."""
    notices = [_earlier_data(vintage)] if vintage else []
    if view.recorded_data:
        with reading(vintage.snapshot()) if vintage else nullcontext():
            in_use = fingerprint_of(view)
        notices += _other_than_recorded(view, in_use)
    return notices
