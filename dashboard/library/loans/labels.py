"""Names of banks, sectors and ratings, which match whatever their case and spacing."""

import re
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

BLANKS = ("", "-", "na", "n/a", "#n/a", "nan", "null")
NO_BANK = tuple(blank for blank in BLANKS if blank != "na")
"""NA is also a bank's initials, as it is in a panel."""


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


def labels_of(cells: pd.Series, blanks: Collection[str] = BLANKS) -> pd.Categorical:
    """Each name in its first spelling, in natural order (CR2 before CR10). A blank is missing."""
    codes, written = pd.factorize(cells)
    first: dict[str, str] = {}
    for name in written:
        first.setdefault(folded(name), name)
    names = sorted((name for key, name in first.items() if key not in blanks), key=_natural)
    return pd.Categorical.from_codes(positions(written, names)[codes], names)


def positions(names: Iterable[str], among: Iterable[str]) -> np.ndarray:
    """Where each name is among the others, or −1."""
    known = {folded(name): position for position, name in enumerate(among)}
    return np.array([known.get(folded(name), -1) for name in names], np.int32)


def recoded(labels: pd.Series, among: Iterable[str]) -> np.ndarray:
    """`positions` for a column of categories. A missing one is −1 too."""
    return np.append(positions(labels.cat.categories, among), np.int32(-1))[labels.cat.codes]


def _natural(name: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", folded(name))]
