"""Kinds of quote: the columns that tell a lender's rows apart, and kinds that few lenders offer."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

_MAX_WORDS, _MAX_NUMBERS = 500, 30
_MAX_STANDING_WORDS = 20


def combined(columns: Iterable[np.ndarray]) -> np.ndarray:
    """A code from 0 for each combination of several columns' codes."""
    first, *others = columns
    codes = pd.factorize(first)[0]
    for column in others:
        own, values = pd.factorize(column)
        codes = pd.factorize(codes * len(values) + own)[0]
    return codes


def varies(values: np.ndarray, group: np.ndarray) -> np.ndarray:
    """By row, whether its group holds another value too. `group` is a code from 0."""
    example = np.empty(group.max(initial=0) + 1, values.dtype)
    example[group] = values
    return (np.bincount(group, values != example[group]) > 0)[group]


def telling_apart(
    lenders: np.ndarray,
    dates: pd.Series,
    known: Sequence[np.ndarray],
    columns: Mapping[str, pd.Series],
) -> list[str]:
    """The headings that part a lender's rows which the `known` columns leave together.

    On one date any short list of values will do. Within a month only a few words will, since a
    rank or a second date changes from week to week without making the quotes unlike.
    """
    months = dates.to_numpy().astype("datetime64[M]").astype(np.int64)
    by_month = combined([lenders, months, *known])
    if by_month.max(initial=-1) + 1 == len(by_month):
        return []
    by_date, candidates = combined([by_month, dates.to_numpy()]), []
    for heading, cells in columns.items():
        codes, values = pd.factorize(cells)
        if 1 < len(values) <= _MAX_WORDS:
            words = bool(pd.Series(values).str.contains(r"^\D*[^\W\d]{2}|^[A-Za-z]\w{0,2}$").any())
            words |= bool(pd.Series(values).str.contains(r"\d\s*(?:y|m|year|month)s?$").any())
            if words or len(values) <= _MAX_NUMBERS:
                candidates.append((not words, len(values), heading, codes))
    found = []
    for numbers, count, heading, codes in sorted(candidates, key=lambda x: x[:2]):
        standing = not numbers and count <= _MAX_STANDING_WORDS
        if varies(codes, by_month if standing else by_date).any():
            found.append(heading)
            by_month, by_date = combined([by_month, codes]), combined([by_date, codes])
    return found


def offered_by_few(lenders: np.ndarray, kind: np.ndarray, minimum: int) -> np.ndarray:
    """By row, whether under `minimum` lenders have a row of its kind, a code from 0."""
    first = ~pd.Series(combined([kind, lenders])).duplicated().to_numpy()
    return (np.bincount(kind, first) < minimum)[kind]
