"""The library's data as it stood when an export was made, found again from the export's hash.

Every release is kept with its time, so the library's past states can be listed. The one sought is
that in which a view's data has the hash. Nothing is recorded at the time of the export.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import combinations, islice, takewhile
from threading import Lock

from cachetools import LRUCache

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.dataset import fingerprint_of
from dashboard.library.formulas import names_in
from dashboard.library.sources import DEMO, LIBRARY
from dashboard.library.store import Catalogue, Item, Release, Snapshot
from dashboard.library.view_registry import all_views, steps_of
from dashboard.library.views import FILE_KEYS, HASH_LENGTH, View

FIELD = "data"
_MAX_TIES = 500
_Items = dict[str, Item]
_Held = tuple[str, Item, datetime | None]
"""An item under its name, and when it was deleted if it is in the bin."""


@dataclass(frozen=True)
class Vintage:
    """A state of the library's data. Views, events and the like stay as they are today."""

    hash: str
    items: Mapping[str, Item]
    since: datetime
    until: datetime | None
    """When it was superseded, unless it still stands."""

    def snapshot(self) -> Snapshot:
        now = (base := store.as_it_reads()).catalogue
        then = Catalogue(items=dict(self.items), documents=now.documents, changes=now.changes)
        return replace(base, catalogue=then, label=f"{base.label} {self.hash} {self.since}")


_found: LRUCache[str, Vintage] = LRUCache(32)
_guard = Lock()


def checked_hash(text: str) -> str:
    if not re.fullmatch(rf"[0-9a-f]{{{HASH_LENGTH},64}}", tidy := text.strip().lower()):
        raise InputError(
            f"'{text[:70]}' is not a data hash. It is the {HASH_LENGTH} letters and digits after "
            "'data' on an export, such as 5369fe471849.",
            FIELD,
        )
    return tidy


def vintage_for(view: View, text: str, others: Sequence[View] = ()) -> Vintage | None:
    """The data to run a view on. None if that is the data as it is now.

    The hash may be from an export of any view: `others` are tried before the library's own.
    """
    wanted, present, library = checked_hash(text), fingerprint_of(view), store.current()
    if present.startswith(wanted):
        return None
    key = repr((wanted, present, sorted(_names_used(view)), library.folder, library.last_change()))
    with _guard:
        vintage = _found.get(key)
    if vintage is None:
        vintage = own_vintage(view, wanted) or _through_others(view, wanted, others)
        with _guard:
            _found[key] = vintage
    return vintage


def own_vintage(view: View, wanted: str, at: datetime | None = None) -> Vintage | None:
    """The latest state in which this view's data had the hash, if the library still has it.

    Items that the view does not name stand as they did `at` a time, if that is known. Otherwise
    they stand as they did for longest, since files are added in bursts between exports.
    """
    everything = _everything()
    named = _named_by(view, everything)
    times = _times(named)
    for since, items in _states(named):
        if _hash_in(items, view).startswith(wanted):
            until = next((time for time in times if time > since), None)
            if any(x != items.get(name) for name, x in _as_at(named, since).items()):
                until = since
            own = {item.id for _, item, _ in named}
            rest = [x for x in everything if x[1].id not in own]
            moment = at or _quietest([since, *_between(_times(rest), since, until)], until)
            return Vintage(wanted[:HASH_LENGTH], _as_at(rest, moment) | items, since, until)
    return None


def items_named_by(view: View) -> list[Item]:
    """Those of the library that it or its steps may read."""
    return [item for _, item, deleted in _named_by(view, _everything()) if deleted is None]


def day_of(moment: datetime) -> str:
    local = moment.astimezone()
    return f"{local.day} {local:%b %Y}"


def _through_others(view: View, wanted: str, others: Sequence[View]) -> Vintage:
    """Another view's hash gives a stretch of time, in which this view's data must be the same."""
    found = (own_vintage(x, wanted) for x in (*others, *all_views()) if x.origin != "bundled")
    if (theirs := next(filter(None, found), None)) is None:
        raise InputError(_why_not(view, wanted), FIELD)
    named = _named_by(view, _everything())
    whole = set(_as_at(named, datetime.now(UTC)))
    moments = [theirs.since, *_between(_times(named), theirs.since, theirs.until)]
    states = {x: items for x in moments if whole <= set(items := _as_at(named, x))}
    hashes = {_hash_in(items, view)[:HASH_LENGTH]: x for x, items in states.items()}
    if len(hashes) > 1:
        ways = "; ".join(f"{text} (from {day_of(x)})" for text, x in list(hashes.items())[-6:])
        raise InputError(
            f"The data hash {wanted} is another view's, and this view's data changed while that "
            f"stood. Give one of this view's own: {ways}.",
            FIELD,
        )
    if not states:
        raise InputError(
            f"The data hash {wanted} is another view's, from {day_of(theirs.since)}. The library "
            "did not then hold all the data of this view.",
            FIELD,
        )
    return replace(theirs, items={**theirs.items, **next(iter(states.values()))})


