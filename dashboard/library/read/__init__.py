"""The one reader of users' files. What it cannot read for certain, it refuses with the row."""

from dashboard.library.read.tables import ReadOptions, Sheet, read_series, read_sheet

__all__ = ["ReadOptions", "Sheet", "read_series", "read_sheet"]
