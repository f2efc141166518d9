"""Whether figures that are each safe alone give a contributor away when set side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import combinations

import numpy as np
import pandas as pd

from dashboard.compute.disclosure.groups import tables_leak
from dashboard.compute.disclosure.panel import PanelSummary
from dashboard.compute.disclosure.rules import Records, Rules


@dataclass(frozen=True, eq=False)
class PanelFootprint:
    """How a view's published figures are made of its lenders' values."""

    rules: Rules
    source: str
    """The same for two views of one file."""
    kinds: Mapping[str, frozenset[str]]
    """For each column that is filtered, the values kept."""
    periods: pd.PeriodIndex
    lenders: pd.Index
    values: np.ndarray
    """Unknowns, such as the rate and the credit spread, by periods by lenders. NaN if absent."""
    measures: Sequence[tuple[PanelSummary, Sequence[float]]]
    """Each with its multiple of each unknown."""

    def meets(self, other: "PanelFootprint") -> bool:
        """Whether one quote could be in both."""
        apart = any(not own & other.kinds.get(key, own) for key, own in self.kinds.items())
        return not apart and bool(self.lenders.isin(other.lenders).any())


@dataclass(frozen=True, eq=False)
class TapeFootprint:
    """Which of a file's rows stand behind each published group."""

    rules: Rules
    source: str
    rows: np.ndarray
    """The number in the file of each of `records`, described or not."""
    records: Records
    tables: Sequence[np.ndarray]
    """Each record's cell, from 1, and 0 if it is not described. The first holds only the total."""


Footprint = PanelFootprint | TapeFootprint


@lru_cache(maxsize=8)
def combine(new: Footprint, earlier: tuple[Footprint, ...]) -> bool:
    """Whether `new` gives something away beside the `earlier` ones, which are safe together."""
    if new in earlier:
        return False
    if isinstance(new, PanelFootprint):
        panels = [x for x in earlier if isinstance(x, PanelFootprint) and x.meets(new)]
        alike = [x for x in panels if x.periods.freq == new.periods.freq]
        # A quarter's mean less its months' means leaves the lenders that came or went.
        if any(x.source == new.source and x not in alike for x in panels):
            return True
        return bool(alike) and _panels_combine([*alike, new])
    tapes = [x for x in earlier if isinstance(x, TapeFootprint) and x.source == new.source]
    return bool(tapes) and _tapes_combine([*tapes, new])


def _panels_combine(panels: Sequence[PanelFootprint]) -> bool:
    lenders = reduce(pd.Index.union, (x.lenders for x in panels))
    rules = max((x.rules for x in panels), key=lambda x: x.minimum)
    unknowns = max(len(x.values) for x in panels)
    columns = [lenders.get_indexer(x.lenders) for x in panels]
    for period in panels[-1].periods:
        values, weights, equations, targets = [], [], [], []
        for panel, own in zip(panels, columns, strict=True):
            row = period.ordinal - panel.periods.asi8[0]
            if not 0 <= row < len(panel.periods) or np.isnan(panel.values[0, row]).all():
                continue
            values.append(np.full((unknowns, len(lenders)), np.nan))
            values[-1][: len(panel.values), own] = panel.values[:, row]
            weights.append(np.zeros(len(lenders)))
            if not np.isnan((main := panel.measures[0][0]).mean[row]):
                weights[-1][own] = main.shares[row]
            # A value that is the same in two views is one unknown, under the first of them.
            first = np.argmax(np.array(values) == values[-1], axis=0)
            places = np.arange(first.size).reshape(first.shape) + first * first.size
            for summary, given in panel.measures:
                multiples, place = np.array(given), places[: len(given), own]
                figures = summary.coefficients(slice(row, row + 1))[0]
                equations.append(np.zeros((len(figures), len(panels) * first.size)))
                equations[-1][:, place] = figures[:, None] * multiples[:, None]
                targets.append((place, multiples / np.linalg.norm(multiples)))
        if len(values) > 1 and (
            _differ_by_few(rules, values, weights) or _in_span(np.vstack(equations), targets)
        ):
            return True
    return False


def _differ_by_few(rules: Rules, values: list[np.ndarray], weights: list[np.ndarray]) -> bool:
    for one, other in combinations(range(len(values)), 2):
        rates = values[one][0], values[other][0]
        differs = ~np.isclose(*rates, rtol=0, atol=1e-9, equal_nan=True)
        held = [differs]
        if weights[one].any() and weights[other].any():  # both means are published
            held.append(np.maximum(weights[one], weights[other]) * differs)
        if differs.any() and not rules.met_by_rows(np.array(held, float)).all():
            return True
    return False


def _in_span(equations: np.ndarray, targets: Sequence[tuple[np.ndarray, np.ndarray]]) -> bool:
    """A lender's value lies in the span of the equations if projecting it there keeps its length.

    A target holds the columns of a measure's unknowns, by lender, and their multiples.
    """
    scales, mixes = np.linalg.eigh(equations @ equations.T)
    basis = (mixes[:, scales > 1e-10] / np.sqrt(scales[scales > 1e-10])).T @ equations
    lengths = (np.square(multiples @ basis[:, place]).sum(axis=0) for place, multiples in targets)
    return any((x > 1 - 1e-6).any() for x in lengths)


def _tapes_combine(tapes: Sequence[TapeFootprint]) -> bool:
    """This supposes the worst: that the total of the loans that a view leaves out is known too."""
    rows = reduce(np.union1d, (x.rows for x in tapes))
    places = [np.searchsorted(rows, x.rows) for x in tapes]

    def spread(place: np.ndarray, values: np.ndarray) -> np.ndarray:
        whole = np.zeros(len(rows), np.intp)
        whole[place] = values
        return whole

    def joined(parts: Sequence[np.ndarray]) -> np.ndarray:
        whole = np.zeros(len(rows), parts[0].dtype)
        whole[np.concatenate(places)] = np.concatenate(parts)
        return whole

    records = Records(
        [joined(x) for x in zip(*(x.records.contributors for x in tapes), strict=True)],
        [joined(x) for x in zip(*(x.records.weights for x in tapes), strict=True)],
    )
    rules = max((x.rules for x in tapes), key=lambda x: x.minimum)
    *earlier, new = (
        [spread(place, cells) for cells in x.tables] for x, place in zip(tapes, places, strict=True)
    )
    for total, *_ in earlier:
        if (differs := total != new[0]).any() and not rules.met_by(records.take(differs)):
            return True
    return tables_leak(rules, records, [x for tables in earlier for x in tables], new)
