"""Which of the priced loans the page describes. Capital always rests on all of them.

No slider changes a selection, so it is kept between moves with all that follows from it alone.
"""

import operator
import re
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, reduce

import numpy as np
import pandas as pd

from dashboard.analyses.loans.conditions import MAX_VALUES, meeting, read_column
from dashboard.analyses.loans.disclosure import GROUPED_BY, Publishable
from dashboard.analyses.loans.groups import DIMENSIONS, grouped, on_tape
from dashboard.analyses.loans.pricing import Priced
from dashboard.analyses.loans.settings import Settings
from dashboard.compute.disclosure import Rules
from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.loans.returns import horizon_weights
from dashboard.library.loans.labels import positions
from dashboard.library.loans.side_files import blaming
from dashboard.library.periods import to_period
from dashboard.library.views import View
from dashboard.reports.confidential import Withheld, opaque_ids
from dashboard.reports.model import Hint, Remedy
from dashboard.reports.wording import format_number, listed, when
from dashboard.work import jobs
from dashboard.work.cache import digest, memoize

FILTERS = (*DIMENSIONS, "column", "values", "at_least", "at_most", "where")
_DIMENSION_OF = {"start": "month", "end": "month"}
_FEW_NUMBERS = 12
_ID = re.compile("[0-9a-f]{10}")


@dataclass(frozen=True)
class Filters:
    """All that a selection depends on, besides the loans."""

    groups: dict[str, list[str]]
    """By dimension."""
    start: str | None
    end: str | None
    column: str | None
    values: list[str]
    at_least: float | None
    at_most: float | None
    where: list[str]
    rule: Rules | None
    salt: str


@dataclass(frozen=True, eq=False)
class Selection:
    priced: Priced
    filters: Filters
    masks: dict[str, np.ndarray] = field(default_factory=dict)
    """Over the priced loans, by the setting that made each."""
    words: dict[str, str] = field(default_factory=dict)
    hints: dict[str, Hint] = field(default_factory=dict)
    picked: dict[str, list[str]] = field(default_factory=dict)
    """The names chosen in each dimension."""
    _groups: dict[tuple[str, int | None], tuple[np.ndarray, list[str]]] = field(
        default_factory=dict, init=False
    )

    @cached_property
    def fingerprint(self) -> str:
        return digest(self.priced, self.filters, list(self.masks))

    def without(self, dimension: str) -> "Selection":
        return replace(
            self,
            masks={key: mask for key, mask in self.masks.items() if key != dimension},
            words={key: words for key, words in self.words.items() if key != dimension},
        )

    @property
    def in_words(self) -> str:
        return ", ".join(self.words.values())

    @cached_property
    def loans(self) -> pd.DataFrame:
        everything = self.priced.loans
        mask = reduce(operator.and_, self.masks.values()) if self.masks else None
        loans = everything if mask is None else everything[mask]
        culprit = next(reversed(self.masks), None)
        if loans.empty:
            raise InputError(f"No priced loan meets all the filters: {self.in_words}.", culprit)
        return loans

    @cached_property
    def publishable(self) -> Publishable | None:
        """In confidential mode, what may be said of these loans."""
        if not self.filters.rule:
            return None
        whole = _publishable(self.priced, self.filters.rule, self.masks.get("where"))
        masks = {key: mask for key, mask in self.masks.items() if key != "where"}
        if not masks:
            return whole
        key = next(iter(masks))
        return whole.filtered(_DIMENSION_OF.get(key, key), reduce(operator.and_, masks.values()))

    @cached_property
    def numbers(self) -> dict[str, np.ndarray]:
        """The loans' numeric columns, which pandas would take longer to find than to add up."""
        return {name: x.to_numpy() for name, x in self.loans.items() if x.dtype != "category"}

    @cached_property
    def weights(self) -> dict[str, np.ndarray]:
        amount, maturity = self.numbers["amount"], self.numbers["average_maturity"]
        return {
            "exposure": horizon_weights(amount, maturity, 0),
            "exposure_maturity": horizon_weights(amount, maturity, np.inf),
        }

    @cached_property
    def months(self) -> tuple[pd.Period, pd.Period]:
        names, codes = self.priced.groups["month"], self.loans["month"].array.codes
        return pd.Period(names[codes.min()], "M"), pd.Period(names[codes.max()], "M")

    def groups(self, dimension: str, most: int | None = None) -> tuple[np.ndarray, list[str]]:
        """As `grouped`."""
        if (dimension, most) not in self._groups:
            shown = self.publishable.groups[dimension] if self.publishable else None
            group, names = grouped(self.loans, self.loans[dimension], shown, most)
            self._groups[dimension, most] = group.astype(np.int32), names
        return self._groups[dimension, most]


