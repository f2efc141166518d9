"""Keeping lenders' names out of URLs always, and out of everything in confidential mode.

A report applies all this as it is built, so what is withheld never leaves the server.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache

from dashboard.compute.errors import InputError
from dashboard.library.views import View, texts_in

WITHHELD = "(withheld)"
_NAMING = ("where", "merge")


def opaque_ids(names: Iterable[str], salt: str) -> dict[str, str]:
    """Each name under an id that a URL may hold.

    `salt` must come from the data, so that nobody without it can test a guess at a name.
    """
    return {
        hashlib.sha256(f"{salt}\0{name.casefold()}".encode()).hexdigest()[:10]: name
        for name in names
    }


@contextmanager
def redact_errors(confidential: bool, subject: str) -> Iterator[None]:
    """In confidential mode, replace a message that could quote a cell of the lenders' file."""
    try:
        yield
    except InputError as error:
        if not confidential:
            raise
        raise InputError(
            f"{subject} cannot be used as this view describes it. The reason is withheld, since "
            "it could name a lender. To see it, open the data in a view that is not confidential.",
            error.field,
        ) from None


def shareable(view: View) -> View:
    """The view as an export may record it: if confidential, without what could name a lender."""
    return _without_filters(view) if view.settings.get("confidential") else view


def _without_filters(view: View) -> View:
    panel = {key: WITHHELD if key in _NAMING else value for key, value in view.panel.items()}
    return view.model_copy(update={"panel": panel})


def names_a_lender(text: str, names: tuple[str, ...]) -> bool:
    """Whether the text holds one of the names as whole words, in any case or punctuation."""
    words = _words(text)
    return any(name in words for name in _telling(names))


def refuse_names_in(view: View, names: tuple[str, ...], sources: Iterable[str] = ()) -> None:
    """A view's words and its data's sources reach every slide, so they must name no lender."""
    recorded = _without_filters(view).model_dump(exclude={"page", "frequency"})
    # The keys of these two are free text.
    recorded |= {key: list(recorded[key].items()) for key in ("labels", "units")}
    for key, value in {"name": view.name, **recorded}.items():
        if any(names_a_lender(text, names) for text in texts_in(value)):
            raise InputError(
                f"A lender is named under '{key}' in the view, which exports would record. "
                "Reword it to use confidential mode.",
                "confidential",
            )
    if any(names_a_lender(source, names) for source in sources):
        raise InputError(
            "A lender is named in the source of this view's data, which exports would record. To "
            "use confidential mode, give it another source on the Data page, or rename its file.",
            "confidential",
        )


@lru_cache(maxsize=8)
def _telling(names: tuple[str, ...]) -> list[str]:
    # A lender coded as 'A' or '7' would be found in any sentence.
    spaced = map(_words, names)
    return [name for name in spaced if len(name.strip()) > 1 and not name.strip().isdigit()]


def _words(text: str) -> str:
    return " " + " ".join(re.findall(r"[^\W_]+", text.casefold())) + " "
