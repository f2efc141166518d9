"""Which kinds of loan are underpriced, where an average over a whole group would hide them."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from dashboard.analyses.loans.groups import MAX_BARS, OTHERS, on_tape
from dashboard.analyses.loans.portfolio import NOT_GIVEN
from dashboard.analyses.loans.selection import Selection
from dashboard.analyses.loans.study import Study, portion
from dashboard.charts.kinds import Bars, Plot
from dashboard.reports.model import Card, Table
from dashboard.work.cache import memoize

_TRAITS = {"rating": "rating {}", "maturity": "term {}", "sector": "{}", "size": "size {}"}
_SMALLEST_SHARE = 0.005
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
    traits: list[tuple[str, ...]]
    members: np.ndarray
    """Kinds by cells."""
    loans: np.ndarray
    weight: np.ndarray


@memoize(2)
def _kinds(selection: Selection) -> _Kinds:
    keys = [key for key in _TRAITS if key in on_tape(selection.priced.tape.headings)]
    groups = [selection.groups(key, MAX_BARS) for key in keys]
    shape = [len(names) for _, names in groups]
    cell, cells = pd.factorize(np.ravel_multi_index([group for group, _ in groups], shape))
    weights = np.bincount(cell, selection.weights["exposure"])
    singles = {
        _TRAITS[key].format(name): codes == position
        for key, (_, names), codes in zip(keys, groups, np.unravel_index(cells, shape), strict=True)
        for position, name in enumerate(names)
        if len(names) > 1 and name not in (OTHERS, NOT_GIVEN)
    }
    kinds: dict[tuple[str, ...], np.ndarray] = {(name,): x for name, x in singles.items()}
    kinds |= {(a, b): singles[a] & singles[b] for a, b in combinations(singles, 2)}
    kinds = {traits: x for traits, x in kinds.items() if weights @ x >= _SMALLEST_SHARE}
    members = np.array(list(kinds.values()), np.float32).reshape(len(kinds), len(cells))
    return _Kinds(cell, list(kinds), members, members @ np.bincount(cell), members @ weights)


def kinds_table(study: Study) -> pd.DataFrame:
    """First the kinds that are mostly underpriced, by how much of all underpriced lending they
    hold; then the others, by their own share. A part of a kind that is listed is not."""
    kinds, excess = _kinds(study.selection), study.returns.excess_return
    weights = study.weights["exposure"]
    by_cell = [np.bincount(kinds.cell, weights * x) for x in (excess < 0, excess)]
    below, earned = (np.array(by_cell, np.float32) @ kinds.members.T).astype(float)
    share = np.minimum(below / kinds.weight, 1)
    rows: list[int] = []
    for row in np.argsort(-np.where(share > 0.5, 1 + below, share).round(6), kind="stable"):
        if len(rows) == _LISTED or not below[row]:
            break
        if not (kinds.members[rows] >= kinds.members[row]).all(axis=1).any():
            rows.append(row)
    names = [", ".join(kinds.traits[row]) for row in rows]
    columns = (
        [name[0].upper() + name[1:] for name in names],
        kinds.loans[rows].astype(int),
        100 * kinds.weight[rows],
        100 * share[rows].round(6),
        100 * (below[rows] / by_cell[0].sum()).round(6),
        100 * earned[rows] / kinds.weight[rows],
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
    title = f"{kind}: {share} of such lending is underpriced, {portion(held[0])} of all that is"
    if shares[0] <= 50:
        title = f"No kind of loan is mostly underpriced. {kind} comes closest, at {share}"
    card = Card(
        "kinds",
        title,
        f"Per cent of each kind's lending that is underpriced; {study.sample}",
        Plot(
            [Bars("Underpriced", names, shares, "adverse", labelled=True)],
            decimals=0,
            horizontal=True,
        ),
        Table(table, _HEADINGS, dict.fromkeys(_HEADINGS, 1) | {"excess_return_bp": 0}),
        note="A kind is a rating, term, sector or size, or two of them, with at least 0.5% of "
        "lending. Kinds overlap. Those that are mostly underpriced come first, the largest on top.",
    )
    return [card]