def select(priced: Priced, view: View, settings: Settings, salt: str) -> Selection:
    """`salt` is for the ids of banks and values, and must come from the tape."""
    filters = Filters(
        {key: getattr(settings, key) for key in DIMENSIONS},
        view.start,
        view.end,
        settings.column,
        settings.values,
        settings.at_least,
        settings.at_most,
        settings.where,
        settings.rules,
        salt,
    )
    return _selection(priced, filters)


@lru_cache(maxsize=2048)
def label(key: str, name: str) -> str:
    """A group's name as people read it."""
    return when(pd.Period(name, "M")) if key == "month" and name[:4].isdigit() else name


@memoize(2)  # each may hold a copy of most of a tape
def _selection(priced: Priced, filters: Filters) -> Selection:
    chosen = Selection(priced, filters)
    for dimension in DIMENSIONS:
        _by_group(chosen, dimension)
    _by_period(chosen)
    _by_column(chosen)
    _by_conditions(chosen)
    if filters.rule:
        _keep_to_the_rules(chosen, filters.rule)
    return chosen


@memoize(2)
def _publishable(priced: Priced, rules: Rules, scope: np.ndarray | None) -> Publishable:
    everything = np.ones(len(priced.loans), bool)
    whole = Publishable.within(priced, rules, everything if scope is None else scope)
    if not (rules.met_by(whole.described) and whole.allows(everything)):
        raise Withheld(
            f"Confidential mode withholds this, because fewer than {rules.minimum} banks or "
            "borrowers, or one or two that outweigh the rest, make up these loans"
            f"{'' if scope is None else ', or those left out'}.",
            "confidential" if scope is None else "where",
        )
    return whole


def _keep_to_the_rules(chosen: Selection, rules: Rules) -> None:
    """A filter takes whole published groups of one dimension, so two differ by a whole group."""
    whole, masks = _publishable(chosen.priced, rules, chosen.masks.get("where")), chosen.masks
    for key in GROUPED_BY:
        names = np.array(chosen.priced.groups[key], object)[whole.groups[key]]
        options = {name: label(key, name) for name in names[:MAX_VALUES]}
        chosen.hints[key] = replace(chosen.hints[key], options=options)
    for key in _DIMENSION_OF:
        if key in masks and masks[key].all():
            del masks[key]
    if not (keys := [key for key in masks if key != "where"]):
        return

    def refusal(reason: str, lifted: list[str]) -> Withheld:
        changes = {key: "" if key in _DIMENSION_OF else [] for key in lifted}
        remedy = Remedy("Remove that filter", changes)
        return Withheld(f"Confidential mode withholds this: {reason}.", lifted[-1], [remedy])

    dimension = _DIMENSION_OF.get(keys[-1], keys[-1])
    if others := [key for key in keys if _DIMENSION_OF.get(key, key) != dimension]:
        raise refusal(
            "it filters by one of period, maturity, rating, sector and size at a time, since "
            "two together could differ from one alone by a single loan",
            others,
        )
    shown = whole.groups[dimension][whole.codes(dimension)] | (whole.strata < 0)
    if dimension in masks and not shown[masks[dimension]].all():
        raise refusal("a chosen group cannot be shown on its own under its rules", [dimension])
    if not shown[reduce(operator.and_, (masks[key] for key in keys))].all():
        masks[keys[-1]] = masks[keys[-1]] & shown
        chosen.words[keys[-1]] += ", without withheld months"
    assert chosen.publishable
    if not len(chosen.publishable.described):
        raise refusal("no loan that may be shown meets this filter", keys)
    if chosen.publishable.has_a_near_twin():
        reason = f"another filter differs from it by fewer than {rules.minimum} banks or borrowers"
        raise refusal(reason, keys)


