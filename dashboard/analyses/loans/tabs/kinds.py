"""Which kinds of loan are underpriced, where an average over a whole group would hide them."""

from dataclasses import dataclass
from itertools import combinations, pairwise, product

import numpy as np
import pandas as pd

from dashboard.analyses.loans.groups import MAX_BARS, OTHERS, on_tape
from dashboard.analyses.loans.portfolio import NOT_GIVEN
from dashboard.analyses.loans.selection import Selection
from dashboard.analyses.loans.study import Study, portion
from dashboard.charts.kinds import Bars, Plot
from dashboard.reports.model import Card, KeyFigure, Table
from dashboard.reports.wording import mid_sentence
from dashboard.work.cache import memoize

_TRAITS = {"rating": "rating {}", "maturity": "term {}", "sector": "{}", "size": "size {}"}
_PRICE_EDGES = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25)
_SMALLEST_SHARE = 0.005
_LEAST_UNDERPRICED = 0.01
_LISTED = 8
_HEADINGS = {
    "kind": "Kind of loan",
    "loans": "Loans",
    "weight": "Share of lending, %",
    "underpriced_share": "Underpriced, %",
    "share_of_underpriced": "Share of all underpriced, %",
    "excess_return_bp": "Excess return, bp",
}


@dataclass(frozen=True)
class _Kinds:
    """A cell is a combination of all the traits, and a kind is a value of one trait or of two."""

    cell: np.ndarray
    """Of each loan."""
    of_cells: np.ndarray
    """For each trait or pair of them, the number of each cell's kind."""
    traits: list[tuple[str, ...]]
    """Of each kind. An empty name stands for the loans that have none."""

    def sums(self, values: np.ndarray | None) -> np.ndarray:
        """By kind, from a value for each loan; or the number of loans."""
        by_cell = np.tile(np.bincount(self.cell, values), len(self.of_cells))
        return np.bincount(self.of_cells.ravel(), by_cell, len(self.traits))


@memoize(2)
def _kinds(selection: Selection) -> tuple[_Kinds, np.ndarray, np.ndarray]:
    """With each kind's loans and weight. The price is a trait only within a rating."""
    groups, names = {}, {}
    for key in (x for x in _TRAITS if x in on_tape(selection.priced.tape.headings)):
        groups[key], found = selection.groups(key, MAX_BARS)
        unnamed = found if len(found) == 1 else (OTHERS, NOT_GIVEN)
        names[key] = ["" if x in unnamed else _TRAITS[key].format(x) for x in found]
    families = [*combinations(groups, 1), *combinations(groups, 2), ("rating", "price")]
    between = (f"{low}–{high}%" for low, high in pairwise(_PRICE_EDGES))
    bands = [f"under {_PRICE_EDGES[0]}%", *between, f"{_PRICE_EDGES[-1]}% or more"]
    names["price"] = [f"{price} {band}" for price in ("rate", "spread") for band in bands]
    band = np.searchsorted(_PRICE_EDGES, selection.numbers["rate"] + 1e-9)
    groups["price"] = band + len(bands) * selection.numbers["floating"]

    shape = [len(x) for x in names.values()]
    cell, cells = pd.factorize(np.ravel_multi_index(list(groups.values()), shape))
    codes = dict(zip(names, np.unravel_index(cells, shape), strict=True))
    traits: list[tuple[str, ...]] = []
    of_cells = []
    for family in families:
        sizes = [len(names[key]) for key in family]
        of_cells.append(len(traits) + np.ravel_multi_index([codes[key] for key in family], sizes))
        traits += product(*(names[key] for key in family))
    kinds = _Kinds(cell, np.array(of_cells), traits)
    return kinds, kinds.sums(None), kinds.sums(selection.weights["exposure"])


def kinds_table(study: Study) -> pd.DataFrame:
    """First the kinds that are mostly underpriced, by how much of all underpriced lending they
    hold; then the others, by their own share. A part of a kind that is listed is not."""
    (kinds, loans, weight), excess = _kinds(study.selection), study.returns.excess_return
    underpriced = study.weights["exposure"] * (excess < 0)
    below, earned = kinds.sums(underpriced), kinds.sums(study.weights["exposure"] * excess)
    share = below / np.where(weight >= _SMALLEST_SHARE, weight, np.inf)
    rows: list[int] = []
    for row in np.argsort(-np.where(share > 0.5, 1 + below, share).round(9), kind="stable"):
        if len(rows) == _LISTED or share[row] < _LEAST_UNDERPRICED:
            break
        own = set(kinds.traits[row])
        if "" not in own and not any(own.issuperset(kinds.traits[x]) for x in rows):
            rows.append(row)
    names = [", ".join(kinds.traits[row]) for row in rows]
    columns = (
        [name[0].upper() + name[1:] for name in names],
        loans[rows].astype(int),
        100 * weight[rows],
        100 * share[rows],
        100 * below[rows] / underpriced.sum(),
        100 * earned[rows] / weight[rows],
    )
    return pd.DataFrame(dict(zip(_HEADINGS, columns, strict=True)))


def kinds_card(study: Study) -> list[Card]:
    """None in confidential mode, where crossed groups could be subtracted from one another."""
    if study.publishable or (table := kinds_table(study)).empty:
        return []
    names, shares, held = (
        table[x].to_numpy() for x in ("kind", "underpriced_share", "share_of_underpriced")
    )
    kind, share = names[0], portion(shares[0])
    part = f"{portion(held[0])} of all underpriced lending"
    title = f"{kind}: {share} is underpriced, and makes up {part}"
    if shares[0] <= 50:
        title = f"No kind of loan is mostly underpriced. {kind} comes closest, at {share}"
    card = Card(
        "kinds",
        title,
        f"Per cent of each kind's lending that is underpriced; {study.sample}",
        Plot(
            [Bars("Underpriced", names, shares, "adverse", labelled=True)],
            decimals=int(shares.max() < 10),
            horizontal=True,
        ),
        Table(table, _HEADINGS, dict.fromkeys(_HEADINGS, 1) | {"excess_return_bp": 0}),
        note="A kind is a rating, term, sector or size, two of them, or a band of price within a "
        "rating. Kinds overlap. Those that are mostly underpriced come first, the largest on top.",
        figure=KeyFigure(share, f"share underpriced, {mid_sentence(kind)}"),
    )
    return [card]
