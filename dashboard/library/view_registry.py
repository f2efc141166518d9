"""The views that can be opened by name: served from files, saved in the library or bundled."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.views import View, load_view, parse_view
from dashboard.resources import DATA

_served: dict[str, Path] = {}


def serve_views(files: Iterable[Path]) -> list[View]:
    """Offer these view files, and no others, for as long as this process lives."""
    _served.clear()
    for file in files:
        name = stem = load_view(file).name
        copy = 1
        while name in _served:
            copy += 1
            name = f"{stem}-{copy}"
        _served[name] = file.resolve()
    return [find_view(name) for name in _served]


@cache
def bundled_views() -> dict[str, View]:
    files = sorted((DATA / "views").glob("*.toml"))
    return {file.stem: load_view(file, "bundled") for file in files}


def find_view(name: str) -> View:
    """A served view hides a saved or bundled one of the same name."""
    if name in (standing := _standing_in()):
        return standing[name]
    if name in _served:
        # Read afresh, so that an edit to the file shows on reload.
        return load_view(_served[name]).model_copy(update={"name": name})
    if name in bundled_views():
        return bundled_views()[name]
    if (text := store.current().document("views", name)) is not None:
        return _saved(text, name)
    raise InputError(f"There is no view '{name}'.{suggestion(name, view_names())}", "view")


def _standing_in() -> Mapping[str, View]:
    snapshot = store.snapshots.in_use.get()
    return snapshot.views if snapshot else {}


def version_of(view: View) -> str:
    """What tells one save of a view from another. Empty unless it is in the library."""
    if view.origin != "saved":
        return ""
    return store.current().catalogue().documents.get("views", {}).get(view.name, "")


def referred_view(owner: View, reference: str) -> View:
    """One that another view draws on: by its name or, from a file on disk, by its path."""
    is_file = reference.lower().endswith(".toml") and reference not in _standing_in()
    return load_view(owner.locate(reference)) if is_file else find_view(reference)


def steps_of(view: View) -> list[View]:
    """Those under its [views] that can be opened, and then those under theirs."""
    steps = _named_under(view)
    return [*steps, *(further for step in steps for further in _named_under(step))]


def _named_under(view: View) -> list[View]:
    steps = []
    for reference in view.views.values():
        with suppress(InputError):
            steps.append(referred_view(view, reference))
    return steps


_saved = lru_cache(maxsize=256)(parse_view)


def view_names() -> list[str]:
    """The user's own first. A library that cannot be opened hides no other view."""
    if standing := _standing_in():
        named = (name for name, view in standing.items() if name == view.name)
        return list(dict.fromkeys([*named, *bundled_views()]))
    saved: list[str] = []
    with suppress(InputError):
        saved = list(store.current().catalogue().documents.get("views", {}))
    return list(dict.fromkeys([*_served, *reversed(saved), *bundled_views()]))


def all_views() -> list[View]:
    """The user's own first. One that cannot be read says why when opened."""
    return _opened(view_names())


def _opened(names: Iterable[str]) -> list[View]:
    views = []
    for name in names:
        with suppress(InputError):
            views.append(find_view(name))
    return views


def served_views() -> list[View]:
    """Those on disk, as they now are. One that cannot be read says why when opened."""
    return _opened(_served)


def views_for(page: str) -> list[View]:
    return [view for view in all_views() if view.page == page]
