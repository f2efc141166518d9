"""What adding some files would do to the library, name by name; and doing it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.intake.columns import LABELS, check_columns, column_doubts
from dashboard.library.intake.contents import KINDS, Candidate, Contents
from dashboard.library.intake.doubts import OpenChoice
from dashboard.library.intake.excerpts import Excerpt
from dashboard.library.intake.returns import check_returns
from dashboard.library.intake.scenarios import ScenarioEntry, scenario_entries
from dashboard.library.intake.succession import contrast, is_next_release
from dashboard.library.lookup import stored_series
from dashboard.library.read.grid import letter, listed
from dashboard.library.read.naming import BY_PLACE
from dashboard.library.series import Series
from dashboard.library.store.catalogue import MAX_NAME
from dashboard.library.store.observations import Revision

_VAGUE = re.compile(r"(obs_?)?values?|(interest )?rate|data|level|series|column \w+", re.I)


@dataclass(frozen=True)
class Entry:
    """One series of a file, in each frequency that it comes in."""

    forms: tuple[Series, ...]
    name: str
    """What it will be called in the library."""
    chosen: bool
    replaces: tuple[Series, ...]
    """The release that it would follow, if the name is in use."""
    renames: str = ""
    """The name that an earlier reader gave the same series, to which it will still answer."""

    @cached_property
    def contrast(self) -> str:
        """How it looks nothing like the release that it would follow, if so."""
        return contrast(self.replaces, self.forms) if self.replaces and self.chosen else ""

    @cached_property
    def revisions(self) -> list[Revision]:
        before = {form.frequency: form.values for form in self.replaces}
        return [
            Revision.between(before[form.frequency], form.values)
            for form in self.forms
            if form.frequency in before
        ]


@dataclass(frozen=True)
class Plan:
    candidate: Candidate
    contents: Contents
    entries: tuple[Entry, ...] = ()
    name: str = ""
    """A table's name."""
    replaces: store.Item | None = None
    scenarios: tuple[ScenarioEntry, ...] = ()

    @property
    def parts(self) -> dict[str, bool]:
        """The file's own names for its series or its scenarios, and whether each is chosen."""
        series = {entry.forms[0].name: entry.chosen for entry in self.entries}
        return series | {entry.scenario.name: entry.chosen for entry in self.scenarios}

    @property
    def columns(self) -> dict[str, Any]:
        """The user's; else those of the release before, if they still fit; else a proposal."""
        if self.candidate.choices.columns is not None or self.contents.sheet is None:
            return self.candidate.choices.columns or {}
        headings, known = list(self.contents.sheet.text.columns), self.replaces
        same_kind = known and known.kind == self.contents.kind
        if known and same_kind and list(known.releases[-1].headings) == headings:
            return known.columns
        recalled = self.contents.recalled
        return recalled.columns if recalled and recalled.columns else self.contents.proposal.columns

    @property
    def excerpt(self) -> Excerpt | None:
        """The sheet to show: the user's choice, or else the first that anything is read from."""
        contents = self.contents
        areas = contents.reading.areas if contents.reading else ()
        wanted = [self.candidate.choices.showing, contents.read.get("sheet"), contents.table_sheet]
        by_name = {excerpt.sheet: excerpt for excerpt in contents.excerpts}
        named = (by_name[x] for x in (*wanted, *(x.sheet for x in areas[:1])) if x in by_name)
        return next(named, None) or min(by_name.values(), key=lambda x: x.hidden, default=None)

    @property
    def account(self) -> str:
        """Which kind the file was taken for, and which columns."""
        contents = self.contents
        taken = [
            f"{label}: '{self.columns[key]}'"
            for key, label in LABELS.get(contents.kind, {}).items()
            if self.columns.get(key)
        ]
        if contents.reading and contents.reading.areas:
            values, dates = contents.reading.areas[:2]
            where = listed([letter(x) for x in dates.columns], "column")
            where = listed(dates.rows) if dates.rows.max() < values.rows.min() else where
            where += f" of the sheet '{dates.sheet}'" * bool(dates.sheet)
            others = sum(x.holds == "dates" for x in contents.reading.areas) > 1
            taken = [f"Dates: {where}" + ", and in other tables" * others]
        kind = KINDS.get(contents.kind, contents.kind).lower()
        before = f", as {contents.recalled.origin} was" if contents.recalled else ""
        return f"{self.candidate.name} is read as: {kind}{before}. {'; '.join(taken)}".strip()

    @property
    def synthetic(self) -> bool:
        told = self.candidate.choices.synthetic
        return self.contents.synthetic if told is None else told

    @property
    def remarks(self) -> list[str]:
        """What the user should know about how the file was read."""
        contents = self.contents
        if self.scenarios:
            return list(dict.fromkeys(x for one in self.scenarios for x in one.scenario.notes))
        if contents.source:
            doubts = column_doubts(contents.source, self.columns).items()
            said = [f"The column '{self.columns[key]}' {doubt.reason}." for key, doubt in doubts]
            said += (
                check_returns(contents.source, self.columns) if contents.kind == "returns" else []
            )
            return [*contents.source.sheet.notes, *said]
        notes = [x for one in self.entries if one.chosen for form in one.forms for x in form.notes]
        return list(
            dict.fromkeys([*(contents.reading.warnings if contents.reading else ()), *notes])
        )

    def check(self) -> None:
        """Raise whatever stands in the way of adding this file."""
        contents, file = self.contents, self.candidate.name
        if contents.problem:
            raise InputError(str(contents.problem), contents.problem.field)
        if self.scenarios and not any(self.parts.values()):
            raise InputError(f"None of the scenarios in {file} is chosen: {', '.join(self.parts)}.")
        if contents.source:
            check_columns(contents.kind, contents.source, self.columns, contents.proposal)
        elif contents.reading is not None:
            known = [entry.forms[0].name for entry in self.entries]
            for name in set(self.candidate.choices.only or ()).difference(known):
                faults = [x.message for x in contents.reading.problems if x.name == name]
                absent = f"{file} has no series '{name}'.{suggestion(name, known)}"
                raise InputError(faults[0] if faults else absent)
            if not self.entries:
                reasons = " ".join(x.message for x in contents.reading.problems[:3])
                raise InputError(f"No series in {file} can be read. {reasons}".strip())
            if not any(entry.chosen for entry in self.entries):
                raise InputError(f"None of the series in {file} is chosen.")
            self._check_releases()

    def _check_releases(self) -> None:
        counts = Counter(entry.name.casefold() for entry in self.entries if entry.chosen)
        unlike = [x for x in self.entries if x.contrast and counts[x.name.casefold()] == 1]
        if unlike and not self.candidate.choices.replace:
            more = f" The same goes for {len(unlike) - 1:,} more." * (len(unlike) > 1)
            raise OpenChoice(
                f"'{unlike[0].name}' in {self.candidate.name} looks nothing like the series of "
                f"that name in the library: {unlike[0].contrast}.{more} Is it a new release, or "
                "another series?",
                "--replace or --keep-both",
                {"Keep both": ("replace", False), "Replace": ("replace", True)},
            )

    def carry_out(self, edit: store.Edit) -> list[store.Addition]:
        self.check()
        contents, candidate = self.contents, self.candidate
        if self.scenarios:
            return [x.add(edit, candidate, self.synthetic) for x in self.scenarios if x.chosen]
        if contents.sheet is not None and contents.kind in ("panel", "returns", "tape", "table"):
            added = edit.add_table(
                self.name,
                candidate.file,
                contents.kind,
                origin=candidate.name,
                rows=len(contents.sheet.text),
                headings=list(contents.sheet.text.columns),
                read=contents.read,
                columns=self.columns,
                synthetic=self.synthetic,
            )
            return [added]
        if contents.reading is None:
            raise InputError(f"{candidate.name} is a {contents.kind}, not a file of data.")
        noted = contents.reading.with_warnings
        series = [
            replace(noted(form), name=entry.name, aliases=_aliases(form, entry.name))
            for entry in self.entries
            if entry.chosen
            for form in entry.forms
        ]
        for entry in self.entries:
            if entry.chosen and entry.renames:
                edit.rename(entry.renames, entry.name)
        read, landmarks = contents.to_remember or ({}, ())
        return edit.add_series(
            series, candidate.name, synthetic=self.synthetic, read=read, landmarks=landmarks
        )


