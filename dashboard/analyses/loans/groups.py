"""The ways in which loans are grouped."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.analyses.loans.portfolio import labelled
from dashboard.compute.loans.returns import group_means

DIMENSIONS = ("maturity", "rating", "sector", "size", "bank", "month")
OTHERS = "All others"
MAX_BARS = 15
_MATURITIES = {
    "To 1 month": 1 / 12,
    "1–2 months": 2 / 12,
    "2–3 months": 0.25,
    "3–6 months": 0.5,
    "6–12 months": 1,
    "1–2 years": 2,
    "2–3 years": 3,
    "3–5 years": 5,
    "5–10 years": 10,
    "10–20 years": 20,
    "20–30 years": 30,
    "Over 30 years": np.inf,
}
_SIZES = ("micro", "small", "medium", "large")


def dimensions(loans: pd.DataFrame, years: np.ndarray) -> dict[str, pd.Series]:
    """Each dimension as categories, in the order of its chart."""
    # Calendar months and leap years run a little over their share of 365 days.
    limits = np.array(list(_MATURITIES.values())) * (365.25 / 365) + 2.5 / 365
    bands = pd.Categorical.from_codes(np.searchsorted(limits, years), list(_MATURITIES))
    months, month = np.unique(loans["month"], return_inverse=True)
    written = months.astype("datetime64[M]").astype(str)
    found = {
        "maturity": pd.Series(bands, loans.index),
        "month": pd.Series(pd.Categorical.from_codes(month, written), loans.index),
        **{key: labelled(loans, key) for key in ("bank", "rating", "sector", "size")},
    }
    found = {key: column.cat.remove_unused_categories() for key, column in found.items()}
    amount, rating, sector = loans["amount"].to_numpy(), found["rating"].cat, found["sector"].cat
    ranks = {
        "rating": group_means(loans["pd"].to_numpy(), amount, rating.codes, len(rating.categories)),
        "sector": -np.bincount(sector.codes, amount),
        "size": np.array([_size_rank(name) for name in found["size"].cat.categories]),
    }
    for key, rank in ranks.items():
        column = found[key].cat
        found[key] = column.reorder_categories(column.categories[np.argsort(rank, kind="stable")])
    return found


def grouped(
    loans: pd.DataFrame, labels: pd.Series, shown: np.ndarray | None, most: int | None = None
) -> tuple[np.ndarray, list[str]]:
    """Each loan's group, and the groups' names.

    Groups beyond the `most` largest, and those that the mask `shown` omits, are joined as OTHERS.
    """
    names, codes = list(labels.cat.categories), labels.cat.codes.to_numpy(np.intp)
    present = np.bincount(codes, minlength=len(names)) > 0
    sizes = np.bincount(codes, loans["amount"].fillna(0), len(names))
    kept = present.copy() if shown is None else present & shown
    largest_first = [group for group in np.argsort(-sizes, kind="stable") if kept[group]]
    if most and len(largest_first) > most:
        kept[largest_first[most - 1 :]] = False
    alone = [name for name, keep in zip(names, kept, strict=True) if keep]
    renumbered = np.where(kept, kept.cumsum() - 1, len(alone))
    return renumbered[codes], alone + [OTHERS] * bool((present & ~kept).any())


def on_tape(headings: Mapping[str, str]) -> list[str]:
    """The dimensions that say something about a tape with these columns."""
    return [key for key in DIMENSIONS if key in headings or key in ("maturity", "rating", "month")]


def _size_rank(name: str) -> int:
    return next((rank for rank, word in enumerate(_SIZES) if word in name.casefold()), len(_SIZES))
