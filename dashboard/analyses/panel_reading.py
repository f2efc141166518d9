"""Reading a lender panel for a page. A large one takes seconds, so it is a job, with progress."""

from collections.abc import Callable
from typing import Any, TypeVar

from dashboard.library.panels import Catalogue, Floor, Panel, PanelColumns, catalogue, read_panel
from dashboard.library.sources import DEMO, Source, open_source
from dashboard.library.views import View
from dashboard.reports.wording import counted
from dashboard.work import jobs

R = TypeVar("R")


def catalogue_of(source: Source, columns: PanelColumns) -> Catalogue:
    def work(progress: jobs.Progress) -> Catalogue:
        progress(0.05)
        _ = source.sheet
        progress(0.45)
        found = catalogue(source, columns)
        progress(0.9)
        _ = found.renamed
        return found

    unfiltered = columns.model_copy(update={"where": {}})
    return _run(source, unfiltered, (), work, "Reading the lender panel")


def panel_of(
    source: Source,
    columns: PanelColumns,
    frequency: str,
    merge_renamed: bool = False,
    keep_totals: bool = False,
    floor: Floor | None = None,
) -> Panel:
    choices = (frequency, merge_renamed, keep_totals, floor)

    def work(_: jobs.Progress) -> Panel:
        return read_panel(source, columns, *choices)

    return _run(source, columns, choices, work, "Averaging the lenders' quotes")


def lenders_in_panel(view: View) -> list[str]:
    """Every spelling of a lender in the view's panel."""
    if not view.panel:
        return []
    columns = PanelColumns.of(view.panel)
    return list(catalogue_of(open_source(view, columns.file), columns).spellings)


def uneven_quotes(panel: Panel, value: str = "mean") -> str:
    return (
        f"In {counted(panel.uneven, 'lender-period')} the {value} takes in a quote under half "
        "the lender's highest, which may be a subsidised loan or a zero for a blank."
    )


def _run(
    source: Source,
    columns: PanelColumns,
    key: Any,
    work: Callable[[jobs.Progress], R],
    message: str,
) -> R:
    if columns.file.startswith(DEMO):  # These are small.
        return work(lambda _: None)
    return jobs.run((message, source, columns.model_dump_json(), key), work, message)
