"""One change to the library, which happens whole or not at all."""

import getpass
import secrets
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.series import Series
from dashboard.library.store.catalogue import (
    Catalogue,
    Change,
    Deleted,
    DocumentKind,
    Item,
    Release,
    TableKind,
    checked_name,
)
from dashboard.library.store.disk import DamagedLibraryError, Disk
from dashboard.library.store.observations import Revision, pack, unpack

MAX_DOCUMENT = 50 * 2**20


def _account() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return "unknown"


_ACCOUNT = _account()
actor: ContextVar[str] = ContextVar("actor", default=_ACCOUNT)
"""Who is acting, for the record of changes. By default, the account that runs the process."""


@dataclass(frozen=True)
class Addition:
    """What adding one series or table did."""

    name: str
    outcome: str
    """`added`, `unchanged`, or `new release` and what it revised."""

    def __str__(self) -> str:
        return f"{self.name}: {self.outcome}"


class Edit:
    """A draft of the next catalogue. `Library.editing` commits it."""

    def __init__(self, disk: Disk, before: Catalogue) -> None:
        self._disk = disk
        self._items = dict(before.items)
        self._names = dict(before.names)
        self._documents = {kind: dict(names) for kind, names in before.documents.items()}
        self._bin = dict(before.bin)
        self._changes = list(before.changes)
        self.erased = False
        self._stamp: dict[str, Any] = {
            "at": datetime.now(UTC).replace(microsecond=0),
            "by": actor.get(),
        }

    def result(self) -> Catalogue:
        return Catalogue(
            items=self._items,
            documents=self._documents,
            bin=self._bin,
            changes=tuple(self._changes),
        )

    def record(self, what: str) -> None:
        self._changes.append(Change(what=what, **self._stamp))

    def item(self, name: str) -> Item | None:
        return self._items.get(self._names.get(name.casefold(), name))

    def find(self, name: str) -> tuple[str, Item]:
        if (item := self.item(name)) is None:
            raise InputError(f"The library has no '{name}'.{suggestion(name, self._items)}")
        return self._names[name.casefold()], item

    def add_series(
        self,
        series: Iterable[Series],
        origin: str,
        notes: Sequence[str] = (),
        *,
        synthetic: bool = False,
        read: Mapping[str, Any] | None = None,
        landmarks: Sequence[str] = (),
    ) -> list[Addition]:
        """Add series from the file or service `origin`. A known name gains a new release.

        `notes` are shown beside every result that uses one of them. `read` has the options that
        the file needed, and `landmarks` are those by which its layout is known again.
        """
        additions, fresh, seen = [], [], set()
        layout: dict[str, Any] = {"read": dict(read or {}), "headings": tuple(landmarks)}
        for one in series:
            name = self._name_for(one.name, "series")
            if (name.casefold(), one.frequency) in seen:
                raise InputError(f"{origin} has two series called '{name}'. Rename one of them.")
            if one.values.empty:
                raise InputError(f"'{name}' in {origin} has no values.")
            seen.add((name.casefold(), one.frequency))
            additions.append(Addition(name, self._outcome(name, one, synthetic)))
            if additions[-1].outcome != "unchanged":
                fresh.append((name, one))
            else:
                self._learn(name, one, layout if read or landmarks else {})
        if not fresh:
            return additions

        digest = self._disk.put(pack([one.values for _, one in fresh]))
        for key, (name, one) in enumerate(fresh):
            release = Release(
                object=digest,
                key=key,
                origin=origin,
                frequency=one.frequency,
                first=f"{one.values.index[0]:%Y-%m-%d}",
                last=f"{one.values.index[-1]:%Y-%m-%d}",
                count=len(one.values),
                stops=_stops(one),
                month_of_period=one.month_of_period,
                notes=(*notes, *one.notes),
                synthetic=synthetic,
                **layout,
                **self._stamp,
            )
            source = one.source if one.source != origin else ""
            told = {"label": one.label, "unit": one.unit, "source": source}
            facts = {fact: text for fact, text in told.items() if text}
            self._release(name, "series", release, aliases=tuple(one.aliases), **facts)
        self.record(f"Added from {origin}: {_listed([name for name, _ in fresh])}")
        return additions

    def add_table(
        self,
        name: str,
        file: Path,
        kind: TableKind,
        *,
        origin: str,
        rows: int,
        headings: Sequence[str],
        read: Mapping[str, Any] | None = None,
        columns: Mapping[str, Any] | None = None,
        synthetic: bool = False,
    ) -> Addition:
        """Keep a panel, a loan tape or a side file byte for byte, with how to read it."""
        name = self._name_for(name, kind)
        release = Release(
            object=self._disk.put(file),
            origin=origin,
            count=rows,
            headings=tuple(headings),
            read=dict(read or {}),
            synthetic=synthetic,
            **self._stamp,
        )
        outcome = "added"
        if known := self._items.get(name):
            last = known.releases[-1]
            same = (last.object, last.read) == (release.object, release.read)
            if same and last.synthetic >= synthetic:
                self.describe(name, kind=kind, columns=dict(columns or {}))
                return Addition(name, "unchanged")
            outcome = f"new release ({rows:,} rows, where there were {last.count:,})"
        self._release(name, kind, release, columns=dict(columns or {}))
        self.record(f"Added from {origin}: '{name}'")
        return Addition(name, outcome)

    def describe(self, name: str, **facts: Any) -> None:
        """Change an item's `label`, `unit`, `source`, `kind` or `columns`."""
        name, item = self.find(name)
        if changed := [fact for fact, value in facts.items() if getattr(item, fact) != value]:
            self._items[name] = Item.model_validate(dict(item) | facts)
            self.record(f"Changed the {' and '.join(changed)} of '{name}'")

    def rename(self, name: str, new_name: str) -> str:
        (name, item), new_name = self.find(name), checked_name(new_name)
        if (holder := self._names.get(new_name.casefold(), name)) != name:
            raise InputError(f"The name '{new_name}' is taken by '{holder}'. Choose another.")
        if new_name != name:
            former = tuple(old for old in (*item.former_names, name) if old != new_name)
            del self._items[name]
            self._place(new_name, item.model_copy(update={"former_names": former}))
            self.record(f"Renamed '{name}' to '{new_name}'")
        return new_name

    def revert(self, name: str, number: int) -> None:
        """Use an earlier release again, counted from 1. It becomes the newest; none is lost."""
        name, item = self.find(name)
        if not 1 <= number <= len(item.releases):
            raise InputError(f"'{name}' has no release {number}.")
        again = item.releases[number - 1].model_copy(update=self._stamp)
        self._items[name] = item.model_copy(update={"releases": (*item.releases, again)})
        self.record(f"Went back to release {number} of '{name}'")

    def delete(self, names: Sequence[str]) -> str:
        """Move items to the bin, and return their ticket there."""
        items = dict(map(self.find, names))
        if not items:
            raise InputError("There is nothing to delete.")
        for name, item in items.items():
            del self._items[name]
            for known in (name, *item.former_names):
                self._names.pop(known.casefold(), None)
        return self._to_bin(_listed(list(items)), items=items)

    def has_document(self, kind: DocumentKind, name: str) -> bool:
        return name in self._documents.get(kind, {})

    def save_document(self, kind: DocumentKind, name: str, text: str, title: str = "") -> None:
        """`title` is for the record, where the name says little."""
        name, content = checked_name(name), text.encode()
        if len(content) > MAX_DOCUMENT:
            raise InputError(f"'{name}' is over the limit of {MAX_DOCUMENT // 2**20} MB.")
        documents, digest = self._documents.setdefault(kind, {}), self._disk.put(content)
        if (earlier := documents.get(name)) != digest:
            documents[name] = digest
            self.record(f"{'Changed' if earlier else 'Saved'} {_called(kind, name, title)}")

    def delete_document(self, kind: DocumentKind, name: str, title: str = "") -> str:
        """Move a document to the bin, and return its ticket there."""
        if not self.has_document(kind, name):
            raise InputError(f"The library has no {kind[:-1]} '{name}'.")
        documents = {kind: {name: self._documents[kind].pop(name)}}
        return self._to_bin(_called(kind, name, title), documents=documents)

    def undelete(self, ticket: str) -> str:
        """Bring back all that one deletion removed, and say what that was."""
        old = self._from_bin(ticket)
        taken = [name for name in old.items if name.casefold() in self._names]
        taken += [x for kind, xs in old.documents.items() for x in xs if self.has_document(kind, x)]
        if taken:
            raise InputError(f"Something else is now called '{taken[0]}'. Delete that first.")
        for name, item in old.items.items():
            free = tuple(x for x in item.former_names if x.casefold() not in self._names)
            self._place(name, item.model_copy(update={"former_names": free}))
        for kind, documents in old.documents.items():
            self._documents.setdefault(kind, {}).update(documents)
        self.record(f"Brought back {old.description}")
        return old.description

    def purge(self, ticket: str) -> None:
        self.record(f"Erased {self._from_bin(ticket).description} from the bin")
        self.erased = True

    def _name_for(self, given: str, kind: str) -> str:
        name = checked_name(given)
        name = self._names.get(name.casefold(), name)
        if name in self._items and (self._items[name].kind == "series") != (kind == "series"):
            raise InputError(
                f"The library already has a {self._items[name].kind} called '{name}'. "
                "Give this one another name.",
                "name",
            )
        return name

    def _outcome(self, name: str, series: Series, synthetic: bool) -> str:
        releases = self._items[name].current if name in self._items else []
        last = next((x for x in releases if x.frequency == series.frequency), None)
        if last is None:
            return "added"
        try:
            before = unpack(self._disk.get(last.object, name), last.key)
        except DamagedLibraryError:
            return "new release (the one before is damaged)"
        revision = Revision.between(before, series.values)
        same = not revision and last.stops == _stops(series) and last.synthetic >= synthetic
        return "unchanged" if same else f"new release ({revision})"

    def _learn(self, name: str, series: Series, layout: Mapping[str, Any]) -> None:
        """The same values may come with a label, a scale or a layout that the library lacks."""
        item = self._items[name]
        releases = (*item.releases[:-1], item.releases[-1].model_copy(update=layout))
        self._items[name] = item.model_copy(update={"releases": releases})
        unit = series.unit if series.unit.startswith(item.unit) else item.unit
        self.describe(name, label=item.label or series.label, unit=unit)

    def _release(self, name: str, kind: str, release: Release, **facts: Any) -> None:
        name = self._names.get(name.casefold(), name)
        known = dict(self._items.get(name) or {"id": secrets.token_hex(6), "releases": ()})
        facts |= {"kind": kind, "releases": (*known["releases"], release)}
        self._place(name, Item.model_validate(known | facts))

    def _place(self, name: str, item: Item) -> None:
        self._items[name] = item
        self._names |= {known.casefold(): name for known in (*item.former_names, name)}

    def _to_bin(self, description: str, **contents: Any) -> str:
        self.record(f"Deleted {description}")
        ticket = secrets.token_hex(6)
        self._bin[ticket] = Deleted(description=description, **contents, **self._stamp)
        return ticket

    def _from_bin(self, ticket: str) -> Deleted:
        if ticket not in self._bin:
            raise InputError("That is no longer in the bin.")
        return self._bin.pop(ticket)


def _called(kind: str, name: str, title: str) -> str:
    return f"the {kind[:-1]} '{title}' ({name})" if title else f"the {kind[:-1]} '{name}'"


def _stops(series: Series) -> tuple[str, ...]:
    return tuple(f"{day:%Y-%m-%d}" for day in series.stops)


def _listed(names: Sequence[str]) -> str:
    quoted = [f"'{name}'" for name in dict.fromkeys(names)]
    return ", ".join(quoted[:12]) + (f" and {len(quoted) - 12:,} more" if len(quoted) > 12 else "")
