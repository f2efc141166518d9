"""Dates and spans that the users of a library have labelled, kept for each economy."""

import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import cached_property, lru_cache
from itertools import product

import pandas as pd
import tomli_w
from pydantic import BaseModel, ConfigDict

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.economies import economy_of
from dashboard.library.periods import first_day, to_period, when
from dashboard.library.view_registry import steps_of
from dashboard.library.views import View

FORMAT = 1
MAX_EVENTS, MAX_LABEL = 40, 40
_PREFIX = "events: "
_CODES = {"daily": "D", "monthly": "M", "quarterly": "Q", "annual": "Y"}


class Event(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    label: str
    start: str
    """A period as views write it: 2008, 2008Q3, 2008-09 or 2008-09-15."""
    end: str = ""
    """The last period of a span. Without one, the event is a date."""

    @cached_property
    def days(self) -> tuple[pd.Timestamp, pd.Timestamp | None]:
        """The first day and, for a span, a day of its last month or the last day itself."""
        last = to_period(self.end, "D", "end", last=True).start_time if self.end else None
        return to_period(self.start, "D", "start").start_time, last

    @property
    def dates(self) -> str:
        return " to ".join(_in_words(text) for text in (self.start, self.end) if text)


def economy_for(view: View) -> str:
    """Whose events a view shows. One of no known economy has events of its own."""
    known = filter(None, map(economy_of, (view, *steps_of(view))))
    return next(known, f"the view {view.name}")


def any_events() -> bool:
    try:
        names = store.current().catalogue().documents.get("preferences", {})
    except InputError:  # a damaged library need not stop the bundled views
        return False
    return any(name.startswith(_PREFIX) for name in names)


def events_of(economy: str) -> tuple[Event, ...]:
    """In order of date."""
    return _parsed(store.current().document("preferences", _name(economy)) or "", economy)


def add_event(economy: str, label: str, start: str, end: str = "") -> None:
    event = Event(label=" ".join(label.split()), start=_as_period(start), end=_as_period(end))
    if not 0 < len(event.label) <= MAX_LABEL or not event.label.isprintable():
        raise InputError(f"An event needs a label of up to {MAX_LABEL} characters.", "label")
    first, last = event.days
    if last is not None and last.to_period("M") < first.to_period("M"):
        raise InputError(f"The event ends in {event.end}, before it starts.", "end")

    def with_it(events: tuple[Event, ...]) -> list[Event]:
        if len(events) >= MAX_EVENTS:
            raise InputError(f"An economy can have {MAX_EVENTS} events. Remove one first.")
        return sorted({_key(x): x for x in (*events, event)}.values(), key=lambda x: x.days[0])

    _change(economy, with_it)


def remove_event(economy: str, event: Event) -> None:
    _change(economy, lambda events: [x for x in events if _key(x) != _key(event)])


def _as_period(typed: str) -> str:
    """Dates are also taken as the pages print them: Sep 2008, 15 September 2008 or Q3 2008."""
    text = re.sub(r"(?i)^([QH]\d) (\d{4})$", r"\2\1", " ".join(typed.split()))
    for day, month in product(("", "%d "), ("%b", "%B")):
        with suppress(ValueError):
            date = datetime.strptime(text, f"{day}{month} %Y")
            return f"{date:%Y-%m-%d}" if day else f"{date:%Y-%m}"
    return text


def _key(event: Event) -> tuple[str, str, str]:
    return event.label, event.start, event.end


def _change(economy: str, change: Callable[[tuple[Event, ...]], list[Event]]) -> None:
    # Read under the lock, so that two people who add events at once both keep theirs.
    with store.current().editing() as edit:
        events = [x.model_dump(exclude_defaults=True) for x in change(events_of(economy))]
        text = tomli_w.dumps({"format": FORMAT, "economy": economy, "events": events})
        edit.save_document("preferences", _name(economy), text)


def _name(economy: str) -> str:
    return _PREFIX + " ".join(economy.replace("`", "'").casefold().split())[:200]


@lru_cache(maxsize=32)
def _parsed(text: str, economy: str) -> tuple[Event, ...]:
    unreadable = InputError(f"The events of {economy} cannot be read. Restore a back-up.")
    try:
        kept = tomllib.loads(text)
    except ValueError:
        raise unreadable from None
    if kept.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"The events of {economy} are from a newer Spreadscope. Upgrade to see them."
        )
    try:
        return tuple(map(Event.model_validate, kept.get("events", ())))
    except (ValueError, TypeError):
        raise unreadable from None


def _in_words(text: str) -> str:
    found = first_day(text)
    return when(found[0].to_period(_CODES[found[1]])) if found and found[1] in _CODES else text
