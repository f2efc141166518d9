"""Which groups of loans confidential mode may describe, and which filters it allows."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.loans.groups import DIMENSIONS
from dashboard.analyses.loans.pricing import Priced
from dashboard.compute.disclosure import (
    Records,
    Rules,
    TapeFootprint,
    publishable_groups,
    splits_off_few,
)
from dashboard.work.cache import digest, memoize

GROUPED_BY = tuple(key for key in DIMENSIONS if key != "bank")
DOMINANT = "confidential mode leaves out its borrower, which outweighs the rest"
_UNCHOSEN, _OUT_OF_SCOPE = -1, -2
_HEAVY = 25
"""Per cent of lending. A total that fails with no borrower above this fails for its banks."""


def records_of(loans: pd.DataFrame) -> Records:
    """Weighted as in the short run and, if they are priced, as in the long run."""
    weights = [loans["amount"].fillna(0).clip(lower=0).to_numpy(float)]
    if "average_maturity" in loans:
        weights.append(weights[0] * loans["average_maturity"].to_numpy())
    return Records([loans["bank"].cat.codes.to_numpy(), loans["borrower"].to_numpy()], weights)


@memoize(2)
def without_dominant(priced: Priced, rules: Rules) -> Priced:
    """If even the total would be one borrower's, the rest of the tape can still be described."""
    records, kept = records_of(priced.loans), np.ones(len(priced.loans), bool)
    borrower, count = records.contributors[1], 0
    while count < rules.minimum and kept.any() and not rules.met_by(records.take(kept)):
        held = np.array([np.bincount(borrower, x * kept) / (x @ kept) for x in records.weights])
        if 100 * held.max() <= _HEAVY:
            break
        kept &= borrower != held.max(axis=0).argmax()
        count += 1
    if not (count and rules.met_by(records.take(kept))):
        return priced
    faults = priced.faults.copy()
    faults.add(np.flatnonzero(faults.sound)[~kept], DOMINANT)
    key = digest(priced.key, rules)
    return replace(priced, key=key, faults=faults, loans=priced.loans[kept], dominant=count)


@dataclass(frozen=True, eq=False)
class Publishable:
    """What may be said of some of the priced loans. Arrays are over all of those."""

    priced: Priced
    rules: Rules
    strata: np.ndarray
    """Not negative for the loans described. Under a filter, each of its values is a stratum, so
    that no group's figures under two choices of values differ by a few loans."""
    unfiltered: "Publishable | None" = None
    first: str = GROUPED_BY[0]
    _horizons: dict[tuple[float, ...], list[float]] = field(default_factory=dict, init=False)

    @classmethod
    def within(cls, priced: Priced, rules: Rules, scope: np.ndarray) -> "Publishable":
        """For the loans that meet the view's own conditions, before any filter."""
        return cls(priced, rules, np.where(scope, 0, _OUT_OF_SCOPE))

    def filtered(self, dimension: str, chosen: np.ndarray) -> "Publishable":
        inside = self.strata >= 0
        strata = np.where(chosen, self.codes(dimension), _UNCHOSEN)
        strata = np.where(inside, strata, _OUT_OF_SCOPE)
        return Publishable(self.priced, self.rules, strata, self, dimension)

    @cached_property
    def records(self) -> Records:
        return self.unfiltered.records if self.unfiltered else records_of(self.priced.loans)

    @cached_property
    def described(self) -> Records:
        return self.records.take(self.strata >= 0)

    def codes(self, dimension: str) -> np.ndarray:
        return self.priced.loans[dimension].cat.codes.to_numpy(np.intp)

    @cached_property
    def groups(self) -> dict[str, np.ndarray]:
        """By dimension, a mask of the groups that may stand alone."""
        tables = {key: self.codes(key) for key in (self.first, *GROUPED_BY)}
        before = self.unfiltered.groups if self.unfiltered else None
        found = publishable_groups(self.rules, self.records, tables, self.strata, before)
        names = self.priced.groups
        return {key: np.pad(x, (0, len(names[key]) - len(x))) for key, x in found.items()}

    def footprint(self, source: str) -> TapeFootprint:
        inside, tables = self.strata >= 0, []
        for key, shown in self.groups.items():
            codes = self.codes(key)
            tables.append((inside * np.where(shown[codes], codes + 2, 1)).astype(np.int32))
        rows = np.flatnonzero(self.priced.faults.sound)
        return TapeFootprint(self.rules, source, rows, self.records, [inside, *tables])

    def joined(self, dimension: str) -> int:
        """How many groups of the loans described may not stand alone."""
        present = np.unique(self.codes(dimension)[self.strata >= 0])
        return int((~self.groups[dimension][present]).sum())

    def allows(self, part: np.ndarray) -> bool:
        """Whether the loans in this mask meet the rules in each stratum in which they occur."""
        strata = self.strata[part] - _OUT_OF_SCOPE
        count = strata.max(initial=0) + 1
        return bool(self.rules.met_or_empty(self.records.take(part), strata, count).all())

    def has_a_near_twin(self) -> bool:
        """Whether a filter on another dimension differs from this one by a few contributors."""
        assert self.unfiltered
        scope = self.unfiltered.strata >= 0
        records, chosen = self.records.take(scope), self.strata[scope] >= 0
        for key, shown in self.unfiltered.groups.items():
            codes = self.codes(key)[scope]
            cells = np.where(shown[codes], codes, len(shown))
            if key != self.first and splits_off_few(self.rules, records, chosen, cells):
                return True
        return False

    def horizons(self, years: Iterable[float]) -> list[float]:
        """Those that may be shown. Two horizons differ by the loans that outlast the shorter."""
        if (asked := tuple(years)) not in self._horizons:
            life, shown = self.priced.loans["average_maturity"].to_numpy(), [0.0]
            for horizon in (x for x in asked if 0 < x < np.inf):
                ended = (life > shown[-1]) & (life <= horizon)
                if self.allows(ended) and self.allows(life > horizon):
                    shown.append(horizon)
            self._horizons[asked] = [*shown, np.inf]
        return self._horizons[asked]
