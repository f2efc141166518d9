"""Tables as UTF-8 CSV, at full precision."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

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
    tables: Mapping[str, pd.DataFrame], folder: Path, synthetic: bool, about: str = ""
) -> None:
    """Write each table to `folder/<name>.csv`, and their origin to `about.txt`: all or nothing."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as staging:
        for name, table in tables.items():
            Path(staging, f"{name}.csv").write_text(
                to_csv(table, synthetic), encoding="utf-8", newline=""
            )
        if about:
            Path(staging, "about.txt").write_text(about, encoding="utf-8")
        for file in list(Path(staging).iterdir()):
            file.replace(folder / file.name)


def _as_text(column: pd.Series) -> pd.Series:
    return column.astype(object).replace(_FORMULA_START, "'", regex=True)
