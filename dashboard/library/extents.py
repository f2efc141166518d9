"""The periods that a view's data covers, and later data cut back to those periods.

Later data, so cut, differs from the earlier only by its revisions. That tells the effect of a
revision from that of a new period.
"""

import hashlib
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.read import Sheet
from dashboard.library.series import Series
from dashboard.library.store import snapshots
from dashboard.library.store.snapshots import Extent

if TYPE_CHECKING:
    from dashboard.library.sources import Source


def series_keys(name: str, frequency: str, file: str) -> tuple[str, str]:
    """With the stem of its file, and without, for when the file is renamed."""
    key = f"series {name.casefold()}|{frequency}|"
    return key + file.casefold(), key


def table_key(reference: str) -> str:
    return f"table {reference}"


@lru_cache(maxsize=512)
def series_extent(series: Series) -> Extent:
    dates = series.values.index
    days = dates.to_numpy().astype("datetime64[D]")
    # A workbook and a CSV file of one release can differ in the last binary digit.
    values = " ".join(f"{x:.12g}" for x in series.values.tolist())
    stops = [f"{x:%Y-%m-%d}" for x in series.stops]
    digest = hashlib.sha256(f"{days.astype(str).tolist()}{values}{stops}".encode()).hexdigest()
    last = max(str(days[-1]), *stops, "")
    return Extent(str(days[0]), last, digest[:16])


@lru_cache(maxsize=16)
def table_extent(source: "Source", heading: str) -> Extent:
    """`heading` is that of its dates. A table without any has an extent with no ends."""
    if not heading or (dates := _dates(source.sheet, heading).dropna()).empty:
        return Extent("", "", source.digest[:16])
    text = source.sheet.text
    rows = np.sort(pd.util.hash_pandas_object(text, index=False).to_numpy())
    digest = hashlib.sha256(repr(list(text.columns)).encode() + rows.tobytes()).hexdigest()
    return Extent(f"{dates.min():%Y-%m-%d}", f"{dates.max():%Y-%m-%d}", digest[:16], heading)


def is_cutting() -> bool:
    snapshot = snapshots.in_use.get()
    return bool(snapshot and snapshot.limits)


def limit_on(*keys: str) -> Extent | None:
    """The extent to which the snapshot in use cuts the first of these keys that it knows."""
    snapshot = snapshots.in_use.get()
    limits = snapshot.limits if snapshot else {}
    return next((limits[key] for key in keys if key in limits), None)


@lru_cache(maxsize=512)
def cut_series(series: Series, extent: Extent | None) -> Series:
    if extent is None:
        return series
    first, last = pd.Timestamp(extent.first), pd.Timestamp(extent.last)
    values, stops = series.values.loc[first:last], tuple(x for x in series.stops if x <= last)
    if values.empty:
        raise InputError(f"'{series.name}' has no value from {extent.first} to {extent.last}.")
    whole = len(values) == len(series.values) and stops == series.stops
    return series if whole else replace(series, values=values, stops=stops)


def cut_table(source: "Source", extent: Extent | None) -> "Source":
    return _cut_table(source, extent) if extent and extent.heading else source


@lru_cache(maxsize=8)
def _cut_table(source: "Source", extent: Extent) -> "Source":
    def load(_progress: object) -> Sheet:
        dates = _dates(sheet := source.sheet, extent.heading)
        outside = (dates < pd.Timestamp(extent.first)) | (dates > pd.Timestamp(extent.last))
        if outside.all():
            raise InputError(f"{sheet.name} has no row from {extent.first} to {extent.last}.")
        return replace(sheet, text=sheet.text[~outside.to_numpy()])

    digest = hashlib.sha256(f"{source.digest}{extent.first}{extent.last}".encode()).hexdigest()
    return replace(source, digest=digest, load=load, read=None, grids=None)


def _dates(sheet: Sheet, heading: str) -> pd.Series:
    return sheet.try_periods(sheet.column(heading)).values["date"]
