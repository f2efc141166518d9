"""Every series in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from dashboard.compute.errors import InputError
from dashboard.library.read import limits
from dashboard.library.read.assembly import assemble
from dashboard.library.read.formats import chosen_grids, read_grids, share
from dashboard.library.read.grid import Grid
from dashboard.library.read.layout import find_tables
from dashboard.library.read.naming import identify
from dashboard.library.read.observations import Observations, observe
from dashboard.library.read.options import DEFAULTS, Progress, Question, ReadOptions, silent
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
    return _read(grids, options, share(progress, 1, 2))


def series_in(grids: list[Grid], options: ReadOptions = DEFAULTS) -> Reading:
    """The series in some of a file's cells."""
    return _read(grids, options)


def series_of(sheet: Sheet) -> Reading:
    """The series in a table that is already in memory."""
    return _read([sheet.grid()], sheet.options)


def _read(grids: list[Grid], options: ReadOptions, progress: Progress = silent) -> Reading:
    parts: list[Observations] = []
    problems: list[Problem] = []
    by_sheet: dict[str, tuple[str, ...]] = {}
    chosen = chosen_grids(grids, options)
    for done, grid in enumerate(chosen):
        try:
            found, notes = _observe(grid, options)
        except InputError as error:
            question = error if isinstance(error, Question) else None
            if len(chosen) == 1 or (question and question.field in _ABOUT_THE_WHOLE_FILE):
                raise
            problems.append(Problem(grid.sheet, (), str(error), question))
            continue
        parts += found
        by_sheet[grid.sheet] = tuple(notes)
        limits.check_series(grid.file, len(parts))
        progress(0.6 * (done + 1) / len(chosen))
    if not parts:
        if question := next(filter(None, (x.question for x in problems)), None):
            raise question
        raise InputError(problems[0].message if problems else _no_dates(chosen))

    series: list[Series] = []
    warnings = [note for notes in by_sheet.values() for note in notes]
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
    return Reading(tuple(series), tuple(problems), tuple(dict.fromkeys(warnings)), by_name)


def _no_dates(grids: list[Grid]) -> str:
    return (
        f"{grids[0].file} has no rows with a date and a number. A table of series needs dates "
        "such as 2004-06-30, 2004-06 or 2004Q2 down a column or across a row."
    )


def _observe(grid: Grid, options: ReadOptions) -> tuple[list[Observations], list[str]]:
    parts, notes = [], list(grid.notes)
    for table in find_tables(grid, options, notes):
        found = observe(table, options)
        parts += found
        notes += table.notes if found else []
    return parts, notes