def _by_conditions(chosen: Selection) -> None:
    """A job, since each of many conditions may have to read a whole column of the tape."""
    priced, conditions = chosen.priced, chosen.filters.where
    secret = chosen.filters.rule is not None

    def work(progress: jobs.Progress) -> np.ndarray:
        met = np.ones(len(priced.loans), bool)
        for done, condition in enumerate(conditions):
            progress(done / len(conditions))
            met &= meeting(priced.tape, condition, secret)[priced.faults.sound]
        return met

    if conditions:
        with blaming("where"):
            key = ("conditions", priced.key, conditions, secret)
            chosen.masks["where"] = jobs.run(key, work, "Filtering the loans")
        chosen.words["where"] = listed(conditions)


def _by_group(chosen: Selection, key: str) -> None:
    priced, filters = chosen.priced, chosen.filters
    if key == "bank" and filters.rule:
        chosen.hints[key] = Hint(hidden=True)
        return
    names, asked = priced.groups[key], filters.groups[key]
    ids = opaque_ids(names, filters.salt) if key == "bank" else {}
    options = ids or {name: label(key, name) for name in names[:MAX_VALUES]}
    idle = key not in on_tape(priced.tape.headings) and not asked
    chosen.hints[key] = Hint(options=options, hidden=idle)
    if wanted := [ids.get(value, value) for value in asked]:
        found = positions(wanted, names)
        if (found < 0).any():
            lost = wanted[found.argmin()]
            if key == "bank" and _ID.fullmatch(lost):
                raise _stale("bank", key)
            raise InputError(
                f"No priced loan has the {key} '{lost}'.{suggestion(lost, names)}", key
            )
        chosen.masks[key] = np.isin(priced.loans[key].cat.codes, found)
        chosen.picked[key] = [names[position] for position in found]
        chosen.words[key] = listed([label(key, name) for name in chosen.picked[key]])


def _by_period(chosen: Selection) -> None:
    month = chosen.priced.loans["month"].cat
    for key, period, test, word in (
        ("start", chosen.filters.start, operator.ge, "from"),
        ("end", chosen.filters.end, operator.le, "to"),
    ):
        if period:
            edge = to_period(period, "M", key, last=key == "end")
            chosen.masks[key] = test(pd.PeriodIndex(month.categories, freq="M"), edge)[month.codes]
            chosen.words[key] = f"{word} {when(edge)}"


def _by_column(chosen: Selection) -> None:
    """The picker for any column. Its values may be names, so URLs hold them as ids."""
    priced, filters = chosen.priced, chosen.filters
    chosen.hints.update(
        dict.fromkeys(("column", "values", "at_least", "at_most"), Hint(hidden=True))
    )
    if filters.rule:
        return
    headings = {heading: heading for heading in priced.tape.sheet.text.columns}
    chosen.hints["column"] = Hint(options={"": "None"} | headings)
    if not filters.column:
        return
    with blaming("column"):
        labels, numbers = read_column(priced.tape, filters.column)
    sound = priced.faults.sound
    if numbers is None or len(labels.categories) <= _FEW_NUMBERS:
        commonest = pd.Series(labels).value_counts().index[:MAX_VALUES]
        # The last column's ids stay in the URL when another is chosen; a prefix tells them apart.
        prefix = digest(filters.column)[:4]
        options = {
            prefix + x: name
            for x, name in opaque_ids(commonest.sort_values(), filters.salt).items()
        }
        own = [value for value in filters.values if value.startswith(prefix)]
        if not set(own) <= options.keys():
            raise _stale(f"'{filters.column}'", "values")
        others = dict.fromkeys(set(filters.values) - set(own), "(of another column)")
        chosen.hints["values"] = Hint(options=options | others)
        if wanted := [options[value] for value in own]:
            chosen.masks["values"] = labels.isin(wanted)[sound]
            chosen.words["values"] = f"{filters.column} = {' or '.join(wanted)}"
    if numbers is None:
        return
    for key, test, sign in (("at_least", operator.ge, "≥"), ("at_most", operator.le, "≤")):
        chosen.hints[key] = Hint()
        if (limit := getattr(filters, key)) is not None:
            chosen.masks[key] = test(numbers, limit)[sound]
            shown = f"{limit:g}" if abs(limit) < 1e5 else format_number(limit)
            chosen.words[key] = f"{filters.column} {sign} {shown}"


def _stale(what: str, setting: str) -> InputError:
    """An id is a hash of the tape and a name, so an old one matches nothing, never another name."""
    return InputError(
        f"This link or view picks a {what} from another version of the tape, or one with no "
        "priced loan. Remove that filter and choose again.",
        setting,
    )
