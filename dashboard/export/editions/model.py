"""An edition, and the JSON document in which it is kept. docs/editions.md has the format."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from dashboard.compute.disclosure import Rules
from dashboard.compute.errors import InputError
from dashboard.export.briefing import Pin
from dashboard.export.editions.plain import from_plain, to_plain
from dashboard.export.pack import Chapter, Exhibit, Pack
from dashboard.library.store.snapshots import Extent
from dashboard.reports.model import Card, KeyFigure

FORMAT = 1
_PIN_KEYS = ("page", "view", "tab", "card", "as_table", "title", "note", "changes")


class FrozenView(NamedTuple):
    reference: str
    """How the chart's view names it. Empty for that view itself, which has the pin's changes."""
    name: str
    origin: str
    text: str
    """Its TOML. That of a confidential view lacks its filters, which could name a lender."""
    filters: str
    """A hash of those."""


class FrozenRelease(NamedTuple):
    """One of the library's releases that a chart was drawn from."""

    item: str
    """The item's id, since its name could be a lender's."""
    number: int
    """Counted from 1."""
    added: str


@dataclass(frozen=True)
class FrozenChart:
    pin: Pin
    shown: Exhibit
    card: Card
    """Without the comparison, zoom and events that `shown` may have."""
    key_figures: Sequence[KeyFigure]
    """Those of its tab."""
    opens_tab: bool
    """It is the tab's first chart, which the key figures are about."""
    economy: str
    rules: Mapping[str, Rules] | None
    """Those of confidential mode."""
    views: Sequence[FrozenView]
    """Its own first, and then those that it may draw on."""
    extents: Mapping[str, Extent]
    releases: Sequence[FrozenRelease]


@dataclass(frozen=True)
class Listing:
    """What lists show of an edition."""

    name: str
    title: str
    date: date
    places: frozenset[tuple[str, str]]
    """The page and the view of each chart."""
    economies: frozenset[str]
    items: frozenset[str]
    frozen: datetime

    @property
    def day(self) -> str:
        """3 Jun 2026, or 3 Jun 2026 (2) for that day's second."""
        number = self.name.removeprefix(self.date.isoformat()).strip("-")
        return f"{self.date.day} {self.date:%b %Y}" + f" ({number})" * number.isdecimal()


@dataclass(frozen=True)
class Edition:
    name: str
    title: str
    date: date
    frozen: datetime
    by: str
    program: str
    """A hash of the code that computed it."""
    template: str
    """The name under which its slide template is kept, if there was one."""
    charts: Sequence[FrozenChart]

    @property
    def listing(self) -> Listing:
        return Listing(
            self.name,
            self.title,
            self.date,
            frozenset((x.pin.page, x.pin.view) for x in self.charts),
            frozenset(x.economy for x in self.charts),
            frozenset(release.item for x in self.charts for release in x.releases),
            self.frozen,
        )

    @property
    def day(self) -> str:
        return self.listing.day

    def pack(self) -> Pack:
        chapters = [Chapter(x.shown.origin, [x.shown]) for x in self.charts]
        return Pack(self.title, chapters, edition_of=self.date)


def encode(edition: Edition) -> str:
    document = {
        "format": FORMAT,
        "title": edition.title,
        "date": edition.date.isoformat(),
        "frozen": edition.frozen.isoformat(),
        "by": edition.by,
        "program": edition.program,
        "template": edition.template,
        "charts": [_encode_chart(chart) for chart in edition.charts],
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def decode(name: str, text: str) -> Edition:
    try:
        document = json.loads(text)
        if document["format"] > FORMAT:
            raise InputError(
                f"The edition {name} is in format {document['format']}, from a newer "
                "Spreadscope. Upgrade to open it."
            )
        return Edition(
            name,
            document["title"],
            date.fromisoformat(document["date"]),
            datetime.fromisoformat(document["frozen"]),
            document["by"],
            document["program"],
            document["template"],
            [_decode_chart(chart) for chart in document["charts"]],
        )
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError(f"The edition {name} cannot be read. Restore a back-up.") from None


def _encode_chart(chart: FrozenChart) -> dict[str, Any]:
    card, shown = to_plain(chart.card), to_plain(chart.shown)
    rules = {whom: [x.minimum, x.max_share] for whom, x in (chart.rules or {}).items()}
    return {
        "pin": {key: getattr(chart.pin, key) for key in _PIN_KEYS},
        "shown": shown,
        "card": None if card == shown["card"] else card,
        "key_figures": to_plain(chart.key_figures),
        "opens_tab": chart.opens_tab,
        "economy": chart.economy,
        "rules": None if chart.rules is None else rules,
        "views": [view._asdict() for view in chart.views],
        "extents": {key: extent._asdict() for key, extent in chart.extents.items()},
        "releases": [release._asdict() for release in chart.releases],
    }


def _decode_chart(data: dict[str, Any]) -> FrozenChart:
    shown, rules = from_plain(data["shown"]), data["rules"]
    return FrozenChart(
        Pin(**{key: data["pin"][key] for key in _PIN_KEYS}),
        shown,
        from_plain(data["card"]) or shown.card,
        from_plain(data["key_figures"]),
        data["opens_tab"],
        data["economy"],
        None if rules is None else {whom: Rules(*x) for whom, x in rules.items()},
        [FrozenView(**view) for view in data["views"]],
        {key: Extent(**extent) for key, extent in data["extents"].items()},
        [FrozenRelease(**release) for release in data["releases"]],
    )
