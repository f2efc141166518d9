"""What adding some files would do to the library, name by name; and doing it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.intake.columns import check_columns, column_doubts, propose_columns
from dashboard.library.intake.contents import Candidate, Contents
from dashboard.library.intake.scenarios import ScenarioEntry, scenario_entries
from dashboard.library.lookup import stored_series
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
        return propose_columns(self.contents.kind, headings)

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
            check_columns(contents.kind, contents.source, self.columns)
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

    def carry_out(self, edit: store.Edit) -> list[store.Addition]:
        self.check()
        contents, candidate = self.contents, self.candidate
        if self.scenarios:
            return [x.add(edit, candidate, self.synthetic) for x in self.scenarios if x.chosen]
        if contents.sheet is not None and contents.kind in ("panel", "tape", "table"):
            added = edit.add_table(
                self.name,
                candidate.file,
                contents.kind,
                origin=candidate.name,
                rows=len(contents.sheet.text),
                headings=list(contents.sheet.text.columns),
                read=candidate.choices.read,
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
        return edit.add_series(series, candidate.name, synthetic=self.synthetic)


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
        name = candidate.choices.names.get(own_name) or names.for_series(forms, candidate)
        held = names.series(name)
        entry = Entry(tuple(forms), name, only is None or own_name in only, held[1] if held else ())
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

    def for_series(self, forms: Sequence[Series], candidate: Candidate) -> str:
        def fits(name: str) -> bool:
            held = self.series(name)
            if held is None:
                return True
            rival = self.planned.get(name.casefold())
            if not held[1] or (rival and rival[0] is candidate):
                return False
            return _is_next_release(held[1], forms, not rival and held[0] == candidate.name)

        says_nothing = _VAGUE.fullmatch(forms[0].name) and candidate.stem in forms[0].aliases
        name = candidate.stem if says_nothing else forms[0].name
        return next(filter(fits, _variants(name, candidate.stem)))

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


def _is_next_release(old: Sequence[Series], new: Sequence[Series], same_file_name: bool) -> bool:
    """Whether a series follows the one of its name, and is no namesake, extract or older release.

    A revision can change every value, so a publisher's code with its title shows that they are
    one series; otherwise the values must agree at most of the dates that they share.
    """
    pairs = [(a.values, b.values) for a in old for b in new if a.frequency == b.frequency]
    if pairs and same_file_name:
        return True
    one, other = old[0], new[0]
    titled = other.label not in ("", other.name) and one.label == other.label
    same = bool(titled and re.fullmatch(r"[A-Z0-9_.]{4,}", other.name))
    for before, after in pairs:
        revision = Revision.between(before, after)
        only_loses = revision.dropped and not revision.added and not revision.revised
        if only_loses or after.index[-1] < before.index[-1]:
            return False
        shared = len(after) - revision.added
        same = same or (shared > 0 and revision.revised <= shared / 2)
    return same


def _aliases(form: Series, name: str) -> tuple[str, ...]:
    return tuple(x for x in dict.fromkeys([form.name, *form.aliases]) if x != name)
