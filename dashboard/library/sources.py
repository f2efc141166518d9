"""The files that a view names: read when first needed, and kept until they change."""

import hashlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from pydantic import ValidationError

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import demo, store
from dashboard.library.extents import cut_table, limit_on, table_key
from dashboard.library.read import (
    Problem,
    Reading,
    ReadOptions,
    Sheet,
    read_file,
    read_sheet,
    series_of,
)
from dashboard.library.read.formats import read_grids
from dashboard.library.read.grid import Grid
from dashboard.library.read.options import DEFAULTS, silent
from dashboard.library.series import Series
from dashboard.library.store.disk import digest_of
from dashboard.library.validation import explain
from dashboard.library.views import View
from dashboard.resources import DATA

LIBRARY = "library:"
DEMO = "demo:"


class Provenance(NamedTuple):
    credit: str
    digest: str
    synthetic: bool
    file: str = ""


@dataclass(frozen=True, eq=False)
class Source:
    """One version of one file. It is compared by identity, so it can key a cache."""

    stem: str
    credit: str
    digest: str
    """A hash of the content and of the options with which it is read."""
    load: Callable[[Callable[[float], None]], Sheet]
    """It reports the share read to the function that it is given."""
    synthetic: bool = False
    read: Callable[[], Reading] | None = None
    """How to get its series, if not from its sheet: a workbook can hold many tables."""
    grids: Callable[[], list[Grid]] | None = None
    """How to get its cells, if not from its sheet."""
    options: ReadOptions = DEFAULTS
    file: str = ""

    @property
    def fingerprint(self) -> str:
        return self.digest

    @property
    def provenance(self) -> Provenance:
        return Provenance(self.credit, self.digest, self.synthetic, self.file)

    @cached_property
    def sheet(self) -> Sheet:
        return self.load(lambda _: None)

    def sheet_with(self, progress: Callable[[float], None]) -> Sheet:
        """`sheet`, reporting progress if it has yet to be read."""
        if "sheet" not in vars(self):
            vars(self)["sheet"] = self.load(progress)
        return self.sheet

    @cached_property
    def reading(self) -> Reading:
        return self.read() if self.read else series_of(self.sheet)

    @cached_property
    def hidden(self) -> "Source | None":
        """Its hidden sheets, if they hold series."""
        if self.reading.hidden:
            with suppress(InputError):
                reading = self.reading.hidden()
                return replace(self, read=lambda: reading)
        return None

    @cached_property
    def series(self) -> Mapping[str, list[Series] | InputError]:
        """By name, each series' forms or why it cannot be read."""
        forms: dict[str, list[Series]] = {}
        for series in self.reading.series:
            forms.setdefault(series.name, []).append(series)
        return {**{x.name: InputError(x.message) for x in self.reading.problems}, **forms}

    @cached_property
    def names(self) -> Mapping[str, list[tuple[str, str]]]:
        """Under each case-folded name or alias: its spelling, and the series that it means."""
        names: dict[str, dict[tuple[str, str], None]] = {}
        things: list[Series | Problem] = [*self.reading.series, *self.reading.problems]
        for one in things:
            earlier = one.earlier_names if isinstance(one, Series) else ()
            for spelling in (one.name, *one.aliases, *earlier):
                names.setdefault(spelling.casefold(), {})[spelling, one.name] = None
        return {folded: list(meanings) for folded, meanings in names.items()}


def open_source(view: View, reference: str) -> Source:
    """`demo:NAME`, `library:NAME`, a path relative to the view's file, or a scenario's name."""
    return cut_table(_whole_source(view, reference), limit_on(table_key(reference)))


def _whole_source(view: View, reference: str) -> Source:
    if reference.startswith(DEMO):
        return _demo(reference.removeprefix(DEMO))
    if reference.startswith(LIBRARY):
        return stored_table(reference.removeprefix(LIBRARY))
    if names_a_scenario(view, reference):
        return stored_table(reference)
    options, file = read_options(read_keys(view, reference)), view.locate(reference)
    try:
        if file.is_file():
            return _file(file, options, digest_of(file))
    except OSError as error:
        raise InputError(f"The file '{reference}' cannot be opened: {error.strerror}.") from None
    raise InputError(
        f"The file '{reference}' is missing. Paths are relative to the view's own folder."
    )


def names_a_scenario(view: View, reference: str) -> bool:
    """Whether it is the bare name of one in the library, and of no file beside the view."""
    if all(x != reference for key, x in view.settings.items() if key.startswith("scenario")):
        return False
    with suppress(InputError, OSError):
        if view.locate(reference).is_file():
            return False
    with suppress(InputError):
        catalogue = store.current().catalogue()
        name = catalogue.names.get(reference.casefold())
        return name is not None and catalogue.items[name].kind == "scenario"
    return False


def stored_table(name: str) -> Source:
    library = store.current()
    name, item = library.find(name)
    if item.kind == "series":
        raise InputError(f"'{name}' is a series, not a table. A formula can name it directly.")
    last = item.releases[-1]
    credit, options = item.source or last.origin, read_options(last.read)
    return _stored(library, name, last.origin, credit, last.object, options, last.synthetic)


def read_keys(view: View, reference: str) -> dict[str, Any]:
    """The view's `[read]` keys for all its files, and then those in `[read."FILE"]`."""
    tables = {name: keys for name, keys in view.read.items() if isinstance(keys, dict)}
    if unknown := [name for name in tables if name not in view.references()]:
        near = suggestion(unknown[0], view.references())
        raise InputError(f"[read] names the file '{unknown[0]}', which the view does not.{near}")
    return {key: x for key, x in view.read.items() if key not in tables} | tables.get(reference, {})


def read_options(keys: Mapping[str, Any]) -> ReadOptions:
    try:
        return ReadOptions.model_validate(keys)
    except ValidationError as error:
        raise explain(error, ReadOptions.model_fields, "[read] key") from None


@lru_cache(maxsize=32)
def _file(file: Path, options: ReadOptions, content: str) -> Source:
    return _source(lambda: file, file.name, file.name, content, options, False)


@lru_cache(maxsize=16)
def _stored(
    library: store.Library,
    name: str,
    origin: str,
    credit: str,
    content: str,
    options: ReadOptions,
    synthetic: bool,
) -> Source:
    return _source(
        lambda: library.disk.get(content, name), origin, credit, content, options, synthetic
    )


def _source(
    locate: Callable[[], Path],
    name: str,
    credit: str,
    content: str,
    options: ReadOptions,
    synthetic: bool,
) -> Source:
    return Source(
        PurePosixPath(name).stem,
        credit,
        _digest(content, options),
        lambda progress: read_sheet(locate(), options, progress, name=name),
        synthetic,
        lambda: read_file(locate(), options, name=name),
        lambda: read_grids(locate(), name, options, silent),
        options,
        name,
    )


def _digest(content: str, options: ReadOptions) -> str:
    chosen = options.model_dump_json(exclude_defaults=True)
    return hashlib.sha256(f"{content}{chosen}".encode()).hexdigest()


@lru_cache(maxsize=32)
def _demo(name: str) -> Source:
    def load(_progress: Callable[[float], None]) -> Sheet:
        return Sheet.from_frame(name, demo.table(name))

    credit, synthetic = demo.credit(name)
    digest = hashlib.sha256(name.encode() + _demo_recipe()).hexdigest()
    return Source(name, credit, digest, load, synthetic)


@cache
def _demo_recipe() -> bytes:
    """Demo data follows from its code and parameters, which are quicker to hash than to run."""
    files = [*Path(demo.__file__).parent.glob("*.py"), *(DATA / "demo").glob("*.*")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).digest()
