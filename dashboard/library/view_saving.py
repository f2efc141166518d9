"""Keeping views in the library. A saved view names no path, so it works wherever the library is."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import PureWindowsPath
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.formulas import names_in
from dashboard.library.intake.returns import proposed_columns
from dashboard.library.lookup import stored_name
from dashboard.library.returns import holds_returns
from dashboard.library.sources import DEMO, LIBRARY, names_a_scenario, open_source, read_keys
from dashboard.library.store.catalogue import Change, TableKind, checked_name
from dashboard.library.store.disk import digest_of
from dashboard.library.view_registry import all_views, find_view, version_of, view_names, views_for
from dashboard.library.views import FILE_KEYS, View, parse_view

_QUOTES = ("lender", "rate", "credit_spread")
_SAVED = re.compile(r"(?:Saved|Changed) the view (?:'.*' \((.+)\)|'(.+)')")
"""A line of the library's record. The name comes last, so no title can pass for one."""


class UnseenVersionError(InputError):
    """Saving would replace a version of the view that the user has not seen."""


def save_view(
    view: View,
    title: str,
    *,
    over: bool = False,
    seen: str = "",
    keep_other: bool = False,
    recorded_data: str = "",
) -> str:
    """Save as a new view, or `over` the saved view that this was made from. Returns its name.

    The files of a view from disk are copied into the library with it. `seen` is the version
    that it was made from. Any other is replaced only with `keep_other`, and is then kept as a view
    of its own. With `recorded_data`, an export's hash, it says when it is run on other data.
    """
    if over:
        _check_saved(view)
    if paths := [name for name in view.views.values() if name.endswith(".toml")]:
        raise InputError(
            f"This view uses the view file {paths[0]}. Save that view first, and choose it here."
        )
    title = checked_name(title)
    view = view.model_copy(update={"title": title if over else _free_title(title, view.page)})
    library = store.current()
    with library.editing() as edit:
        if over and seen and seen != version_of(view):
            _make_way(edit, view, keep_other)
        name = view.name if over else _new_name(view.page, library)
        stored = _with_files(view, lambda x, kind: _copied(edit, view, x, kind))
        edit_view(edit, name, stored.model_copy(update={"recorded_data": recorded_data}))
    return name


def edit_view(edit: store.Edit, name: str, view: View) -> None:
    text = f"# Data hash: {view.recorded_data}\n" * bool(view.recorded_data) + view.to_toml()
    parse_view(text, view.title)  # What is saved must open again.
    edit.save_document("views", name, text, view.title)


def rename_view(name: str, title: str) -> None:
    """Only the title changes, so links and briefings keep working."""
    with store.current().editing() as edit:
        view = _check_saved(find_view(name))
        edit_view(edit, name, view.model_copy(update={"title": checked_name(title)}))


def delete_view(name: str) -> str:
    """Move a saved view to the bin, even one that no longer opens. Returns its ticket there."""
    title = ""
    with suppress(InputError):
        title = find_view(name).title
    with store.current().editing() as edit:
        return edit.delete_document("views", name, title)


def adopt(view: View) -> View:
    """An uploaded view, with each path replaced by what was added from a file of that name."""
    catalogue = store.current().catalogue()

    def added_from(reference: str) -> dict[str, store.Item]:
        file = PureWindowsPath(reference).name
        items = catalogue.items.items()
        found = {name: item for name, item in items if item.releases[-1].origin == file}
        if not found:
            raise InputError(f"This view needs the file {file}. Add that first.")
        return found

    def table(reference: str, _kind: TableKind) -> str:
        items = added_from(reference)
        tables = [name for name, item in items.items() if item.kind != "series"]
        # A file's several scenarios are an item each, and the view names the one that it wants.
        named = {x.casefold() for x in view.references()}
        tables.sort(key=lambda x: str(items[x].columns.get("scenario")).casefold() in named)
        if not tables:
            raise InputError(f"This view needs {reference} as a table. Add it again as one.")
        return LIBRARY + tables[-1]

    held = {file: added_from(file) for file in view.files if _is_path(file)}
    series = {name for items in held.values() for name, x in items.items() if x.kind == "series"}
    files = tuple(file for file in view.files if not series & held.get(file, {}).keys())
    for formula in view.series.values() if series and not files else ():
        for name in names_in(formula):
            if stored_name(catalogue, name.series, name.file) not in series:
                raise InputError(
                    f"This view's '{name.series}' is not among the series added from its files "
                    "under that name. Rename the series, or change the view."
                )
    # A file's hash is not that of its series in the library, so the two cannot be compared.
    recorded = view.recorded_data if files == view.files else ""
    update = {"files": files, "read": {}, "recorded_data": recorded}
    return _with_files(view.model_copy(update=update), table)


