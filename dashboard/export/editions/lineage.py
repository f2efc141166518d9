"""What a chart was drawn from, its views and the extent of their data, and those views again."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from dashboard.compute.errors import InputError
from dashboard.export.editions.model import FrozenRelease, FrozenView
from dashboard.library.dataset import Dataset
from dashboard.library.extents import series_extent, series_keys, table_extent, table_key
from dashboard.library.formulas import names_in
from dashboard.library.panels.columns import propose_columns
from dashboard.library.series import Series, nearest
from dashboard.library.sources import DEMO, LIBRARY, Source, open_source
from dashboard.library.store.snapshots import Extent
from dashboard.library.view_registry import all_views, find_view, referred_view, steps_of
from dashboard.library.views import View, parse_view, texts_in
from dashboard.library.vintages import items_named_by
from dashboard.reports.confidential import WITHHELD, shareable
from dashboard.reports.registry import page_named
from dashboard.reports.wording import with_article
from dashboard.resources import DATA

Views = Mapping[str, View]
"""A chart's own view under the empty key, and those that it may draw on as it would name them."""

_FILTERS = ("where", "merge")


class Read(NamedTuple):
    """A series or a table that a view reads."""

    keys: Sequence[str]
    extent: Extent
    label: str
    """Its role, in words. Empty if the chart may not use it at all."""
    series: Series | None = None


@cache
def program() -> str:
    """A hash of the code, the bundled parameters and the numerical libraries' versions."""
    files = [*Path(__file__).parents[2].rglob("*.py"), *DATA.rglob("*.toml")]
    contents = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files)
    libraries = " ".join(map(version, ("numpy", "scipy", "pandas")))
    return hashlib.sha256(b"".join(contents) + libraries.encode()).hexdigest()[:12]


def views_around(view: View) -> Views:
    """Its steps, those that a setting names, and its kin, which a tab may set beside it."""
    found = {"": view}
    for part in (view, *steps_of(view)):
        for reference in part.views.values():
            with suppress(InputError):
                found[reference] = referred_view(part, reference)
    named = {text for part in found.values() for text in texts_in(part.settings)}
    kin = (view.page, view.origin, view.economy, False)
    others = {
        x.name: x
        for x in all_views()
        if x.name in named
        or (x.name != view.name and (x.page, x.origin, x.economy, bool(x.panel or x.tape)) == kin)
    }
    return found | {name: x for name, x in others.items() if x.origin != "bundled"}


def frozen_views(views: Views) -> list[FrozenView]:
    return [
        FrozenView(reference, x.name, x.origin, shareable(x).to_toml(), _filters_hash(x))
        for reference, x in views.items()
    ]


def written_views(frozen: Sequence[FrozenView]) -> dict[str, View]:
    """To look at: they can open no file."""
    return {x.reference: parse_view(x.text, x.name) for x in frozen}


def thawed_views(frozen: Sequence[FrozenView], today: Views) -> dict[str, View]:
    """The views as they were. Raises InputError if withheld filters have changed since."""
    return {x.reference: _thawed(x, today.get(x.reference)) for x in frozen}


def reads_of(views: Views) -> Iterator[Read]:
    """All of their data that can be opened. Tables count only in the chart's view and its steps."""
    steps = {"", *(reference for view in views.values() for reference in view.views.values())}
    for reference, view in views.items():
        with suppress(InputError):
            yield from _series_of(view, labelled=reference in steps)
        for file in view.references() if reference in steps else ():
            if file not in view.files or file in (view.panel.get("file"), view.tape.get("file")):
                with suppress(InputError):
                    yield _table_of(view, file)


def extents_of(views: Views) -> dict[str, Extent]:
    found: dict[str, Extent] = {}
    for read in reads_of(views):
        found = dict.fromkeys(read.keys, read.extent) | found
    return found


def releases_of(view: View) -> list[FrozenRelease]:
    items = items_named_by(view)
    return [FrozenRelease(x.id, len(x.releases), x.releases[-1].at.isoformat()) for x in items]


def _series_of(view: View, labelled: bool) -> Iterator[Read]:
    data = Dataset(view.model_copy(update={"frequency": "monthly", "start": None, "end": None}))
    roles = {role.name: role.label for role in page_named(view.page).roles or ()}
    for role, formula in view.series.items():
        with suppress(InputError):
            for name in names_in(formula):
                found, label = data.find(name), data.label(role, roles.get(role))
                if formula.strip("` ") != name.series:
                    label = f"the data behind {with_article(label)}"
                used = nearest(found.forms, view.frequency or "monthly")
                for form in found.forms:
                    keys = series_keys(name.series, form.frequency, found.stem)
                    yield Read(keys, series_extent(form), label * (labelled and form is used), form)


def _table_of(view: View, reference: str) -> Read:
    source = open_source(view, reference)
    label, heading = "A scenario or side file", ""
    if reference == view.panel.get("file"):
        label, heading = "The lenders' data", _heading(source, view.panel.get("date"))
    elif reference == view.tape.get("file"):
        label, heading = "The loan tape", _heading(source, view.tape.get("origination"))
    return Read([table_key(reference)], table_extent(source, heading), label)


def _heading(source: Source, stated: str | None) -> str:
    """That of a table's dates, if it has a column of them."""
    guessed = propose_columns(source.sheet.headings).get("date")
    for heading in filter(None, (stated, "origination", "date", guessed)):
        with suppress(InputError):
            source.sheet.column(heading)
            return heading
    return ""


def _filters_hash(view: View) -> str:
    if shareable(view).panel == view.panel:
        return ""
    filters = json.dumps([view.panel.get(key) for key in _FILTERS], sort_keys=True)
    return hashlib.sha256(filters.encode()).hexdigest()[:12]


def _thawed(frozen: FrozenView, today: View | None) -> View:
    view = parse_view(frozen.text, frozen.name)
    if today is None:
        with suppress(InputError):
            today = find_view(frozen.name)
    if frozen.filters:
        if today is None or _filters_hash(today) != frozen.filters:
            raise InputError("The filters of a confidential view are not kept, and have changed.")
        panel = {k: today.panel[k] if x == WITHHELD else x for k, x in view.panel.items()}
        view = view.model_copy(update={"panel": panel})
    view = view.model_copy(update={"origin": frozen.origin})
    return _on_disk(view, today) if today and today.folder else view


def _on_disk(view: View, today: View) -> View:
    """Only today's file on disk can lead to a file. One that it no longer names has been
    replaced by a later one, which takes its place."""

    def is_gone(file: str) -> bool:
        return not file.startswith((LIBRARY, DEMO)) and file not in today.written

    update: dict[str, object] = {"folder": today.folder, "written": today.written}
    if any(map(is_gone, view.files)):
        update |= {"files": today.files, "read": today.read}
    for key in ("panel", "tape"):
        table, later = getattr(view, key), getattr(today, key)
        if is_gone(table.get("file", DEMO)) and "file" in later:
            update |= {key: table | {"file": later["file"]}, "read": today.read}
    return view.model_copy(update=update)
