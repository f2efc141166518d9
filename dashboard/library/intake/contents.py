"""What a file holds: series, a lender panel, a loan tape, a scenario, a view and so on."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from dashboard.compute.errors import InputError
from dashboard.library import panels
from dashboard.library.loans import columns as tape_columns
from dashboard.library.read import Progress, Reading, Sheet, read_file, read_sheet, sheet_names
from dashboard.library.read.formats import read_grids
from dashboard.library.read.options import ReadOptions, silent
from dashboard.library.scenarios import Scenario, recognised, scenarios_in
from dashboard.library.sources import Source, read_options
from dashboard.library.store.disk import CATALOGUE, digest_of
from dashboard.library.views import MAX_BYTES, View, parse_view

DataKind = Literal["series", "panel", "tape", "scenario", "table"]
KINDS: dict[str, str] = {
    "series": "Time series",
    "panel": "Lender panel",
    "tape": "Loan tape",
    "scenario": "Scenario",
    "table": "Other table",
}
_MAX_SHEETS_OF_A_TABLE = 6
_LARGEST_SCENARIO = 2**21
"""In bytes. A larger file is read as a scenario only if the user says that it is one."""
_SIDE_FILES = ({"years", "rate"}, {"sector", "loading"}, {"borrower", "pool"})


class Choices(BaseModel):
    """The user's corrections to what was understood. None leaves a choice to the proposal."""

    model_config = ConfigDict(extra="forbid", validate_assignment=True)

    kind: DataKind | None = None
    read: dict[str, Any] = {}
    synthetic: bool | None = None
    name: str = ""
    credit: str | None = None
    columns: dict[str, Any] | None = None
    names: dict[str, str] = {}
    only: list[str] | None = None
    search: str = ""
    shown: int = 6


@dataclass(frozen=True)
class Candidate:
    file: Path
    name: str
    """What the user calls the file. It is only ever shown, never used as a path."""
    choices: Choices = field(default_factory=Choices)

    @property
    def stem(self) -> str:
        return re.sub(r"\.[A-Za-z]\w{0,7}$", "", self.name) or self.name

    @property
    def fingerprint(self) -> str:
        """All that `understand` depends on."""
        return f"{digest_of(self.file)} {self.name} {self.choices.kind} {self.choices.read}"


@dataclass(frozen=True)
class Contents:
    kind: DataKind | Literal["view", "backup"]
    reading: Reading | None = None
    sheet: Sheet | None = None
    source: Source | None = None
    view: View | None = None
    problem: InputError | None = None
    sheets: tuple[str, ...] = ()
    synthetic: bool = False
    scenarios: tuple[Scenario, ...] = ()


def understand(candidate: Candidate, progress: Progress = lambda _: None) -> Contents:
    """A file that cannot be read is not an error here: it comes back with its `problem`."""
    file, name, kind = candidate.file, candidate.name, candidate.choices.kind
    with file.open("rb") as stream:
        opening = stream.read(MAX_BYTES + 1)
    if kind is None and (other := _view_or_backup(candidate, opening)):
        return other
    # Our own example files say so in their first line.
    found: dict[str, Any] = {
        "synthetic": b"synthetic" in name.lower().encode() + opening[:200].lower()
    }
    try:
        options = read_options(candidate.choices.read)
        found["sheets"] = tuple(sheet_names(file, options, name=name))
        if scenarios := _scenarios(candidate, options):
            return Contents("scenario", scenarios=tuple(scenarios), **found)
        sheet, done = None, 0.0
        if kind != "series" and (kind or len(found["sheets"]) <= _MAX_SHEETS_OF_A_TABLE):
            try:
                share = 1 if kind else 0.5
                sheet = read_sheet(file, options, lambda x: progress(share * x), name=name)
            except InputError:
                if kind:
                    raise
            kind, done = kind or (_kind_of(sheet) if sheet else "series"), 0.5
        if sheet is not None and kind and kind != "series":
            table = sheet
            source = Source(candidate.stem, name, candidate.fingerprint, lambda _: table)
            return Contents(kind, sheet=sheet, source=source, **found)
        del sheet
        reading = read_file(file, options, lambda x: progress(done + (1 - done) * x), name=name)
        return Contents("series", reading=reading, **found)
    except InputError as error:
        return Contents(kind or "series", problem=error.with_traceback(None), **found)


def _scenarios(candidate: Candidate, options: ReadOptions) -> list[Scenario]:
    kind, file = candidate.choices.kind, candidate.file
    if kind != "scenario" and (kind or file.stat().st_size > _LARGEST_SCENARIO):
        return []
    grids = read_grids(file, candidate.name, options, silent)
    return scenarios_in(grids, options) if kind else recognised(grids, options)


def _view_or_backup(candidate: Candidate, opening: bytes) -> Contents | None:
    if candidate.name.lower().endswith(".toml") or re.search(rb"(?m)^page *= *[\"']", opening):
        try:
            return Contents("view", view=parse_view(opening, candidate.name))
        except InputError as error:
            return Contents("view", problem=error.with_traceback(None))
    if opening.startswith(b"PK") and opening[30 : 30 + len(CATALOGUE)] == CATALOGUE.encode():
        return Contents("backup")
    return None


def _kind_of(sheet: Sheet) -> DataKind:
    headings = list(sheet.text.columns)
    if any(needed <= {x.casefold() for x in headings} for needed in _SIDE_FILES):
        return "table"
    loans = tape_columns.propose_columns(headings)
    if len(tape_columns.missing_columns(loans)) <= (
        1 if "amount" in loans and len(loans) > 5 else 0
    ):
        return "tape"
    quotes = panels.propose_columns(headings)
    if "date" not in quotes or "lender" not in quotes:
        return "series"
    lenders, dates = (sheet.column(quotes[key]).iloc[:5000] for key in ("lender", "date"))
    named = (
        lenders.str.contains(r"[^\W\d_]{2}").mean() > 0.9 or "lender" in quotes["lender"].lower()
    )
    # A long file of series can also have a column of names beside one of values.
    generic = "name" in quotes["lender"].lower() and "value" in quotes.get("rate", "").lower()
    several = lenders.nunique() > 1 and dates.duplicated().any()
    return "panel" if named and several and not generic else "series"
