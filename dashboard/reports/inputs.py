"""What a result rests on, and whether each input is observed, assumed or borrowed.

Observed: from the user's data. Assumed: she typed or confirmed it. Borrowed: a default from
another country or decade. A page declares only the last kind; the rest follows from the view.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.formulas import names_in
from dashboard.library.series import nearest
from dashboard.library.sources import Provenance, open_source
from dashboard.library.views import View, texts_in
from dashboard.reports.model import Hint
from dashboard.reports.registry import PAGES, Page
from dashboard.reports.setting_text import number_text, setting_text
from dashboard.reports.settings import BaseSettings
from dashboard.reports.wording import listed, mid_sentence

InputKind = Literal["observed", "assumed", "borrowed"]

_TABLES = {"panel": "Lender panel", "tape": "Loan tape"}
_QUANTITIES = ("slider", "number", "table")
_MAX_LISTED = 8
_NO_HINT = Hint()


@dataclass(frozen=True)
class Input:
    key: str
    """As `Term.inputs` names it."""
    label: str
    kind: InputKind
    value: str = ""
    """In words. Empty for a series or a file."""
    origin: str = ""
    """Where it is borrowed from, or where in the data a setting's value is found."""


@dataclass(frozen=True, eq=False)
class Inputs:
    """The inputs of one tab."""

    page: Page
    view: View
    settings: BaseSettings
    data: Dataset
    tab: str
    hints: Mapping[str, Hint]
    confidential: bool

    @cached_property
    def listed(self) -> Mapping[str, Input]:
        """The data, and each setting that is borrowed, taken from the data or given a number."""
        view, elsewhere = self.view, self.page.wiring.controls.elsewhere(self.tab)
        keys = [
            *(f"series.{role}" for role in view.series),
            *(table for table in _TABLES if getattr(view, table)),
            *(f"views.{page}" for page in view.views),
            *(f"path.{role}" for role in view.path),
            *(x for x in self.settings.controls() if x not in elsewhere and self._is_input(x)),
        ]
        idle = {key for key, hint in self.hints.items() if hint.hidden or hint.unused}
        return {key: self.named(key) for key in keys if key not in idle}

    def named(self, key: str) -> Input:
        """Any input, listed or not. A default that is not borrowed counts as assumed."""
        group, _, name = key.partition(".")
        hint = self._hint(key)
        if key in self.settings.controls():
            return self._setting(key)
        if group == "series":
            role = next((x for x in self.page.roles or () if x.name == name), None)
            label = hint.label or self.data.label(name, role.label if role else None)
            if not self.data.is_typed(name):
                return Input(key, label, "observed")
            typed, in_per_cent = self.view.series[name], role and role.unit.startswith("%")
            if self.confidential and names_in(typed):
                typed = ""
            return Input(
                key, label, "assumed", typed + "%" * bool(in_per_cent and typed[-1:].isdigit())
            )
        if group == "path":
            levels = ", ".join(map(number_text, self.view.path.get(name, ())))
            return Input(key, hint.label or self.data.label(name), "assumed", levels)
        if (table := self.page.needs.table) and key == table.key:
            return Input(key, table.label, "observed")
        label = _TABLES.get(key) or (f"{PAGES[name].title} view" if name in PAGES else key)
        label = hint.label if hint.label and label == key else label
        if hint.borrowed:
            return Input(key, label, "borrowed", origin=hint.borrowed)
        return Input(key, label, "observed")

    def source(self, item: Input) -> str:
        """Its series, file and publisher. Confidential mode names none of them."""
        group, _, name = item.key.partition(".")
        if item.kind != "observed" or item.origin:
            return item.origin
        if self.confidential:
            return ""
        with (
            suppress(InputError),
            self.data.reading(),
        ):  # The page says so, if it needs what is missing.
            if group == "series" and self.data.has(name):
                return self._series_source(self.view.series[name])
            if group == "views":
                return self.view.views.get(name, "")
            if group in _TABLES and (joined := getattr(self.view, group).get("join")):
                files = texts_in([getattr(self.view, group).get("file"), joined])
                return _files(open_source(self.view, x).provenance for x in files)
            file = getattr(self.view, group).get("file") if group in _TABLES else None
            if isinstance(file := file or getattr(self.settings, item.key, None), str):
                return _files([open_source(self.view, file).provenance])
        return ""

    def summary(self, keys: Iterable[str] | None = None) -> str:
        """The line under a chart: its inputs by kind, with the values of all but the observed."""
        groups: dict[str, list[str]] = {"Observed": [], "Assumed": []}
        items = self.listed.values() if keys is None else map(self.named, keys)
        for item in items:
            heading = item.kind.capitalize() + f" from {item.origin}" * (item.kind == "borrowed")
            value = f"({item.value})" if item.value.startswith("a table") else item.value
            groups.setdefault(heading, []).append(f"{mid_sentence(item.label)} {value}".strip())
        return " ".join(f"{heading}: {_few(texts)}." for heading, texts in groups.items() if texts)

    def _hint(self, key: str) -> Hint:
        return self.hints.get(key, _NO_HINT)

    def borrowed_from(self, name: str) -> str:
        hinted = self._hint(name).borrowed
        return self.settings.borrowed.get(name, "") if hinted is None else hinted

    def _is_input(self, name: str) -> bool:
        model, kind = type(self.settings), self.settings.controls()[name].kind
        if self.borrowed_from(name) or self._hint(name).observed:
            return True
        if name not in self.view.settings or name in model.not_inputs:
            return False
        value = getattr(self.settings, name)
        if kind == "file":
            return bool(value)
        typed = name in model.borrowed or value != model.model_fields[name].default
        return kind in _QUANTITIES and typed and value not in (None, [], {})

    def _setting(self, name: str) -> Input:
        control, hint = self.settings.controls()[name], self._hint(name)
        label, own = hint.label or control.label, getattr(self.settings, name)
        if hint.assumed:
            return Input(name, label, "assumed", hint.assumed * (not self.confidential))
        if control.kind == "file" and own and isinstance(own, str):
            return Input(name, label, "observed")
        value = hint.value if own is None else own
        discreet = control.kind in _QUANTITIES or not self.confidential
        text = setting_text(value, control, hint) if discreet else ""
        if hint.observed and name not in self.view.settings:
            return Input(name, label, "observed", text, hint.observed)
        if (origin := self.borrowed_from(name)) and not self.view.states(name):
            return Input(name, label, "borrowed", text, origin)
        return Input(name, label, "assumed", text)

    def _series_source(self, formula: str) -> str:
        parts = []
        for name in dict.fromkeys(names_in(formula)):
            found = self.data.find(name)
            last = nearest(found.forms, self.data.frequency).periods()[-1]
            parts.append(f"{found.name} in {_files(found.provenance)}, to {last}")
        alone = len(parts) == 1 and formula.strip("` ") == names_in(formula)[0].series
        return "; ".join(parts if alone else [formula, *parts])


def _files(used: Iterable[Provenance]) -> str:
    names = (f"{x.file} ({x.credit})" if x.file and x.file != x.credit else x.credit for x in used)
    return listed(list(dict.fromkeys(names)))


def _few(texts: list[str]) -> str:
    if len(texts) > _MAX_LISTED:
        return f"{', '.join(texts[: _MAX_LISTED - 1])} and {len(texts) - _MAX_LISTED + 1} more"
    return ", ".join(texts)
