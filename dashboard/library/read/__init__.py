"""The one reader of users' files. What it cannot read for certain, it asks about or refuses.

`formats` turns any file into grids of text. `layout` finds the tables in a grid, `numbers` and
`dates` read whole columns, and `reading` and `sheet` give the two results: series, or one table.
"""

from dashboard.library.read.limits import MAX_BYTES
from dashboard.library.read.options import Progress, Question, ReadOptions
from dashboard.library.read.reading import Problem, Reading, read_file, series_in, series_of
from dashboard.library.read.sheet import Parsed, Sheet, read_sheet, sheet_names

__all__ = [
    "MAX_BYTES",
    "Parsed",
    "Problem",
    "Progress",
    "Question",
    "ReadOptions",
    "Reading",
    "Sheet",
    "read_file",
    "read_sheet",
    "series_in",
    "series_of",
    "sheet_names",
]
