"""What a file holds: series, a lender panel, a loan tape, a scenario, a view and so on."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, cast

from pydantic import BaseModel, ConfigDict

from dashboard.compute.errors import InputError
from dashboard.library.intake import layouts
from dashboard.library.intake.excerpts import Excerpt
from dashboard.library.intake.proposals import Proposal, ask_kind, kind_of, propose
from dashboard.library.intake.returns import is_returns
from dashboard.library.read import Progress, Question, Reading, ReadOptions, Sheet, series_in
from dashboard.library.read.formats import read_grids, share
from dashboard.library.read.grid import Grid
from dashboard.library.read.sheet import one_table, sheet_in
from dashboard.library.scenarios import Scenario, recognised, scenarios_in
from dashboard.library.sources import Source, read_options
from dashboard.library.store.disk import CATALOGUE, digest_of
from dashboard.library.views import MAX_BYTES, View, parse_view

DataKind = Literal["series", "panel", "returns", "tape", "scenario", "table"]
KINDS: dict[str, str] = {
    "series": "Time series",
    "panel": "Lender panel",
    "returns": "Bank returns",
    "tape": "Loan tape",
    "scenario": "Scenario",
    "table": "Other table",
}
_MAX_SHEETS_OF_A_TABLE = 6
_LARGEST_SCENARIO = 2**21
"""In bytes. A larger file is read as a scenario only if the user says that it is one."""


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
    showing: str | None = None
    """The sheet that the preview shows."""
    afresh: bool = False
    """Whether to pass over remembered layouts."""
    replace: bool | None = None
    """Whether a series that looks nothing like the one of its name follows it, or is kept apart."""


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
        choices = self.choices
        known = "" if choices.afresh else layouts.version()
        return f"{digest_of(self.file)} {self.name} {choices.kind} {choices.read} {known}"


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
    read: dict[str, Any] = field(default_factory=dict)
    """The options with which it was read: the user's, and any that were remembered."""
    recalled: layouts.Layout | None = None
    to_remember: tuple[dict[str, Any], tuple[str, ...]] | None = None
    """The options and landmarks to keep with its series, if the user had to give any."""
    excerpts: tuple[Excerpt, ...] = ()
    table_sheet: str = ""
    proposal: Proposal = field(default_factory=Proposal)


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
    found["read"] = candidate.choices.read
    try:
        grids, found["read"] = _grids(candidate, share(progress, 0, 2))
        found["sheets"] = tuple(grid.sheet for grid in grids if grid.sheet)
        found["excerpts"] = tuple(map(Excerpt.of, grids))
        recalled = None if candidate.choices.afresh else layouts.recall(grids)
        if recalled and kind in (None, recalled.kind):
            # Where the user says where anything is, what was said before is out of date.
            stale = layouts.PLACES * (not found["read"].keys().isdisjoint(layouts.PLACES))
            kept = {key: x for key, x in recalled.read.items() if key not in stale}
            found |= {"read": kept | found["read"], "recalled": recalled}
            kind = cast(DataKind, recalled.kind)
        return _read(candidate, kind, grids, found, share(progress, 1, 2))
    except InputError as error:
        return Contents(kind or "series", problem=error.with_traceback(None), **found)


def _grids(candidate: Candidate, progress: Progress) -> tuple[list[Grid], dict[str, Any]]:
    """The file's cells, and the options that gave them. A remembered code page is tried."""
    read = candidate.choices.read
    try:
        return read_grids(candidate.file, candidate.name, read_options(read), progress), read
    except Question:
        known = [] if candidate.choices.afresh else layouts.remembered()
        for encoding in dict.fromkeys(x.read["encoding"] for x in known if "encoding" in x.read):
            with suppress(InputError):
                keys = read | {"encoding": encoding}
                grids = read_grids(candidate.file, candidate.name, read_options(keys), progress)
                if (layout := layouts.recall(grids)) and layout.read.get("encoding") == encoding:
                    return grids, keys
        raise


def _read(
    candidate: Candidate,
    kind: DataKind | None,
    grids: list[Grid],
    found: dict[str, Any],
    progress: Progress,
) -> Contents:
    options, is_told = read_options(found["read"]), bool(kind or found["read"])
    kind = kind or ("series" if options.values or options.date_row else None)
    if scenarios := _scenarios(candidate, kind, grids, options):
        return Contents("scenario", scenarios=tuple(scenarios), **found)
    sheet = None
    if kind != "series" and (kind or len(grids) <= _MAX_SHEETS_OF_A_TABLE):
        try:
            sheet = sheet_in(grids, options)
        except InputError:
            if kind:
                raise
    taken = kind or cast(DataKind, kind_of(sheet) if sheet else "series")
    if sheet is not None and taken != "series":
        table, found["table_sheet"] = sheet, one_table(grids, options).sheet
        source = Source(candidate.stem, candidate.name, candidate.fingerprint, lambda _: table)
        return Contents(taken, sheet=sheet, source=source, proposal=propose(taken, sheet), **found)
    reading = series_in(grids, options, progress)
    if sheet is not None and _are_records(reading, sheet):
        raise ask_kind(f"As time series, the rows of {candidate.name} would give one value each.")
    kept = layouts.to_remember(grids, options, reading) if is_told else None
    return Contents("series", reading=reading, to_remember=kept, **found)


def _are_records(reading: Reading, sheet: Sheet) -> bool:
    """Whether each row has become series of its own, as a loan's would."""
    lone = sum(len(series.values) == 1 for series in reading.series)
    return len(sheet.text) >= 10 and lone > max(len(sheet.text), 0.9 * len(reading.series))


def _scenarios(
    candidate: Candidate, kind: DataKind | None, grids: list[Grid], options: ReadOptions
) -> list[Scenario]:
    if kind != "scenario" and (kind or candidate.file.stat().st_size > _LARGEST_SCENARIO):
        return []
    with suppress(InputError):  # Results by bank name scenarios too, and are slow to rule out.
        if not kind and len(grids) == 1 and is_returns(sheet_in(grids, options)):
            return []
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
