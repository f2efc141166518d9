"""A table's cells as they are read: rounded, with true minus signs."""

import pandas as pd

from dashboard.reports import wording
from dashboard.reports.model import Table


def is_numeric(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def as_words(column: pd.Series) -> list[str]:
    if pd.api.types.is_bool_dtype(column):
        return ["" if pd.isna(value) else "Yes" if value else "No" for value in column]
    if isinstance(column.dtype, pd.StringDtype):  # the usual case, and much quicker
        return [value if isinstance(value, str) else "" for value in column.tolist()]
    return column.astype(str).where(column.notna(), "").tolist()


def text_rows(table: Table, most: int) -> list[tuple[str, ...]]:
    """The first rows, as text."""
    columns = []
    for name, column in table.frame.head(most).items():
        if is_numeric(column):
            places = table.places(name)
            columns.append(["" if pd.isna(x) else wording.format_number(x, places) for x in column])
        else:
            columns.append(as_words(column))
    return list(zip(*columns, strict=True))
