"""The scenarios in a file, each with its own name and credit, and with its history set apart."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.economies import economy_in
from dashboard.library.read import Question, ReadOptions, series_in
from dashboard.library.read.formats import chosen_grids
from dashboard.library.read.grid import Grid
from dashboard.library.scenarios import blocks
from dashboard.library.scenarios.blocks import PROJECTIONS, SCENARIO, SEVERITY, is_history
from dashboard.library.scenarios.variables import Variable, variable_in
from dashboard.library.series import Series, nearest

MAX_ROWS = 20_000
MAX_SCENARIOS = 40
_SHORT = pd.Timedelta(days=6 * 366)
"""A table that is longer than this, and marks no start, may open with history."""
_FEW_ROWS = 80
_FED_HEADINGS = {"3-month Treasury rate", "BBB corporate yield", "Prime rate"}
_PUBLISHERS = {
    "Federal Reserve": "United States",
    "Bank of England": "United Kingdom",
    "European Banking Authority": "Euro area",
    "Hong Kong Monetary Authority": "Hong Kong",
}


@dataclass(frozen=True, eq=False)
class Scenario:
    label: str
    """What its file calls it, which tells it from the others there. It may be empty."""
    columns: Mapping[str, Series]
    """The projections."""
    history: Mapping[str, Series] = field(default_factory=dict)
    marked: bool = False
    """Whether the file says that these rows are a scenario, or projections."""
    name: str = ""
    credit: str = ""
    notes: tuple[str, ...] = ()

    @cached_property
    def fingerprint(self) -> str:
        """Stands for it in a cache's key."""
        hasher = hashlib.sha256(repr((self.name, self.credit, self.marked)).encode())
        for name, series in (*self.columns.items(), *self.history.items()):
            values = series.values
            hasher.update(name.encode() + values.index.asi8.tobytes() + values.to_numpy().tobytes())
        return hasher.hexdigest()

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """What each column measures, where its heading says."""
        found = {
            name: variable_in(name, x.values) or variable_in(x.label, x.values)
            for name, x in self.columns.items()
        }
        return {name: variable for name, variable in found.items() if variable}

    @cached_property
    def dates(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        """The first and the last."""
        dates = [self.columns[name].values.index for name in self.variables or self.columns]
        return min(x[0] for x in dates), max(x[-1] for x in dates)

    @property
    def start_is_known(self) -> bool:
        first, last = self.dates
        return self.marked and (bool(self.history) or last - first < _SHORT)

    @cached_property
    def economy(self) -> str:
        """Its own. A supervisor's file may go on to others."""
        leading = next(iter(self.variables), "")
        return economy_in(leading) or _PUBLISHERS.get(self.credit) or economy_in(self.name)


def scenarios_in(grids: Sequence[Grid], options: ReadOptions) -> list[Scenario]:
    """At least one. Any table of dated numbers will do, unless it says that it is all history."""
    file, parts, faults = grids[0].file, [], []
    chosen = chosen_grids(list(grids), options)
    for grid in [x for x in chosen if not x.hidden] or chosen:
        try:
            parts += _parts(grid, options)
        except Question:
            raise
        except InputError as error:
            faults.append((grid.sheet, error))
    # A scenario that cannot be read must not go missing behind the others.
    for sheet, fault in faults:
        if not parts or SEVERITY.search(sheet):
            raise fault
    if not (found := _joined(parts)):
        raise InputError(f"{file} holds history, and no projections.", "scenario_file")
    if len(found) > MAX_SCENARIOS:
        raise InputError(f"{file} has over {MAX_SCENARIOS} scenarios. Keep those that you need.")
    unread = tuple(str(fault) for _, fault in faults if "no rows with a date" not in str(fault))
    named = [_named(x, PurePath(file).stem, _publisher(grids, x)) for x in found]
    return [replace(x, notes=(*x.notes, *unread)) for x in named]


def recognised(grids: Sequence[Grid], options: ReadOptions) -> list[Scenario]:
    """The file's scenarios if it plainly is one; else nothing, so that it is read as series."""
    stem = PurePath(grids[0].file).stem.replace("_", " ")
    titles = [stem, *(grid.sheet for grid in grids)]
    cells = (
        x
        for grid in grids
        for at, row in enumerate(grid.head)
        for x in row[: 4 if at > 11 else 400]
        if len(x) < 120
    )
    said = any(
        SCENARIO.search(x) or x.casefold() in ("projections", "case") for x in (*titles, *cells)
    )
    if sum(map(len, grids)) > (MAX_ROWS if said else _FEW_ROWS * min(len(grids), 3)):
        return []
    try:
        found = scenarios_in(grids, options)
    except InputError:
        return []
    today = pd.Timestamp.now()

    def plain(one: Scenario) -> bool:
        first, last = one.dates
        ahead = last > today and first > today - pd.Timedelta(days=366)
        worded = one.marked or (SEVERITY.search(stem) or "scenario" in stem.casefold())
        if not one.variables or (is_history(stem) and not one.history):
            return False
        return ahead or bool(said and worded and last - first < 2 * _SHORT)

    return found if all(map(plain, found)) else []


def _parts(grid: Grid, options: ReadOptions) -> list[tuple[str, Scenario]]:
    """Each block's sheet, and its series under its label."""
    if len(grid) > MAX_ROWS:
        raise InputError(f"{grid.place} has over {MAX_ROWS:,} rows, too many for a scenario.")
    parts = []
    for block in blocks.blocks_of(grid.from_row(options.header_row or 0)):
        reading = series_in([block.grid], options.model_copy(update={"header_row": None}))
        forms: dict[str, list[Series]] = {}
        for series in reading.series:
            forms.setdefault(series.name, []).append(series)
        faults = [x.message for x in reading.problems if variable_in(x.name) or not forms]
        if faults and not (block.is_history and forms):
            raise InputError(faults[0])
        columns = {name: nearest(x, "quarterly") for name, x in forms.items()}
        notes = (*reading.warnings, *(x.message for x in reading.problems))
        for label, own in _side_by_side(block.label, columns):
            parts.append((grid.sheet, Scenario(label, own, marked=bool(label), notes=notes)))
    return parts


def _side_by_side(
    label: str, columns: dict[str, Series]
) -> Iterator[tuple[str, dict[str, Series]]]:
    """Columns such as 'Adverse / Unemployment', or 'Unemployment (adverse)', by scenario."""
    groups: dict[str, dict[str, Series]] = {}
    for name, series in columns.items():
        words = name.replace("_", " ")
        upper = [x for x in words.split(" / ") if SCENARIO.search(x) and not variable_in(x)]
        own = upper[0] if upper else found[0] if (found := SEVERITY.search(words)) else ""
        rest = words.replace(own, "").replace("()", "").strip(" /,:-–")
        groups.setdefault(own.capitalize(), {})[rest] = series
    shared = groups.pop("", {})
    if len(groups) < 2 or is_history(label):
        yield label, columns
    else:
        yield from ((own, x | shared) for own, x in groups.items())


def _joined(parts: list[tuple[str, Scenario]]) -> list[Scenario]:
    """Sheets that repeat a heading are different scenarios; others are parts of the same one."""

    def precedes(one: Scenario, other: Scenario) -> bool:
        alike = one.columns.keys() & other.columns.keys()
        return bool(alike) and not SEVERITY.search(one.label) and one.dates[1] < other.dates[0]

    history: dict[str, Series] = {}
    ahead = []
    for sheet, part in parts:
        if is_history(part.label or sheet) or any(precedes(part, x) for _, x in parts):
            history |= part.columns
        else:
            ahead.append((sheet, part))
    joined: dict[str, Scenario] = {}
    for sheet, part in ahead:
        label = "" if PROJECTIONS.fullmatch(part.label) else part.label
        rivals = [
            other
            for other, x in ahead
            if other != sheet and x.label == part.label and x.columns.keys() & part.columns.keys()
        ]
        if not label and (severity := SEVERITY.search(sheet.replace("_", " "))):
            alike = any(severity[0].casefold() in x.casefold() for x in rivals)
            label = sheet if alike else severity[0].capitalize()
        elif rivals:
            label = f"{sheet} {label}".strip()
        known = joined.get(label, Scenario(label, {}))
        columns = {**known.columns, **part.columns}
        marked = known.marked or part.marked or bool(label)
        joined[label] = Scenario(label, columns, history, marked, notes=known.notes + part.notes)
    if len(joined) > 1 and (common := joined.pop("", None)):
        return [replace(x, columns={**common.columns, **x.columns}) for x in joined.values()]
    return list(joined.values())


def _publisher(grids: Sequence[Grid], scenario: Scenario) -> str:
    if scenario.label.startswith("Supervisory") and scenario.columns.keys() >= _FED_HEADINGS:
        return "Federal Reserve"
    # Only a cover or a title: a table of definitions credits many.
    opening = " ".join(x for row in grids[0].head[:3] for x in row)
    return next((name for name in _PUBLISHERS if name in opening), "")


def _named(scenario: Scenario, stem: str, publisher: str) -> Scenario:
    label, year = scenario.label.removeprefix("Supervisory "), scenario.dates[0].year
    if publisher:
        name = f"{publisher} {year} {label.lower() or 'stress scenario'}"
    elif label:
        name = label if re.search(r"\d{4}", label) else f"{label} {year}"
    else:
        name = stem
    return replace(scenario, name=name, credit=publisher)
