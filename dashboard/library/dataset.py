"""A view's data: its formulas evaluated at its frequency, with a record of what they used."""

import ast
import copy
import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from itertools import compress

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library import panels, store
from dashboard.library.carrying import Carrying, carried_forward
from dashboard.library.formulas import Name, names_in
from dashboard.library.formulas.parser import ends_in_a_number, parse
from dashboard.library.formulas.whitelist import FUNCTIONS
from dashboard.library.lookup import Found, Offer, digests_named, find_series, offered
from dashboard.library.periods import CODES, MONTHS_IN, to_period, when
from dashboard.library.role_values import FormulaDoubt, Window, evaluated, partial_note
from dashboard.library.series import nearest
from dashboard.library.sources import Provenance, Source, open_source
from dashboard.library.view_registry import steps_of
from dashboard.library.views import View

REMARKS_WITHHELD = "Reading the files raised remarks, which confidential mode withholds."
_ACRONYMS = re.compile(r"\b([hl]ibor|sofr|gdp|cpi|ltv)\b")
_LONGEST_HEADING = 80
_MONTHS_IN = MONTHS_IN | {"fiscal": 12}


class Dataset:
    """`notes`, `sources`, `synthetic` and `as_of` describe what has been asked for so far."""

    start: pd.Period | None
    end: pd.Period | None
    as_of: pd.Period | None

    def __init__(self, view: View) -> None:
        self._view = view
        self._snapshot = store.snapshots.in_use.get()
        self._files = tuple(dict.fromkeys(open_source(view, file) for file in view.files))
        self._used: dict[Provenance, None] = {}
        self._carrying: Carrying | None = None
        self.frequency: str = view.frequency or self._coarsest_frequency(view.series)
        self._set_window(view.start, view.end)

    def carry(self, carrying: Carrying | None) -> None:
        """From now on, slow series neither end the sample nor make it coarser."""
        if carrying != self._carrying:
            self._carrying = carrying
            roles = [x for x in self._view.series if not carrying or x in carrying.leading]
            self.frequency = self._view.frequency or self._coarsest_frequency(roles)
            self._set_window(self._view.start, self._view.end)

    @property
    def notes(self) -> list[str]:
        notes = dict(self._notes)
        for (formula, name), periods in self._partial.items():
            if samples := self._samples.get(formula):
                # A lag or a yearly change reaches back before the sample.
                first = min(x for x, _ in samples) - 12 // MONTHS_IN[self.frequency]
                periods = [x for x in periods if first <= x <= max(y for _, y in samples)]
            if periods:
                notes[partial_note(name, periods)] = None
        return list(notes)

    @property
    def sample_notes(self) -> list[str]:
        """Those of `notes` that say what limits the sample, or which of its periods are only
        partly covered. The rest say how files were read."""
        partial = [text for text in self.notes if text not in self._notes]
        return [*self._sample_notes, *partial]

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(used.credit for used in self._used))

    @property
    def synthetic(self) -> bool:
        return any(used.synthetic for used in self._used)

    @property
    def fingerprint(self) -> str:
        """A hash of all the data that the view names, whichever of it has been read so far."""
        with self.reading():
            return fingerprint_of(self._view)

    def reading(self) -> AbstractContextManager[None]:
        """Within this block the library reads as it did when the dataset was made, if that was in
        a snapshot. Data is read late, often after the snapshot's own block has ended."""
        return store.reading(self._snapshot) if self._snapshot else nullcontext()

    def has(self, role: str) -> bool:
        return role in self._view.series

    def is_typed(self, role: str) -> bool:
        """Whether a role's latest values are a typed number, and so an assumption and not data."""
        return self.has(role) and ends_in_a_number(self._view.series[role])

    def doubts(self, role: str) -> tuple[FormulaDoubt, ...]:
        """About what a role's formula gives in the window. Nothing is recorded."""
        formula = self._view.series[role]
        if formula in self._doubts or "(" not in formula:  # Only a function raises one.
            return self._doubts.get(formula, ())
        other = self.window(self.start, self.end)
        other._used = {}
        other.values(role)
        return other._doubts[formula]

    def label(self, role: str, otherwise: str | None = None) -> str:
        """The view's label; else `otherwise`; else a short heading in words, or the role's name."""
        heading = re.fullmatch(r"`([^`]+ [^`]+)`", self._view.series.get(role, ""))
        words = role.replace("write_off", "write-off").replace("_", " ")
        words = _ACRONYMS.sub(lambda found: found[0].upper(), words)
        words = heading[1] if heading and len(heading[1]) <= _LONGEST_HEADING else words
        return self._view.labels.get(role) or otherwise or words[:1].upper() + words[1:]

    def unit(self, role: str, otherwise: str = "") -> str:
        """The view's unit; else the publisher's, if the formula is one name; else `otherwise`."""
        if role in self._view.units:
            return self._view.units[role]
        formula = self._view.series.get(role)
        if formula and isinstance(parse(formula)[0], ast.Name):
            return self.find(names_in(formula)[0]).unit or otherwise
        return otherwise

    def find(self, name: Name) -> Found:
        """The series that a name in a formula means."""
        with self.reading():
            return find_series(name, self._files)

    def offered(self) -> list[Offer]:
        """The series and tables that this view could use, for pickers."""
        return offered(self._files)

    def open(self, reference: str) -> Source:
        """A panel, a tape or a side file, which then counts as used. It is read on demand."""
        with self.reading():
            source = open_source(self._view, reference)
        self._record((source.provenance,), ())
        return source

    def window(self, start: pd.Period | str | None, end: pd.Period | str | None) -> "Dataset":
        """The same view over other dates. Filters run again, so that none sees past `end`."""
        other = copy.copy(self)
        other._set_window(start, end)
        return other

    def history(self, role: str) -> pd.Series | float:
        """A role over all its dates, to look at and not to use: nothing is recorded."""
        other = self.window(None, None)
        other._used = {}
        return other.values(role)

    def evaluate(self, formula: str) -> pd.Series:
        """Any formula over the window. A plain number fills the span of the view's series."""
        values = self._evaluate(formula)
        if isinstance(values, pd.Series) and names_in(formula):
            return values
        return pd.Series(values, index=self.frame(list(self._view.series)).index)

    def period(self, text: str, field: str, *, last: bool = False) -> pd.Period:
        """A period that the setting `field` names, at the view's frequency."""
        return to_period(text, CODES[self.frequency], field, last=last)

    def single_period(self, text: str, field: str) -> pd.Period:
        """As `period`, where the text must not span several."""
        period = self.period(text, field)
        if period != self.period(text, field, last=True):
            raise InputError(f"'{text}' spans several periods. Name one, such as {period}.", field)
        return period

    def chosen(self, text: str | None, available: pd.PeriodIndex, field: str = "date") -> pd.Period:
        """The period that the setting `field` picks, by default the latest."""
        period = self.single_period(text, field) if text else available[-1]
        if period in available:
            return period
        reason = f"The data runs from {available[0]} to {available[-1]}."
        if available[0] < period < available[-1]:
            later = available[available > period][0]
            reason = f"{self._lacking_in(period)} The next with one is {later}."
        raise InputError(f"There is no result for {period}. {reason}", field)

    def _lacking_in(self, period: pd.Period) -> str:
        series = self._view.series
        sampled = [role for role in series if series[role] in self._samples]
        for roles in (sampled, series):  # A series that no model uses is seldom the cause.
            with suppress(InputError):
                row = self.frame(list(roles), pd.PeriodIndex([period])).iloc[0]
                if names := [f"'{self.label(role)}'" for role in row.index[row.isna()]]:
                    return f"That period has no value for {' or '.join(names)}."
        return "That period lacks the quotes or the values that a result needs."

    def carried(self, role: str) -> pd.Series | float:
        """As `values`, with a slow series carried forward. `last_observed` then says from when."""
        rule = self._carrying
        if not rule or not self.has(role) or not self._is_slow(role, rule):
            return self.values(role)
        try:
            values = self.values(role)
        except InputError:  # It may end before the window starts.
            values = self.window(None, self.end).values(role)
        leading = [x for x in map(self.values, filter(self.has, rule.leading)) if np.ndim(x)]
        if not isinstance(values, pd.Series) or not leading:
            return values
        self.last_observed[role] = values.index[-1]
        until = min(x.index[-1] for x in leading if isinstance(x, pd.Series))
        values = carried_forward(values, rule.months, self.frequency, until)
        if self.start and values.index[0] < self.start:
            return values.loc[self.start :] if self.start in values.index else self.values(role)
        return values

    def _is_slow(self, role: str, rule: Carrying) -> bool:
        if role not in rule.slow_if_coarser:
            return role in rule.slow
        forms = (self.find(name).forms for name in names_in(self._view.series[role]))
        return any(nearest(x, self.frequency).is_coarser_than(self.frequency) for x in forms)

    def frame(self, roles: Sequence[str], index: pd.PeriodIndex | None = None) -> pd.DataFrame:
        """The roles over `index`, or else over all their periods in the window. Gaps are NaN."""
        columns = {role: self.carried(role) for role in roles}
        if index is None:
            dated = [x for role, x in columns.items() if names_in(self._view.series[role])]
            spans = [x.index for x in dated if isinstance(x, pd.Series)]
            if not spans:
                raise InputError("Every formula in this view is a plain number. Name a series.")
            index = pd.period_range(min(x[0] for x in spans), max(x[-1] for x in spans))
        return pd.DataFrame(columns, index=index)

    def overlap(self, roles: Sequence[str]) -> pd.DataFrame:
        """From the first period in which every role has a value to the last, with a note."""
        frame = self.frame(roles)
        whole = np.flatnonzero(~np.isnan(frame.to_numpy(float)).any(axis=1))
        if not whole.size:
            spans = "; ".join(
                f"'{role}' runs from {x.first_valid_index()} to {x.last_valid_index()}"
                for role, x in frame.items()
            )
            raise InputError(f"The series have no period in common: {spans}.")
        first, last = frame.index[whole[0]], frame.index[whole[-1]]
        if first != (self.start or frame.index[0]):
            self._note_edge(frame, "starts", first, whole[0] - 1)
        if last != (self.end or frame.index[-1]):
            self._note_edge(frame, "ends", last, whole[-1] + 1)
        if not self.synthetic and last.start_time > pd.Timestamp.now():
            self._note_sample(f"The sample runs to {when(last)}, so it takes in forecasts.")
        for role in roles:
            self._samples.setdefault(self._view.series[role], set()).add((first, last))
        self.as_of = last
        return frame.iloc[whole[0] : whole[-1] + 1]

    def _note_edge(self, frame: pd.DataFrame, verb: str, edge: pd.Period, beyond: int) -> None:
        """Names the roles that have no value in the row just `beyond` the sample."""
        short = list(frame)
        if 0 <= beyond < len(frame):
            short = list(compress(short, np.isnan(frame.to_numpy(float)[beyond])))
        if verb == "ends" and all(self.last_observed.get(x, edge) < edge for x in short):
            return  # They are carried forward, and the page says how far.
        names = ", ".join(f"'{self.label(role)}'" for role in short)
        text = f"The sample {verb} in {when(edge)}, where the data for {names} {verb}."
        self._note_sample(text)
        self.edge_notes.add(text)

    def _note_sample(self, text: str) -> None:
        self._notes[text] = self._sample_notes[text] = None

    def complete(self, roles: Sequence[str]) -> pd.DataFrame:
        """The overlap, for a model, which can have no gap inside its sample."""
        frame = self.overlap(roles)
        for role, missing in zip(frame, np.isnan(frame.to_numpy(float)).T, strict=True):
            if missing.any():
                gaps = frame.index[missing]
                which = (
                    f"{len(gaps)} values are missing, the first" if gaps[1:].size else "no value"
                )
                raise InputError(
                    f"'{self.label(role)}' has a gap inside the model's sample: {which} in "
                    f"{gaps[0]}. Fill the gap, end the sample in {gaps[0] - 1} or start it in "
                    f"{gaps[-1] + 1}."
                )
        return frame

    def _set_window(self, start: pd.Period | str | None, end: pd.Period | str | None) -> None:
        self.as_of = None
        self.last_observed: dict[str, pd.Period] = {}
        self._notes: dict[str, None] = {}
        self._doubts: dict[str, tuple[FormulaDoubt, ...]] = {}
        self._sample_notes: dict[str, None] = {}
        self.edge_notes: set[str] = set()
        """Those of `sample_notes` that name the series with which the sample starts or ends."""
        self._partial: dict[tuple[str, str], list[pd.Period]] = {}
        self._samples: dict[str, set[tuple[pd.Period, pd.Period]]] = {}
        """By formula, the first and last periods of each overlap that it is in."""
        self.start = self.period(str(start), "start") if start else None
        self.end = self.period(str(end), "end", last=True) if end else None
        if self.start and self.end and self.start > self.end:
            raise InputError(
                f"The period starts in {self.start}, after its end in {self.end}.", "start"
            )

    def values(self, role: str) -> pd.Series | float:
        if not self.has(role):
            raise InputError(
                f"This view needs the series '{role}'. Choose it in 'Use my data', or add it to "
                "the view under [series]."
            )
        with _blaming(role):
            return self._evaluate(self._view.series[role])

    def _evaluate(self, formula: str) -> pd.Series | float:
        found = tuple((name, self.find(name)) for name in dict.fromkeys(names_in(formula)))
        has_changes = any(x.frequency == "changes" for _, one in found for x in one.forms)
        window = Window(
            self.frequency, self.start, self.end, self._horizon() if has_changes else None
        )
        values, notes, partial, doubts = evaluated(formula, found, window, self._label_of(formula))
        self._doubts[formula] = doubts
        self._partial |= {(formula, name): periods for name, periods in partial.items()}
        if self._view.settings.get("confidential"):  # a remark on a sheet can quote any cell of it
            remarks = {note for _, one in found for note in one.notes}
            notes = tuple(REMARKS_WITHHELD if note in remarks else note for note in notes)
        self._record([used for _, one in found for used in one.provenance], notes)
        return values

    def _label_of(self, formula: str) -> str:
        """Its role's label, if it has one. The demo's own names mean nothing to a reader."""
        view = self._view
        roles = (role for role, written in view.series.items() if written == formula)
        return next(
            (self.label(x) for x in roles if x in view.labels or view.origin == "bundled"), ""
        )

    def _horizon(self) -> pd.Period | None:
        """How long the last of a list of changes holds: while other series go on, up to today."""
        lasts = []
        for formula in self._view.series.values():
            with suppress(InputError):
                forms = [nearest(self.find(x).forms, self.frequency) for x in names_in(formula)]
                lasts += [x.values.index[-1] for x in forms if x.frequency != "changes"]
        code = CODES[self.frequency]
        latest = min(max(lasts), pd.Timestamp.now()).to_period(code) if lasts else None
        return min(filter(None, (latest, self.end)), default=None)

    def _record(self, used: Sequence[Provenance], notes: Sequence[str]) -> None:
        self._used |= dict.fromkeys(used)
        self._notes |= dict.fromkeys(notes)

    def _coarsest_frequency(self, roles: Iterable[str]) -> str:
        months = [1]
        if self._view.panel:
            with suppress(InputError):  # The page says what is wrong, discreetly if need be.
                columns = panels.PanelColumns.of(self._view.panel)
                found = panels.catalogue(open_source(self._view, columns.file), columns)
                months.append(MONTHS_IN[found.frequency])
        for role in roles:
            with _blaming(role):
                months += [
                    min(_MONTHS_IN.get(form.frequency, 1) for form in self.find(name).forms)
                    for name in _not_interpolated(self._view.series[role])
                ]
        return next(name for name in CODES if MONTHS_IN[name] >= max(months))


def fingerprint_of(view: View) -> str:
    """A hash of all the data that a view and its steps name."""
    digests = {x for part in (view, *steps_of(view)) for x in digests_named(part)}
    return hashlib.sha256(" ".join(sorted(digests)).encode()).hexdigest()


@contextmanager
def _blaming(role: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Series '{role}': {error}", f"series.{role}") from None


def _not_interpolated(formula: str) -> Iterator[Name]:
    tree, names = parse(formula)
    waiting: list[ast.AST] = [tree]
    while waiting:
        match node := waiting.pop():
            case ast.Name(id=key) if re.fullmatch(r"_\d+", key):
                yield names[int(key[1:])]
            case ast.Call(func=ast.Name(id=called), args=args, keywords=keywords):
                if called not in FUNCTIONS or FUNCTIONS[called].converts != "coarser":
                    waiting += [*args, *keywords]
            case _:
                waiting += ast.iter_child_nodes(node)