def plan(files: Sequence[tuple[Candidate, Contents]]) -> list[Plan]:
    """Each file's plan, taking into account the library and the files before it."""
    names = _Names(store.current())
    plans = []
    for candidate, contents in files:
        if contents.reading is not None:
            entries = tuple(_entries(candidate, contents.reading.series, names))
            plans.append(Plan(candidate, contents, entries))
        elif contents.scenarios:
            scenarios = tuple(names.for_scenarios(candidate, contents))
            plans.append(Plan(candidate, contents, scenarios=scenarios))
        elif contents.sheet is not None:
            name, known = names.for_table(candidate)
            plans.append(Plan(candidate, contents, name=name, replaces=known))
        else:
            plans.append(Plan(candidate, contents))
    return plans


def _entries(candidate: Candidate, series: Sequence[Series], names: "_Names") -> Iterator[Entry]:
    grouped: dict[str, list[Series]] = {}
    for form in series:
        grouped.setdefault(form.name, []).append(form)
    only = None if candidate.choices.only is None else set(candidate.choices.only)
    for own_name, forms in grouped.items():
        told = candidate.choices.names.get(own_name)
        name, renames = (told, "") if told else names.for_series(forms, candidate)
        if candidate.choices.replace is False:
            name = name if renames else names.apart(name, forms, candidate)
        held = names.series(renames or name)
        chosen = only is None or own_name in only
        entry = Entry(tuple(forms), name, chosen, held[1] if held else (), renames)
        if entry.chosen and renames:
            names.planned[renames.casefold()] = (candidate, entry.forms)
        if entry.chosen:
            names.planned[name.casefold()] = (candidate, entry.forms)
        yield entry


