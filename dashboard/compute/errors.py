"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something in the user's data or settings, in words that name the cause and the fix.

    `field` names the setting at fault, so that the page can put the message beside it.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest known name; or nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold()[:200], by_folded, n=1, cutoff=0.5)
    if nearest:
        return f" Did you mean '{by_folded[nearest[0]]}'?"
    if 0 < len(by_folded) <= 12:
        return f" The choices are: {', '.join(by_folded.values())}."
    return ""
