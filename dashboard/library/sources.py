"""The files that a view names, read once and kept until they change."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from pydantic import ValidationError

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import demo
from dashboard.library.formulas import Name
from dashboard.library.read import ReadOptions, Sheet, read_series, read_sheet
from dashboard.library.series import Series
from dashboard.library.validation import explain
from dashboard.library.views import View


@dataclass(frozen=True, eq=False)
class Source:
    """One version of one file. It is compared by identity, so it can key a cache."""

    stem: str
    sheet: Sheet
    credit: str
    synthetic: bool = False

    @cached_property
    def series(self) -> Mapping[str, list[Series] | InputError]:
        return read_series(self.sheet)


def open_source(view: View, reference: str) -> Source:
    """`demo:NAME`, or a path relative to the view's file."""
    if reference.startswith("demo:"):
        return _demo(reference.removeprefix("demo:"))
    try:
        options = ReadOptions.model_validate(view.read)
    except ValidationError as error:
        raise explain(error, ReadOptions.model_fields, "[read] key") from None
    file = view.locate(reference)
    try:
        status = file.stat()
    except (OSError, ValueError):
        raise InputError(
            f"The file '{reference}' is missing. Paths are relative to the view's own folder."
        ) from None
    return _file(file, options, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=32)
def _file(file: Path, options: ReadOptions, *_version: int) -> Source:
    return Source(file.stem, read_sheet(file, options), file.name)


@lru_cache(maxsize=8)
def _demo(name: str) -> Source:
    table, credit, synthetic = demo.table(name)
    text = table.astype(str).where(table.notna(), "").astype(object)
    return Source(name, Sheet(name, text, ReadOptions(decimal="."), ",", ()), credit, synthetic)


def find_series(name: Name, sources: tuple[Source, ...]) -> tuple[Source, list[Series]]:
    """The one column that a name means. Letter case matters only where it tells two apart."""
    known = [
        (alias, source, column)
        for source in sources
        if name.file is None or source.stem.casefold() == name.file.casefold()
        for column in source.series
        for alias in ({column, source.stem} if len(source.series) == 1 else {column})
    ]
    if name.file and not known:
        near = suggestion(name.file, [source.stem for source in sources])
        raise InputError(f"The view has no file of series called '{name.file}'.{near}")
    matches = [x for x in known if x[0] == name.series] or [
        x for x in known if x[0].casefold() == name.series.casefold()
    ]
    columns = list(dict.fromkeys((source, column) for _, source, column in matches))
    if not columns:
        near = suggestion(name.series, [alias for alias, _, _ in known])
        raise InputError(f"There is no series '{name.series}' in this view's files.{near}")
    if len(columns) > 1:
        ways = " or ".join(f"`{source.stem}`.`{column}`" for source, column in columns)
        raise InputError(f"More than one series is called '{name.series}'. Write {ways}.")
    source, column = columns[0]
    found = source.series[column]
    if isinstance(found, InputError):
        raise InputError(str(found))
    return source, found
