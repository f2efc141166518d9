"""A briefing: a list of pinned charts, each a view's name and the settings that differ from it.

It holds no results, so it always shows the data as it is now. Its editions hold results.
"""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from threading import Lock
from typing import Annotated, Any, ClassVar

import tomli_w
from cachetools import TTLCache
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from dashboard.compute.disclosure import Footprint
from dashboard.compute.errors import InputError, suggestion
from dashboard.export.pack import Chapter, Exhibit, MainSettings, Pack, exhibit
from dashboard.export.provenance import CONFIDENTIAL, Provenance
from dashboard.library.lookup import digests_named
from dashboard.library.store import as_it_reads, current, reading
from dashboard.library.validation import explain
from dashboard.library.view_registry import all_views, steps_of
from dashboard.library.views import View
from dashboard.reports.address import DATA, adjust
from dashboard.reports.analysis import analyse_address, snapshot_for, view_at
from dashboard.reports.disclosure import refuse_combinations
from dashboard.reports.gate import refuse_names_typed
from dashboard.reports.holding import footprints_of
from dashboard.reports.registry import page_named
from dashboard.work.cache import digest

FORMAT = 1
MAX_PINS, MAX_TITLE, MAX_NOTE = 60, 200, 2000

Name = Annotated[str, Field(max_length=MAX_TITLE)]

_footprints: TTLCache[str, list[Footprint]] = TTLCache(MAX_PINS, ttl=120)
_guard = Lock()


class Pin(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    page: Name
    view: Name
    tab: Name = ""
    card: Name
    as_table: bool = False
    title: Name = ""
    """In place of the finding, which then stands beneath it."""
    note: str = Field("", max_length=MAX_NOTE)
    as_of: Name = ""
    data_hash: Name = ""
    """With `as_of`, the data that was last looked at, so that newer data can be pointed out."""
    view_hash: Name = ""
    """Likewise the series and settings, which change when the view is saved again."""
    changes: dict[Name, str] = Field({}, max_length=200)
    """What differs from the view, as a URL holds it."""

    @property
    def query(self) -> dict[str, str]:
        screen = {"view": self.view, "tab": self.tab, "tables": self.card * self.as_table}
        return self.changes | {key: text for key, text in screen.items() if text}

    def exhibit(self, main: MainSettings | None = None) -> Exhibit:
        analysis = analyse_address(self.page, self.query)
        return self.worded(exhibit(analysis, self.tab or None, self.card, main, self.as_table))

    def worded(self, shown: Exhibit) -> Exhibit:
        self.refuse_names(shown, [self.title, self.note])
        return replace(shown, own_title=self.title.strip(), own_note=self.note.strip())

    def refuse_names(self, shown: Exhibit, typed: list[str]) -> None:
        if CONFIDENTIAL in shown.origin.badges:
            view = self.adjusted()
            with reading(snapshot_for(view, self.changes.get(DATA, "")) or as_it_reads()):
                refuse_names_typed(view, typed)

    def footprints(self) -> list[Footprint]:
        """Kept for a while, since pricing a later pin's tape may push this one's out of memory."""
        key = digest(self.identity(), current().folder)
        with _guard:
            found = _footprints.get(key)
        if found is None:
            found = footprints_of(analyse_address(self.page, self.query), analyse_address)
            with _guard:
                _footprints[key] = found
        return found

    def adjusted(self) -> View:
        """Its view as that now is, with its changes made."""
        return adjust(view_at(self.page, self.query), page_named(self.page).settings, self.query)

    def identity(self) -> str:
        """A hash of all that its chart depends on."""
        view = self.adjusted()
        # A view can draw on others, and those on disk change without the library's knowledge.
        served = [other for other in all_views() if other.origin == "served"]
        views = [
            (repr(vars(x)), sorted(digests_named(x))) for x in (view, *steps_of(view), *served)
        ]
        return digest(self.card, self.query, views, current().last_change())


class Drawing:
    """One pass over a briefing's pins, of the many that it may take for their jobs to end.

    Memory holds only so many priced tapes. If each pass drew every pin anew, the later pins' jobs
    would push out the results of the earlier ones, for ever. So what a pin came to is set aside
    until a pass has `finished`, and used only while its data is the same.
    """

    _aside: ClassVar[TTLCache[str, Exhibit | str]] = TTLCache(4 * MAX_PINS, ttl=120)

    def __init__(self, main: MainSettings | None) -> None:
        self._main = main
        self._keys: list[str] = []

    def exhibit(self, pin: Pin) -> Exhibit:
        try:
            key = digest(pin.identity(), self._main is None)
        except InputError:  # its page says what is wrong, discreetly if need be
            return pin.exhibit(self._main)
        with _guard:
            shown = self._aside.get(key)
        if shown is None:
            try:
                shown = pin.exhibit(self._main)
            except InputError as error:
                shown = str(error)
        self._keys.append(key)
        with _guard:
            self._aside[key] = shown
        if isinstance(shown, str):
            raise InputError(shown)
        return pin.worded(shown)

    def finished(self) -> None:
        with _guard:
            for key in self._keys:
                self._aside.pop(key, None)


class Briefing(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    format: int = FORMAT
    title: Name = ""
    pins: list[Pin] = Field([], max_length=MAX_PINS)

    def to_toml(self) -> str:
        return tomli_w.dumps({"format": FORMAT} | self.model_dump(exclude_defaults=True))

    def pack(self, main: MainSettings | None = None) -> Pack:
        """Every chart or none: a deck that lacked one might go out unnoticed."""
        if not self.pins:
            raise InputError("The briefing has no charts yet. Press Pin under any chart.")
        chapters, drawing = [], Drawing(main)
        typed = [self.title, *(text for pin in self.pins for text in (pin.title, pin.note))]
        for number, pin in enumerate(self.pins, 1):
            try:
                shown = drawing.exhibit(pin)
                pin.refuse_names(shown, typed)
            except InputError as error:
                drawing.finished()
                raise InputError(
                    f"Chart {number} of the briefing cannot be drawn. {error}"
                ) from None
            chapters.append(Chapter(shown.origin, [shown]))
        self.audit([chapter.origin for chapter in chapters])
        drawing.finished()
        return Pack(self.title.strip() or "Briefing", chapters)

    def audit(self, origins: Sequence[Provenance]) -> None:
        """Refuse confidential charts that give something away together. `origins` are the pins'."""
        numbers = [n for n, origin in enumerate(origins) if CONFIDENTIAL in origin.badges]
        if len(numbers) > 1:
            refuse_combinations(
                (f"chart {n + 1}", x) for n in numbers for x in self.pins[n].footprints()
            )


def checked_briefing(keys: Any) -> Briefing:
    version = keys.get("format") if isinstance(keys, Mapping) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"The briefing is in format {version}, from a newer Spreadscope. Upgrade to open it."
        )
    try:
        return Briefing.model_validate(keys)
    except ValidationError as error:
        known = [*Briefing.model_fields, *Pin.model_fields]
        raise InputError(f"The briefing cannot be read. {explain(error, known, 'key')}") from None


def saved_briefings() -> list[str]:
    return sorted(current().catalogue().documents.get("briefings", {}), key=str.casefold)


def load_briefing(name: str) -> Briefing:
    text = current().document("briefings", name)
    if text is None:
        raise InputError(f"There is no briefing '{name}'.{suggestion(name, saved_briefings())}")
    try:
        return checked_briefing(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"The briefing '{name}' is not valid TOML: {error}.") from None