class _Names:
    """Proposes names under which no series or table takes the place of a different one."""

    def __init__(self, library: store.Library) -> None:
        self._library, self._catalogue = library, library.catalogue()
        self.planned: dict[str, tuple[Candidate, tuple[Series, ...]]] = {}

    def series(self, name: str) -> tuple[str, tuple[Series, ...]] | None:
        """The origin and the forms of what has this name. A table has no forms."""
        if planned := self.planned.get(name.casefold()):
            return planned[0].name, planned[1]
        if (item := self._item(name)) is None:
            return None
        origin, stored = item.releases[-1].origin, self._catalogue.names[name.casefold()]
        if item.kind != "series":
            return origin, ()
        try:
            forms = stored_series(self._library, stored, item).forms
        except InputError:  # Damaged beyond repair, which a new release puts right.
            return None
        return origin, tuple(replace(form, label=item.label) for form in forms)

    def for_series(self, forms: Sequence[Series], candidate: Candidate) -> tuple[str, str]:
        """Its name, and the one under which an earlier reader stored it, if that must change."""

        def follows(name: str) -> bool:
            held, rival = self.series(name), self.planned.get(name.casefold())
            if not held or not held[1] or (rival and rival[0] is candidate):
                return False
            return is_next_release(held[1], forms, not rival and held[0] == candidate.name)

        def is_like(name: str) -> bool:
            return follows(name) and not contrast((self.series(name) or ("", ()))[1], forms)

        own = forms[0]
        says_nothing = _VAGUE.fullmatch(own.name) and candidate.stem in own.aliases
        variants = _variants(candidate.stem if says_nothing else own.name, candidate.stem)
        name = next(x for x in variants if self.series(x) is None or follows(x))
        if is_like(name):
            return name, ""
        # The user may have renamed it, or kept it apart from a namesake.
        for stored in self._catalogue.aliases.get(own.name.casefold(), [])[:20]:
            if self._catalogue.items[stored].aliases[0] == own.name and is_like(stored):
                return stored, ""
        if self.series(name) is None:
            return name, next(filter(is_like, self._earlier_names(own)), "")
        return name, ""

    def _earlier_names(self, series: Series) -> list[str]:
        """A name by place means the series with the same description, wherever that stands now."""
        worded = [x for x in series.earlier_names if not BY_PLACE.search(x)]
        described = [
            self._by_place.get(text.casefold(), []) for text in (series.label, *series.aliases)
        ]
        return [*worded, *(names[0] for names in described if len(names) == 1)]

    @cached_property
    def _by_place(self) -> dict[str, list[str]]:
        """The series that are named by place, under each full description that they have."""
        found: dict[str, list[str]] = {}
        for name, item in self._catalogue.items.items():
            for text in {item.label, *item.aliases} if BY_PLACE.search(name) else ():
                if " / " in text and not BY_PLACE.search(text):
                    found.setdefault(text.casefold(), []).append(name)
        return found

    def apart(self, name: str, forms: Sequence[Series], candidate: Candidate) -> str:
        """The name, or a free one like it if its series looks nothing like this."""
        held = self.series(name)
        if not held or not held[1] or not contrast(held[1], forms):
            return name
        return next(x for x in _variants(name, candidate.stem) if self.series(x) is None)

    def for_table(self, candidate: Candidate) -> tuple[str, store.Item | None]:
        def fits(name: str) -> bool:
            item = self._item(name)
            return name.casefold() not in self.planned and (item is None or item.kind != "series")

        name = candidate.choices.name or next(filter(fits, _variants(candidate.stem, "table")))
        self.planned[name.casefold()] = (candidate, ())
        return name, self._item(name)

    def for_scenarios(self, candidate: Candidate, contents: Contents) -> Iterator[ScenarioEntry]:
        def taken(name: str) -> bool:
            return name.casefold() in self.planned

        for entry in scenario_entries(candidate, contents.scenarios, self._item, taken):
            self.planned[entry.name.casefold()] = (candidate, ())
            yield entry

    def _item(self, name: str) -> store.Item | None:
        return self._catalogue.items.get(self._catalogue.names.get(name.casefold(), ""))


def _variants(name: str, qualifier: str) -> Iterator[str]:
    name, qualifier = " ".join(name.replace("`", "'").split()), qualifier[:60].replace("`", "'")
    if len(name) > MAX_NAME - 70:
        name = f"{name[:100]}…{name[-100:]}"
    yield name
    yield f"{name} ({qualifier})"
    yield from (f"{name} ({qualifier}, {number})" for number in count(2))


def _aliases(form: Series, name: str) -> tuple[str, ...]:
    return tuple(x for x in dict.fromkeys([form.name, *form.aliases]) if x != name)
