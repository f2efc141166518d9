"""Every series in a file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from dashboard.compute.errors import InputError
from dashboard.library.read import limits
from dashboard.library.read.assembly import assemble
from dashboard.library.read.findings import Area, areas_of
from dashboard.library.read.formats import chosen_grids, read_grids, share
from dashboard.library.read.grid import Grid
from dashboard.library.read.layout import find_tables
from dashboard.library.read.legends import is_contents
from dashboard.library.read.naming import identify
from dashboard.library.read.observations import Observations, observe
from dashboard.library.read.options import (
    DEFAULTS,
    Progress,
    Question,
    ReadOptions,
    refusal,
    silent,
)
from dashboard.library.read.sheet import Sheet
from dashboard.library.series import Series

_ABOUT_THE_WHOLE_FILE = ("day_first", "year_first", "decimal")
"""Any other question holds up only the sheet that raises it."""


@dataclass(frozen=True)
class Problem:
    """A series, or a whole sheet, that cannot be read. None of its values is given."""

    name: str
    aliases: tuple[str, ...]
    message: str
    question: Question | None = None
    """What the user could answer, for the sheet to be read."""


@dataclass(frozen=True, eq=False)
class Reading:
    series: tuple[Series, ...]
    """A name comes once for each frequency that the file has it in."""
    problems: tuple[Problem, ...] = ()
    warnings: tuple[str, ...] = ()
    sheet_warnings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By series, the warnings about the sheet that it is on."""
    areas: tuple[Area, ...] = ()
    hidden: Callable[[], "Reading"] | None = None
    """Reads the hidden sheets, for a view that names one of their series."""

    def warnings_for(self, name: str) -> tuple[str, ...]:
        """What the user of one series should know: about its sheet, and about itself."""
        own = (note for series in self.series if series.name == name for note in series.notes)
        return tuple(dict.fromkeys([*self.sheet_warnings.get(name, ()), *own]))

    def with_warnings(self, series: Series) -> Series:
        """One of the series, with its sheet's warnings among its notes, for the library."""
        notes = (*self.sheet_warnings.get(series.name, ()), *series.notes)
        return replace(series, notes=tuple(dict.fromkeys(notes)))


def read_file(
    path: Path,
    options: ReadOptions = DEFAULTS,
    progress: Progress | None = None,
    *,
    name: str | None = None,
) -> Reading:
    """`name` is what messages call the file, and what a lone series answers to."""
    progress = progress or silent
    grids = read_grids(path, name or path.name, options, share(progress, 0, 2))
    return series_in(grids, options, share(progress, 1, 2))


def series_of(sheet: Sheet) -> Reading:
    """The series in a table that is already in memory."""
    return series_in([sheet.grid()], sheet.options)


@dataclass(eq=False)
class _Found:
    """What one sheet gives."""

    grid: Grid
    parts: list[Observations]
    notes: list[str]
    error: InputError | None = None


def series_in(
    grids: list[Grid], options: ReadOptions = DEFAULTS, progress: Progress = silent
) -> Reading:
    """The series in some of a file's cells."""
    chosen = chosen_grids(grids, options)
    sheets = _observe_all([x for x in chosen if not x.hidden], options, progress)
    hidden = [grid for grid in chosen if grid.hidden]
    if hidden and not any(sheet.parts or sheet.error for sheet in sheets):
        sheets, hidden = _observe_all(hidden, options, progress), []
    contents = [sheet for sheet in sheets if _lists_the_others(sheet, sheets)]
    if any(sheet.parts or sheet.error for sheet in sheets if sheet not in contents):
        sheets = [sheet for sheet in sheets if sheet not in contents]
    else:
        contents = []
    errors = [(sheet.grid.sheet, sheet.error) for sheet in sheets if sheet.error]
    parts = [part for sheet in sheets for part in sheet.parts]
    for _, error in errors:
        if isinstance(error, Question) and (not parts or error.field in _ABOUT_THE_WHOLE_FILE):
            raise error
    if not parts:
        raise errors[0][1] if errors else _no_dates(chosen)
    problems = [Problem(x, (), str(y), y if isinstance(y, Question) else None) for x, y in errors]
    by_sheet = {sheet.grid.sheet: tuple(sheet.notes) for sheet in sheets}

    series: list[Series] = []
    warnings = [note for notes in by_sheet.values() for note in notes]
    warnings += [f"{x.grid.place}: this lists the contents, and gives no series." for x in contents]
    warnings += [
        f"{x.place}: this is hidden, and is read only if it is chosen as the sheet." for x in hidden
    ]
    by_name: dict[str, tuple[str, ...]] = {}
    for done, (part, identity) in enumerate(zip(parts, identify(parts, grids), strict=True)):
        by_name[identity.name] = by_name.get(identity.name, ()) + by_sheet[part.table.grid.sheet]
        if identity.clash:
            warnings.append(
                f"{part.table.grid.place}: more than one series is headed '{identity.clash}', so "
                "each name also says where it stands."
            )
        try:
            series += list(assemble(part, identity, options))
        except InputError as error:
            problems.append(Problem(identity.name, identity.aliases, str(error)))
        progress(0.6 + 0.4 * (done + 1) / len(parts))
    told = tuple(dict.fromkeys(warnings))
    later = partial(series_in, hidden, options) if hidden else None
    return Reading(tuple(series), tuple(problems), told, by_name, areas_of(parts), later)


def _observe_all(grids: list[Grid], options: ReadOptions, progress: Progress) -> list[_Found]:
    sheets: list[_Found] = []
    for grid in grids:
        sheet = _Found(grid, [], list(grid.notes))
        try:
            for table in find_tables(grid, options, sheet.notes):
                found = observe(table, options)
                sheet.parts += found
                sheet.notes += table.notes if found else []
        except InputError as error:
            sheet = _Found(grid, [], [], error)
        sheets.append(sheet)
        limits.check_series(grid.file, sum(len(x.parts) for x in sheets))
        progress(0.6 * len(sheets) / len(grids))
    return sheets


def _lists_the_others(sheet: _Found, sheets: list[_Found]) -> bool:
    if len(sheets) == 1 or not (sheet.parts or sheet.error) or isinstance(sheet.error, Question):
        return False
    others = [x for x in sheets if x is not sheet]
    names = {x.grid.sheet for x in others}
    headings = [part.heading for x in others for part in x.parts if len(part.which) > 1]
    names |= {name for heading in headings for name in (heading.code, heading.own)}
    return is_contents(sheet.grid, sheet.parts, {name.casefold() for name in names if name})


def _no_dates(grids: list[Grid]) -> InputError:
    return refusal(
        f"{grids[0].file} has no rows with a date and a number. A table of series needs dates "
        "such as 2004-06-30, 2004-06 or 2004Q2 down a column or across a row.",
        "date_column",
        "If it has them",
    )