def users() -> dict[str, list[View]]:
    """For each item in the library, the saved and served views that use it."""
    catalogue, found = store.current().catalogue(), dict[str, list[View]]()
    for view in all_views():
        stored = [
            x for x in view.references() if x.startswith(LIBRARY) or names_a_scenario(view, x)
        ]
        tables = [x.removeprefix(LIBRARY) for x in stored]
        names = [catalogue.names.get(table.casefold()) for table in tables]
        for formula in view.series.values() if view.origin != "bundled" else ():
            with suppress(InputError):
                names += [
                    stored_name(catalogue, name.series, name.file)
                    for name in names_in(formula)
                    if name.file or not _in_own_files(view, name.series)
                ]
        for name in dict.fromkeys(filter(None, names)):
            found.setdefault(name, []).append(view)
    return found


def _in_own_files(view: View, name: str) -> bool:
    return any(name.casefold() in open_source(view, file).names for file in view.files)


def _check_saved(view: View) -> View:
    if view.origin != "saved":
        raise InputError("Only a saved view can be changed. Save this one as a new view.")
    return view


def _make_way(edit: store.Edit, view: View, keep_other: bool) -> None:
    library = store.current()
    if not edit.has_document("views", view.name):
        raise InputError("This view has been deleted since you opened it. Save it as a new view.")
    if not keep_other:
        last = _last_saves(library.catalogue()).get(view.name)
        who = f" by {last.by}, at {last.at.astimezone():%H:%M %Z on %d %b}" if last else ""
        raise UnseenVersionError(
            f"Since you opened it, this view has been saved again{who}. If you replace that "
            "version, it is kept as a view of its own."
        )
    other = find_view(view.name)
    title = _free_title(f"{other.title or other.name} (replaced version)", other.page)
    edit_view(edit, _new_name(other.page, library), other.model_copy(update={"title": title}))


def _last_saves(catalogue: store.Catalogue) -> dict[str, Change]:
    """By name, every view that was ever saved. The record outlasts an erasure and a restore."""
    lines = ((_SAVED.fullmatch(change.what), change) for change in catalogue.changes)
    return {found[1] or found[2]: change for found, change in lines if found}


def _free_title(title: str, page: str) -> str:
    taken = {view.title for view in views_for(page) if view.origin != "served"}
    numbered = (title if number == 1 else f"{title} ({number})" for number in count(1))
    return next(free for free in numbered if free not in taken)


def _new_name(page: str, library: store.Library) -> str:
    """Never from the title, which could name a lender, since a view's name goes into URLs.

    Nor one that any view has had, or its old links would show the new view.
    """
    names = (*view_names(), *_last_saves(library.catalogue()))
    taken = [re.fullmatch(rf"my-{re.escape(page)}-(\d{{1,9}})", name) for name in names]
    return f"my-{page}-{max((int(found[1]) for found in taken if found), default=0) + 1}"


def _is_path(reference: str) -> bool:
    return not reference.startswith((LIBRARY, DEMO))


def _with_files(view: View, replace: Callable[[str, TableKind], str]) -> View:
    def swapped(value: Any, kind: TableKind) -> Any:
        if isinstance(value, list):
            return [swapped(x, kind) for x in value]
        return replace(value, kind) if isinstance(value, str) and _is_path(value) else value

    def table(keys: dict[str, Any], kind: TableKind) -> dict[str, Any]:
        return {key: swapped(x, kind) if key in FILE_KEYS else x for key, x in keys.items()}

    side_file = re.compile(r".+\.(csv|tsv|txt|xlsx|xls|ods|parquet|json)", re.I)
    return view.model_copy(
        update={
            "files": tuple(swapped(file, "table") for file in view.files),
            "panel": table(view.panel, "panel"),
            "tape": table(view.tape, "tape"),
            "settings": {
                key: swapped(x, "table") if isinstance(x, str) and side_file.fullmatch(x) else x
                for key, x in view.settings.items()
            },
        }
    )


def _copied(edit: store.Edit, view: View, reference: str, kind: TableKind) -> str:
    """Copy a served view's file into the library, under a name that replaces nothing."""
    file = view.locate(reference)
    if view.settings.get("confidential") and kind != "table":
        raise InputError(
            "Saving this confidential view would copy its lenders' file into the library, where "
            "anyone could download it. Keep the link instead."
        )
    source, rows, headings = open_source(view, reference), 0, []
    with suppress(InputError):  # A workbook of series need not be one table.
        rows, headings = len(source.sheet.text), list(source.sheet.text.columns)
    read = read_keys(view, reference)
    for number in count(1):
        name = file.name if number == 1 else f"{file.name} ({number})"
        known = edit.item(name)
        last = known.releases[-1] if known else None
        if last and (last.object, last.read) == (digest_of(file), read):
            break
        if last is None:
            columns = {"panel": view.panel, "tape": view.tape}.get(kind, {})
            if kind == "panel" and holds_returns(headings) and columns.keys().isdisjoint(_QUOTES):
                own = columns if reference == columns["file"] else {}
                kind, columns = "returns", proposed_columns(headings) | own
            edit.add_table(
                name,
                file,
                kind,
                origin=file.name,
                rows=rows,
                headings=headings,
                read=read,
                columns={key: x for key, x in columns.items() if key not in (*FILE_KEYS, "where")},
                synthetic=view.synthetic,
            )
            break
    return LIBRARY + name
