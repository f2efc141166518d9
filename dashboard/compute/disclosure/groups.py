"""Which groups of several tables of the same records may be published together.

A group that breaks the rules is joined to the rest of its table. More are joined until the rest
meets the rules too, and until no sum or difference across tables leaves one contributor.
"""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from dashboard.compute.disclosure.rules import Records, Rules

_MAX_GROUPS = 400
"""In one table. The audit's time goes with the cube of their number."""


def publishable_groups(
    rules: Rules,
    records: Records,
    tables: Mapping[str, np.ndarray],
    strata: np.ndarray | None = None,
    candidates: Mapping[str, np.ndarray] | None = None,
) -> dict[str, np.ndarray]:
    """For each table, a mask of the groups that may stand alone. The rest make one more group.

    `tables` gives each record's group as a code from 0. Earlier tables are spared first.
    `strata` are codes for parts of the records whose own tables may be published too, such as
    the values of a filter: a group must meet the rules in each part in which it occurs. Records
    with a negative stratum are not in these tables. `candidates` limits the groups that may stand.
    """
    strata = np.zeros(len(records), np.intp) if strata is None else strata
    inside, parts = strata >= 0, pd.factorize(strata)[0]
    shown, width = records.take(inside), parts.max() + 1

    def safe(group: np.ndarray, groups: int) -> np.ndarray:
        met = rules.met_or_empty(records, group * width + parts, groups * width)
        return np.all(met.reshape(groups, width), axis=1)

    published: dict[str, np.ndarray] = {}
    accepted: list[np.ndarray] = []
    for name, given in tables.items():
        codes = given.astype(np.intp)
        own, groups = codes[inside], codes.max() + 1
        sizes = np.bincount(own, shown.weights[0] if shown.weights else None, groups)
        kept = (np.bincount(own, minlength=groups) > 0) & safe(codes, groups)
        kept &= True if candidates is None else candidates[name]
        kept[np.argsort(-sizes * kept, kind="stable")[_MAX_GROUPS:]] = False
        while kept.any():
            suspects = kept
            if kept[own].all() or safe((~kept[codes]).astype(np.intp), 2)[1]:
                cells = np.where(kept[own], own, groups)
                if (found := _leak(rules, shown, accepted, cells, groups + 1)) is None:
                    accepted.append(pd.factorize(cells)[0])
                    break
                suspects = kept & found[:-1] if (kept & found[:-1]).any() else kept
            kept[np.where(suspects, sizes, np.inf).argmin()] = False
        published[name] = kept
    return published


def splits_off_few(rules: Rules, records: Records, chosen: np.ndarray, group: np.ndarray) -> bool:
    """Whether some choice of whole groups differs from the `chosen` records, a mask, by more than
    none and fewer than the minimum of contributors."""
    for codes in records.contributors:
        halves = pd.DataFrame({"half": 2 * group.astype(np.intp) + chosen, "code": codes})
        members = halves.drop_duplicates().groupby("half").head(rules.minimum).groupby("half")
        sets = {half: frozenset(x) for half, x in members["code"]}
        # Taking a group differs by its unchosen half, and leaving it differs by its chosen half.
        differences: set[frozenset[int]] = {frozenset()}
        for cell in np.unique(group).tolist():
            options = [sets.get(2 * cell + side, frozenset()) for side in (0, 1)]
            joined = (so_far | half for so_far, half in product(differences, options))
            differences = {x for x in joined if len(x) < rules.minimum}
        if any(differences):
            return True
    return False


def tables_leak(
    rules: Rules, records: Records, earlier: Sequence[np.ndarray], added: Sequence[np.ndarray]
) -> bool:
    """Whether `added` tables give something away beside the `earlier`. Each holds cell codes."""
    known: dict[bytes, np.ndarray] = {}
    for position, given in enumerate([*earlier, *added]):
        cells = pd.factorize(given)[0]
        new = (key := cells.tobytes()) not in known and position >= len(earlier)
        if new and _leak(rules, records, [*known.values()], cells, cells.max() + 1) is not None:
            return True
        known[key] = cells
    return False


def _leak(
    rules: Rules, records: Records, earlier: Sequence[np.ndarray], cells: np.ndarray, count: int
) -> np.ndarray | None:
    """Which of a table's `count` cells give something away beside earlier tables, if any."""
    for other in earlier:
        if (found := _unsafe_remainders(rules, records, other, cells)) is not None:
            return np.bincount(cells[found], minlength=count) > 0
        if (found := _unsafe_remainders(rules, records, cells, other)) is not None:
            return np.bincount(cells[found], minlength=count) > 0
    if not earlier or (multiples := _isolating(records, [*earlier, cells])) is None:
        return None
    # Adding the same to each cell of a table only adds a multiple of the total.
    own, used = np.zeros(count), np.bincount(cells, minlength=count) > 0
    own[: len(multiples)] = multiples
    return used & (np.abs(own - (own[-1] if used[-1] else np.median(own[used]))) > 1e-6)


def _unsafe_remainders(
    rules: Rules, records: Records, outer: np.ndarray, inner: np.ndarray
) -> np.ndarray | None:
    """The records of any outer cell that breaks the rules once the inner cells within it go."""
    count, inner_count = outer.max() + 1, inner.max() + 1
    crossed = np.bincount(inner * count + outer, minlength=inner_count * count)
    within = (crossed.reshape(inner_count, count) > 0).sum(axis=1) == 1
    if not within.any():
        return None
    left = ~within[inner]
    safe = rules.met_or_empty(records.take(left), outer[left], count)
    return None if safe.all() else ~safe[outer]


def _isolating(records: Records, tables: Sequence[np.ndarray]) -> np.ndarray | None:
    """The last table's multiples in a sum of cells that is nil outside one contributor's records.

    Records that share all their cells cannot be told apart, so each such pattern counts once.
    A contributor can be isolated if its own patterns carry a direction that no other does.
    """
    pattern = np.zeros(len(records), np.int64)
    for cells in tables:
        pattern = pd.factorize(pattern * (cells.max() + 1) + cells)[0]
    example = np.empty(pattern.max() + 1, np.intp)
    example[pattern] = np.arange(len(records))
    starts = np.cumsum([0, *(cells.max() + 1 for cells in tables)])
    columns = np.array([x[example] + start for x, start in zip(tables, starts, strict=False)])

    scales, axes = np.linalg.eigh(_gram(columns, starts[-1]))
    whitening = axes[:, scales > 1e-7] / np.sqrt(scales[scales > 1e-7])
    inverse = whitening @ whitening.T
    leverage = np.sum([inverse[one, other] for one, other in product(columns, repeat=2)], axis=0)
    for codes in records.contributors:
        owner = codes[example].astype(np.intp)
        owner[pattern[codes != owner[pattern]]] = -1
        totals = np.bincount(owner[owner >= 0], leverage[owner >= 0])
        for contributor in np.flatnonzero(totals > 1 - 1e-6):
            own = whitening.T @ _gram(columns[:, owner == contributor], starts[-1]) @ whitening
            shares, directions = np.linalg.eigh(own)
            if shares[-1] > 1 - 1e-6:
                return (whitening @ directions[:, -1])[starts[-2] :]
    return None


def _gram(columns: np.ndarray, size: int) -> np.ndarray:
    """How many patterns each two cells share."""
    gram = np.zeros(size * size)
    for one, other in product(columns, repeat=2):
        gram += np.bincount(one * size + other, minlength=size * size)
    return gram.reshape(size, size)
