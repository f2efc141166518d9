"""Asking on the spot for the inputs that a result has had to borrow."""

from collections.abc import Iterable

from dashboard.library.views import View
from dashboard.reports.model import Notice, Remedy


def confirm(view: View, names: Iterable[str], label: str = "Confirm") -> Remedy:
    """Makes borrowed inputs the user's own, at the values that they have."""
    return Remedy(label, {"confirmed": list(dict.fromkeys([*view.confirmed, *names]))})


def ask_for(view: View, names: Iterable[str], text: str) -> list[Notice]:
    """A prompt with a box for each of these settings that the view has not yet stated or
    confirmed, and a button that confirms them as they stand. Nothing, if there is none."""
    if not (asked := [name for name in names if not view.states(name)]):
        return []
    label = "Confirm these" if len(asked) > 1 else "Confirm it"
    return [Notice(text, "prompt", [confirm(view, asked, label)], asks=asked)]
