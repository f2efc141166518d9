"""A pack as an Excel workbook: contents, every table at full precision, settings and sources."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from dashboard.charts.timeline import labelled
from dashboard.compute.errors import InputError
from dashboard.export.cells import as_words, is_numeric
from dashboard.export.pack import Pack
from dashboard.export.provenance import PRODUCT, Provenance
from dashboard.export.spreadsheet import Spreadsheet, Worksheet, number_format
from dashboard.reports.model import Card, Table
from dashboard.reports.wording import when

# Writing costs about 10 µs and 200 bytes a cell, so a whole loan tape would tie up a worker.
MAX_CELLS = 1_000_000
_MAX_FROZEN_ROWS = 12  # more would leave a laptop no room to scroll in
# Whole numbers that name their row, and so take no thousands separator.
_LABELS = {"period", "month", "horizon", "case", "year"}
_BASIS = {
    "Inputs": "Each input: observed in the data, assumed by the analyst, or a borrowed default",
    "Arithmetic": "How each key figure is worked out. A term's parts follow it, one level down",
    "Comparison": "Each key figure beside the one that it is compared with, and the difference",
}


@dataclass(frozen=True)
class _Entry:
    name: str
    title: str
    remarks: list[str]
    table: Table
    origin: Provenance


def write_workbook(pack: Pack) -> bytes:
    left_out = [text for chapter in pack.chapters for text in chapter.left_out]
    # All tables first: one that must wait for a job then wastes no writing.
    entries = list(_entries(pack, left_out))
    book = Spreadsheet(pack.badges, pack.title)
    contents = book.sheet("Contents")
    contents.set_column(0, 0, 32)
    contents.set_column(1, 1, 100)
    contents.set_column(2, 2, 44)
    contents.write_string(0, 0, pack.title, book.style("title"))
    book.banner(contents, 1, pack.badges, pack.dateline if pack.edition_of else PRODUCT)
    for position, heading in enumerate(("Sheet", "What it shows", "View")):
        contents.write_string(3, position, heading, book.style("heading"))
    book.about(pack.origins)

    for row, entry in enumerate(entries, 4):
        sheet = book.sheet(entry.name)
        cut = _write_table(book, sheet, entry)
        contents.write_url(row, 0, f"internal:'{sheet.name}'!A1", book.style("link"), " ")
        contents.write_string(row, 0, sheet.name, book.style("link"))
        contents.write_string(row, 1, f"{entry.title}. {cut}".strip(". "), book.style("wrapped"))
        contents.write_string(row, 2, entry.origin.title, book.style("wrapped"))
    for position, text in enumerate(left_out, len(entries) + 5):
        contents.write_string(position, 0, text, book.style("badge"))
    return book.finish()


def _entries(pack: Pack, left_out: list[str]) -> Iterator[_Entry]:
    """The numbers of each card, then the tables that `spreadscope run` writes."""
    for chapter in pack.chapters:
        for shown in chapter.exhibits:
            card, table = shown.card, shown.card.numbers()
            warnings = (f"Warning: {warning}" for warning in shown.warnings)
            texts = (
                shown.subtitle,
                shown.own_note,
                shown.assumptions,
                *warnings,
                card.note,
                _marks(card),
            )
            said = [text for text in (*texts, *shown.notes, *shown.working_notes) if text]
            name = card.key.replace("_", " ").replace("-", " ").capitalize()
            if not table.frame.empty:
                yield _Entry(name, shown.title, said, table, shown.origin)
            if card.chart is not None and card.table is not None:
                drawn = replace(card, table=None).numbers()
                yield _Entry(f"{name}, chart", shown.title, said, drawn, shown.origin)
        for name, traced in chapter.basis.items():
            if not (table := traced()).frame.empty:
                yield _Entry(name, _BASIS[name], [], table, chapter.origin)
        for name, build in chapter.tables.items():
            try:
                table = Table(build(), decimals=4)
            except InputError as error:
                left_out.append(f"The table {name} is left out. {error}")
                continue
            title = f"The table {name}.csv, as spreadscope run writes it"
            yield _Entry(f"{name}.csv", title, [], table, chapter.origin)


def _marks(card: Card) -> str:
    """A sheet has no chart, so it says in words what events the chart marks."""
    marks = labelled(chart) if (chart := card.whole or card.chart) else []
    said = (f"{label} ({' to '.join(map(when, dates))})" for label, dates in marks)
    return f"Marked on the chart: {'; '.join(said)}." if marks else ""


def _write_table(book: Spreadsheet, sheet: Worksheet, entry: _Entry) -> str:
    """Returns a sentence if rows had to be left out."""
    table, origin, total = entry.table, entry.origin, len(entry.table.frame)
    frame = table.frame.head(MAX_CELLS // max(len(table.frame.columns), 1))
    cut = ""
    if len(frame) < total:
        cut = f"Only the first {len(frame):,} of {total:,} rows are here: the CSV has them all."
    sheet.write_string(0, 0, entry.title, book.style("title"))
    book.banner(sheet, 1, origin.badges, f"{origin.credit} {origin.stamp}".strip())
    remarks = [*entry.remarks, *filter(None, [cut])]
    for row, remark in enumerate(remarks, 2):
        sheet.write_string(row, 0, remark, book.style("badge" if remark == cut else "muted"))

    header = len(remarks) + 3
    for position, (name, column) in enumerate(frame.items()):
        label = table.label(name)
        heading = book.style("number heading" if is_numeric(column) else "heading")
        sheet.write_string(header, position, label, heading)
        width = _write_column(book, sheet, (header + 1, position), column, table.places(name))
        sheet.set_column(position, position, max(width, min(len(label), 18), 8) + 3)
    if header <= _MAX_FROZEN_ROWS:
        sheet.freeze_panes(header + 1, 0)
    sheet.repeat_rows(header)
    return cut


def _write_column(
    book: Spreadsheet, sheet: Worksheet, first: tuple[int, int], column: pd.Series, places: int
) -> int:
    """Write downwards from the first row and column. Returns the width, in characters."""
    top, position = first
    if is_numeric(column):
        counting = column.name in _LABELS and not places
        style = book.style("plain", "0" if counting else number_format(places))
        for row, value in enumerate(column.astype(float).tolist(), top):
            if math.isfinite(value):
                sheet.write_number(row, position, value, style)
            elif not math.isnan(value):
                sheet.write_string(row, position, str(value))
        return len(f"{column.abs().max():,.{places}f}") + 1
    if pd.api.types.is_datetime64_any_dtype(column):
        style = book.style("plain", "yyyy-mm-dd")
        for row, day in enumerate(column, top):
            if not pd.isna(day):
                sheet.write_datetime(row, position, day.to_pydatetime(), style)
        return 10
    texts = as_words(column)
    for row, text in enumerate(texts, top):
        if text:
            sheet.write_string(row, position, text)
    return min(max(map(len, texts), default=0), 60)
