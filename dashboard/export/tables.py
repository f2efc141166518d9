"""Tables as UTF-8 CSV, at full precision."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from dashboard.export.files import write_files

# A spreadsheet would run text that starts with one of these as a formula.
_FORMULA_START = r"^(?=[=@\t\r]|[+-](?![\d.]+(?:[eE][+-]?\d+)?$).)"


def to_csv(table: pd.DataFrame, synthetic: bool = False) -> str:
    """The table's columns as CSV. Text that looks like a formula gains a leading apostrophe."""
    if synthetic:
        table = with_column(table, "data", "synthetic")
    safe = table.set_axis(_as_text(pd.Series(table.columns, dtype=object)), axis=1)
    for position, dtype in enumerate(table.dtypes):
        if pd.api.types.is_string_dtype(dtype) or isinstance(dtype, pd.CategoricalDtype):
            safe.isetitem(position, _as_text(table.iloc[:, position]))
    return safe.to_csv(index=False, lineterminator="\n")


def with_column(table: pd.DataFrame, name: str, text: str) -> pd.DataFrame:
    """The table with one more column, which never replaces a user's own of that name."""
    table = table.copy(deep=False)
    table.insert(len(table.columns), name, text, allow_duplicates=True)
    return table


def write_tables(
    tables: Mapping[str, pd.DataFrame],
    folder: Path,
    synthetic: bool,
    about: str = "",
    *,
    for_excel: bool = False,
) -> list[str]:
    """Write each table to `folder/<name>.csv`, and their origin to `about.txt`: all or nothing.

    Excel reads UTF-8 only after a byte-order mark, which many scripts would take for part of the
    first heading. So the mark is written only `for_excel`. Returns the files that Excel would
    garble for want of it.
    """
    garbled = []

    def contents() -> Iterator[tuple[str, bytes]]:
        for name, table in tables.items():
            text = to_csv(table, synthetic)
            if not (for_excel or text.isascii()):
                garbled.append(f"{name}.csv")
            yield f"{name}.csv", text.encode("utf-8-sig" if for_excel else "utf-8")
        if about:
            yield "about.txt", about.encode()

    write_files(folder, contents())
    return garbled


def _as_text(column: pd.Series) -> pd.Series:
    return column.astype(object).replace(_FORMULA_START, "'", regex=True)
