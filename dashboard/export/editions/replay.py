"""The steps that lead from a frozen chart to today's, one cause at a time.

1. The program: today's code, on the edition's views and data.
2. Revised data: today's data, cut back to the periods that the edition had.
3. New periods: all of today's data, and a later end date if one was set.
4. Changed settings: today's views, which gives today's chart.

A cause that did not change is skipped, so most charts need no more than one or two steps.
"""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from dashboard.compute.errors import InputError
from dashboard.export.editions import lineage
from dashboard.export.editions.figures import Figures, figures_of
from dashboard.export.editions.freezing import results_of
from dashboard.export.editions.lineage import Read, Views
from dashboard.export.editions.model import Edition, FrozenChart
from dashboard.library import store
from dashboard.library.extents import table_key
from dashboard.library.periods import to_period
from dashboard.library.store.snapshots import Extent
from dashboard.library.views import View
from dashboard.library.vintages import own_vintage
from dashboard.reports.address import DATA
from dashboard.reports.analysis import analyse, snapshot_for
from dashboard.reports.registry import page_named
from dashboard.work.cache import digest

Cause = Literal["program", "revised", "new", "settings"]
ORDER: Sequence[Cause] = ("program", "revised", "new", "settings")
_DATE = "date"
"""The setting by which a page picks one period of its sample."""


@dataclass(frozen=True)
class Replay:
    edition: Edition
    then: FrozenChart
    now: FrozenChart

    @cached_property
    def today(self) -> Views:
        view = self.now.pin.adjusted()
        # As in the analysis whose view was frozen.
        frequency = page_named(view.page).needs.frequency or view.frequency
        return lineage.views_around(view.model_copy(update={"frequency": frequency}))

    @cached_property
    def earlier(self) -> Views | None:
        """None if the edition's views cannot be put together again."""
        with suppress(InputError):
            return lineage.thawed_views(self.then.views, self.today)
        return None

    @cached_property
    def moved_on(self) -> Views | None:
        """The earlier views, but with today's end date and chosen date where those are later."""
        if self.earlier is None:
            return None
        return {key: _moved_on(x, self.today.get(key, x)) for key, x in self.earlier.items()}

    @cached_property
    def extended(self) -> list[Read]:
        """What the edition read and now has more periods."""
        return [
            read
            for read, old in self._reads(cut=False)
            if read.extent.first < old.first or read.extent.last > old.last
        ]

    @cached_property
    def revised(self) -> list[Read]:
        """What now has other values in the periods that the edition read."""
        return [read for read, old in self._reads(cut=True) if read.extent.digest != old.digest]

    @property
    def upgraded(self) -> bool:
        return self.edition.program != lineage.program()

    @cached_property
    def causes(self) -> list[Cause]:
        """Those that may have moved the chart, in the order of the steps."""
        if self.earlier is None or self.moved_on is None:
            other_data = self.then.shown.origin.data_hash != self.now.shown.origin.data_hash
            active = (self.upgraded, other_data, other_data, True)
        else:
            found = {key for read, _ in self._reads(cut=False) for key in read.keys}
            # A series has a key without its file too, which outlasts a change of file.
            lost = any(x not in found for x in self._limits if x[-1] == "|" or "|" not in x)
            active = (
                self.upgraded,
                lost or bool(self.revised),
                lost or bool(self.extended) or self.moved_on != self.earlier,
                _written(self.moved_on) != _written(self.today),
            )
        return [cause for cause, applies in zip(ORDER, active, strict=True) if applies]

    def figures_after(self, cause: Cause) -> Figures | None:
        """With this cause and those before it applied. None if that cannot be computed."""
        ways: Mapping[Cause, Sequence[Callable[[], store.Snapshot | None]]] = {
            "program": [self.as_frozen] + [self._cut] * ("revised" not in self.causes),
            "revised": [self._cut],
            "new": [lambda: self._snapshot(self.moved_on, "moved on")],
        }
        for way in ways[cause]:
            with suppress(InputError):
                if snapshot := way():
                    with store.reading(snapshot):
                        return figures_of(*results_of(analyse(snapshot.views[""]), self.then.pin))
        return None

    def as_frozen(self) -> store.Snapshot | None:
        """The edition's own views and data, if the library still has the data."""
        if (snapshot := self._snapshot(self.earlier, "as frozen")) is None:
            return None
        with store.reading(replace(snapshot, catalogue=store.current().catalogue())):
            wanted = self.then.shown.origin.data_hash
            vintage = own_vintage(snapshot.views[""], wanted, self.edition.frozen)
            return vintage.snapshot() if vintage else None

    def _cut(self) -> store.Snapshot | None:
        snapshot = self._snapshot(self.earlier, "cut")
        return snapshot and replace(snapshot, limits=self._limits)

    def _snapshot(self, views: Views | None, step: str) -> store.Snapshot | None:
        if views is None:
            return None
        own = self.today[""]
        base = snapshot_for(own, self.now.pin.changes.get(DATA, "")) or store.as_it_reads()
        label = digest(base.label, step, repr((views, self.then.extents, self.edition.frozen)))
        return replace(base, views=views, label=label)

    @cached_property
    def _limits(self) -> dict[str, Extent]:
        """The edition's extents, under the names of the files that have replaced its own."""
        limits, written = dict(self.then.extents), lineage.written_views(self.then.views)
        for key, view in (self.earlier or {}).items():
            for old, new in ((written[key].panel, view.panel), (written[key].tape, view.tape)):
                if (before := table_key(old.get("file", ""))) in limits:
                    limits[table_key(new["file"])] = limits.pop(before)
        return limits

    def _reads(self, cut: bool) -> list[tuple[Read, Extent]]:
        """Today's data of the earlier views, each beside its extent in the edition."""
        snapshot = self._cut() if cut else self._snapshot(self.earlier, "whole")
        with store.reading(snapshot):
            reads = list(lineage.reads_of(self.earlier or {}))
        known = ((x, [self._limits[key] for key in x.keys if key in self._limits]) for x in reads)
        return [(read, extents[0]) for read, extents in known if extents]


def _written(views: Views) -> dict[str, dict[str, Any]]:
    """As they would be read back, since a file and a URL give one value in different types."""
    return {key: tomllib.loads(x.to_toml()) for key, x in views.items()}


def _moved_on(then: View, now: View) -> View:
    settings = dict(then.settings)
    if _is_later(now.settings.get(_DATE), settings.get(_DATE)):
        del settings[_DATE]
        settings |= {key: x for key, x in now.settings.items() if key == _DATE}
    end = now.end if _is_later(now.end, then.end) else then.end
    return then.model_copy(update={"end": end, "settings": settings})


def _is_later(now: Any, then: Any) -> bool:
    """No date at all is the latest."""
    if not (then and now):
        return bool(then)
    with suppress(InputError):
        return to_period(str(now), "D", "", last=True) > to_period(str(then), "D", "", last=True)
    return False
