"""Whether a series is the next release of one in the library, and whether it looks like it."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.library.read.naming import BY_PLACE
from dashboard.library.series import Series
from dashboard.library.store.observations import Revision

_USUAL_REVISION = 0.25
"""As a share of a series' size. New prices or a new base year move every value by less."""
_LEAP = 5


def _pairs(old: Sequence[Series], new: Sequence[Series]) -> list[tuple[pd.Series, pd.Series]]:
    return [(a.values, b.values) for a in old for b in new if a.frequency == b.frequency]


def is_next_release(old: Sequence[Series], new: Sequence[Series], same_file_name: bool) -> bool:
    """Whether a series follows the one of its name, and is no namesake, extract or older release.

    A revision can change every value, so a publisher's code with its title shows that they are
    one series; otherwise the values must agree at most of the dates that they share.
    """
    pairs = _pairs(old, new)
    if pairs and same_file_name:
        return True
    one, other = old[0], new[0]
    titled = other.label not in ("", other.name) and one.label == other.label
    same = bool(titled and re.fullmatch(r"(.* / )?[A-Z0-9_.]{4,}", other.name))
    for before, after in pairs:
        revision = Revision.between(before, after)
        only_loses = revision.dropped and not revision.added and not revision.revised
        if only_loses or after.index[-1] < before.index[-1]:
            return False
        shared = len(after) - revision.added
        same = same or (shared > 0 and revision.revised <= shared / 2)
    return same


def contrast(old: Sequence[Series], new: Sequence[Series]) -> str:
    """An example of how a release looks nothing like the one before, or nothing if it does."""
    is_retitled = bool(old[0].label and new[0].label) and old[0].label not in new[0].label
    may_have_moved = is_retitled or BY_PLACE.search(new[0].name)
    for before, after in _pairs(old, new):
        revision = Revision.between(before, after)
        shared = len(after) - revision.added
        if not shared:
            sizes = [float(x.abs().median()) for x in (before.iloc[-12:], after.iloc[:12])]
            if 0 < _LEAP * min(sizes) < max(sizes):
                return f"it is about {sizes[1]:.4g}, where it was about {sizes[0]:.4g}"
        elif revision.revised > shared / 2 and (may_have_moved or _is_far(revision)):
            day, was, now = revision.dates[-1], revision.before[-1], revision.after[-1]
            return f"its value for {day} is {now:.6g}, where it was {was:.6g}"
    return ""


def _is_far(revision: Revision) -> bool:
    old, new = revision.before, revision.after
    size = np.median(np.maximum(np.abs(old), np.abs(new)))
    if np.median(np.abs(new - old)) > _USUAL_REVISION * size:
        return True
    # Two countries' rates may be of one size, but a revision also keeps a series' shape.
    return len(old) >= 8 and bool(old.std() and new.std() and np.corrcoef(old, new)[0, 1] < 0.7)