def _why_not(view: View, wanted: str) -> str:
    files = [x for part in (view, *steps_of(view)) for x in _files_of(part)]
    cause = "It may be from another library, or its data may have been erased."
    if any(not x.startswith((DEMO, LIBRARY)) for x in files):
        cause = (
            "This view reads files of its own, whose earlier versions the library does not keep. "
            "Put back the files as they were."
        )
    elif any(x.startswith(DEMO) for x in files):
        cause = "This view reads the demo's data, which differs from one version to the next."
    return f"The library has never held, or no longer holds, data with the hash {wanted}. {cause}"


def _files_of(view: View) -> list[str]:
    return [
        *view.files,
        *(str(x[key]) for x in (view.panel, view.tape) for key in FILE_KEYS if key in x),
    ]


def _everything() -> list[_Held]:
    """Those in the bin come first, so that an item that took one's name then hides it."""
    catalogue = store.current().catalogue()
    deleted: list[_Held] = [
        (name, item, old.at) for old in catalogue.bin.values() for name, item in old.items.items()
    ]
    return deleted + [(name, item, None) for name, item in catalogue.items.items()]


def _names_used(view: View) -> set[str]:
    names = set()
    for part in (view, *steps_of(view)):
        names |= {reference.removeprefix(LIBRARY) for reference in part.references()}
        for formula in part.series.values():
            with suppress(InputError):
                names |= {name.series for name in names_in(formula)}
    return {name.casefold() for name in names}


def _named_by(view: View, held: Iterable[_Held]) -> list[_Held]:
    used = _names_used(view)
    return [
        (name, item, deleted)
        for name, item, deleted in held
        if any(x.casefold() in used for x in (name, *item.former_names, *item.aliases))
    ]


def _times(held: Iterable[_Held]) -> list[datetime]:
    return sorted({release.at for _, item, _ in held for release in item.releases})


def _between(times: Iterable[datetime], since: datetime, until: datetime | None) -> list[datetime]:
    return [x for x in times if since < x and (until is None or x < until)]


def _quietest(times: Sequence[datetime], until: datetime | None) -> datetime:
    ends = [*times[1:], until or datetime.now(UTC)]
    return max(zip(times, ends, strict=True), key=lambda pair: pair[1] - pair[0])[0]


def _states(held: Sequence[_Held]) -> Iterator[tuple[datetime, _Items]]:
    """The latest first. Times are whole seconds, so the states within one second follow."""
    times = _times(held)[::-1]
    yield from ((time, _as_at(held, time)) for time in times)
    ties = ((time, state) for time in times for state in _within(held, time))
    yield from islice(ties, _MAX_TIES)


def _within(held: Sequence[_Held], time: datetime) -> Iterator[_Items]:
    """The releases of one file share an object, and arrive together."""
    added = {x.object for _, item, _ in held for x in item.releases if x.at == time}
    for count in range(1, len(added)):
        for objects in combinations(sorted(added), count):
            yield _as_at(held, time, objects.__contains__)


def _as_at(
    held: Iterable[_Held], time: datetime, has_arrived: Callable[[str], bool] = lambda _: True
) -> _Items:
    def is_in(release: Release) -> bool:
        return release.at < time or (release.at == time and has_arrived(release.object))

    items = {}
    for name, item, deleted in held:
        releases = tuple(takewhile(is_in, item.releases))
        if releases and (deleted is None or deleted >= time):
            whole = len(releases) == len(item.releases)
            items[name] = item if whole else item.model_copy(update={"releases": releases})
    return items


def _hash_in(items: _Items, view: View) -> str:
    now = (base := store.as_it_reads()).catalogue
    with store.reading(replace(base, catalogue=Catalogue(items=items, documents=now.documents))):
        return fingerprint_of(view)
