"""The views that can be opened by name: served from files, saved in the library, or bundled."""

from collections.abc import Iterable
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
    """A served view hides a saved one of the same name, which hides a bundled one."""
    if name in _served:
        # Read afresh, so that an edit to the file shows on reload.
        return load_view(_served[name]).model_copy(update={"name": name})
    saved = store.current().documents("views")
    if name in saved:
        return _parse_saved(saved[name], name)
    if name in bundled_views():
        return bundled_views()[name]
    known = [*_served, *saved, *bundled_views()]
    raise InputError(f"There is no view '{name}'.{suggestion(name, known)}", "view")


def views_for(page: str) -> list[View]:
    """A page's views, the user's own first. One that cannot be read says why when opened."""
    views: dict[str, View] = {}
    saved = store.current().documents("views")
    for name in dict.fromkeys([*_served, *saved, *bundled_views()]):
        try:
            if name in _served:
                views[name] = find_view(name)
            else:
                views[name] = (
                    _parse_saved(saved[name], name) if name in saved else bundled_views()[name]
                )
        except InputError:
            continue
    return [view for view in views.values() if view.page == page]


_parse_saved = lru_cache(maxsize=256)(parse_view)
